"""What reading a case file or a weather file gives."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

Per = Literal["day", "week", "month", "period"]


@dataclass(frozen=True)
class CaseSeries:
    """New cases in consecutive reporting periods, oldest first, with no period left out.

    `dates` are the periods' first days and `days` their lengths, which may differ. `per` is `day`,
    `week`, `month`, or `period` for any other length. A count is None where it is missing, and an
    int where it is whole.
    """

    dates: tuple[date, ...]
    days: tuple[int, ...]
    cases: tuple[float | None, ...]
    per: Per
    region: str | None = None
    partial: tuple[date, ...] = ()
    """The first days of weeks, summed from days, that the file covers only in part."""
    understood: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    span: tuple[date, date] | None = None
    """The first and last days that the file covers, where days were summed to weeks."""
    nowcast: tuple[float, ...] = ()
    """What the file expects its last periods to come to, where it marks them as incomplete."""

    def __len__(self) -> int:
        return len(self.dates)

    @property
    def total(self) -> float:
        """The sum of the counts that are not missing."""
        return sum(count for count in self.cases if count is not None)

    @property
    def incomplete(self) -> int:
        """How many of the last periods the file marks as still filling up."""
        return len(self.nowcast)

    @property
    def covered(self) -> tuple[tuple[date, int], ...]:
        """For each period, the first day and the number of days that its count stands for."""
        first, last = self.span or (date.min, date.max)
        edges = (
            (max(start, first), min(start + timedelta(days - 1), last))
            for start, days in zip(self.dates, self.days, strict=True)
        )
        return tuple((start, (end - start).days + 1) for start, end in edges)


@dataclass(frozen=True)
class Measurements:
    """A value for each of some consecutive periods, oldest first, such as a week's temperature."""

    dates: tuple[date, ...]
    days: tuple[int, ...]
    values: tuple[float, ...]
    column: str
    bridged: tuple[date, ...] = ()
    """The periods that the file leaves open. Their values lie on a line between the others."""
    understood: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
