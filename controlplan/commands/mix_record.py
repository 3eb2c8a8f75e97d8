"""The cheapest constant mixes that stop transmission, as the keys of a result."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from controlplan.analysis.cheapest_mix import cheapest_mix
from controlplan.analysis.interventions import Interventions
from controlplan.analysis.reproduction_number import reproduction_at
from controlplan.dynamics.march import UnsolvedElement, march
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.lasting import Sequel, averted
from controlplan.planning.problem import Problem
from controlplan.results.analyze import Mix, MixLasting


def mix_record(no_action: Evaluation) -> tuple[Mix | None, Mix | None]:
    """One mix for R0, and one for R_e at the start.

    They differ where a control acts by changing the infection-free state, which can take decades.
    """
    problem, outbreak = no_action.problem, no_action.problem.outbreak
    held, spend = Interventions(problem.scenario), _spend_of(no_action)
    sequel, gone = Sequel(no_action), len(problem.past)
    start, moment = no_action.run.at_edges[gone], outbreak.moments(no_action.mesh.edges[gone])

    def in_the_long_run(intensities: Array) -> Array:
        return held.reproduction(intensities).per_generation

    def at_the_start(intensities: Array) -> Array:
        forcing = held.forcing(intensities)
        return reproduction_at(held.system, start, forcing, moment, held.inputs).per_generation

    def row(number: Callable[[Array], Array]) -> Mix | None:
        with np.errstate(all="ignore"):
            found = cheapest_mix(held, number, lambda each: spend(held.levels(each)))
        if found is None:
            return None
        levels, named = (
            held.levels(found),
            zip(held.names, found.tolist(), held.is_programme, strict=True),
        )
        run = evaluate(problem, problem.held(levels))
        return {
            "levels": dict(zip(problem.controls, levels.tolist(), strict=True)),
            "cover": {name: cover for name, cover, is_programme in named if is_programme},
            "R0": float(in_the_long_run(found)),
            "R_e_at_start": float(at_the_start(found)),
            "spend": run.spend,
            "burden": run.burden,
            "counts": run.counts,
            "averted": averted(run, no_action),
            "lasting": _lasting(sequel, run),
        }

    return row(in_the_long_run), row(at_the_start)


def _lasting(sequel: Sequel, run: Evaluation) -> MixLasting | None:
    try:
        if (found := sequel.lasting(run)) is None:
            return None
    except ControlplanError:
        return None
    return {
        "until": found.until,
        "averted": found.averted,
        "postponed": found.postponed,
        "still_growing": sequel.still_growing(found),
    }


def _spend_of(no_action: Evaluation) -> Callable[[Array], float]:
    """The undiscounted cost of holding levels to the horizon."""
    problem, run = no_action.problem, no_action.run
    follows_state = _prices_follow_the_state(problem)

    def spend(levels: Array) -> float:
        forcing = problem.outbreak.forcing(problem.held(levels), run.mesh)
        try:
            if not follows_state:
                total = CostTotals(problem, replace(run, forcing=forcing)).spend
            else:
                # One mesh for all levels keeps the price smooth.
                total = CostTotals(problem, march(problem.outbreak, run.weights, forcing)).spend
        except UnsolvedElement:
            try:
                total = evaluate(problem, problem.held(levels)).spend
            except ControlplanError:
                return math.inf
        return total if math.isfinite(total) else math.inf

    return spend


def _prices_follow_the_state(problem: Problem) -> bool:
    model = problem.scenario.model
    changing = {*model.compartments, *model.counts, *model.definitions, "R_e"}
    return any(control.cost.names & changing for control in problem.scenario.controls)
