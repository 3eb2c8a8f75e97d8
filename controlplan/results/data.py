"""The result of `data`: a count for each reporting period, oldest first."""

from __future__ import annotations

from typing import Literal, NotRequired

from controlplan.results.common import Record


class DataRecord(Record):
    """A case file as a series."""

    name: str
    """The file's name, or the files' names."""
    region: str | None
    """The chosen region, as the file spells it."""
    per: Literal["day", "week", "month", "period"]
    """The usual length of a period; `period` where it is none of the others."""
    total: float
    """The sum of the counts that are not missing."""
    understood: list[str]
    """Sentences on how the file was read."""
    date: list[str]
    """Each period's first day."""
    days: list[int]
    """Each period's length."""
    cases: list[float | None]
    """Each period's new cases; null where missing."""
    partial: list[str]
    """The first days of weeks, summed from days, that the file covers only in part."""
    nowcast: NotRequired[list[float]]
    """What the file expects its last periods to come to, where it marks them as incomplete."""
