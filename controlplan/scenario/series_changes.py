"""A scenario's series from another time 0, or as they were known at an earlier time."""

from __future__ import annotations

import math
from bisect import bisect_right
from itertools import accumulate
from typing import Any

from controlplan.language.messages import tr
from controlplan.scenario.scenario import DAYS_IN, Scenario
from controlplan.scenario.series_continuation import continued
from controlplan.scenario.series_schema import SeriesKeys


def series_changes(
    scenario: Scenario, shift: float = 0.0, until: float = math.inf
) -> dict[str, Any]:
    """Changes for `load`. Both times are in `scenario`'s own time.

    `shift` is the new time 0. A dated series needs no change for that: it follows `time.start`.
    Only periods that end by `until` are kept, and the rest is continued as after a file's end.
    """
    time, changes = scenario.time, {}
    unit, span = DAYS_IN[time.unit], time.horizon + time.follow_up
    year = DAYS_IN["year"] / unit
    written = scenario.document.get("series") or {}
    named = {name: SeriesKeys.model_validate(given) for name, given in written.items()}
    start = time.start or min((keys.first for keys in named.values() if keys.first), default=None)
    for name, keys in named.items():
        ends, days = keys.time, keys.lengths
        if keys.first and start:
            ends = tuple(((keys.first - start).days + day) / unit for day in accumulate(days))
        if not (kept := bisect_right(ends, until + 1e-9 * time.period)):
            problem = tr("this series has no value by the time of the forecast. Give earlier ones.")
            raise scenario.error(f"series.{name}", problem)
        values = keys.values[:kept]
        if keys.first:
            new = {"days": _row(days[:kept]), "values": _row(values)}
        else:
            times = tuple(each - shift for each in keys.time[:kept])
            if kept < len(ends):
                end = max(until - shift, 0.0) + span + max(span, 2 * year)
                times, values = continued(times, values, end, year)
            new = {"time": _row(times), "values": _row(values)}
        if kept < len(ends) or (shift and not keys.first):
            changes[f"series.{name}"] = written[name] | new
    return changes


def _row(numbers: tuple[float, ...]) -> str:
    return " ".join(repr(number).removesuffix(".0") for number in numbers)
