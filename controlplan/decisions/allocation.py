"""One budget across many places.

Each place's frontier is traced; a mixed-integer program divides the money on interpolated
frontiers; every place is solved at its share, which improves its frontier just where it matters.
That is repeated until the program promises no more than a division that was really solved.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from controlplan.decisions.budget_curve import Attempt, BudgetCurve, Point, affordable
from controlplan.decisions.division import best_division
from controlplan.decisions.interpolation import polyline
from controlplan.decisions.place_curves import first_curve, more_points
from controlplan.decisions.regions import Region
from controlplan.errors import ControlplanError, InputError, NoPlanError
from controlplan.model.symbolic import Array
from controlplan.parallel import Outcome
from controlplan.progress import announce
from controlplan.scenario.scenario import Scenario

_CLOSE_ENOUGH = 1e-4
_MOST_ROUNDS = 8

Run = Callable[..., list[Outcome]]
Failure = tuple[Region, ControlplanError]


@dataclass(frozen=True)
class Claimant:
    """A place whose frontier is known."""

    region: Region
    curve: BudgetCurve
    no_action: dict[str, Any]
    outcome: float
    """Under no action."""

    @property
    def least(self) -> float:
        return max(self.region.floor, self.curve.cheapest.spend)

    def may_have(self, budget: float) -> bool:
        return affordable(self.least, budget) and affordable(budget, self.region.cap)

    def options(self) -> tuple[Array, Array]:
        budgets = sorted({self.least, *filter(self.may_have, self.curve.budgets)})
        return polyline([self.curve.at(budget) for budget in budgets], self.curve.cheapest.spend)


@dataclass(frozen=True)
class Allocation:
    claimants: list[Claimant]
    budgets: list[float]
    shares: dict[str, list[float]]
    """The budgets under each simple rule that the table allows."""
    failures: list[Failure]
    reserved: float
    """The floors of the places that failed."""
    estimated_gain: float
    """The share of the burden by which the interpolated frontiers still promise to do better."""

    def points(self, budgets: Sequence[float]) -> list[Point | None]:
        """`None` where a place cannot keep its limits on its budget."""
        pairs = zip(self.claimants, budgets, strict=True)
        return [each.curve.at(b) if each.curve.allows(b) else None for each, b in pairs]


def allocation(scenario: Scenario, regions: list[Region], budget: float, run: Run) -> Allocation:
    """`run` is `run_tasks` with the user's options. Raises `NoPlanError` if the money is short."""
    _require(math.fsum(each.floor for each in regions), budget, "The floors add up to")
    claimants, failures = _trace_frontiers(scenario, regions, budget, run)
    reserved = math.fsum(region.floor for region, _ in failures)
    needed = reserved + math.fsum(each.least for each in claimants)
    _require(needed, budget, "Keeping every place's limits and floor takes")
    budget -= reserved

    def burden(budgets: Sequence[float]) -> float:
        pairs = zip(claimants, budgets, strict=True)
        return math.fsum(each.curve.at(b).solved.burden for each, b in pairs)

    shares, floors = _simple_shares(claimants, budget), [each.least for each in claimants]
    _solve_at(scenario, claimants, [floors, *shares.values()], run, "Solving the simple shares")
    allowed = [each for each in shares.values() if all(map(Claimant.may_have, claimants, each))]
    divisions = [floors, *allowed]
    for done in range(_MOST_ROUNDS + 1):
        announce("Dividing the budget")
        budgets, promised = best_division([each.options() for each in claimants], budget)
        best = min(reversed(divisions), key=burden)
        gain = max(0.0, burden(best) - promised) / (abs(burden(best)) or 1.0)
        if (done and gain <= _CLOSE_ENOUGH) or done == _MOST_ROUNDS or budgets in divisions:
            break
        _solve_at(scenario, claimants, [budgets], run, "Solving each place at its share")
        divisions.append(budgets)
    # A place keeps only what it spends, or else its floor.
    kept = [
        b if (spend := each.curve.at(b).solved.spend) > b * (1 - 1e-4) else max(spend, each.least)
        for each, b in zip(claimants, best, strict=True)
    ]
    for each, before, after in zip(claimants, best, kept, strict=True):
        point = each.curve.at(before)
        if after != before and point.optimal:
            each.curve.attempts.append(Attempt(after, point.solved))
    return Allocation(claimants, kept, shares, failures, reserved, gain)


def _require(needed: float, budget: float, what: str) -> None:
    if not affordable(needed, budget):
        raise NoPlanError(
            "infeasible",
            f"{what} {needed:,.9g}, which is more than the budget of {budget:,.12g}. "
            "Raise --budget, or ask for less.",
            {"least_budget": needed},
        )


def _trace_frontiers(
    scenario: Scenario, regions: list[Region], budget: float, run: Run
) -> tuple[list[Claimant], list[Failure]]:
    tasks = [_task(scenario, each, most=min(each.cap, budget)) for each in regions]
    outcomes = run(first_curve, tasks, activity="Tracing each place's frontier")
    claimants, failures = [], list[Failure]()
    for region, outcome in zip(regions, outcomes, strict=True):
        if outcome.error:
            failures.append((region, outcome.error))
            continue
        curve = BudgetCurve.from_json(outcome.value["curve"])
        if curve.allows(region.cap):
            figures = outcome.value["no_action"], outcome.value["outcome"]
            claimants.append(Claimant(region, curve, *figures))
        else:
            message = (
                f"Its cap of {region.cap:,.12g} is less than the {curve.cheapest.spend:,.7g} that "
                "it takes to keep the limits. Raise the cap, or ease the limits."
            )
            failures.append((region, NoPlanError("infeasible", message)))
    if not claimants:
        region, error = failures[0]
        message = f"No place has a plan. In '{region.name}': {error}"
        if isinstance(error, NoPlanError):
            raise NoPlanError(error.status, message, error.details)
        raise InputError(message, region.row)
    return claimants, failures


def _simple_shares(claimants: list[Claimant], budget: float) -> dict[str, list[float]]:
    reported = [each.region.cases for each in claimants]
    weights: dict[str, Sequence[float | None]] = {
        "population": [each.region.population for each in claimants],
        "cases": [each.outcome for each in claimants] if set(reported) == {None} else reported,
    }
    shares = {}
    for rule, given in weights.items():
        sizes = [size for size in given if size is not None and size >= 0]
        if len(sizes) == len(claimants) and (total := math.fsum(sizes)) > 0:
            shares[rule] = [budget * (size / total) for size in sizes]
    return shares


def _solve_at(
    scenario: Scenario,
    claimants: list[Claimant],
    divisions: list[list[float]],
    run: Run,
    activity: str,
) -> None:
    wanted = []
    for each, shares in zip(claimants, zip(*divisions, strict=True), strict=True):
        new = {b for b in shares if each.curve.allows(b) and not each.curve.leaves_no_choice(b)}
        if new := new - set(each.curve.budgets):
            wanted.append((each, sorted(new)))
    tasks = [
        _task(scenario, each.region, budgets=budgets, curve=each.curve.around(budgets).as_json())
        for each, budgets in wanted
    ]
    outcomes = run(more_points, tasks, activity=activity)
    for (each, budgets), outcome in zip(wanted, outcomes, strict=True):
        if outcome.error:  # The place keeps the plans that it has.
            each.curve.attempts += [Attempt(budget, None) for budget in budgets]
        else:
            each.curve.attempts += map(Attempt.from_json, outcome.value)


def _task(scenario: Scenario, region: Region, **more: Any) -> dict[str, Any]:
    return {"scenario": scenario.document, "changes": region.changes, **more}
