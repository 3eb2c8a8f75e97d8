"""Problems that are refused before any work: too large, or for a solver that is not there."""

from __future__ import annotations

from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.planning.problem import Problem
from controlplan.solvers import SOLVERS

MOST_LEVELS = 4_000
_MOST_PERIODS_BY_SQUARED_STATES = 4_000_000


def _levels(problem: Problem) -> int:
    return (problem.periods - len(problem.past)) * int((problem.lowest < problem.highest).sum())


def refuse_too_large(problem: Problem) -> None:
    """A place's Hessian is dense in its levels, and each element's response in its states."""
    scenario, places = problem.scenario, len(problem.scenario.places) or 1
    # The blocks of all places together may hold as many numbers as the largest single Hessian.
    levels, most = _levels(problem), int(MOST_LEVELS * places**0.5)
    if levels > most:
        message = tr(
            "a plan can have {most:,} levels to choose (periods times controls), and this one "
            "has {levels:,}. Lengthen time.period, or shorten time.horizon.",
            most=most,
            levels=levels,
        )
        raise scenario.error("time.period", message)
    most = _MOST_PERIODS_BY_SQUARED_STATES * places // problem.outbreak.system.size**2
    if levels and len(scenario.time.edges) - 1 > most:
        message = tr(
            "a model of this size can be planned over {most:,} periods, follow-up included. "
            "Lengthen time.period, or merge compartments.",
            most=most,
        )
        raise scenario.error("time.period", message)


def refuse_solver(problem: Problem, solver: str) -> None:
    if solver not in SOLVERS:
        offer = suggestion(str(solver), SOLVERS)
        message = tr("there is no solver '{name}'. {offer}", name=str(solver), offer=offer)
        raise InputError(message, Location(key="--solver"))
    if solver == "ipopt" and _levels(problem) > MOST_LEVELS:
        message = tr(
            "IPOPT takes at most {most:,} levels (periods times controls, in all places), and "
            "this plan has {levels:,}. Leave out --solver, or lengthen time.period.",
            most=MOST_LEVELS,
            levels=_levels(problem),
        )
        raise InputError(message, Location(key="--solver"))
