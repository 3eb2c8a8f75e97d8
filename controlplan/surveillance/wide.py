"""Tables whose time runs along the header: a column for each week, day or month."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from controlplan.errors import InputError, Location
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    ANY_LEAP_YEAR,
    header_place,
    is_year,
    mostly,
    time_columns,
)
from controlplan.surveillance.counts import (
    Counts,
    add_up,
    check_total_row,
    is_sum,
    read_counts,
)
from controlplan.surveillance.labels import (
    WEEK_SYSTEMS,
    first_day,
    kind_of,
    no_such_period,
    parse_label,
    years_from,
)
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import Entry, Records
from controlplan.surveillance.spacing import period_starts
from controlplan.surveillance.timing import (
    calendar_day,
    refuse_other_year,
    weeks_in,
    years_in_column,
)
from controlplan.tables import Cell, Table
from controlplan.tables.cells import is_missing, is_total, quoted
from controlplan.tables.dates import is_date, read_dates
from controlplan.tables.framing import list_lines
from controlplan.tables.numbers import is_number

MAX_COUNTS = 1_000_000


def period_columns(header: Sequence[Cell]) -> list[int]:
    """The columns that are headed by periods, where there are enough to make a wide table."""
    labels = {at: label for at, cell in enumerate(header) if (label := parse_label(cell))}
    marked = [at for at, label in labels.items() if label.kind or label.year]
    dates = [
        at
        for at, cell in enumerate(header)
        if not is_number(cell) and (is_date(cell) or is_date(cell, ANY_LEAP_YEAR))
    ]
    if len(marked) > 1 or len(dates) > 1:
        return max(marked, dates, key=len)
    numbers = [label.number for label in labels.values()]
    in_sequence = all(b == a + 1 or (b == 1 and a in (12, 52, 53)) for a, b in pairwise(numbers))
    return list(labels) if len(numbers) > 2 and in_sequence else []


def runs_down(table: Table, columns: list[int]) -> bool:
    """Whether time is in a column after all, as where ages like `5-9` look like dates."""
    found = time_columns(table)
    return any(
        at not in columns
        and not words.OTHER_DATE.within(table.header[at])
        and len(set(table.cells(at))) > 1
        for at in found.dates + found.weeks
    )


def read_wide(table: Table, columns: list[int], options: ReadingOptions) -> Records:
    """The counts of a table with a column for each period."""
    _check_layout(table, columns, options)
    table.note(
        f"There is a column of cases for each period, from {quoted(table.header[columns[0]])} "
        f"to {quoted(table.header[columns[-1]])}."
    )
    warnings: list[str] = []
    counts = read_counts(table, columns, options, warnings)
    years = [
        at
        for at, name in enumerate(table.header)
        if at not in columns and words.YEAR.within(name) and mostly(table, at, is_year)
    ]
    if parse_label(table.header[columns[0]]):
        per, entries = _numbered(table, columns, counts, years, options)
    else:
        per, entries = _dated(table, columns, counts, options)
    totals = [at for at, name in enumerate(table.header) if is_total(name)]
    if len(totals) == 1 and not options.cumulative:
        _check_total_column(table, totals[0], counts, warnings)
    check_total_row(table, columns, counts, warnings)
    used = frozenset(columns + years + totals)
    return Records(table, entries, per, used, options.cumulative, warnings=warnings)


def _check_layout(table: Table, columns: list[int], options: ReadingOptions) -> None:
    place = header_place(table)
    if options.column or options.date_column or options.each == "case":
        raise InputError(
            "this table has a column of cases for each period. Leave out --column, --date-column "
            "and --each case; --region and --where choose among its rows.",
            place,
        )
    if len(columns) * len(table) > MAX_COUNTS:
        raise InputError(
            f"the table has more than the limit of {MAX_COUNTS:,} counts. "
            "Save only the regions that are needed.",
            place,
        )
    for at in sorted(set(range(columns[0], columns[-1])).difference(columns)):
        if not is_total(table.header[at]) and not all(map(is_missing, table.cells(at))):
            raise InputError(
                f"{table.label(at)} stands among the periods and is not one. "
                "Correct its name, or delete it.",
                place,
            )


def _numbered(
    table: Table,
    columns: list[int],
    counts: list[Counts],
    year_columns: list[int],
    options: ReadingOptions,
) -> tuple[str, list[Entry]]:
    place = header_place(table)
    labels = [label for at in columns if (label := parse_label(table.header[at]))]
    named = "week" if max(label.number for label in labels) in range(32, 54) else None
    kind = kind_of(labels, named, options, place)
    system = options.weeks or "epi"
    table.note(f"Periods are {WEEK_SYSTEMS[system] if kind == 'week' else 'months'}.")
    by_row = [0] * len(table)
    by_column = [label.year or 0 for label in labels]
    if all(by_column):
        refuse_other_year(by_column, options, table)
    elif any(by_column):
        raise InputError("some periods have a year and others do not. Give it for all.", place)
    elif year_columns:
        by_row = years_in_column(table, year_columns, range(len(table)))
        refuse_other_year(by_row, options, table)
        if any(later.number < label.number for label, later in pairwise(labels)):
            raise InputError("each row is a year, but the periods are not in order.", place)
    else:
        weeks = [weeks_in(label, kind) for label in labels]
        by_column = years_from(options, weeks, [0] * len(weeks), place, table.note)
    entries = []
    for at, label, column_year, numbers in zip(columns, labels, by_column, counts, strict=True):
        for row, (row_year, count) in enumerate(zip(by_row, numbers, strict=True)):
            year = row_year or column_year
            if start := first_day(year, label.number, kind, system):
                entries.append(Entry(row, start, count))
            elif count or label.number != 53:  # Templates keep a place for week 53 every year.
                raise no_such_period(year, label.number, kind, system, table.place(row, at))
    return kind, entries


def _dated(
    table: Table, columns: list[int], counts: list[Counts], options: ReadingOptions
) -> tuple[str, list[Entry]]:
    place = header_place(table)
    cells: list[Cell] = [table.header[at] for at in columns]
    year = None if any(map(is_date, cells)) else ANY_LEAP_YEAR

    def place_of(_: Cell) -> Location:
        return place

    read, order = read_dates(cells, place_of, options.dates, year)
    days: list[date] = list(filter(None, read))
    if order:
        table.note(f"Dates are {order}.")
    if year:
        weeks = [day.timetuple().tm_yday / 7 for day in days]
        years = years_from(options, weeks, [0] * len(days), place, table.note)
        days = [calendar_day(y, d.month, d.day, place) for y, d in zip(years, days, strict=True)]
    else:
        refuse_other_year([day.year for day in days], options, table)
    per, starts = period_starts(days, "", options, table)
    return per, [
        Entry(row, starts[day], count)
        for day, numbers in zip(days, counts, strict=True)
        for row, count in enumerate(numbers)
    ]


def _check_total_column(
    table: Table, column: int, counts: list[Counts], warnings: list[str]
) -> None:
    given = [
        (row, numbers)
        for row, numbers in zip(table.rows, zip(*counts, strict=True), strict=True)
        if is_number(row.cells[column])
    ]
    wrong = [row.line for row, numbers in given if not is_sum(row.cells[column], add_up(numbers))]
    if wrong:
        warnings.append(
            f"The counts do not add up to {table.label(column)} on {list_lines(wrong)}. "
            "Check for lost or changed cells."
        )
    elif given:
        table.note(f"Each row adds up to its {table.label(column)}.")
