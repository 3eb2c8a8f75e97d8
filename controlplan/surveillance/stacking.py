"""Tables with a column of counts for each year or each region."""

from __future__ import annotations

from dataclasses import replace

from controlplan.errors import Location
from controlplan.surveillance.columns import (
    TimeColumns,
    category_columns,
    count_candidates,
    is_year,
    named_column,
    names,
)
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.selection import means_all
from controlplan.tables import Row, Table, fold
from controlplan.tables.cells import is_missing, is_total
from controlplan.tables.limits import check_size


def stack_columns(
    table: Table, found: TimeColumns, options: ReadingOptions, all_regions: bool
) -> tuple[Table, ReadingOptions] | None:
    """The same table with one column of counts, and its options; None for any other table."""
    if options.each == "case":
        return None
    heading, columns = "year", _year_columns(table, found, options)
    if not columns and (options.region or all_regions) and not options.column:
        heading, columns = "region", _region_columns(table, found, options.region)
    check_size(Location(table.file), rows=len(table) * len(columns))
    kept = sorted({*found.all, *category_columns(table, columns)}) if columns else []
    rows = tuple(
        Row(row.line, (*(row.cells[at] for at in kept), table.header[column], row.cells[column]))
        for column in columns
        for row in table.rows
        if heading != "year" or not _is_unused_week_53(row, column, found)
    )
    if not rows:
        return None
    table.note(f"There is a column of cases for each {heading}: {names(table, columns)}.")
    header = (*(table.header[at] for at in kept), heading, "cases")
    return replace(table, header=header, rows=rows, totals=()), replace(options, column=None)


def _year_columns(table: Table, found: TimeColumns, options: ReadingOptions) -> list[int]:
    if found.years or found.dates:
        return []
    columns = [at for at, name in enumerate(table.header) if at not in found.all and is_year(name)]
    if options.column:
        return [at for at in columns if at == named_column(table, options.column)]
    return [at for at in columns if table.header[at] == str(options.year)] or columns


def _region_columns(table: Table, found: TimeColumns, region: str | None) -> list[int]:
    *named_as_counts, unnamed = count_candidates(table, found.all)
    if not all(is_total(table.header[at]) for rank in named_as_counts for at in rank):
        return []
    if region and not means_all(region):
        named = [at for at, name in enumerate(table.header) if fold(name) == fold(region)]
        if named and found.all.isdisjoint(named):
            return named
    if len(unnamed) < 2 or category_columns(table, {*found.all, *unnamed}):
        return []
    return unnamed


def _is_unused_week_53(row: Row, column: int, found: TimeColumns) -> bool:
    """Every year has a place for week 53 in such a table, and few have the week."""
    labels = [parse_label(row.cells[at]) for at in found.weeks]
    return is_missing(row.cells[column]) and any(label and label.number == 53 for label in labels)
