"""Cells to counts of cases, checked against the totals that the file itself gives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from controlplan.errors import InputError
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import amount
from controlplan.tables import Cell, Table
from controlplan.tables.cells import quoted
from controlplan.tables.numbers import parse_number

MAX_COUNT = 1e10

Counts = list[float | None]


def read_counts(
    table: Table, columns: Sequence[int], options: ReadingOptions, warnings: list[str]
) -> list[Counts]:
    """A list of counts for each column, under one decimal mark."""
    mark = options.decimal or table.decimal_mark(columns, whole=True)
    counts = [table.numbers(column, decimal=mark) for column in columns]
    fractions = []
    for column, numbers in zip(columns, counts, strict=True):
        for row, number in enumerate(numbers):
            if number is None:
                continue
            if not 0 <= number <= MAX_COUNT:
                raise InputError(
                    f"{quoted(table.rows[row].cells[column])} cannot be a number of cases. "
                    "Correct it, or leave the cell empty.",
                    table.place(row, column),
                )
            if not number.is_integer():
                fractions.append((number, row, column))
    if not fractions:
        return counts
    number, row, column = fractions[0]
    if options.decimal != "." and _are_misread_thousands([each[0] for each in fractions], counts):
        if options.decimal == "," and isinstance(table.rows[row].cells[column], float):
            table.note(f"Fractions are thousands: {number} is {round(number * 1000)}.")
            return [[_as_thousands(each) for each in numbers] for numbers in counts]
        if options.decimal is None:
            raise InputError(
                f"{number} stands among whole counts, and may be {round(number * 1000)} that a "
                "spreadsheet took for a fraction. Correct it, or if fractions are meant give "
                f"--decimal {mark}",
                table.place(row, column),
            )
    warnings.append(
        f"Some counts are not whole numbers, such as {number:g} on line {table.rows[row].line}. "
        "Check that they are cases and not rates."
    )
    return counts


def _are_misread_thousands(fractions: list[float], counts: list[Counts]) -> bool:
    """Whether the fractions are what `1.063` and `1.500` become among counts in the hundreds."""
    wholes = [each for numbers in counts for each in numbers if each and each.is_integer()]
    return (
        all(1 < each < 1000 and round(each, 3) == each for each in fractions)
        and any(round(each, 2) != each for each in fractions)
        and max(wholes, default=0) > max(fractions)
    )


def _as_thousands(count: float | None) -> float | None:
    return count if count is None or count.is_integer() else float(round(count * 1000))


def add_up(counts: Iterable[float | None]) -> float:
    """The sum of the counts that are there."""
    return math.fsum(count for count in counts if count is not None)


def is_sum(cell: Cell, total: float) -> bool:
    """Whether the cell holds this total, under either decimal mark."""
    numbers = (parse_number(cell, mark) for mark in ".,")
    return any(each is not None and math.isclose(each, total, rel_tol=1e-6) for each in numbers)


def check_total_row(
    table: Table, columns: Sequence[int], counts: Sequence[Counts], warnings: list[str]
) -> None:
    """Compare the columns' sums with the file's row of totals, where it has one."""
    sums = {column: add_up(numbers) for column, numbers in zip(columns, counts, strict=True)}
    wrong = {}
    for row in table.totals:
        given = [at for at in columns if any(parse_number(row.cells[at], m) for m in ".,")]
        wrong[row] = [at for at in given if not is_sum(row.cells[at], sums[at])]
        if given and not wrong[row]:
            table.note(f"The counts add up to the total on line {row.line}.")
            return
    if len(wrong) == 1 and wrong[row]:
        column = wrong[row][0]
        warnings.append(
            f"The counts in {table.label(column)} add up to {amount(sums[column])}, but the total "
            f"on line {row.line} is {quoted(row.cells[column])}. Check for lost or changed rows."
        )
