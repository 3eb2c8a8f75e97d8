"""What reading a case file gives."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class CaseSeries:
    """New cases in consecutive reporting periods, oldest first, with no period left out.

    `dates` are the periods' first days and `days` their lengths; `per` is `day`, `week` or
    `month`. A count is None where it is missing, and an int where it is whole. `partial` holds
    the first days of weeks, summed from days, that the file covers only in part.
    """

    dates: tuple[date, ...]
    days: tuple[int, ...]
    cases: tuple[float | None, ...]
    per: str
    region: str | None = None
    partial: tuple[date, ...] = ()
    understood: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.dates)

    @property
    def total(self) -> float:
        """The sum of the counts that are not missing."""
        return sum(count for count in self.cases if count is not None)
