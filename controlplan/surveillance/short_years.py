"""Years as spreadsheets show them, `Jan-16` and `2.016`, written out before the table is read."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.tables import Cell, Table, fold
from controlplan.tables.cells import as_text, quoted
from controlplan.tables.dates import MONTHS, full_year

_MONTH_AND_YEAR = re.compile(r"([a-z]+) ?(\d\d)")
_GROUPED_YEAR = re.compile(r"(1[.,]9|2[.,]0)\d\d")


def with_full_years(table: Table) -> Table:
    """The table, with such years in full in its header and its columns."""
    if months := _months(name for name in table.header if _month(name)):
        table = replace(table, header=tuple(months.get(name, name) for name in table.header))
        _note(table, months)
    for at, name in enumerate(table.header):
        if words.YEAR.make_up(name):
            cells = set(table.cells(at))
            written = {
                c: re.sub("[.,]", "", str(c)) for c in cells if _GROUPED_YEAR.fullmatch(str(c))
            }
        elif any(_month(row.cells[at]) for row in table.rows[:3]):
            written = _months(filter(_month, dict.fromkeys(table.cells(at))))
        else:
            continue
        if written:
            table = table.rewritten(at, written)
            _note(table, written)
    return table


def _note(table: Table, written: dict[Cell, str]) -> None:
    cell = min(written, key=written.__getitem__)
    table.note(tr("{cell} is read as {value}.", cell=quoted(cell), value=written[cell]))


def _month(cell: Cell) -> int | None:
    """Counted from year 0."""
    parts = _MONTH_AND_YEAR.fullmatch(fold(as_text(cell)))
    if parts is None or parts[1] not in MONTHS:
        return None
    return 12 * full_year(parts[2]) + MONTHS[parts[1]] - 1


def _months(cells: Iterable[Cell]) -> dict[Cell, str]:
    """`Jan-16` could be a day. It is a month where the next cell is mostly the next month."""
    months = {cell: month for cell in cells if (month := _month(cell))}
    steps = [abs(later - month) for month, later in pairwise(months.values())]
    are_first_days = all(month // 12 == 2001 for month in months.values())
    if are_first_days or 2 * steps.count(1) <= len(steps):
        return {}
    return {cell: f"{month // 12}-M{month % 12 + 1:02}" for cell, month in months.items()}
