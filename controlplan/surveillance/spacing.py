"""From the spacing of dates to the length of the periods that they stand for."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import groupby, pairwise
from math import gcd
from statistics import median

from controlplan.errors import Location
from controlplan.language.messages import tr, translatable
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.surveillance.records import Spacing
from controlplan.surveillance.weeks import CALENDAR, WEEK_SYSTEMS, week_start
from controlplan.tables import Table

_SATURDAY = 5
_WEEKDAYS = (
    translatable("Monday"),
    translatable("Tuesday"),
    translatable("Wednesday"),
    translatable("Thursday"),
    translatable("Friday"),
    translatable("Saturday"),
    translatable("Sunday"),
)


def period_starts(
    dates: Iterable[date],
    name: str,
    options: ReadingOptions,
    table: Table,
    *,
    line_list: bool = False,
    dated: str | None = None,
) -> tuple[Spacing, dict[date, date]]:
    """How long the periods are, and the first day of each date's period.

    `name` is that of the dates' column. `dated` is `start` or `end` where the file shows which.
    """
    days = sorted(set(dates))
    place = Location(table.file)
    stated = options.each if options.each != "case" else None
    from_new_year = _restart_each_year(days)
    per = stated or ("week" if from_new_year else _spacing(days, name, place, line_list))
    if per == "day":
        return Spacing("day"), {day: day for day in days}
    if per == "month":
        return Spacing("month"), {day: day.replace(day=1) for day in days}
    if options.weeks == CALENDAR or len({day.weekday() for day in days}) > 1:
        system = options.weeks or (CALENDAR if from_new_year else "epi")
        table.note(tr("Each date stands for its week, in {weeks}.", weeks=tr(WEEK_SYSTEMS[system])))
        starts = {day: week_start(day, system) for day in days}
        return Spacing("week", from_new_year=system == CALENDAR), starts
    weekday = tr(_WEEKDAYS[days[0].weekday()])
    if (options.dated or dated or _dated(days[0], name, options, place)) == "end":
        table.note(tr("Each date is the last day of its week, a {weekday}.", weekday=weekday))
        return Spacing("week"), {day: day - timedelta(6) for day in days}
    table.note(tr("Each date is the first day of its week, a {weekday}.", weekday=weekday))
    return Spacing("week"), {day: day for day in days}


def _restart_each_year(days: list[date]) -> bool:
    """Whether the dates are a week apart, but for starting again on each 1 January."""
    weekly = sum((later - day).days == 7 for day, later in pairwise(days))
    return (
        weekly > 1
        and len({day.weekday() for day in days}) > 1
        and all(week_start(day, CALENDAR) == day for day in days)
    )


def _spacing(days: list[date], name: str, place: Location, line_list: bool) -> str:
    steps = [(later - day).days for day, later in pairwise(days)]
    step = gcd(*steps)
    month_starts = all(day.day == 1 for day in days)
    month_ends = all((day + timedelta(1)).day == 1 for day in days)
    mid_month = len(days) > 3 and all(28 <= step <= 31 for step in steps) and step == 1
    if words.WEEK.within(name) and step % 7 == 0:
        return "week"
    if (month_starts or month_ends or mid_month) and steps and min(steps) <= 31:
        return "month"
    if line_list:
        return "week" if step == 7 and len(days) > 4 else "day"
    if step == 7:
        return "week"
    weekly = sum(step % 7 == 0 for step in steps)
    if step == 1 and not words.WEEK.within(name) and _looks_daily(steps, name):
        return "day"
    if not steps:
        problem = tr("there is only one date, which does not show how long a period is.")
    elif 0 < weekly < len(steps):
        at = next(at for at, size in enumerate(steps) if size % 7)
        problem = tr(
            "some dates are whole weeks apart, but {first} and {second} are not. A date may be "
            "mistyped.",
            first=days[at],
            second=days[at + 1],
        )
    else:
        problem = tr(
            "the dates are about {days:g} days apart, so the period is not clear.",
            days=median(steps),
        )
    usual = median(steps or [1])
    likeliest = "day" if usual < 4 else "week" if usual < 25 else "month"
    kinds = dict.fromkeys([likeliest, "day", "week", "month"])
    raise UnsettledError(problem, place, either("each", *kinds))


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
    if day.weekday() == _SATURDAY + (options.weeks == "iso"):
        problem = tr(
            "every date is a {weekday}, the day on which {weeks} end.",
            weekday=tr(_WEEKDAYS[day.weekday()]),
            weeks=tr(WEEK_SYSTEMS[options.weeks or "epi"]),
        )
        raise UnsettledError(problem, place, either("dated", "end", "start"))
    return "start"
