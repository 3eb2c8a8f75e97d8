"""The least burden at many budgets, each continued from its neighbours in both directions.

A continued plan stays on its own branch of optima and costs a fraction of a full search. So full
searches are spent on a few anchors, and wherever the two directions disagree or one fails. Where a
budget has a plan already, a further start is screened first, and polished only if it leads
elsewhere. Which searches are made depends on the budgets alone, never on how the work is shared.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from controlplan.decisions.budget_curve import Attempt, BudgetCurve, same_burden
from controlplan.decisions.solved import Solved, leading_elsewhere, solve
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import evaluate
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Goal, Scenario

_BETWEEN_ANCHORS = 7
_FURTHEST_PREDICTED = 1.05


@dataclass(frozen=True)
class Sweep:
    """Searches along a `path` of budgets, each continued from the last, the first from `origin`.

    Without an origin, the first is a full search. The path has any plan that a budget has already.
    """

    path: Sequence[Attempt]
    origin: Attempt | None = None

    @classmethod
    def along(
        cls, curve: BudgetCurve, budgets: Sequence[float], origin: Attempt | None = None
    ) -> Sweep:
        return cls([curve.best_attempt(budget) for budget in budgets], origin)

    def as_json(self) -> dict[str, Any]:
        path = [each.as_json() for each in self.path]
        return {"path": path, "origin": self.origin and self.origin.as_json()}

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> Sweep:
        origin = value["origin"] and Attempt.from_json(value["origin"])
        return cls([Attempt.from_json(each) for each in value["path"]], origin)


Sweeper = Callable[[list[Sweep]], list[Attempt]]
"""Carries out sweeps, here or elsewhere."""


def least_burden(scenario: Scenario) -> Scenario:
    """The scenario as every budget sees it: the aim is the burden, and its own budget is gone."""
    costs = scenario.costs
    priced = (costs.illness, costs.final, *costs.per_count.values())
    if not any(each.names or each.evaluate({}) for each in priced):
        raise scenario.error(
            "costs",
            tr(
                "there is no burden for a budget to lower. Give costs.illness or "
                "costs.per_count, such as {example}.",
                example="per_count: {cases: 1}",
            ),
        )
    document = {**scenario.document, "minimize": "burden"}
    if limits := document.get("limits"):
        document["limits"] = {key: value for key, value in limits.items() if key != "budget"}
    unlimited = replace(scenario.limits, budget=None)
    return replace(scenario, goal=Goal("burden"), limits=unlimited, document=document)


def cheapest_plan(planner: Planner) -> Solved:
    """The least spend that keeps the limits. Raises `NoPlanError` where no spend does."""
    problem, idle = planner.problem, planner.search.no_action
    if idle.feasible and idle.spend == 0:
        return Solved.of(idle, idle)
    undiscounted = replace(problem.scenario.costs, discount=0.0)
    thrifty = Planner(problem.changed(goal=Goal("spend"), costs=undiscounted))
    found = solve(thrifty, [idle.plan], rivals=True)
    if idle.feasible and idle.spend <= found.spend * (1 + 1e-7):
        return Solved.of(idle, idle)
    burden = evaluate(problem, found.plan).burden
    return replace(found, objective=burden, burden=burden)


def attempt_at(
    planner: Planner,
    budget: float,
    origin: Attempt | None = None,
    known: Solved | None = None,
    before: Solved | None = None,
) -> Attempt:
    """Continued from the plan of `origin`; without one, a full search.

    `known` is an optimum at this budget. Starts that lead to it need no more work. `before` is
    another plan on the origin's branch, which shows how the plan changes with the budget.
    """
    starts = [origin.solved.plan] if origin and origin.solved else None
    try:
        limited = planner.with_budget(budget)
        if known is None:
            if before and origin and origin.solved:
                starts = [_predicted(planner.problem, budget, origin.solved, before)]
            solved = solve(limited, starts or (), thorough=not starts)
        elif not (others := leading_elsewhere(limited, starts, known.plan)):
            solved = known
        else:
            solved = solve(limited, starts or others, thorough=False)
            solved = known if not starts and known.burden <= solved.burden else solved
    except NoPlanError:
        return Attempt.after(origin, budget, None)
    return Attempt.after(origin, budget, solved)


def _predicted(problem: Problem, budget: float, near: Solved, far: Solved) -> Array:
    """The secant predictor. It is trusted for about as far again as the two plans lie apart."""
    apart = near.spend - far.spend
    share = (budget - near.spend) / apart if apart else np.inf
    if abs(share) > _FURTHEST_PREDICTED:
        return near.plan
    plan = np.clip(near.plan + share * (near.plan - far.plan), problem.lowest, problem.highest)
    return problem.work_limits.trimmed(plan)


def carry_out(planner: Planner, sweeps: list[Sweep]) -> list[Attempt]:
    attempts = []
    for sweep in sweeps:
        origin, before = sweep.origin, None
        for known in sweep.path:
            attempts.append(attempt_at(planner, known.budget, origin, known.solved, before))
            if attempts[-1].solved:
                origin, before = attempts[-1], origin.solved if origin else None
    return attempts


def trace(curve: BudgetCurve, budgets: Sequence[float], sweeper: Sweeper) -> None:
    """Add to the curve those of the budgets that can keep the limits."""
    possible = sorted({budget for budget in budgets if curve.allows(budget)})
    curve.attempts += [Attempt(b, curve.cheapest) for b in possible if curve.leaves_no_choice(b)]
    free = [budget for budget in possible if not curve.leaves_no_choice(budget)]
    if free:
        curve.attempts += sweeper(list(_downward(curve, free)))
        curve.attempts += sweeper(list(_upward(curve, free)))
    settle(curve, possible, sweeper)


def settle(curve: BudgetCurve, budgets: Sequence[float], sweeper: Sweeper) -> None:
    """Search at these budgets until each has been reached from both neighbours' best plans."""
    free = [budget for budget in budgets if not curve.leaves_no_choice(budget)]
    # A better branch travels one budget a round, and a full search may start one more.
    for _ in range(2 * len(free) + 3):
        sweeps = [sweep for budget in free for sweep in _wanting(curve, budget)]
        if not sweeps:
            return
        curve.attempts += sweeper(sweeps)


def _stretches(budgets: list[float]) -> list[list[float]]:
    """Each runs from one anchor to the next, both included."""
    last = len(budgets) - 1
    count = max(1, -(-last // _BETWEEN_ANCHORS))
    anchors = sorted({round(k * last / count) for k in range(count + 1)})
    return [budgets[low : high + 1] for low, high in pairwise(anchors)]


def _downward(curve: BudgetCurve, budgets: list[float]) -> Iterator[Sweep]:
    for path in [budgets[:1], *(stretch[:0:-1] for stretch in _stretches(budgets))]:
        searched = (each for each in curve.tried(path[0]) if each.thorough and each.solved)
        origin = next(searched, None)
        if rest := path[1:] if origin else path:
            yield Sweep.along(curve, rest, origin)


def _upward(curve: BudgetCurve, budgets: list[float]) -> Iterator[Sweep]:
    for anchor, *rest in _stretches(budgets):
        yield Sweep.along(curve, rest, Attempt(anchor, curve.at(anchor).solved))


def _wanting(curve: BudgetCurve, budget: float) -> Iterator[Sweep]:
    tried, known = curve.tried(budget), curve.budgets
    origins = [each.origin for each in tried if each.origin]
    neighbours = [b for b in known if b < budget][-1:] + [b for b in known if b > budget][:1]
    for neighbour in sorted(neighbours, key=lambda b: abs(b - budget)):
        best = curve.at(neighbour).solved
        if not any(b == neighbour and same_burden(best.burden, burden) for b, burden in origins):
            yield Sweep.along(curve, [budget], Attempt(neighbour, best))
            if not tried:  # Once it has a plan, the further neighbour needs only a screening.
                return
    failed = not all(each.solved for each in tried)
    doubtful = failed or curve.has_rival_optima(budget) or not neighbours
    if doubtful and not any(each.thorough for each in tried):
        yield Sweep.along(curve, [budget])
