"""The range of budgets over which money makes a difference."""

from __future__ import annotations

import math

from controlplan.decisions.budget_curve import Attempt, BudgetCurve
from controlplan.decisions.solved import solve
from controlplan.errors import NoPlanError
from controlplan.planning.planner import Planner
from controlplan.scenario.scenario import Goal

_LEFT_OVER = 0.01
_MOST_HALVINGS = 20
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def useful_budget(planner: Planner, curve: BudgetCurve, top: Attempt) -> float:
    """Within a factor of 2, the least budget that buys 99% of what `top` does.

    Quick descents are enough for that. Each is set against the first, which shares their errors.
    """
    if top.solved is None:
        return top.budget
    cheapest = curve.cheapest
    useful = top.budget if top.solved.spend > 0.999 * top.budget else top.solved.spend
    at_stake = cheapest.burden - top.solved.burden
    # Where limits force most of the gain on the cheapest plan, the rest is followed less far.
    unchecked = planner.search.no_action.burden - top.solved.burden
    allowed = min(_LEFT_OVER * max(unchecked, at_stake), 0.1 * at_stake)
    if at_stake <= 0 or not (first := planner.with_budget(useful).screened([top.solved.plan])):
        return useful
    ends = first
    for _ in range(_MOST_HALVINGS):
        half = (cheapest.spend + useful) / 2
        if half <= cheapest.spend or curve.leaves_no_choice(half):
            break
        ends = planner.with_budget(half).screened([ends[0].plan])
        if not ends or ends[0].rank > (0.0, first[0].rank[1] + allowed):
            break
        useful = half
    return useful


def usual_budgets(planner: Planner, curve: BudgetCurve, count: int) -> list[float]:
    """The least possible budget, then round ones up to where more money buys little."""
    least = curve.cheapest.spend
    try:
        unlimited = solve(planner)
    except NoPlanError:  # Without bounds on the controls, only their price ends the spending.
        useful = 2 * solve(Planner(planner.problem.changed(goal=Goal("cost")))).spend - least
    else:
        useful = useful_budget(planner, curve, Attempt(unlimited.spend, unlimited))
    if useful <= least * (1 + 1e-4):
        return [least]
    step = _round_up((useful - least) / (count - 1))
    first = math.floor(least / step + 1e-6) + 1
    return [least, *(float(f"{(first + k) * step:.12g}") for k in range(count - 1))]


def _round_up(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value))
    return next(step * unit for step in _ROUND_STEPS if step * unit >= value * (1 - 1e-9))
