"""Which limits cannot be kept, and how near a plan can come."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import joined, listed, number, sentences
from controlplan.model.expression import Inequality
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.limit_status import LimitStatus
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.search import LocalOptimum
from controlplan.scenario.scenario import Goal, Limits

_MOST_NAMED = 8


def nearest_plan(
    problem: Problem, variables: DecisionVariables, starts: Sequence[Array]
) -> LocalOptimum:
    """The plan whose worst excess over a limit is least."""
    return Planner(problem, variables, limits_only=True).local_optima(starts)[0]


def infeasible(
    problem: Problem, variables: DecisionVariables, nearest: LocalOptimum
) -> NoPlanError:
    """Blame limits that no plan keeps even alone; else the budget; else their conflict."""
    limits, plan = problem.scenario.limits, nearest.evaluation.plan
    # A limit stands with its copies in the other places, which may be hundreds.
    singles = [Limits(always=each) for each in _with_copies(limits.always)]
    singles += [Limits(at_end=each) for each in _with_copies(limits.at_end)]
    singles += [] if limits.budget is None else [Limits(limits.budget)]
    # A zero budget narrows the choices, so a problem without it has them all again.
    unbound = variables if limits.budget is None else DecisionVariables.per_period(problem)
    tries = [nearest]
    if len(singles) > 1:
        tries = [nearest_plan(problem.changed(limits=each), unbound, [plan]) for each in singles]
    hopeless = [each for each in tries if not each.evaluation.feasible]
    if hopeless:
        broken = [
            min(each.evaluation.limit_statuses, key=lambda status: status.slack / status.scale)
            for each in hopeless
        ]
        reasons = [
            tr(
                "No plan keeps {limit}: the nearest comes to {value}.",
                limit=each.limit,
                value=_figure(each.reached),
            )
            for each in broken
        ]
        cure = tr("Ease the limit, or widen the controls' bounds.")
        if problem.work_limits.limits:
            cure = tr("Ease the limit, or give the programmes more capacity, resources or reach.")
        return _error(sentences(*reasons, cure), broken, all(each.settled for each in hopeless))

    if limits.budget is not None:
        rest = Limits(None, limits.always, limits.at_end)
        undiscounted = replace(problem.scenario.costs, discount=0.0)
        cheapest = problem.changed(limits=rest, goal=Goal("spend"), costs=undiscounted)
        found = Planner(cheapest, unbound).local_optima([plan])[0]
        spend = found.evaluation.spend
        if found.evaluation.feasible and spend > limits.budget:
            budget = nearest.evaluation.limit_statuses[-1]
            short = replace(budget, reached=spend, slack=budget.bound - spend)
            message = tr(
                "A budget of {budget:,.12g} is too small to keep {limits}: the cheapest plan that "
                "does so spends {spend}. Raise limits.budget, or ease the limit.",
                budget=limits.budget,
                limits=listed(dict.fromkeys(map(_bare_text, problem.inequalities))),
                spend=_figure(_rounded_up(spend)),
            )
            return _error(message, [short], found.settled)

    broken = [each for each in nearest.evaluation.limit_statuses if not each.kept]
    misses = [
        tr("{limit} comes to {value}", limit=each.limit, value=_figure(each.reached))
        for each in broken[:_MOST_NAMED]
    ]
    message = tr(
        "Each limit can be kept, but not all at once. In the nearest plan, {misses}. "
        "Ease one of them.",
        misses=joined(misses, "; "),
    )
    return _error(message, broken, nearest.settled)


def _bare_text(inequality: Inequality) -> str:
    return re.sub(r"\[[^\]]*\]", "", inequality.text)


def _with_copies(inequalities: Sequence[Inequality]) -> list[tuple[Inequality, ...]]:
    groups: dict[str, list[Inequality]] = {}
    for each in inequalities:
        groups.setdefault(_bare_text(each), []).append(each)
    return [tuple(group) for group in groups.values()]


def _figure(value: float) -> str:
    return number(value, 6)


def _rounded_up(spend: float) -> float:
    """To five digits, so that a budget copied from the message is enough."""
    unit = 10.0 ** (math.floor(math.log10(spend)) - 4)
    return math.ceil(spend * (1 - 1e-7) / unit) * unit


def _error(message: str, broken: list[LimitStatus], settled: bool) -> NoPlanError:
    details: dict[str, Any] = {"limits": [each.as_row() for each in broken]}
    if settled:
        return NoPlanError("infeasible", message, details)
    doubt = tr("The search for a plan within the limits did not settle, so this is not certain.")
    return NoPlanError("not converged", sentences(message, doubt), details)
