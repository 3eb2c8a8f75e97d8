"""One budget across many places.

Each place's frontier is traced; a mixed-integer program divides the money on interpolated
frontiers; every place is solved at its share, which improves its frontier just where it matters.
That is repeated until the program promises no more than a division that was really solved.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from controlplan.decisions.budget_curve import Attempt, BudgetCurve, Point, affordable
from controlplan.decisions.division import best_division
from controlplan.decisions.interpolation import polyline
from controlplan.decisions.place_curves import first_curve, more_points
from controlplan.decisions.places_apart import Apart
from controlplan.decisions.solved import Solved
from controlplan.decisions.tasks import Run, Site
from controlplan.errors import ControlplanError, InputError, NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.model.symbolic import Array
from controlplan.progress import announce
from controlplan.scenario.regions import Region

_CLOSE_ENOUGH = 1e-4
_MOST_ROUNDS = 8

Failure = tuple[Region, ControlplanError]


@dataclass(frozen=True, eq=False)
class Claimant:
    """A place whose frontier is known."""

    region: Region
    site: Site
    curve: BudgetCurve
    no_action: Solved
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
    divisions: dict[str, list[float]]
    """Each place's budget: `optimal`, then under each simple rule that the table allows."""
    failures: list[Failure]
    reserved: float
    """The floors of the places that failed."""
    estimated_gain: float
    """The share of the burden by which the interpolated frontiers still promise to do better."""

    @property
    def budgets(self) -> list[float]:
        return self.divisions["optimal"]

    def plans_of(self, claimant: Claimant) -> list[Solved]:
        """Under each division that lets it keep its limits."""
        at, curve = self.claimants.index(claimant), claimant.curve
        shares = (budgets[at] for budgets in self.divisions.values())
        return [curve.at(share).solved for share in shares if curve.allows(share)]

    def points(self, budgets: Sequence[float]) -> list[Point | None]:
        """`None` where a place cannot keep its limits on its budget."""
        pairs = zip(self.claimants, budgets, strict=True)
        return [each.curve.at(b) if each.curve.allows(b) else None for each, b in pairs]


def allocation(places: list[Apart], budget: float, run: Run) -> Allocation:
    """The places' scenarios are of `least_burden`. Raises `NoPlanError` if the money is short."""
    if not affordable(needed := math.fsum(each.region.floor for each in places), budget):
        raise _too_little(tr("The floors add up to {needed:,.9g}.", needed=needed), needed, budget)
    claimants, failures = _trace_frontiers(places, budget, run)
    reserved = math.fsum(region.floor for region, _ in failures)
    if not affordable(needed := reserved + math.fsum(each.least for each in claimants), budget):
        cause = tr("Keeping every place's limits and floor takes {needed:,.9g}.", needed=needed)
        raise _too_little(cause, needed, budget)
    budget -= reserved

    def burden(budgets: Sequence[float]) -> float:
        pairs = zip(claimants, budgets, strict=True)
        return math.fsum(each.curve.at(b).solved.burden for each, b in pairs)

    shares, floors = _simple_shares(claimants, budget), [each.least for each in claimants]
    _solve_at(claimants, [floors, *shares.values()], run, tr("Solving the simple shares"))
    allowed = [each for each in shares.values() if all(map(Claimant.may_have, claimants, each))]
    divisions = [floors, *allowed]
    for done in range(_MOST_ROUNDS + 1):
        announce(tr("Dividing the budget"))
        budgets, promised = best_division([each.options() for each in claimants], budget)
        best = min(reversed(divisions), key=burden)
        gain = max(0.0, burden(best) - promised) / (abs(burden(best)) or 1.0)
        if (done and gain <= _CLOSE_ENOUGH) or done == _MOST_ROUNDS or budgets in divisions:
            break
        _solve_at(claimants, [budgets], run, tr("Solving each place at its share"))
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
    return Allocation(claimants, {"optimal": kept} | shares, failures, reserved, gain)


def _too_little(cause: str, needed: float, budget: float) -> NoPlanError:
    cure = tr(
        "That is more than the budget of {budget:,.12g}. Raise --budget, or ask for less.",
        budget=budget,
    )
    return NoPlanError("infeasible", sentences(cause, cure), {"least_budget": needed})


def _trace_frontiers(
    places: list[Apart], budget: float, run: Run
) -> tuple[list[Claimant], list[Failure]]:
    tasks = [each.site.task(most=min(each.region.cap, budget)) for each in places]
    outcomes = run(first_curve, tasks, activity=tr("Tracing each place's frontier"))
    claimants, failures = [], list[Failure]()
    for place, outcome in zip(places, outcomes, strict=True):
        region = place.region
        if outcome.error:
            failures.append((region, outcome.error))
            continue
        curve = BudgetCurve.from_json(outcome.value["curve"])
        if curve.allows(region.cap):
            idle = Solved.from_json(outcome.value["no_action"])
            claimants.append(Claimant(region, place.site, curve, idle, outcome.value["outcome"]))
        else:
            message = tr(
                "Its cap of {cap:,.12g} is less than the {least:,.7g} that it takes to keep the "
                "limits. Raise the cap, or ease the limits.",
                cap=region.cap,
                least=curve.cheapest.spend,
            )
            failures.append((region, NoPlanError("infeasible", message)))
    if not claimants:
        region, error = failures[0]
        message = tr(
            "No place has a plan. In '{place}': {reason}",
            place=region.name,
            reason=str(error),
        )
        if isinstance(error, NoPlanError):
            raise NoPlanError(error.status, message, error.details)
        raise InputError(message, region.row)
    return claimants, failures


def _simple_shares(claimants: list[Claimant], budget: float) -> dict[str, list[float]]:
    reported = [each.region.cases for each in claimants]
    weights: dict[str, Sequence[float | None]] = {
        "by population": [each.region.population for each in claimants],
        "by cases": [each.outcome for each in claimants] if set(reported) == {None} else reported,
    }
    shares = {}
    for rule, given in weights.items():
        sizes = [size for size in given if size is not None and size >= 0]
        if len(sizes) == len(claimants) and (total := math.fsum(sizes)) > 0:
            shares[rule] = [budget * (size / total) for size in sizes]
    return shares


def _solve_at(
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
        each.site.task(budgets=budgets, curve=each.curve.around(budgets).as_json())
        for each, budgets in wanted
    ]
    outcomes = run(more_points, tasks, activity=activity)
    for (each, budgets), outcome in zip(wanted, outcomes, strict=True):
        if outcome.error:  # The place keeps the plans that it has.
            each.curve.attempts += [Attempt(budget, None) for budget in budgets]
        else:
            each.curve.attempts += map(Attempt.from_json, outcome.value)
