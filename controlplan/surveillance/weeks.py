"""The ways in which weeks are numbered, and the days on which numbered periods start."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

from controlplan.errors import Location
from controlplan.language.messages import tr, translatable
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.surveillance.records import Spacing

CALENDAR = "calendar"
WEEK_SYSTEMS = {
    "epi": translatable("epidemiological weeks (Sunday to Saturday)"),
    "iso": translatable("ISO weeks (Monday to Sunday)"),
    CALENDAR: translatable("weeks counted from 1 January"),
    "wed": translatable("weeks from Wednesday to Tuesday"),
    "thu": translatable("weeks from Thursday to Wednesday"),
    "fri": translatable("weeks from Friday to Thursday"),
    "sat": translatable("weeks from Saturday to Friday"),
}
# In all of these, week 1 is the one that holds 4 January.
_FIRST_WEEKDAY = {"iso": 0, "wed": 2, "thu": 3, "fri": 4, "sat": 5, "epi": 6}


def week_start(day: date, system: str) -> date:
    """The first day of the week that holds the day."""
    if system == CALENDAR:
        return day - timedelta((day.timetuple().tm_yday - 1) % 7)
    return day - timedelta((day.weekday() - _FIRST_WEEKDAY[system]) % 7)


def week_number(day: date, system: str) -> int:
    """The number in its year of the week that holds the day."""
    within = day if system == CALENDAR else week_start(day, system) + timedelta(3)
    return (within.timetuple().tm_yday - 1) // 7 + 1


def calendar_lengths(starts: Collection[date]) -> dict[date, int]:
    """The days of each year's last week, where weeks are counted from 1 January.

    It is a week 53 of one or two days where the file has any. Otherwise week 52 takes those days.
    """
    years = range(min(starts).year, max(starts).year + 1)
    has_53 = any(week_number(start, CALENDAR) == 53 for start in starts)
    if len(years) == 1 and not has_53:
        return {}
    lasts = (date(year, 1, 1) + timedelta(weeks=51 + has_53) for year in years)
    return {last: (date(last.year + 1, 1, 1) - last).days for last in lasts}


@dataclass(frozen=True)
class Numbering:
    """How a file numbers its periods. `kind` is `week` or `month`."""

    kind: str
    system: str = "epi"
    by_iso_number: bool = False
    """Weeks counted from 1 January bear the ISO number of their first day."""

    @property
    def description(self) -> str:
        return tr(WEEK_SYSTEMS[self.system]) if self.kind == "week" else tr("months")

    @property
    def spacing(self) -> Spacing:
        return (
            Spacing("month")
            if self.kind == "month"
            else Spacing("week", {}, self.system == CALENDAR)
        )

    def first_day(self, year: int, number: int) -> date | None:
        """None where the year has no such period."""
        if self.kind == "month":
            return date(year, number, 1) if 1 <= number <= 12 else None
        if self.system != CALENDAR:
            start = week_start(date(year, 1, 4), self.system) + timedelta(weeks=number - 1)
            return start if week_number(start, self.system) == number else None
        if self.by_iso_number:
            starts = (date(year, 1, 1) + timedelta(weeks=passed) for passed in range(53))
            return next((day for day in starts if week_number(day, "iso") == number), None)
        return date(year, 1, 1) + timedelta(weeks=number - 1) if 1 <= number <= 53 else None

    def no_such_period(self, year: int, number: int, place: Location) -> UnsettledError:
        """The question about a week or month that its year does not have."""
        cure = tr("Check the year and the number.")
        if self.kind == "month":
            problem = tr("{year} has no month {number}.", year=year, number=number)
            return UnsettledError(problem, place, [], cure)
        problem = tr(
            "{year} has no week {number} in {weeks}.",
            year=year,
            number=number,
            weeks=self.description,
        )
        return UnsettledError(problem, place, either("weeks"), cure)
