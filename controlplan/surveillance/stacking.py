"""Tables with a column of counts for each year or each region."""

from __future__ import annotations

import re
from dataclasses import replace

from controlplan.errors import Location
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    TimeColumns,
    category_columns,
    is_year,
    named_column,
    names,
    time_columns,
)
from controlplan.surveillance.count_column import count_candidates
from controlplan.surveillance.counts import read_counts
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.long import read_long
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import Records
from controlplan.surveillance.selection import is_region, means_all
from controlplan.surveillance.totals import check_totals, zero_dashes
from controlplan.tables import Row, Table, fold
from controlplan.tables.cells import is_dash, is_missing, is_total
from controlplan.tables.limits import check_size
from controlplan.tables.numbers import is_number

_CASES_OF_YEAR = re.compile(r"(cases|casos|cas|year|ano|annee) ?(19|20)\d\d")


def read_stacked(table: Table, options: ReadingOptions, all_regions: bool) -> Records | None:
    """The counts of such a table, read with its columns one below another; None for any other."""
    if options.each == "case":
        return None
    found = time_columns(table)
    heading, columns = "year", _year_columns(table, found, options)
    if not columns and (options.region or all_regions) and not options.column:
        heading, columns = "region", _region_columns(table, found, options.region)
    if not columns:
        return None
    check_size(Location(table.file), rows=len(table) * len(columns))
    listed = names(table, columns)
    table.note(
        tr("There is a column of cases for each year: {names}.", names=listed)
        if heading == "year"
        else tr("There is a column of cases for each region: {names}.", names=listed)
    )
    counts = dict(zip(columns, read_counts(table, columns, options), strict=True))
    adds_up = False
    if not options.cumulative:
        agreement = check_totals(table, counts)
        if options.gaps != "missing":
            zero_dashes(table, counts, agreement)
            adds_up = len(agreement.columns) == len(columns)
    kept = sorted({*found.all, *category_columns(table, columns)})
    rows = tuple(
        Row(
            row.line,
            (
                *(row.cells[at] for at in kept),
                _year(table.header[column]) if heading == "year" else table.header[column],
                "0" if count == 0 else row.cells[column],
            ),
        )
        for column in columns
        for row, count in zip(table.rows, counts[column], strict=True)
        if heading != "year" or not _is_unused_week_53(row, column, found)
    )
    if not rows:
        return None
    header = (*(table.header[at] for at in kept), heading, "cases")
    for at in kept:
        table.labels(at)
    stacked = replace(table, header=header, rows=rows, totals=(), uncalculated={}, merged={})
    return replace(read_long(stacked, replace(options, column=None)), adds_up=adds_up, column=None)


def _year_columns(table: Table, found: TimeColumns, options: ReadingOptions) -> list[int]:
    if found.years or found.dates:
        return []
    columns = [at for at, name in enumerate(table.header) if at not in found.all and is_year(name)]
    if options.column:
        return [at for at in columns if at == named_column(table, options.column)]
    named = [at for at, name in enumerate(table.header) if _CASES_OF_YEAR.fullmatch(fold(name))]
    columns = columns or (named if len(named) > 1 else [])
    return [at for at in columns if _year(table.header[at]) == str(options.year)] or columns


def _year(name: str) -> str:
    return name if is_year(name) else fold(name)[-4:]


def _region_columns(table: Table, found: TimeColumns, region: str | None) -> list[int]:
    *named_as_counts, unnamed = count_candidates(table, found.all)
    if not all(is_total(table.header[at]) for rank in named_as_counts for at in rank):
        return []
    if region and not means_all(region):
        named = [at for at, name in enumerate(table.header) if is_region(name, region)]
        if named and found.all.isdisjoint(named):
            return named
    # TabNet has a column of dashes and few numbers for a small place, under its code and name.
    unnamed += [
        at
        for at, name in enumerate(table.header)
        if at not in (*unnamed, *found.all)
        and not is_total(name)
        and not words.MEASURE.within(name)
        if any(map(is_dash, cells := table.cells(at)))
        and all(is_dash(cell) or is_number(cell) for cell in cells)
    ]
    if len(unnamed) < 2 or category_columns(table, {*found.all, *unnamed}):
        return []
    return sorted(unnamed)


def _is_unused_week_53(row: Row, column: int, found: TimeColumns) -> bool:
    """Every year has a place for week 53 in such a table, and few have the week."""
    labels = [parse_label(row.cells[at]) for at in found.weeks]
    return is_missing(row.cells[column]) and any(label and label.number == 53 for label in labels)
