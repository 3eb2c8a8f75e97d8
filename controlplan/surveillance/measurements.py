"""One column of a weather file as a value for each period, before units and gaps are seen to."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from statistics import fmean, median

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    header_place,
    mostly,
    name_of,
    named_column,
    names,
    time_columns,
)
from controlplan.surveillance.counts import Counts
from controlplan.surveillance.indicators import indicator_columns, one_indicator
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import Candidate, UnsettledError
from controlplan.surveillance.records import Entry, Findings, Records, some
from controlplan.surveillance.selection import Categories, means_all
from controlplan.surveillance.time_column import time_column
from controlplan.surveillance.timing import read_timing
from controlplan.surveillance.wide import by_period, wide_columns
from controlplan.tables import Table, fold
from controlplan.tables.numbers import is_number

_TRACE = ("t", "tr", "trace", "traza", "traco")


def measure_names(table: Table) -> list[str]:
    """What the table measures: its indicators where they are stacked, or else its columns."""
    wide = bool(wide_columns(table))
    if indicators := indicator_columns(table, wide):
        return list(dict.fromkeys(table.texts(indicators[0])))
    times = time_columns(table).all
    return [
        name_of(table, at)
        for at, name in enumerate(table.header)
        if not wide and at not in times and fold(name) and mostly(table, at, is_number)
        if not words.is_place_code(name) and not words.CODE.within(name)
    ]


def measured(table: Table, options: ReadingOptions) -> tuple[Records, str]:
    """The values of `options.column`, which may name a stacked indicator, and their name."""
    periods, column = wide_columns(table), options.column
    for at in indicator_columns(table, bool(periods)) if column else ():
        if rows := [
            r for r, text in enumerate(table.texts(at)) if fold(text) == fold(column or "")
        ]:
            table, column = table.only(rows), None
            break
    table, name = one_indicator(table, options, bool(periods), lambda _: True)
    if periods:
        if column and name:
            table.index(column)
        mark = options.decimal or table.decimal_mark(periods)
        values = {at: table.numbers(at, decimal=mark) for at in periods}
        return by_period(table, values, options), name or column or ""
    found = time_columns(table)
    time = time_column(table, found, options)
    at = named_column(table, column) if column else _only_column(table, bool(name))
    spacing, starts = read_timing(table, time, found, options)
    numbers = _numbers(table, at, options)
    entries = [Entry(row, start, numbers[row]) for row, start in enumerate(starts) if start]
    table.note(tr("Values are from {column}.", column=table.label(at)))
    return Records(table, entries, spacing, found.all | {time, at}), name or table.header[at]


def _only_column(table: Table, stacked: bool) -> int:
    if stacked:
        return next(at for at, name in enumerate(table.header) if words.VALUE.make_up(name))
    choices = measure_names(table)
    if len(choices) == 1:
        return named_column(table, choices[0])
    raise UnsettledError(
        tr("it is not clear which column to read among {names}.", names=some(table.header, 8)),
        header_place(table),
        [{"column": name} for name in choices],
        tr("None of them holds numbers."),
    )


def _numbers(table: Table, column: int, options: ReadingOptions) -> Counts:
    """Stations write `T` for a trace of rain, too little to measure."""
    if words.RAIN.within(table.header[column]):
        traces = (cell for cell in table.cells(column) if str(cell).casefold() in _TRACE)
        table = table.rewritten(column, dict.fromkeys(traces, "0"))
    return table.numbers(column, decimal=options.decimal)


def by_start(records: Records, options: ReadingOptions, adds_up: bool) -> dict[date, float]:
    """The chosen station's values, or the mean of all. Hours add up to days where `adds_up`."""
    table, categories = records.table, Categories(records, options)
    rows = categories.rows
    if options.region and not means_all(options.region):
        rows = categories.rows_of(options.region, Findings(table.notes, table.warnings))[1]
    stations = categories.places + [
        at
        for at, name in enumerate(table.header)
        if words.STATION.within(name) and at not in records.used and not words.RAIN.within(name)
        if at in categories.columns or words.STATION.make_up(name) or words.CODE.within(name)
    ]
    keys = {row: categories.key(stations, row) for row in rows}
    varying = [at for at in stations if len(categories.values(at, rows)) > 1]
    if varying and not means_all(options.region):
        at = categories.naming_column if categories.naming_column in varying else varying[0]
        values = categories.values(at, rows)
        choices: list[Candidate] = categories.choices(at, rows)[:8]
        if at in categories.places and not options.region:
            choices = [{"region": value} for value in values[:8]]
        raise UnsettledError(
            tr(
                "{column} has several values: {values}.",
                column=table.label(at),
                values=some(values),
            ),
            header_place(table),
            [*choices, {"region": "all"}],
        )
    readings: dict[tuple[date, tuple[str, ...]], list[Entry]] = defaultdict(list)
    for entry in records.entries:
        if entry.row in keys:
            readings[entry.start, keys[entry.row]].append(entry)
    usual = median(map(len, readings.values()))
    is_hourly = records.spacing.per == "day" and usual > 1 and _has_hours(table, usual)
    if is_hourly:
        table.note(tr("Each day's readings are taken together."))
    by_station: dict[date, list[float]] = defaultdict(list)
    for (start, _), entries in readings.items():
        numbers = [entry.value for entry in entries if entry.value is not None]
        if not is_hourly and len(set(numbers)) > 1:
            raise _repeated(categories, entries)
        # A day that lacks half its readings has no fair mean.
        if numbers and (not is_hourly or 2 * len(numbers) > usual):
            by_station[start].append(fmean(numbers) * (usual if is_hourly and adds_up else 1))
    if varying:
        table.note(
            tr("The values are means over the places in {names}.", names=names(table, varying))
        )
    return {start: fmean(numbers) for start, numbers in by_station.items()}


def _has_hours(table: Table, rows_a_day: float) -> bool:
    has_clock = any(":" in cell for cell in table.rows[0].cells if isinstance(cell, str))
    return has_clock or rows_a_day in (24, 48) or any(map(words.HOUR.within, table.header))


def _repeated(categories: Categories, entries: list[Entry]) -> InputError:
    table, rows = categories.table, [entry.row for entry in entries]
    differing = [at for at in categories.columns if len(categories.values(at, rows)) > 1]
    return UnsettledError(
        tr(
            "the period of {day} has a value here and on line {line}.",
            day=entries[0].start,
            line=table.rows[rows[0]].line,
        ),
        table.place(rows[-1]),
        categories.choices(differing[0], rows) if differing else [],
        tr("Delete one."),
    )
