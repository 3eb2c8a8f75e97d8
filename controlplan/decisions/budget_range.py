"""The range of budgets over which money makes a difference."""

from __future__ import annotations

import math

from controlplan.decisions.budget_curve import Attempt, BudgetCurve
from controlplan.decisions.continuation import attempt_at
from controlplan.decisions.solved import solve
from controlplan.errors import NoPlanError
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Goal

_LEFT_OVER = 0.01
_MOST_HALVINGS = 20
_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


def useful_budget(problem: Problem, curve: BudgetCurve, top: Attempt) -> float:
    """Within a factor of 2, the least budget that buys 99% of what `top` does.

    The searches on the way down are added to the curve.
    """
    if top.solved is None:
        return top.budget
    cheapest, origin = curve.cheapest, top
    useful = top.budget if top.solved.spend > 0.999 * top.budget else top.solved.spend
    at_stake = cheapest.burden - top.solved.burden
    # Where limits force most of the gain on the cheapest plan, the rest is followed less far.
    unchecked = evaluate(problem, problem.held()).burden - top.solved.burden
    enough = top.solved.burden + min(_LEFT_OVER * max(unchecked, at_stake), 0.1 * at_stake)
    for _ in range(_MOST_HALVINGS):
        half = (cheapest.spend + useful) / 2
        if half <= cheapest.spend or curve.leaves_no_choice(half) or enough >= cheapest.burden:
            break
        origin = attempt_at(problem, half, origin)
        curve.attempts.append(origin)
        if origin.solved is None or origin.solved.burden > enough:
            break
        useful = half
    return useful


def usual_budgets(problem: Problem, curve: BudgetCurve, count: int) -> list[float]:
    """The least possible budget, then round ones up to where more money buys little."""
    least = curve.cheapest.spend
    try:
        unlimited = solve(problem)
    except NoPlanError:  # Without bounds on the controls, only their price ends the spending.
        useful = 2 * solve(problem.changed(goal=Goal("cost"))).spend - least
    else:
        top = Attempt(unlimited.spend, unlimited)
        useful = useful_budget(problem, BudgetCurve(curve.cheapest), top)
    if useful <= least * (1 + 1e-4):
        return [least]
    step = _round_up((useful - least) / (count - 1))
    first = math.floor(least / step + 1e-6) + 1
    return [least, *(float(f"{(first + k) * step:.12g}") for k in range(count - 1))]


def _round_up(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value))
    return next(step * unit for step in _ROUND_STEPS if step * unit >= value * (1 - 1e-9))
