"""From a file to its counts, whichever way its table is laid out."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import is_year
from controlplan.surveillance.indicators import one_indicator
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.long import is_cumulative, read_long
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.ranges import split_range
from controlplan.surveillance.records import Records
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
            self._sheets[sheet] = open_table(self.path, sheet=sheet, is_header=_is_header)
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
    return read_long(table, options)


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
