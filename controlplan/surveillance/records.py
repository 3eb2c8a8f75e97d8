"""Values taken out of a table of any layout, before they are selected and added up."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import number
from controlplan.surveillance.series import Per
from controlplan.tables import Table
from controlplan.tables.cells import first_few, quoted


class Entry(NamedTuple):
    """One value: the index of its row, the first day of its period, and the value or None."""

    row: int
    start: date
    value: float | None


@dataclass(frozen=True)
class Spacing:
    """How long the periods are: a `day`, `week` or `month`, unless `lengths` gives their days."""

    per: Per
    lengths: dict[date, int] = field(default_factory=dict)
    from_new_year: bool = False
    """Weeks start again on each 1 January."""


@dataclass(frozen=True)
class Records:
    """Every value in a file. `used` are the columns that gave dates and values."""

    table: Table
    entries: list[Entry]
    spacing: Spacing
    used: frozenset[int]
    cumulative: bool | None = None
    """None where neither the user nor the header says."""
    line_list: bool = False
    column: int | None = None
    """That of the counts, where there is one."""
    adds_up: bool = False
    """The file's totals leave no cases for the periods that it omits."""
    undated: dict[int, float] = field(default_factory=dict)
    """Row to the cases that it files under an unknown time."""
    nowcast: dict[int, float] = field(default_factory=dict)
    """Row to what the file expects its count to come to."""

    @cached_property
    def starts(self) -> list[date]:
        """The periods that the file has, for any place."""
        return sorted({entry.start for entry in self.entries})


@dataclass
class Findings:
    """What was understood of one series, and what could make it misleading."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def some(items: Iterable[object], shown: int = 4) -> str:
    """The first few items, for a message."""
    return first_few(
        [quoted(each) if isinstance(each, str) else str(each) for each in items], shown
    )


def periods(count: int, per: str) -> str:
    """`1 week`, `1,200 days`."""
    if per == "day":
        return ntr("{count} day", "{count} days", count)
    if per == "week":
        return ntr("{count} week", "{count} weeks", count)
    if per == "month":
        return ntr("{count} month", "{count} months", count)
    return ntr("{count} period", "{count} periods", count)


def period_of(start: date, per: str) -> str:
    """`the week of 2016-01-03`."""
    if per == "day":
        return tr("the day {day}", day=start)
    if per == "week":
        return tr("the week of {day}", day=start)
    if per == "month":
        return tr("the month of {day}", day=start)
    return tr("the period of {day}", day=start)


def amount(count: float) -> str:
    """A count with thousands marks and no needless decimals."""
    return number(count, 7)
