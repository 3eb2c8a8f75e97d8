"""Tables whose time runs along the header: a column for each week, day or month."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    ANY_LEAP_YEAR,
    header_place,
    holds_years,
    time_columns,
)
from controlplan.surveillance.counts import Counts, add_up, read_counts
from controlplan.surveillance.labels import numbering_of, parse_label, weeks_in
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.ranges import read_ranges, spacing_of, split_range
from controlplan.surveillance.records import Entry, Records, Spacing
from controlplan.surveillance.spacing import period_starts
from controlplan.surveillance.timing import calendar_day
from controlplan.surveillance.totals import check_totals, zero_dashes
from controlplan.surveillance.years import refuse_other_year, years_from, years_in_column
from controlplan.tables import Cell, Table
from controlplan.tables.cells import is_missing, is_total, quoted
from controlplan.tables.dates import is_date, read_dates
from controlplan.tables.numbers import is_number, parse_number

MAX_COUNTS = 1_000_000


def period_columns(header: Sequence[Cell]) -> list[int]:
    """The columns that are headed by periods, where there are enough to make a wide table."""
    labels = {at: label for at, cell in enumerate(header) if (label := parse_label(cell))}
    marked = [at for at, label in labels.items() if label.kind or label.year]
    dates = [
        at
        for at, cell in enumerate(header)
        if not is_number(cell) and (is_date(cell, ANY_LEAP_YEAR) or split_range(cell))
    ]
    if len(marked) > 1 or len(dates) > 1:
        return max(marked, dates, key=len)
    numbers = [label.number for label in labels.values()]
    in_sequence = all(b == a + 1 or (b == 1 and a in (12, 52, 53)) for a, b in pairwise(numbers))
    return list(labels) if len(numbers) > 2 and in_sequence else []


def wide_columns(table: Table) -> list[int]:
    """The columns of periods; none where time runs down after all, as beside ages like `5-9`."""
    if not (columns := period_columns(table.header)):
        return []
    found = time_columns(table)
    runs_down = any(
        at not in columns
        and not words.OTHER_DATE.within(table.header[at])
        and len(set(table.cells(at))) > 1
        for at in found.dates + found.weeks
    )
    return [] if runs_down else columns


def read_wide(table: Table, columns: list[int], options: ReadingOptions) -> Records:
    """The counts of a table with a column for each period."""
    if options.column or options.date_column or options.each == "case":
        raise InputError(
            tr(
                "this table has a column of cases for each period. Leave out --column, "
                "--date-column and --each case."
            ),
            header_place(table),
        )
    unknown = [at for at, name in enumerate(table.header) if words.is_unknown(name)]
    totals = [at for at, name in enumerate(table.header) if is_total(name)]
    total = totals[0] if len(totals) == 1 and not options.cumulative else None
    if total is not None and not unknown:
        unknown = _completing(table, columns, total)
    _check_layout(table, columns, unknown)
    every = columns + unknown
    counts = dict(zip(every, read_counts(table, every, options), strict=True))
    agreement = check_totals(table, counts, total)
    may_prove = not options.cumulative and options.gaps != "missing"
    if may_prove:
        zero_dashes(table, counts, agreement)
    records = by_period(table, {at: counts[at] for at in columns}, options)
    undated = dict(records.undated)
    for row in range(len(table)) if unknown else ():
        undated[row] = undated.get(row, 0.0) + add_up(counts[at][row] for at in unknown)
    return replace(
        records,
        used=records.used.union(unknown, totals),
        cumulative=options.cumulative,
        adds_up=may_prove and len(agreement.rows) == len(table),
        undated={row: cases for row, cases in undated.items() if cases},
    )


def _completing(table: Table, columns: list[int], total: int) -> list[int]:
    """A column beside the periods, whatever its name, without which the rows miss their totals."""

    def count(cell: Cell) -> float:
        return parse_number(cell.replace(".", "") if isinstance(cell, str) else cell, ".") or 0.0

    for at in (columns[-1] + 1, columns[0] - 1):
        if at != total and at in range(len(table.header)) and any(map(count, table.cells(at))):
            parts = [*columns, at]
            rows = (row.cells for row in table.rows)
            if all(sum(count(row[part]) for part in parts) == count(row[total]) for row in rows):
                return [at]
    return []


def _check_layout(table: Table, columns: list[int], unknown: list[int]) -> None:
    if len(columns) * len(table) > MAX_COUNTS:
        raise InputError(
            tr(
                "the table has more than the limit of {limit:,} counts. Save only the regions "
                "that are needed.",
                limit=MAX_COUNTS,
            ),
            header_place(table),
        )
    for at in sorted(set(range(columns[0], columns[-1])).difference(columns, unknown)):
        if not is_total(table.header[at]) and not all(map(is_missing, table.cells(at))):
            raise InputError(
                tr(
                    "{column} stands among the periods and is not one. Correct its name, or "
                    "delete it.",
                    column=table.label(at),
                ),
                header_place(table),
            )


def by_period(table: Table, values: dict[int, Counts], options: ReadingOptions) -> Records:
    """The values of these columns, each dated by its heading."""
    headings = [table.header[at] for at in values]
    table.note(
        tr(
            "There is a column for each period, from {first} to {last}.",
            first=quoted(headings[0]),
            last=quoted(headings[-1]),
        )
    )
    years = [
        at
        for at, name in enumerate(table.header)
        if at not in values and words.YEAR.within(name) and holds_years(table, at)
    ]
    used = frozenset([*values, *years])
    if parse_label(headings[0]):
        return _numbered(table, values, years, used, options)
    spacing, starts = _dated(table, headings, options)
    entries = [
        Entry(row, start, value)
        for start, column in zip(starts, values.values(), strict=True)
        for row, value in enumerate(column)
    ]
    return Records(table, entries, spacing, used)


def _numbered(
    table: Table,
    values: dict[int, Counts],
    year_columns: list[int],
    used: frozenset[int],
    options: ReadingOptions,
) -> Records:
    place, headings = header_place(table), [table.header[at] for at in values]
    labels = [label for heading in headings if (label := parse_label(heading))]
    named = "week" if max(label.number for label in labels) in range(32, 54) else None
    numbering = numbering_of(headings, "", named, options, place)
    table.note(tr("Periods are {periods}.", periods=numbering.description))
    by_row = dict.fromkeys(range(len(table)), 0)
    by_column = [label.year or 0 for label in labels]
    if all(by_column):
        refuse_other_year(by_column, options, table)
    elif any(by_column):
        raise InputError(tr("some periods have a year and others do not. Give it for all."), place)
    elif year_columns:
        rows = [
            row for row in by_row if not words.is_unknown(table.rows[row].cells[year_columns[0]])
        ]
        by_row = dict(zip(rows, years_in_column(table, year_columns, rows), strict=True))
        refuse_other_year(list(by_row.values()), options, table)
        if any(later.number < label.number for label, later in pairwise(labels)):
            raise InputError(tr("each row is a year, but the periods are not in order."), place)
    else:
        weeks = [weeks_in(label, numbering.kind) for label in labels]
        by_column = years_from(table, options, weeks, [0] * len(weeks))
    entries = []
    for (at, column), label, own in zip(values.items(), labels, by_column, strict=True):
        starts = {
            year: numbering.first_day(year or own, label.number) for year in {*by_row.values()}
        }
        for row, year in by_row.items():
            if start := starts[year]:
                entries.append(Entry(row, start, column[row]))
            elif column[row] or label.number != 53:  # Templates keep a place for week 53.
                raise numbering.no_such_period(year or own, label.number, table.place(row, at))
    yearless = set(range(len(table))).difference(by_row)
    undated = {row: add_up(column[row] for column in values.values()) for row in yearless}
    return Records(table, entries, numbering.spacing, used, undated=undated)


def _dated(
    table: Table, headings: list[str], options: ReadingOptions
) -> tuple[Spacing, list[date]]:
    place = header_place(table)
    if split_range(headings[0]):
        ranges = list(filter(None, read_ranges(headings, lambda _: place, options.dates)))
        return spacing_of(ranges, place), [first for first, _ in ranges]
    year = None if any(map(is_date, headings)) else ANY_LEAP_YEAR
    read, order = read_dates(headings, lambda _: place, options.dates, year)
    days = list(filter(None, read))
    table.note_order(order)
    if year:
        weeks = [day.timetuple().tm_yday / 7 for day in days]
        years = years_from(table, options, weeks, [0] * len(days))
        days = [calendar_day(y, d.month, d.day, place) for y, d in zip(years, days, strict=True)]
    else:
        refuse_other_year([day.year for day in days], options, table)
    spacing, starts = period_starts(days, "", options, table)
    return spacing, [starts[day] for day in days]
