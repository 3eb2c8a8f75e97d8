"""Which places: one budget divided so that the burden of them all is least."""

from __future__ import annotations

import math
import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from controlplan.commands.common import record
from controlplan.commands.decision_record import Row, add_rebounds, amount, evidence, figures
from controlplan.commands.frontier import replaced_aims
from controlplan.decisions.allocation import Allocation, Claimant, allocation
from controlplan.decisions.budget_curve import Point
from controlplan.decisions.continuation import least_burden
from controlplan.decisions.regions import Region, read_regions
from controlplan.errors import ControlplanError, InputError, NoPlanError
from controlplan.parallel import run_tasks
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.values import evaluated

if TYPE_CHECKING:
    import pandas as pd

_NOTABLE_GAIN = 0.005


def allocate(
    scenario: Scenario,
    regions: str | os.PathLike[str] | pd.DataFrame,
    budget: float,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    keep_in: str | os.PathLike[str] | None = None,
) -> Result:
    """Divide one budget among places, which are treated as not infecting each other.

    `regions` has a row per place: its `name`, the parameters in which it differs from the
    scenario, and optionally `floor`, `cap` and `cases`. A place that fails is listed under
    `failed`. Finished places are kept in the folder `keep_in`, for a repeated call to go on from.
    Raises `NoPlanError` where the budget cannot cover the floors and the limits.
    """
    given = load(scenario)
    scenario, budget = least_burden(given), amount(budget, "--budget")
    table = read_regions(regions, scenario)
    places, doubts = _loaded(scenario, table.rows)
    folder = None if keep_in is None else Path(keep_in).expanduser()
    run = partial(run_tasks, workers=workers, scheduler=scheduler, keep_in=folder)
    found = allocation(scenario, places, budget, run)
    rows = [
        _region_row(scenario, each, each.curve.at(share))
        for each, share in zip(found.claimants, found.budgets, strict=True)
    ]
    rules = {"optimal": found.budgets} | {f"by {rule}": b for rule, b in found.shares.items()}
    comparison = [_comparison_row(name, found, budgets) for name, budgets in rules.items()]
    failed = [_failure_row(region, error) for region, error in found.failures]
    warnings = [
        *_failure_warnings(found, failed),
        "The places are treated as not infecting each other. Where people travel between them, "
        "control in one also protects the others, and that is not counted.",
        *table.warnings,
        *doubts,
        *replaced_aims(given),
        *_doubts(found, rows),
        *add_rebounds(scenario, {f"'{row['name']}'": row for row in rows}, run),
    ]
    file = os.fsdecode(regions) if isinstance(regions, str | os.PathLike) else None
    data = {
        "budget": budget,
        **_totals(rows),
        "regions": rows,
        "failed": failed,
        "comparison": comparison,
        "no_action": _totals([each.no_action | {"averted": 0.0} for each in found.claimants]),
        "table": {"columns": table.columns, "notes": " ".join(table.notes)},
        "check": {"estimated_gain": found.estimated_gain},
    }
    options = {"regions": file, "budget": budget}
    return Result(data | record("allocate", scenario, options=options, warnings=warnings))


def _loaded(scenario: Scenario, regions: list[Region]) -> tuple[list[Region], list[str]]:
    """The places with their populations, which may be derived, and what loading them warns of."""
    places, warnings = [], dict[str, str]()
    for region in regions:
        try:
            own = load(scenario, region.changes)
        except InputError:  # Its task meets the same error, and the place is reported as failed.
            places.append(region)
            continue
        for warning in own.warnings:
            if warning not in scenario.warnings:
                warnings.setdefault(warning, f"In '{region.name}': {warning}")
        population = evaluated(own.parameters, {"t": 0.0}).get("population", region.population)
        places.append(replace(region, population=population))
    return places, list(warnings.values())[:10]


def _region_row(scenario: Scenario, claimant: Claimant, point: Point) -> Row:
    region, curve = claimant.region, claimant.curve
    traced = [curve.at(budget).solved for budget in curve.budgets]
    return {
        "name": region.name,
        "status": "optimal" if point.optimal else "feasible",
        "budget": point.budget,
        **figures(point.solved),
        "marginal": point.marginal,
        "floor": region.floor,
        "cap": region.cap,
        "population": region.population,
        "reported_cases": region.cases,
        "no_action_burden": claimant.no_action["burden"],
        "changes": region.changes,
        **evidence(scenario, point.solved),
        "curves": {key: [getattr(each, key) for each in traced] for key in ("spend", "burden")},
    }


def _totals(rows: list[Row]) -> Row:
    totals: Row = {key: math.fsum(row[key] for row in rows) for key in ("spend", "burden")}
    counts = {name: math.fsum(row["counts"][name] for row in rows) for name in rows[0]["counts"]}
    return totals | {"counts": counts, "averted": math.fsum(row["averted"] for row in rows)}


def _comparison_row(name: str, found: Allocation, budgets: list[float]) -> Row:
    points = found.points(budgets)
    rows = [figures(point.solved) for point in points if point]
    pairs = zip(found.claimants, budgets, strict=True)
    broken = [each.region.name for each, budget in pairs if not each.may_have(budget)]
    return {
        "name": name,
        **(_totals(rows) if all(points) else figures(None)),
        "feasible": not broken,
        "broken_in": broken,
        "curves": {
            "budget": budgets,
            "burden": [point and point.solved.burden for point in points],
        },
    }


def _failure_row(region: Region, error: ControlplanError) -> Row:
    return {
        "name": region.name,
        "line": region.row.line,
        "status": error.status if isinstance(error, NoPlanError) else "bad input",
        "floor": region.floor,
        "message": str(error),
    }


def _failure_warnings(found: Allocation, failed: list[Row]) -> list[str]:
    warnings = [
        f"'{row['name']}' (line {row['line']}) has no plan, and is left out of the division and of "
        f"every total: {row['message']}"
        for row in failed[:10]
    ]
    if failed[10:]:
        warnings.append(f"{len(failed) - 10} more places have no plan, and are left out too.")
    if found.reserved:
        warnings.append(
            f"The floors of the places left out, {found.reserved:,.12g}, are set aside."
        )
    return warnings


def _doubts(found: Allocation, rows: list[Row]) -> list[str]:
    def listed(chosen: list[Row]) -> str:
        more = f" and {len(chosen) - 5} more" if chosen[5:] else ""
        return ", ".join(f"'{row['name']}'" for row in chosen[:5]) + more

    warnings = [
        f"There is no comparison with sharing by {rule}: give every place a number in a column "
        f"'{rule}'."
        for rule in ("population", "cases")
        if rule not in found.shares
    ]
    if idle := listed([row for row in rows if row["spend"] < 0.999 * row["floor"]]):
        warnings.append(
            f"Part of the floor goes unspent in {idle}: more would not lower the burden."
        )
    if unsure := listed([row for row in rows if row["status"] == "feasible"]):
        warnings.append(
            f"The plan for {unsure} is the best found for another budget that fits, since the "
            "search at its own did not pass the check or ended worse. A better one may exist."
        )
    for rule, budgets in found.shares.items():
        points = zip(rows, found.points(budgets), strict=True)
        if unsure := listed([row for row, point in points if point and not point.optimal]):
            warnings.append(
                f"Sharing by {rule} may do better than shown: the search at that share did not "
                f"pass the check for {unsure}."
            )
    if found.estimated_gain > _NOTABLE_GAIN:
        warnings.append(
            "The division did not settle: the places' frontiers suggest that another could lower "
            f"the burden by a further {found.estimated_gain:.1%}."
        )
    return warnings
