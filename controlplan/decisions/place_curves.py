"""The tasks of an allocation: each takes one place, and adds to its curve."""

from __future__ import annotations

from functools import partial
from typing import Any

from controlplan.decisions.budget_curve import BudgetCurve
from controlplan.decisions.budget_range import useful_budget
from controlplan.decisions.continuation import (
    attempt_at,
    carry_out,
    cheapest_plan,
    settle,
    trace,
)
from controlplan.decisions.solved import Solved
from controlplan.decisions.tasks import Site
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem

_SHARES = (0.07, 0.27, 0.5, 0.72)
"""Of the useful budget. Few are needed: each has its slope, and more are added where it matters."""


def first_curve(task: dict[str, Any]) -> dict[str, Any]:
    """The place's frontier, from its least spend to the `most` that it could be given."""
    planner = _planner(task)
    curve = BudgetCurve(cheapest_plan(planner))
    least, most = curve.cheapest.spend, task["most"]
    budgets = [least]
    if most > least and not curve.leaves_no_choice(most):
        curve.attempts.append(top := attempt_at(planner, most))
        useful = useful_budget(planner, curve, top)
        budgets += [(1 - share) * least + share * useful for share in _SHARES] + [useful]
    trace(curve, budgets, partial(carry_out, planner))
    idle = planner.search.no_action
    no_action = Solved.of(idle, idle).as_json()
    return {"curve": curve.condensed().as_json(), "no_action": no_action, "outcome": idle.outcome}


def more_points(task: dict[str, Any]) -> list[dict[str, Any]]:
    """The best attempt at each of `budgets`, continued from the neighbours in `curve`."""
    curve = BudgetCurve.from_json(task["curve"])
    settle(curve, task["budgets"], partial(carry_out, _planner(task)))
    return [each.as_json() for each in curve.condensed().attempts if each.budget in task["budgets"]]


def _planner(task: dict[str, Any]) -> Planner:
    return Planner(Problem(Site.scenario_of(task)))
