"""From a file to its counts, whichever way its table is laid out."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import is_year, time_columns
from controlplan.surveillance.indicators import one_indicator
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.long import is_cumulative, read_long
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import UnsettledError
from controlplan.surveillance.ranges import OverlapError, split_range
from controlplan.surveillance.records import Entry, Findings, Records, Spacing
from controlplan.surveillance.selection import Categories, means_all
from controlplan.surveillance.short_years import with_full_years
from controlplan.surveillance.stacking import read_stacked
from controlplan.surveillance.wide import period_columns, read_wide, wide_columns
from controlplan.tables import Cell, LargeTable, Table, open_table
from controlplan.tables.cells import as_text
from controlplan.tables.dates import is_date
from controlplan.tables.numbers import is_number

_YET_TO_COME = 4
"""So many last periods of nothing but dashes, in a table of years, have not been reported yet."""


class Source:
    """A file, parsed once however many answers are tried on it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = path
        self._sheets: dict[str | None, Table | LargeTable] = {}

    def table(self, sheet: str | None) -> Table | LargeTable:
        if sheet not in self._sheets:
            table = open_table(self.path, sheet=sheet, is_header=_is_header)
            self._sheets[sheet] = with_full_years(table) if isinstance(table, Table) else table
        table = self._sheets[sheet]
        return table.copy() if isinstance(table, Table) else table


def read_records(table: Table, options: ReadingOptions, all_regions: bool) -> Records:
    """Every count in the table."""
    columns = wide_columns(table)
    table, indicator = one_indicator(
        table, options, bool(columns), lambda name: not words.MEASURE.within(name)
    )
    if words.CUMULATIVE.within(indicator):
        options = replace(options, cumulative=is_cumulative(indicator, options))
    if columns:
        return _without_future(read_wide(table, columns, options))
    if stacked := read_stacked(table, options, all_regions):
        return _without_future(stacked)
    try:
        return read_long(table, options)
    except OverlapError:
        return read_long(_chosen_rows(table, options), options)


def _chosen_rows(table: Table, options: ReadingOptions) -> Table:
    """In a compilation such as OpenDengue, each place reports periods of its own length."""
    entries = [Entry(row, date.min, None) for row in range(len(table))]
    categories = Categories(
        Records(table, entries, Spacing("day"), time_columns(table).all), options
    )
    rows = categories.rows
    if options.region and not means_all(options.region):
        rows = categories.rows_of(options.region, Findings())[1]
    try:
        read_long(table.only(rows).copy(), options)
    except OverlapError as error:
        overlap = error
    else:
        return table.only(rows)
    columns = [at for at in categories.columns if len(categories.values(at, rows)) > 1]
    columns.sort(key=lambda at: not any(map(words.WEEK.make_up, categories.values(at, rows))))
    choices = categories.choices(columns[0], rows) if columns else []
    raise UnsettledError(overlap.problem, overlap.place, choices) if choices else overlap


def _without_future(records: Records) -> Records:
    """A table of several years has a place for the rest of the last one, and totals it as 0."""
    starts = {entry.start for entry in records.entries}
    if not records.adds_up or not starts or (max(starts) - min(starts)).days < 380:
        return records
    last = max((entry.start for entry in records.entries if entry.value), default=max(starts))
    if sum(start > last for start in starts) < _YET_TO_COME:
        return records
    records.table.warn(
        tr(
            "Left out the periods after {day}: they have no cases, and may be yet to come.",
            day=last,
        )
    )
    return replace(records, entries=[entry for entry in records.entries if entry.start <= last])


def _is_header(cells: Sequence[Cell]) -> bool:
    """A header names a time, or lists periods."""
    if periods := period_columns(cells):
        return not any(is_number(cell) for at, cell in enumerate(cells) if at not in periods)
    texts = [as_text(cell) for cell in cells]
    if any(parse_label(text) or is_date(text) or split_range(text) for text in texts):
        return False
    if any(is_number(text) and not is_year(text) for text in texts):
        return False
    kinds = (words.DATE, words.WEEK, words.MONTH, words.DAY_OF_YEAR)
    return any(kind.within(text) for text in texts for kind in kinds)
