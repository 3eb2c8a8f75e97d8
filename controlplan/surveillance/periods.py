"""The unbroken run of reporting periods, and days summed to weeks."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import groupby

from controlplan.surveillance.counts import Counts, add_up
from controlplan.surveillance.labels import WEEK_SYSTEMS, week_of
from controlplan.surveillance.records import Findings


def length(start: date, per: str) -> int:
    """The days in the period that starts on this day."""
    return {"day": 1, "week": 7}.get(per) or monthrange(start.year, start.month)[1]


def every_period(first: date, last: date, per: str) -> list[date]:
    """The first days of all periods from one to another."""
    starts = [first]
    while starts[-1] < last:
        starts.append(starts[-1] + timedelta(length(starts[-1], per)))
    return starts


def total_or_missing(counts: Iterable[float | None]) -> float | None:
    """The sum, which is missing where any part is."""
    counts = list(counts)
    return None if None in counts else add_up(counts)


def sum_to_weeks(
    days: Sequence[date], counts: Counts, system: str, findings: Findings
) -> tuple[list[date], Counts, list[date]]:
    """The weeks' first days and totals, and the weeks that the days cover only in part."""
    findings.understood.append(f"Days are summed to {WEEK_SYSTEMS[system]}.")
    first = week_of(days[0], system).startdate()
    starts, totals, partial = [], [], []
    pairs = zip(days, counts, strict=True)
    for week, members in groupby(pairs, lambda pair: (pair[0] - first).days // 7):
        inside = [count for _, count in members]
        starts.append(first + timedelta(weeks=week))
        totals.append(total_or_missing(inside))
        if len(inside) < 7:
            partial.append(starts[-1])
            edge = f"starts on {days[0]}" if days[0] > starts[-1] else f"ends on {days[-1]}"
            findings.warnings.append(
                f"The file {edge}, so it covers {len(inside)} of the 7 days in the week of "
                f"{starts[-1]}. That week's count may be too low."
            )
    return starts, totals, partial
