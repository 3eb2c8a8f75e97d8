"""Cells to counts of cases."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.tables import Table
from controlplan.tables.cells import quoted

MAX_COUNT = 1e10

Counts = list[float | None]


def read_counts(table: Table, columns: Sequence[int], options: ReadingOptions) -> list[Counts]:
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
                    tr(
                        "{cell} cannot be a number of cases. Correct it, or leave the cell empty.",
                        cell=quoted(table.rows[row].cells[column]),
                    ),
                    table.place(row, column),
                )
            if not number.is_integer():
                fractions.append((number, row, column))
    if not fractions:
        return counts
    number, row, column = fractions[0]
    if options.decimal != "." and _are_misread_thousands([each[0] for each in fractions], counts):
        both = {"written": number, "meant": round(number * 1000)}
        is_stored = isinstance(table.rows[row].cells[column], float)
        if options.decimal == "," and is_stored:
            table.note(tr("Fractions are thousands: {written} is {meant}.", **both))
            return [[_as_thousands(each) for each in numbers] for numbers in counts]
        if options.decimal is None:
            raise UnsettledError(
                tr(
                    "{written} stands among whole counts, and may be {meant} that a spreadsheet "
                    "took for a fraction. If so, it is best corrected.",
                    **both,
                ),
                table.place(row, column),
                either("decimal") if is_stored else either("decimal", mark),
            )
    table.warn(
        tr(
            "Some counts are not whole numbers, such as {number:g} on line {line}. Check that "
            "they are cases and not rates.",
            number=number,
            line=table.rows[row].line,
        )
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


def total_or_missing(counts: Iterable[float | None]) -> float | None:
    """The sum, which is missing where any part is."""
    counts = list(counts)
    return None if None in counts else add_up(counts)
