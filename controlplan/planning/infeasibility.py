"""Which limits cannot be kept, and how near a plan can come."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from controlplan.errors import NoPlanError
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import LimitStatus
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.search import LocalOptimum
from controlplan.scenario.scenario import Goal, Limits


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
    singles = [Limits(always=(each,)) for each in limits.always]
    singles += [Limits(at_end=(each,)) for each in limits.at_end]
    singles += [] if limits.budget is None else [Limits(limits.budget)]
    # A zero budget narrows the choices, so a problem without it has them all again.
    unbound = variables if limits.budget is None else DecisionVariables.per_period(problem)
    tries = [nearest]
    if len(singles) > 1:
        tries = [nearest_plan(problem.changed(limits=each), unbound, [plan]) for each in singles]
    hopeless = [each for each in tries if not each.evaluation.feasible]
    if hopeless:
        broken = [each.evaluation.limit_statuses[0] for each in hopeless]
        reasons = [
            f"No plan keeps {each.limit}: the nearest comes to {_text(each.reached)}."
            for each in broken
        ]
        cure = "Ease the limit, or widen the controls' bounds."
        return _error(" ".join([*reasons, cure]), broken, all(each.settled for each in hopeless))

    if limits.budget is not None:
        rest = Limits(None, limits.always, limits.at_end)
        undiscounted = replace(problem.scenario.costs, discount=0.0)
        cheapest = problem.changed(limits=rest, goal=Goal("spend"), costs=undiscounted)
        found = Planner(cheapest, unbound).local_optima([plan])[0]
        spend = found.evaluation.spend
        if found.evaluation.feasible and spend > limits.budget:
            budget = nearest.evaluation.limit_statuses[-1]
            short = replace(budget, reached=spend, slack=budget.bound - spend)
            others = " and ".join(each.text for each in problem.inequalities)
            message = (
                f"A budget of {limits.budget:,.12g} is too small to keep {others}: the cheapest "
                f"plan that does so spends {_text(_rounded_up(spend))}. "
                "Raise limits.budget, or ease the limit."
            )
            return _error(message, [short], found.settled)

    broken = [each for each in nearest.evaluation.limit_statuses if not each.kept]
    misses = "; ".join(f"{each.limit} comes to {_text(each.reached)}" for each in broken)
    message = f"Each limit can be kept, but not all at once. In the nearest plan, {misses}."
    return _error(f"{message} Ease one of them.", broken, nearest.settled)


def _text(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def _rounded_up(spend: float) -> float:
    """To five digits, so that a budget copied from the message is enough."""
    unit = 10.0 ** (math.floor(math.log10(spend)) - 4)
    return math.ceil(spend * (1 - 1e-7) / unit) * unit


def _error(message: str, broken: list[LimitStatus], settled: bool) -> NoPlanError:
    details: dict[str, Any] = {"limits": [each.as_row() for each in broken]}
    if settled:
        return NoPlanError("infeasible", message, details)
    doubt = "The search for a plan within the limits did not settle, so this is not certain."
    return NoPlanError("not converged", f"{message} {doubt}", details)
