"""The unbroken run of reporting periods, and days gathered into weeks."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import Spacing
from controlplan.surveillance.weeks import CALENDAR, calendar_lengths, week_start


def every_period(present: Collection[date], spacing: Spacing) -> dict[date, int]:
    """The first day and the length of these periods, and of all that lie between them."""
    lengths = calendar_lengths(present) if spacing.from_new_year else spacing.lengths

    def length(start: date) -> int:
        usual = {"day": 1, "week": 7, "month": monthrange(start.year, start.month)[1]}
        return lengths.get(start) or usual.get(spacing.per) or max(lengths.values())

    starts = sorted(present)
    run = {}
    for start, following in pairwise(starts):
        while start < following:
            run[start] = min(length(start), (following - start).days)
            start += timedelta(run[start])
    return run | {starts[-1]: length(starts[-1])}


def wants_weeks(per: str, options: ReadingOptions, file: str) -> bool:
    """Whether days are to be gathered into weeks. No other period can become another."""
    if options.per not in (None, per) and per != "day":
        raise InputError(
            tr(
                "the file's periods cannot be split into {per}. Leave out --per.",
                per=tr("days") if options.per == "day" else tr("weeks"),
            ),
            Location(file),
        )
    return options.per == "week" and per == "day"


def weeks_of(days: Sequence[date], system: str) -> list[tuple[date, int, list[int]]]:
    """For each week that holds any of the days: its first day, its length and their positions."""
    weeks = []
    for start, members in groupby(range(len(days)), lambda at: week_start(days[at], system)):
        left_in_year = (date(start.year + 1, 1, 1) - start).days
        weeks.append((start, min(7, left_in_year) if system == CALENDAR else 7, list(members)))
    return weeks
