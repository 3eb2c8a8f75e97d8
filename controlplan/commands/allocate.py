"""Which places: one budget divided so that the burden of them all is least."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from controlplan.commands.allocation_warnings import (
    division_warnings,
    failure_warnings,
    resource_warnings,
)
from controlplan.commands.common import record
from controlplan.commands.decision_record import (
    Review,
    amount,
    lasting_until,
    no_figures,
    plan_row,
    review_warnings,
    reviewed,
    staying,
)
from controlplan.commands.frontier import replaced_aims
from controlplan.decisions.allocation import Allocation, Claimant, allocation
from controlplan.decisions.continuation import least_burden
from controlplan.decisions.places_apart import one_place, places_apart
from controlplan.decisions.solved import Solved
from controlplan.decisions.staying import Effect
from controlplan.errors import ControlplanError, InputError, NoPlanError
from controlplan.language.wording import joined, sentences
from controlplan.parallel import run_tasks
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.allocate import AllocateRecord, Division, FailedRegion, RegionRow
from controlplan.results.decisions import Figures
from controlplan.results.plan import WorkOrder
from controlplan.scenario.loading import load
from controlplan.scenario.regions import Region, read_regions
from controlplan.scenario.scenario import Scenario
from controlplan.uncertainty.failures import reason_for

if TYPE_CHECKING:
    import pandas as pd


@public
def allocate(
    scenario: Scenario,
    regions: str | os.PathLike[str] | pd.DataFrame,
    budget: float,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    keep_in: str | os.PathLike[str] | None = None,
    language: str | None = None,
) -> Result:
    """Divide one budget among places, which are treated as not infecting each other.

    `regions` has a row per place: its `name`, the parameters in which it differs from the
    scenario, and optionally `floor`, `cap` and `cases`. A place that fails is listed under
    `failed`. Finished places are kept in the folder `keep_in`, for a repeated call to go on from.
    Raises `NoPlanError` where the budget cannot cover the floors and the limits.
    """
    given = load(scenario)
    scenario, budget = least_burden(given), amount(budget, "--budget")
    typical = replace(one_place(scenario), document=scenario.document)
    table = read_regions(regions, typical)
    places, on_places = places_apart(scenario, table.rows)
    folder = None if keep_in is None else Path(keep_in).expanduser()
    run = partial(run_tasks, workers=workers, scheduler=scheduler, keep_in=folder)
    found = allocation(places, budget, run)

    shares = dict(zip(found.claimants, found.budgets, strict=True))
    chosen = {each: each.curve.at(share).solved for each, share in shares.items()}
    plans = [(each.site, found.plans_of(each)) for each in found.claimants]
    reviews = reviewed(plans, set(chosen.values()), run)
    rows = [_region_row(typical, each, share, reviews) for each, share in shares.items()]
    orders: list[WorkOrder] = [
        {**order, "place": each.region.name}
        for each, solved in chosen.items()
        for order in reviews[solved].work_orders
    ]
    failed = [_failure_row(region, error) for region, error in found.failures]
    named = [(f"'{each.region.name}'", reviews[solved]) for each, solved in chosen.items()]
    warnings = [
        *failure_warnings(found, failed),
        *on_places,
        *resource_warnings(scenario, orders),
        *table.warnings,
        *replaced_aims(given),
        *division_warnings(found, rows),
        *review_warnings(scenario, named),
    ]
    file = os.fsdecode(regions) if isinstance(regions, str | os.PathLike) else None
    options = {"regions": file, "budget": budget}
    data: AllocateRecord = {
        "budget": budget,
        **_totals(list(chosen.values()), reviews),
        "regions": rows,
        "failed": failed,
        "comparison": [_division(rule, found, reviews) for rule in found.divisions],
        "no_action": _totals([each.no_action for each in found.claimants], {}),
        "work_orders": sorted(orders, key=lambda order: order["start"]),
        "table": {"columns": table.columns, "notes": sentences(*table.notes)},
        "check": {"estimated_gain": found.estimated_gain},
        "lasting_until": lasting_until(scenario),
        **record("allocate", typical, options=options, warnings=warnings),
    }
    return Result(data)


def _region_row(
    scenario: Scenario, claimant: Claimant, share: float, reviews: dict[Solved, Review]
) -> RegionRow:
    region, curve = claimant.region, claimant.curve
    point, traced = curve.at(share), [curve.at(budget).solved for budget in curve.budgets]
    return {
        "name": region.name,
        "status": "optimal" if point.optimal else "feasible",
        "budget": share,
        **plan_row(scenario, point.solved, reviews),
        "marginal": point.marginal,
        "floor": region.floor,
        "cap": region.cap if math.isfinite(region.cap) else None,
        "population": region.population,
        "reported_cases": region.cases,
        "no_action_burden": claimant.no_action.burden,
        "changes": region.changes,
        "work_orders_check": reviews[point.solved].orders_check,
        "curves": {
            "spend": [each.spend for each in traced],
            "burden": [each.burden for each in traced],
        },
    }


def _totals(plans: Sequence[Solved], reviews: dict[Solved, Review]) -> Figures:
    return {
        "spend": math.fsum(each.spend for each in plans),
        "burden": math.fsum(each.burden for each in plans),
        "counts": {key: math.fsum(each.counts[key] for each in plans) for key in plans[0].counts},
        "averted": math.fsum(each.averted for each in plans),
        "lasting": staying(Effect.total([reviews.get(each, Review()).effect for each in plans])),
    }


def _division(name: str, found: Allocation, reviews: dict[Solved, Review]) -> Division:
    budgets = found.divisions[name]
    points = found.points(budgets)
    plans = [point.solved for point in points if point]
    pairs = zip(found.claimants, budgets, strict=True)
    broken = [each.region.name for each, budget in pairs if not each.may_have(budget)]
    return {
        "name": name,
        **(_totals(plans, reviews) if all(points) else no_figures()),
        "feasible": not broken,
        "broken_in": broken,
        "curves": {
            "budget": budgets,
            "burden": [point.solved.burden if point else None for point in points],
        },
    }


def _failure_row(region: Region, error: ControlplanError) -> FailedRegion:
    key = error.place.key if isinstance(error, InputError) else None
    return {
        "name": region.name,
        "line": region.row.line,
        "status": error.status if isinstance(error, NoPlanError) else "bad input",
        "floor": region.floor,
        "message": joined([key or "", reason_for(error)], ": "),
    }
