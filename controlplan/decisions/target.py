"""The smallest budget that brings the burden, or a count, down to a target."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

from controlplan.decisions.budget_curve import Attempt, BudgetCurve
from controlplan.decisions.continuation import attempt_at
from controlplan.decisions.solved import Solved
from controlplan.errors import InputError, Location, NoPlanError, suggestion
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.model.expression import Expression
from controlplan.planning.evaluation import evaluate
from controlplan.planning.planner import Planner
from controlplan.progress import announce
from controlplan.scenario.scenario import Costs, Scenario

_PRECISION = 5e-5
_JUST_BELOW = 1e-3
_MOST_STEPS = 60
_MOST_RAISES = 12


@dataclass(frozen=True)
class Target:
    quantity: str
    """`burden`, or the name of a count."""
    at_most: float

    @classmethod
    def read(cls, given: str | float, scenario: Scenario) -> Target:
        """From `cases<=500` or `cases=500`. A number alone is a burden."""
        place = Location(key=f"--target {given}")
        *named, level = (part.strip() for part in re.split("<=|≤|<|=", str(given), maxsplit=1))
        try:
            at_most = float(level)
        except ValueError:
            at_most = math.nan
        known = ["burden", *scenario.model.counts]
        if not math.isfinite(at_most) or ">" in str(given):
            example = f"{scenario.model.outcome or 'burden'}=500"
            problem = tr(
                "expected NAME=NUMBER, the most that it may come to, as in {example}.",
                example=example,
            )
            raise InputError(problem, place)
        quantity = named[0] if named else "burden"
        if quantity not in known:
            problem = tr("'{name}' is neither the burden nor a count.", name=quantity)
            raise InputError(sentences(problem, suggestion(quantity, known)), place)
        return cls(quantity, at_most)

    def value(self, solved: Solved) -> float:
        return solved.burden if self.quantity == "burden" else solved.counts[self.quantity]


def cheapest_for(target: Target, planner: Planner, frontier: BudgetCurve) -> Solved:
    """The plan that meets the target for the least money, or else the one that comes nearest."""
    if target.quantity == "burden":
        curve = BudgetCurve(frontier.cheapest, list(frontier.attempts))
        return _search(planner, curve, target.at_most)

    # The plan with the least burden need not have the lowest count, so the count takes its place.
    def counted(solved: Solved) -> Solved:
        return replace(solved, burden=target.value(solved), marginal=None)

    seeds = [Attempt(b, counted(frontier.at(b).solved)) for b in frontier.budgets]
    costs = Costs(per_count={target.quantity: Expression.of(1)})
    curve = BudgetCurve(counted(frontier.cheapest), seeds)
    found = _search(Planner(planner.problem.changed(costs=costs)), curve, target.at_most)
    burden = evaluate(planner.problem, found.plan).burden
    return replace(found, objective=burden, burden=burden, marginal=None)


def _search(planner: Planner, curve: BudgetCurve, at_most: float) -> Solved:
    """Newton's method on the budget, whose slope is its shadow price, within a bracket."""
    least = curve.cheapest.spend
    if curve.cheapest.burden <= at_most:
        return curve.cheapest
    if not _reach(planner, curve, at_most):
        return curve.at(curve.budgets[-1]).solved
    low = least
    latest: Solved | None = None
    for _ in range(_MOST_STEPS):
        announce(tr("Finding the smallest budget that meets the target"))
        plans = (curve.at(budget).solved for budget in curve.budgets)
        best = min((each for each in plans if each.burden <= at_most), key=lambda each: each.spend)
        high, latest = best.spend, latest or best
        if high <= least or curve.leaves_no_choice(high * (1 - _JUST_BELOW)):
            return best
        low = low if low < high else least
        spare = (at_most - best.burden) / best.marginal if best.marginal else math.inf
        if min(spare, high - low) <= _PRECISION * high:
            # Another branch of optima may meet the target for less.
            budget = max(high * (1 - _JUST_BELOW), least)
            curve.attempts.append(attempt_at(planner, budget))
            latest = curve.at(budget).solved
            if latest.burden > at_most:
                return best
            continue
        budget = (low + high) / 2
        if latest.marginal:
            newton = latest.spend + (latest.burden - at_most) / latest.marginal
            newton *= 1 + _PRECISION / 3  # From below, it would never quite get there.
            budget = newton if low < newton < high * (1 - _PRECISION / 3) else budget
        for origin in curve.around([budget]).attempts:
            known = curve.best_attempt(budget).solved
            curve.attempts.append(attempt_at(planner, budget, origin, known))
        latest = curve.at(budget).solved
        low = budget if latest.burden > at_most else low
    raise NoPlanError("not converged", tr("The search for the target's budget did not settle."))


def _reach(planner: Planner, curve: BudgetCurve, at_most: float) -> bool:
    """Raise the budget until the target is met, or until more money goes unspent."""
    budget = curve.budgets[-1]
    for _ in range(_MOST_RAISES):
        if curve.at(budget).solved.burden <= at_most:
            return True
        announce(tr("Looking for a budget that meets the target"))
        budget = 10 * budget or 1.0
        curve.attempts.append(attempt_at(planner, budget))
        point = curve.at(budget)
        if point.optimal and point.solved.spend < 0.99 * budget:
            break
    return curve.at(budget).solved.burden <= at_most
