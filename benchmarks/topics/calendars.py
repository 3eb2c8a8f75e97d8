"""How long a calendar takes, and how near it comes to exhaustive search."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import controlplan
from benchmarks.measuring import ROOT, Figure, timed
from benchmarks.small_calendars import exhaustive_objective, small_case
from controlplan.decisions.calendars.scheduling import best_calendar
from controlplan.decisions.calendars.searching import Allowance
from controlplan.planning.problem import Problem

_ALL_RULED = {
    "controls.prevention.campaign": {"levels": [0.1, 0.25, 0.5], "min_run": 2, "max_starts": 3},
    "minimize": "burden",
    "limits.budget": 1_200_000,
}


def _scheduling(changes: dict[str, Any]) -> Callable[[], Any]:
    scenario = controlplan.load(ROOT / "scenarios" / "town-campaign.yaml", changes)
    schedule = controlplan.schedule
    return lambda: schedule(scenario)


def figures(quick: bool) -> Iterator[Figure]:
    calendars = {"two controls in rounds, one continuous": {}}
    calendars |= {} if quick else {"three controls in rounds, on a budget": _ALL_RULED}
    for what, changes in calendars.items():
        run = timed(_scheduling, changes)
        note = (
            f"{run.value.gap:.0%} above the continuous plan, {run.value.search_gap:.1%} the bound"
        )
        yield Figure(f"52-week calendar, {what}", run.seconds, "s", at_most=30, note=note)

    seeds = range(0, 20, 4) if quick else range(40)
    excesses = [_excess(seed) for seed in seeds]
    note = f"{len(seeds)} cases, without trying every calendar; "
    note += f"{sum(each < 1e-4 for each in excesses)} reach the optimum"
    yield Figure("worst excess over exhaustive search", 100 * max(excesses), "%", 1, note=note)


def _excess(seed: int) -> float:
    scenario = small_case(seed)
    best = exhaustive_objective(scenario)
    try:
        found = best_calendar(Problem(scenario), Allowance(for_all=0))
    except controlplan.NoPlanError:
        return 0.0 if math.isinf(best) else math.inf
    return abs(found.calendar.objective / best - 1) if best else abs(found.calendar.objective)
