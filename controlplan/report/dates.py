"""A scenario's times as dates, epidemiological weeks and words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from typing_extensions import TypedDict

from controlplan.language.dates import as_date, day_text, days_text
from controlplan.language.messages import tr
from controlplan.language.wording import MISSING, capitalised, duration, number, time_unit
from controlplan.report.charts import Axis
from controlplan.report.document import Column
from controlplan.results.common import Setting

DAYS_IN = {"day": 1.0, "week": 7.0, "year": 365.25}
_ROUNDING = 1e-6  # of a day


class HasSetting(TypedDict):
    setting: Setting


def epi_week(value: date | str) -> str:
    """The Sunday-to-Saturday epidemiological week that holds the day: 2015-W42."""
    from epiweeks import Week

    week = Week.fromdate(as_date(value))
    return tr("{year}-W{week}", year=week.year, week=f"{week.week:02}")


@dataclass(frozen=True)
class Calendar:
    """Words for times, with dates where the scenario has a start."""

    unit: str = "day"
    period: float = 1.0
    start: date | None = None

    @classmethod
    def of(cls, data: HasSetting) -> Calendar:
        """The calendar of a result that has a `setting`."""
        time = data["setting"]["time"]
        start = as_date(first) if (first := time.get("start")) else None
        if start is not None:
            run = 2 * (time["horizon"] + (time.get("follow_up") or 0)) * DAYS_IN[time["unit"]]
            if run + 366 > (date.max - start).days:  # Dates end with the year 9999.
                start = None
        return cls(time["unit"], time["period"], start)

    @property
    def period_days(self) -> float:
        return self.period * DAYS_IN[self.unit]

    @property
    def period_unit(self) -> str:
        """`week`, `day` or `year` where a period is one, else `period`."""
        names = (name for name, days in DAYS_IN.items() if math.isclose(days, self.period_days))
        return next(names, "period")

    @property
    def period_name(self) -> str:
        """The reader's word for a period: for a heading, or after "per", "by" or "each"."""
        return time_unit(self.period_unit)

    @property
    def unit_name(self) -> str:
        return time_unit(self.unit)

    @property
    def pace(self) -> tuple[str, float]:
        """The stretch by which work is told, and its length: the period, or else a week."""
        if self.period_unit != "period":
            return self.period_name, self.period
        if self.period_days > 7:
            return time_unit("week"), 7 / DAYS_IN[self.unit]
        return time_unit("day"), 1 / DAYS_IN[self.unit]

    @property
    def dated(self) -> bool:
        """Whether dates tell the periods apart."""
        return self.start is not None and self.period_days >= 1 - _ROUNDING

    def day(self, time: float) -> date:
        """The day in which `time` falls. Needs a start."""
        assert self.start is not None
        return self.start + timedelta(math.floor(time * DAYS_IN[self.unit] + _ROUNDING))

    def starts_a_day(self, time: float) -> bool:
        days = time * DAYS_IN[self.unit]
        return abs(days - round(days)) <= _ROUNDING

    def last_day(self, start: float, end: float) -> date:
        """The last day of a stretch of time: the day before the next stretch's first."""
        return max(self.day(start), self.day(end) - timedelta(1))

    def moment(self, time: float | None) -> str:
        """For a cell or a label: 18 Oct 2015, or day 35."""
        if time is None:
            return MISSING
        if self.dated:
            return day_text(self.day(time))
        return tr("{unit} {time}", unit=self.unit_name, time=number(time, 4))

    def at(self, time: float) -> str:
        """Within a sentence: on 18 Oct 2015; at year 2.5."""
        if self.dated:
            return tr("on {date}", date=self.moment(time))
        when = number(time, 4)
        if self.unit == "week":
            return tr("at week {time}", time=when)
        if self.unit == "year":
            return tr("at year {time}", time=when)
        return tr("on day {time}", time=when)

    def by(self, time: float) -> str:
        """Within a sentence: by 18 Oct 2015; by day 35."""
        if self._is_in_weeks:
            return tr("by week {time}", time=number(time, 4))
        return tr("by {date}", date=self.moment(time))

    def since(self, time: float) -> str:
        """Within a sentence: from 18 Oct 2015; from day 35."""
        if self._is_in_weeks:
            return tr("from week {time}", time=number(time, 4))
        return tr("from {date}", date=self.moment(time))

    @property
    def _is_in_weeks(self) -> bool:
        """A date, a day and a year share a gender in Spanish and Portuguese. A week does not."""
        return self.unit == "week" and not self.dated

    def _weeks(self, start: float, end: float) -> tuple[int, int]:
        first = round(start / self.period) + 1
        return first, max(first, math.ceil(end / self.period - _ROUNDING))

    def span(self, start: float, end: float) -> str:
        """18 Oct – 5 Dec 2015; weeks 1–7, counted from 1; or year 0.5 to 2."""
        if self.dated:
            return days_text(self.day(start), self.last_day(start, end))
        if self.period_unit != "week":
            return tr("{moment} to {time}", moment=self.moment(start), time=number(end, 4))
        first, last = self._weeks(start, end)
        if first == last:
            return tr("week {first}", first=first)
        return tr("weeks {first}–{last}", first=first, last=last)

    def during(self, start: float, end: float) -> str:
        """A span within a sentence: from 18 Oct 2015 to 2 Apr 2016; in weeks 1–7."""
        if self.dated:
            days = self.day(start), self.last_day(start, end)
            if days[0] == days[1]:
                return self.at(start)
            return tr("from {first} to {last}", first=day_text(days[0]), last=day_text(days[1]))
        if self.period_unit != "week":
            return tr("{since} to {time}", since=self.since(start), time=number(end, 4))
        first, last = self._weeks(start, end)
        if first == last:
            return tr("in week {first}", first=first)
        return tr("in weeks {first}–{last}", first=first, last=last)

    def periods(self, count: float) -> str:
        """3 weeks, or 3 periods."""
        return duration(count, self.period_unit)

    def duration(self, length: float) -> str:
        """26 weeks, where that many periods make it up; else in the scenario's unit."""
        periods = length / self.period
        if self.period_unit != "period" and math.isclose(periods, round(periods)):
            return self.periods(round(periods))
        return duration(length, self.unit)

    def axis(self) -> Axis:
        """A horizontal axis for times in the scenario's unit."""
        if self.dated:
            return Axis(origin=self.start, days_per_unit=DAYS_IN[self.unit])
        if self.period_unit == "week":  # As in the advice and the table.
            return Axis(tr("Time (weeks)"), divisor=self.period)
        labels = {"day": tr("Time (days)"), "week": tr("Time (weeks)"), "year": tr("Time (years)")}
        return Axis(labels[self.unit])

    def column(self, heading: str, times: Sequence[float | None], minor: bool = False) -> Column:
        """Times as a column of dates, or of numbers with the unit."""
        if self.dated:
            days = [None if time is None else self.day(time) for time in times]
            return Column(heading, days, "date", minor=minor)
        return Column(heading, times, "number", unit=self.unit_name, minor=minor)

    def period_columns(
        self, starts: Sequence[float], ends: Sequence[float], numbers: Sequence[int] = ()
    ) -> list[Column]:
        """The columns that say which period a row is. By default the rows are numbered from 1."""
        numbers = numbers or range(1, len(starts) + 1)
        counter = Column(capitalised(self.period_name), numbers, "integer")
        if not self.dated:
            return [
                counter,
                Column(tr("From"), starts, unit=self.unit_name, digits=5),
                Column(tr("To"), ends, unit=self.unit_name, digits=5),
            ]
        days = [self.day(time) for time in starts]
        if self.period_unit == "week":
            # A week that does not start on Sunday is named after the one that holds most of it.
            counter = Column(tr("Epi week"), [epi_week(day + timedelta(3)) for day in days], "text")
        last_days = [self.last_day(*stretch) for stretch in zip(starts, ends, strict=True)]
        return [
            counter,
            Column(tr("From"), days, "date"),
            Column(tr("To"), last_days, "date", minor=True),
        ]
