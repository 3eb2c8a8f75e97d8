"""The least burden at many budgets, each continued from its neighbours in both directions.

A continued plan stays on its own branch of optima and costs a fraction of a full search. So full
searches are spent on a few anchors, and wherever the two directions disagree or one fails.
Which searches are made depends on the budgets alone, never on how the work is shared.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from controlplan.decisions.budget_curve import Attempt, BudgetCurve, same_burden
from controlplan.decisions.solved import Solved, solve
from controlplan.errors import NoPlanError
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Goal, Scenario

_BETWEEN_ANCHORS = 7


@dataclass(frozen=True)
class Sweep:
    """A search at `budget`, then continued along each of `paths`.

    The search is a full one, unless it continues from the plan of an `origin`.
    """

    budget: float
    origin: Attempt | None = None
    paths: Sequence[Sequence[float]] = ()

    def ended(self, solved: Solved | None) -> Attempt:
        """Its first search, with this outcome."""
        origin = self.origin
        source = (origin.budget, origin.solved.burden) if origin and origin.solved else None
        return Attempt(self.budget, solved, source is None, source)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"origin": self.origin and self.origin.as_json()}

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> Sweep:
        origin = value["origin"] and Attempt.from_json(value["origin"])
        return cls(value["budget"], origin, value["paths"])


Sweeper = Callable[[list[Sweep]], list[Attempt]]
"""Carries out sweeps, here or elsewhere."""


def least_burden(scenario: Scenario) -> Scenario:
    """The scenario as every budget sees it: the aim is the burden, and its own budget is gone."""
    costs = scenario.costs
    priced = (costs.illness, costs.final, *costs.per_count.values())
    if not any(each.names or each.evaluate({}) for each in priced):
        raise scenario.error(
            "costs",
            "there is no burden for a budget to lower. Give costs.illness or costs.per_count, "
            "such as per_count: {cases: 1}.",
        )
    document = {**scenario.document, "minimize": "burden"}
    if limits := document.get("limits"):
        document["limits"] = {key: value for key, value in limits.items() if key != "budget"}
    unlimited = replace(scenario.limits, budget=None)
    return replace(scenario, goal=Goal("burden"), limits=unlimited, document=document)


def cheapest_plan(problem: Problem) -> Solved:
    """The least spend that keeps the limits. Raises `NoPlanError` where no spend does."""
    idle = evaluate(problem, problem.held())
    if idle.feasible and idle.spend == 0:
        return Solved.of(idle, idle)
    undiscounted = replace(problem.scenario.costs, discount=0.0)
    found = solve(problem.changed(goal=Goal("spend"), costs=undiscounted), [idle.plan], rivals=True)
    if idle.feasible and idle.spend <= found.spend * (1 + 1e-7):
        return Solved.of(idle, idle)
    burden = evaluate(problem, found.plan).burden
    return replace(found, objective=burden, burden=burden)


def attempt_at(problem: Problem, budget: float, origin: Attempt | None = None) -> Attempt:
    """Continued from the plan of `origin`; without one, a full search."""
    start = origin and origin.solved
    limited = problem.changed(limits=replace(problem.scenario.limits, budget=budget))
    try:
        solved = solve(limited, [start.plan] if start else [], thorough=not start)
    except NoPlanError:
        solved = None
    return Sweep(budget, origin).ended(solved)


def carry_out(problem: Problem, sweeps: list[Sweep]) -> list[Attempt]:
    attempts = []
    for sweep in sweeps:
        attempts.append(first := attempt_at(problem, sweep.budget, sweep.origin))
        for path in sweep.paths:
            origin = first
            for budget in path:
                attempts.append(attempt_at(problem, budget, origin))
                origin = attempts[-1] if attempts[-1].solved else origin
    return attempts


def trace(curve: BudgetCurve, budgets: Sequence[float], sweeper: Sweeper) -> None:
    """Add to the curve those of the budgets that can keep the limits."""
    possible = sorted({budget for budget in budgets if curve.allows(budget)})
    curve.attempts += [Attempt(b, curve.cheapest) for b in possible if curve.leaves_no_choice(b)]
    free = [budget for budget in possible if not curve.leaves_no_choice(budget)]
    if free:
        curve.attempts += sweeper(list(_anchor_sweeps(curve, free)))
    settle(curve, possible, sweeper)


def settle(curve: BudgetCurve, budgets: Sequence[float], sweeper: Sweeper) -> None:
    """Search at these budgets until each has been reached from both neighbours' best plans."""
    free = [budget for budget in budgets if not curve.leaves_no_choice(budget)]
    # A better branch travels one budget a round, and a full search may start one more.
    for _ in range(2 * len(free) + 2):
        sweeps = [sweep for budget in free for sweep in _wanting(curve, budget)]
        if not sweeps:
            return
        curve.attempts += sweeper(sweeps)


def _anchor_sweeps(curve: BudgetCurve, budgets: list[float]) -> Iterator[Sweep]:
    last = len(budgets) - 1
    stretches = max(1, -(-last // _BETWEEN_ANCHORS))
    anchors = sorted({round(k * last / stretches) for k in range(stretches + 1)})
    paths: dict[int, list[list[float]]] = {anchor: [] for anchor in anchors}
    for low, high in pairwise(anchors):
        paths[low].append(budgets[low + 1 : high + 1])
        paths[high].append(budgets[low:high][::-1])
    for anchor in anchors:
        searched = (each for each in curve.tried(budgets[anchor]) if each.thorough and each.solved)
        yield Sweep(budgets[anchor], next(searched, None), paths[anchor])


def _wanting(curve: BudgetCurve, budget: float) -> Iterator[Sweep]:
    tried, known = curve.tried(budget), curve.budgets
    origins = [each.origin for each in tried if each.origin]
    neighbours = [b for b in known if b < budget][-1:] + [b for b in known if b > budget][:1]
    for neighbour in neighbours:
        best = curve.at(neighbour).solved
        if not any(b == neighbour and same_burden(best.burden, burden) for b, burden in origins):
            yield Sweep(budget, Attempt(neighbour, best))
    failed = not all(each.solved for each in tried)
    doubtful = failed or curve.has_rival_optima(budget) or not neighbours
    if doubtful and not any(each.thorough for each in tried):
        yield Sweep(budget)
