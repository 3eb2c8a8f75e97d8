"""From the spacing of dates to the length of the periods that they stand for."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import groupby, pairwise
from math import gcd
from statistics import median

from controlplan.errors import InputError, Location
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.labels import WEEK_SYSTEMS, week_of
from controlplan.surveillance.options import ReadingOptions
from controlplan.tables import Table

_SATURDAY = 5


def period_starts(
    dates: Iterable[date],
    name: str,
    options: ReadingOptions,
    table: Table,
    *,
    line_list: bool = False,
    dated: str | None = None,
) -> tuple[str, dict[date, date]]:
    """`day`, `week` or `month`, and the first day of each date's period.

    `name` is that of the dates' column. `dated` is `start` or `end` where the file shows which.
    """
    days = sorted(set(dates))
    place = Location(table.file)
    stated = options.each if options.each != "case" else None
    per = stated or _spacing(days, name, place, line_list)
    if per == "day":
        return per, {day: day for day in days}
    if per == "month":
        return per, {day: day.replace(day=1) for day in days}
    if len({day.weekday() for day in days}) > 1:
        system = options.weeks or "epi"
        table.note(f"Each date stands for its week, in {WEEK_SYSTEMS[system]}.")
        return per, {day: week_of(day, system).startdate() for day in days}
    dated = options.dated or dated or _dated(days[0], name, options, place)
    edge = "last" if dated == "end" else "first"
    table.note(f"Each date is the {edge} day of its week, a {days[0]:%A}.")
    return per, {day: day - timedelta(6 * (dated == "end")) for day in days}


def _spacing(days: list[date], name: str, place: Location, line_list: bool) -> str:
    steps = [(later - day).days for day, later in pairwise(days)]
    step = gcd(*steps)
    month_starts = all(day.day == 1 for day in days)
    month_ends = all((day + timedelta(1)).day == 1 for day in days)
    if words.WEEK.within(name) and step % 7 == 0:
        return "week"
    if (month_starts or month_ends) and steps and min(steps) <= 31:
        return "month"
    if line_list:
        return "week" if step == 7 and len(days) > 4 else "day"
    if step == 7:
        return "week"
    weekly = sum(step % 7 == 0 for step in steps)
    if step == 1 and not words.WEEK.within(name) and _looks_daily(steps, name):
        return "day"
    if not steps:
        problem = "there is only one date, which does not show how long a period is"
    elif 0 < weekly < len(steps):
        at = next(at for at, size in enumerate(steps) if size % 7)
        problem = (
            f"some dates are whole weeks apart, but {days[at]} and {days[at + 1]} are not. "
            "A date may be mistyped"
        )
    else:
        problem = f"the dates are about {median(steps):g} days apart, so the period is not clear"
    raise InputError(
        f"{problem}. Give --each day (absent days are then zeros), --each week or --each month.",
        place,
    )


def _looks_daily(steps: list[int], name: str) -> bool:
    """Weekly or monthly dates with one mistyped must not pass for days with zeros between."""
    longer = sum(step % 7 == 0 or 28 <= step <= 31 for step in steps)
    turns_weekly = any(step == 7 and len(list(run)) > 3 for step, run in groupby(steps))
    if turns_weekly or 2 * longer > len(steps):
        return False
    return 1 in steps or median(steps) < 4 or words.DAY.within(name)


def _dated(day: date, name: str, options: ReadingOptions, place: Location) -> str:
    if words.START.within(name):
        return "start"
    if words.END.within(name):
        return "end"
    last_weekday = _SATURDAY + (options.weeks == "iso")
    if day.weekday() == last_weekday:
        raise InputError(
            f"every date is a {day:%A}, the day on which "
            f"{WEEK_SYSTEMS[options.weeks or 'epi']} end. Give --dated end if each date closes "
            "its week, or --dated start if it opens it.",
            place,
        )
    return "start"
