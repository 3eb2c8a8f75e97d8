"""A file's own totals: they check the counts, and can prove that a dash or an absence is 0."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from controlplan.language.messages import tr
from controlplan.surveillance.counts import Counts, add_up
from controlplan.surveillance.records import amount
from controlplan.tables import Cell, Table
from controlplan.tables.cells import is_dash, list_lines, quoted
from controlplan.tables.numbers import is_number, parse_number


class Agreement(NamedTuple):
    """The rows and the columns, by index, whose counts come to their totals."""

    rows: frozenset[int]
    columns: frozenset[int]


def check_totals(
    table: Table, counts: dict[int, Counts], total_column: int | None = None
) -> Agreement:
    """Compare these columns' counts with the row of totals and with the column of totals."""
    rows = [] if total_column is None else _check_column(table, total_column, counts)
    return Agreement(frozenset(rows), frozenset(_check_row(table, counts)))


def zero_dashes(table: Table, counts: dict[int, Counts], agreement: Agreement) -> bool:
    """Set to 0 each dash that a total leaves no cases for. An empty cell may be a late report."""
    dashes = [
        (column, row)
        for column in counts
        for row, cell in enumerate(table.cells(column))
        if is_dash(cell) and (row in agreement.rows or column in agreement.columns)
    ]
    for column, row in dashes:
        counts[column][row] = 0.0
    if dashes:
        table.note(tr("The totals show that a dash is 0."))
    return bool(dashes)


def _is_sum(cell: Cell, total: float) -> bool:
    numbers = [0.0] if is_dash(cell) else [parse_number(cell, mark) for mark in ".,"]
    return any(
        each is not None and math.isclose(each, total, rel_tol=1e-9, abs_tol=1e-4)
        for each in numbers
    )


def _check_row(table: Table, counts: dict[int, Counts]) -> Sequence[int]:
    sums = {column: add_up(numbers) for column, numbers in counts.items()}
    for row in table.totals:
        given = [at for at in counts if any(parse_number(row.cells[at], m) for m in ".,")]
        wrong = [at for at in given if not _is_sum(row.cells[at], sums[at])]
        if given and not wrong:
            table.note(tr("The counts add up to the total on line {line}.", line=row.line))
            return [at for at in counts if _is_sum(row.cells[at], sums[at])]
    if len(table.totals) == 1 and wrong:
        table.warn(
            tr(
                "The counts in {column} add up to {sum}, but the total on line {line} is {total}. "
                "Check for lost or changed rows.",
                column=table.label(wrong[0]),
                sum=amount(sums[wrong[0]]),
                line=row.line,
                total=quoted(row.cells[wrong[0]]),
            )
        )
    return []


def _check_column(table: Table, column: int, counts: dict[int, Counts]) -> Sequence[int]:
    sums = map(add_up, zip(*counts.values(), strict=True))
    agrees = {
        at: _is_sum(row.cells[column], total)
        for at, (row, total) in enumerate(zip(table.rows, sums, strict=True))
        if is_number(row.cells[column]) or is_dash(row.cells[column])
        if (row.line, column) not in table.uncalculated
    }
    if wrong := [table.rows[at].line for at, right in agrees.items() if not right]:
        table.warn(
            tr(
                "The counts do not add up to {column} on {lines}. Check for lost or changed cells.",
                column=table.label(column),
                lines=list_lines(wrong),
            )
        )
    elif agrees:
        table.note(tr("Each row adds up to its {column}.", column=table.label(column)))
    return [at for at, right in agrees.items() if right]
