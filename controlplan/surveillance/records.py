"""Counts taken out of a table of any layout, before they are selected and added up."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from controlplan.tables import Table
from controlplan.tables.cells import quoted


class Entry(NamedTuple):
    """One count: the index of its row, the first day of its period, and the count or None."""

    row: int
    start: date
    cases: float | None


@dataclass(frozen=True)
class Records:
    """Every count in a file.

    `per` is the length of a period: `day`, `week` or `month`. `cumulative` is None where neither
    the user nor the header says. `used` are the columns that gave dates and counts.
    """

    table: Table
    entries: list[Entry]
    per: str
    used: frozenset[int]
    cumulative: bool | None = None
    line_list: bool = False
    warnings: list[str] = field(default_factory=list)


@dataclass
class Findings:
    """What was understood of one series, and what could make it misleading."""

    understood: list[str]
    warnings: list[str]


def some(items: Iterable[object], shown: int = 4) -> str:
    """The first few items, for a message."""
    texts = [quoted(item) if isinstance(item, str) else str(item) for item in items]
    more = f" and {len(texts) - shown:,} more" if len(texts) > shown else ""
    return ", ".join(texts[:shown]) + more


def counted(number: int, noun: str) -> str:
    """`1 week`, `1,200 weeks`."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def amount(count: float) -> str:
    """A count with thousands marks and no needless decimals."""
    return f"{count:,.4f}".rstrip("0").removesuffix(".")
