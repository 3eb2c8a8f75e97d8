"""Choosing the column that dates a long table's rows, and checking it against the others."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, timedelta

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    TimeColumns,
    header_place,
    mostly,
    name_of,
    named_column,
    names,
)
from controlplan.surveillance.labels import is_longer_period, parse_label
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import Candidate, UnsettledError
from controlplan.surveillance.weeks import WEEK_SYSTEMS, week_number
from controlplan.tables import Table
from controlplan.tables.cells import is_value, quoted


def time_column(table: Table, found: TimeColumns, options: ReadingOptions) -> int:
    """The one column that gives the time, or the one that the user named."""
    column = (
        named_column(table, options.date_column) if options.date_column else _only(table, found)
    )
    if is_value(table.header[column]):
        raise InputError(
            tr(
                "the table has no header. Add a first line that names the columns, like date,cases."
            ),
            header_place(table),
        )
    return column


def _only(table: Table, found: TimeColumns) -> int:
    header = table.header
    dates = [at for at in found.dates if not words.OTHER_DATE.within(header[at])]
    choices = dates + found.weeks or found.days_of_year or found.months
    preferences: tuple[Callable[[int], object], ...] = (
        lambda at: len(set(table.cells(at))) > 1,
        lambda at: any(kind.within(header[at]) for kind in (words.DATE, words.WEEK, words.START)),
        lambda at: at in dates,
        lambda at: not words.END.within(header[at]),
        lambda at: mostly(table, at, lambda cell: (label := parse_label(cell)) and label.year),
    )
    for preferred in preferences:
        choices = list(filter(preferred, choices)) or choices
    if len({tuple(table.cells(at)) for at in choices}) <= 1:
        return choices[0] if choices else _by_name(table)
    if _spell_one_period(table, choices):
        return max(choices, key=lambda at: mostly(table, at, _says_its_kind))
    choices.sort(key=lambda at: not words.ONSET.within(header[at]))
    raise UnsettledError(
        tr("several columns give a time: {names}.", names=names(table, choices)),
        header_place(table),
        _naming(table, choices),
    )


def _spell_one_period(table: Table, columns: list[int]) -> bool:
    """DHIS2 gives each period's id, name and code."""
    cells = [table.cells(at) for at in columns]
    return all(words.PERIOD.within(table.header[at]) for at in columns) and all(
        len(set(each)) == len(set(zip(*cells, strict=True))) for each in cells
    )


def _says_its_kind(cell: object) -> bool:
    return isinstance(cell, str) and bool((label := parse_label(cell)) and label.kind)


def _naming(table: Table, columns: list[int]) -> list[Candidate]:
    return [{"date_column": name_of(table, at)} for at in columns]


def _by_name(table: Table) -> int:
    """Where no content fits, reading a column with the right name finds the cell at fault."""
    columns = list(range(len(table.header)))
    for at in columns:
        if mostly(table, at, is_longer_period):
            raise InputError(
                tr(
                    "periods like {cell} are not read. Export days, weeks or months.",
                    cell=quoted(next(filter(is_longer_period, table.cells(at)))),
                ),
                table.place(0, at),
            )
    named = [
        at
        for at in columns
        if any(kind.make_up(table.header[at]) for kind in (words.DATE, words.WEEK))
        # `Data` is a date in Portuguese, and in English anything.
        and not (words.INDICATOR.make_up(table.header[at]) and not mostly(table, at, is_value))
    ]
    if named:
        return named[0]
    raise UnsettledError(
        tr("no column of dates or weeks was found among {names}.", names=names(table, columns)),
        header_place(table),
        _naming(table, [at for at in columns if not words.CASES.within(table.header[at])]),
        tr("Name one 'date' or 'week', and separate columns by commas, semicolons, tabs or bars."),
    )


def closes_weeks(table: Table, column: int, days: list[date | None], week_column: int) -> bool:
    """Whether the dates are the last days of the weeks beside them. Dates outside are refused."""
    pairs = {
        (day, label.number): row
        for row, (day, cell) in enumerate(zip(days, table.cells(week_column), strict=True))
        if day and (label := parse_label(cell)) and label.kind != "month"
    }
    written = {
        label.system for cell in set(table.cells(week_column)) if (label := parse_label(cell))
    }
    systems = [each for each in WEEK_SYSTEMS if each in {"epi", "iso", "calendar", *written}]
    for system in sorted(systems, key=lambda each: each not in written):
        if pairs and all(week_number(day, system) == number for day, number in pairs):
            closing = all(week_number(day + timedelta(1), system) != n for day, n in pairs)
            return closing and system != "calendar"
    for (day, number), row in pairs.items():
        if all(week_number(day, system) != number for system in ("epi", "iso")):
            raise UnsettledError(
                tr("{day} does not lie in week {number}.", day=day, number=number),
                table.place(row),
                _naming(table, [column, week_column]),
            )
    return False
