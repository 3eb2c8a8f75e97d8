"""A scenario's times as dates, epidemiological weeks and words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from controlplan.language.dates import as_date, day_text, days_text
from controlplan.language.wording import counted, number
from controlplan.report.charts import Axis
from controlplan.report.document import Column, Data

_DAYS = {"day": 1.0, "week": 7.0, "year": 365.25}
_ROUNDING = 1e-6  # of a day


def epi_week(value: date | str) -> str:
    """The Sunday-to-Saturday epidemiological week that holds the day: 2015-W42."""
    from epiweeks import Week

    week = Week.fromdate(as_date(value))
    return f"{week.year}-W{week.week:02}"


@dataclass(frozen=True)
class Calendar:
    """Words for times, with dates where the scenario has a start."""

    unit: str = "day"
    period: float = 1.0
    start: date | None = None

    @classmethod
    def of(cls, data: Data) -> Calendar:
        """The calendar of a result that has a `setting`."""
        time = data["setting"]["time"]
        start = as_date(time["start"]) if time.get("start") else None
        if start is not None:
            run = 2 * (time["horizon"] + (time.get("follow_up") or 0)) * _DAYS[time["unit"]]
            if run + 366 > (date.max - start).days:  # Dates end with the year 9999.
                start = None
        return cls(time["unit"], time["period"], start)

    @property
    def period_days(self) -> float:
        return self.period * _DAYS[self.unit]

    @property
    def period_name(self) -> str:
        """`week`, `day` or `year` where a period is one, else `period`."""
        names = (name for name, days in _DAYS.items() if math.isclose(days, self.period_days))
        return next(names, "period")

    @property
    def dated(self) -> bool:
        """Whether dates tell the periods apart."""
        return self.start is not None and self.period_days >= 1 - _ROUNDING

    def day(self, time: float) -> date:
        """The day in which `time` falls. Needs a start."""
        assert self.start is not None
        return self.start + timedelta(math.floor(time * _DAYS[self.unit] + _ROUNDING))

    def last_day(self, start: float, end: float) -> date:
        """The last day of a stretch of time: the day before the next stretch's first."""
        return max(self.day(start), self.day(end) - timedelta(1))

    def moment(self, time: float | None) -> str:
        """18 Oct 2015, or day 35."""
        if time is None:
            return "–"
        return day_text(self.day(time)) if self.dated else f"{self.unit} {number(time, 4)}"

    def at(self, time: float) -> str:
        """A moment within a sentence: on 18 Oct 2015; at year 2.5."""
        return f"{'on' if self.dated or self.unit == 'day' else 'at'} {self.moment(time)}"

    def span(self, start: float, end: float) -> str:
        """18 Oct – 5 Dec 2015; weeks 1–7, counted from 1; or year 0.5 to 2."""
        if self.dated:
            return days_text(self.day(start), self.last_day(start, end))
        if self.period_name == "week":
            first, last = round(start / self.period) + 1, math.ceil(end / self.period - _ROUNDING)
            return f"week {first}" if last <= first else f"weeks {first}–{last}"
        return f"{self.unit} {number(start, 4)} to {number(end, 4)}"

    def during(self, start: float, end: float) -> str:
        """A span within a sentence: from 18 Oct 2015 to 2 Apr 2016; in weeks 1–7."""
        if self.dated:
            first, last = day_text(self.day(start)), day_text(self.last_day(start, end))
            return f"on {first}" if first == last else f"from {first} to {last}"
        return f"{'in' if self.period_name == 'week' else 'from'} {self.span(start, end)}"

    def duration(self, length: float) -> str:
        """26 weeks, where that many periods make it up; else in the scenario's unit."""
        periods = length / self.period
        if self.period_name != "period" and math.isclose(periods, round(periods)):
            return counted(round(periods), self.period_name)
        return counted(length, self.unit)

    def axis(self) -> Axis:
        """A horizontal axis for times in the scenario's unit."""
        if self.dated:
            return Axis(origin=self.start, days_per_unit=_DAYS[self.unit])
        if self.period_name == "week":  # As in the advice and the table.
            return Axis("Time (weeks)", divisor=self.period)
        return Axis(f"Time ({self.unit}s)")

    def column(self, heading: str, times: Sequence[float | None], minor: bool = False) -> Column:
        """Times as a column of dates, or of numbers with the unit."""
        if self.dated:
            days = [None if time is None else self.day(time) for time in times]
            return Column(heading, days, "date", minor=minor)
        return Column(heading, times, "number", unit=self.unit, minor=minor)

    def period_columns(self, starts: Sequence[float], ends: Sequence[float]) -> list[Column]:
        """The columns that say which period a row is."""
        counter = Column(self.period_name.capitalize(), range(1, len(starts) + 1), "integer")
        if not self.dated:
            return [
                counter,
                Column("From", starts, unit=self.unit, digits=5),
                Column("To", ends, unit=self.unit, digits=5),
            ]
        days = [self.day(time) for time in starts]
        if self.period_name == "week":
            # A week that does not start on Sunday is named after the one that holds most of it.
            counter = Column("Epi week", [epi_week(day + timedelta(3)) for day in days], "text")
        last_days = [self.last_day(*stretch) for stretch in zip(starts, ends, strict=True)]
        return [counter, Column("From", days, "date"), Column("To", last_days, "date", minor=True)]
