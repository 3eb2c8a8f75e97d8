"""Weather, and any other numbers that vary in time, as an unbroken series."""

from __future__ import annotations

import os
from bisect import bisect
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.surveillance import units
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.counts import Counts
from controlplan.surveillance.layouts import Source
from controlplan.surveillance.measurements import by_start, measure_names, measured
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.periods import every_period, wants_weeks, weeks_of
from controlplan.surveillance.questions import settled
from controlplan.surveillance.records import periods, some
from controlplan.surveillance.series import Measurements
from controlplan.tables import Table, fold
from controlplan.tables.cells import quoted
from controlplan.tables.limits import too_large

_MEAN_OF = " & "
"""Joins two columns whose mean is wanted, as in `tmin & tmax`."""
_NOT_AIR = words.Words(
    "dew dewpoint orvalho rocio range rng dtr tdtr diur soil sea wet anomaly apparent"
)
_NOT_AMOUNT = words.Words("days dias jours hours horas probability attributes flag anomaly")
_SHORT_FOR_RAIN = ("pp", "pr", "rr", "tp")


class WeatherColumns(NamedTuple):
    """Each is a `column` for `read_series`, or None where the file has no such weather."""

    temperature: str | None
    rain: str | None


def read_series(
    path: str | os.PathLike[str], options: ReadingOptions | None = None, unit: str | None = None
) -> Measurements:
    """The values of `options.column`, with gaps bridged.

    `unit` is the one wanted: `celsius` or `mm/day`. Without it, a column named as a temperature
    comes in Celsius, and any other as it is written.
    """
    if unit not in (None, *units.UNITS):
        allowed = listed(map(repr, units.UNITS), "or")
        raise InputError(
            tr("the unit cannot be {unit}. Give {allowed}.", unit=repr(unit), allowed=allowed)
        )
    source = Source(path)
    return settled(lambda tried: _series(source, tried, unit), options or ReadingOptions())


def weather_columns(
    path: str | os.PathLike[str], options: ReadingOptions | None = None
) -> WeatherColumns:
    """The file's mean air temperature and its rain."""
    source = Source(path)
    found = settled(lambda tried: measure_names(_table(source, tried)), options or ReadingOptions())
    air = [name for name in found if words.TEMPERATURE.within(name) and not _NOT_AIR.within(name)]
    lows, highs = (list(filter(kind.within, air)) for kind in (words.LOWEST, words.HIGHEST))
    means = [name for name in air if name not in lows + highs]
    means.sort(key=lambda name: (fold(name).endswith(" k"), not words.MEAN.within(name)))
    means += [_MEAN_OF.join(pair) for pair in zip(lows, highs, strict=False)]
    rain = [name for name in found if words.RAIN.within(name) and not _NOT_AMOUNT.within(name)]
    rain = rain or [name for name in found if fold(name) in _SHORT_FOR_RAIN]
    kinds = (words.HIGHEST, words.LOWEST, words.CUMULATIVE)
    rain.sort(key=lambda name: any(kind.within(name) for kind in kinds))
    if not means and not rain:
        raise InputError(
            tr(
                "no mean temperature or rain was found among {names}. Name the columns "
                "'temperature' and 'rain', and keep only numbers in them.",
                names=some(found or _table(source, options or ReadingOptions()).header, 8),
            ),
            Location(str(path)),
        )
    return WeatherColumns(next(iter(means), None), next(iter(rain), None))


def _table(source: Source, options: ReadingOptions) -> Table:
    table = source.table(options.sheet)
    if not isinstance(table, Table):
        raise too_large(Location(str(source.path)))
    return table


def _series(source: Source, options: ReadingOptions, unit: str | None) -> Measurements:
    table, column = _table(source, options), options.column or ""
    is_pair = _MEAN_OF in column and column not in measure_names(table)
    parts = column.split(_MEAN_OF) if is_pair else [options.column]
    readings = [_in_unit(table, replace(options, column=part), unit) for part in parts]
    name, per, run, _ = readings[0]
    values: Counts = []
    for start in run:
        each = [reading.values.get(start) for reading in readings]
        values.append(None if None in each else fmean(v for v in each if v is not None))
    name = column if is_pair else name
    series = _bridged(table, name, per, run, values)
    if wants_weeks(per, options, table.file):
        table.note(tr("Each week has the mean of its days."))
        weeks = [members for _, _, members in weeks_of(series.dates, options.weeks or "epi")]
        series = replace(
            series,
            dates=tuple(series.dates[members[0]] for members in weeks),
            days=tuple(map(len, weeks)),
            values=tuple(fmean(series.values[at] for at in members) for members in weeks),
        )
    return replace(series, understood=tuple(table.notes), warnings=tuple(table.warnings))


class _Reading(NamedTuple):
    name: str
    per: str
    run: dict[date, int]
    values: dict[date, float | None]


def _in_unit(table: Table, options: ReadingOptions, unit: str | None) -> _Reading:
    records, name = measured(table, options)
    column, name = name, f"{name} {table.units.get(name, '')}".strip()
    is_rain = unit == units.MM_A_DAY or (unit is None and words.RAIN.within(name))
    is_temperature = unit == units.CELSIUS or (unit is None and words.TEMPERATURE.within(name))
    wanted, other = (words.RAIN, words.TEMPERATURE)[:: 1 if is_rain else -1]
    if unit and other.within(name) and not wanted.within(name):
        problem = tr(
            "{name} cannot be read in {unit}. Name another column.", name=quoted(name), unit=unit
        )
        raise InputError(problem, Location(table.file))
    written = [entry.value for entry in records.entries]
    cleaned = units.without_fill_values(table, written, units.MM_A_DAY if is_rain else unit)
    entries = [e._replace(value=v) for e, v in zip(records.entries, cleaned, strict=True)]
    adds_up = is_rain and not units.is_daily_rate(table, name)
    known = by_start(replace(records, entries=entries), options, adds_up)
    _refuse_empty(table, name, list(known.values()))
    run = every_period(records.starts, records.spacing)
    values = [known.get(start, 0.0 if options.gaps == "zero" else None) for start in run]
    if is_temperature and not is_rain:
        values = units.in_celsius(table, name, values)
    elif unit == units.MM_A_DAY or (is_rain and records.spacing.per == "day"):
        values = units.in_mm_a_day(table, name, values, list(run.values()))
    elif adds_up:
        table.warn(
            tr(
                "{name} was left as it is. If it is each period's total and the model takes rain "
                "a day, give the series 'unit: mm/day'.",
                name=quoted(name),
            )
        )
    elif not is_rain:
        units.warn_of_kelvin(table, name, values)
    return _Reading(column, records.spacing.per, run, dict(zip(run, values, strict=True)))


def _refuse_empty(table: Table, name: str, values: Counts) -> None:
    if all(value is None for value in values):
        problem = tr("{name} has no usable values. Check the export.", name=quoted(name))
        raise InputError(problem, Location(table.file))


def _bridged(
    table: Table, name: str, per: str, run: dict[date, int], values: Counts
) -> Measurements:
    """Gaps lie on the line between the middles of the periods around them. Empty ends go."""
    _refuse_empty(table, name, values)
    starts = list(run)
    middles = [start.toordinal() + days / 2 for start, days in run.items()]
    known = {at: value for at, value in enumerate(values) if value is not None}
    places = list(known)
    inside = range(places[0], places[-1] + 1)

    def between(at: int) -> float:
        before, after = places[bisect(places, at) - 1], places[bisect(places, at)]
        share = (middles[at] - middles[before]) / (middles[after] - middles[before])
        return known[before] + share * (known[after] - known[before])

    gaps = tuple(starts[at] for at in inside if at not in known)
    if gaps:
        table.warn(
            tr(
                "{name} has no value for {periods} ({dates}), bridged by a straight line.",
                name=quoted(name),
                periods=periods(len(gaps), per),
                dates=some(gaps),
            )
        )
    if len(inside) < len(starts):
        table.warn(
            tr(
                "{name} has values only for the periods from {first} to {last}.",
                name=quoted(name),
                first=starts[inside[0]],
                last=starts[inside[-1]],
            )
        )
    return Measurements(
        dates=tuple(starts[at] for at in inside),
        days=tuple(run[starts[at]] for at in inside),
        values=tuple(known[at] if at in known else between(at) for at in inside),
        column=name,
        bridged=gaps,
    )
