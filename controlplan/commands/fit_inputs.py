"""What `fit`, `forecast` and `backtest` read: the case files, and any weather."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from numbers import Integral
from pathlib import Path
from typing import Any

from controlplan.calibration.reports import fit_of
from controlplan.calibration.window import dated, day_after
from controlplan.commands.fit_cases import read_counts
from controlplan.errors import InputError, Location
from controlplan.language.dates import days_text
from controlplan.language.messages import tr
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import (
    CaseSeries,
    ReadingOptions,
    read_series,
    weather_columns,
)

File = str | os.PathLike[str]
Files = File | Sequence[File]


@dataclass(frozen=True)
class Inputs:
    scenario: Scenario
    """With any weather in it."""
    series: CaseSeries
    files: list[Path]
    options: dict[str, object]
    """As a result's provenance lists them."""


def read_inputs(
    scenario: Scenario, data: Files | None, weather: File | None, reading: ReadingOptions
) -> Inputs:
    scenario = load(scenario)
    files = _case_files(scenario, data)
    series = read_counts(scenario, files, reading)
    names = [str(file) for file in files]
    options = {"data": names if names[1:] else names[0], "weather": weather and str(weather)}
    return Inputs(
        _with_weather(scenario, weather, series), series, files, options | reading.given()
    )


def _case_files(scenario: Scenario, data: Files | None) -> list[Path]:
    """Those given, or else the scenario's own."""
    written = fit_of(scenario).files
    if data is None or (isinstance(data, list | tuple) and not data):
        if not written:
            problem = tr("no case file is named. Give --data FILE, or set fit.data.")
            raise scenario.error("fit", problem)
        return list(written)
    return paths_of(data, "data")


def paths_of(given: Files, argument: str) -> list[Path]:
    files: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
    for file in files:
        if not isinstance(file, str | os.PathLike):
            problem = tr(
                "expected the path of a case file, not a {kind}. Save a frame with to_csv first.",
                kind=type(file).__name__,
            )
            raise InputError(problem, Location(key=argument))
    return [Path(os.path.expanduser(file)) for file in files]  # noqa: PTH111 (never raises)


def _with_weather(scenario: Scenario, weather: File | None, series: CaseSeries) -> Scenario:
    """With the file's temperature and rain as series, in place of the parameters of those names."""
    if weather is None:
        return scenario
    path, place = Path(os.path.expanduser(weather)).absolute(), Location(key="--weather")  # noqa: PTH111
    found, known = weather_columns(path), {*scenario.parameters, *scenario.series}
    columns = {"temperature": (found.temperature, "celsius"), "rain": (found.rain, "mm/day")}
    columns = {name: each for name, each in columns.items() if each[0] and name in known}
    if not columns:
        problem = tr(
            "this scenario has no use for the file's weather: it needs a parameter named "
            "temperature or rain. Leave out --weather, or begin with 'controlplan init endemic'."
        )
        raise InputError(problem, place)
    start, end = dated(scenario, series).time.start or series.dates[0], day_after(series)
    changes: dict[str, object] = {}
    for name, (column, unit) in columns.items():
        measured = read_series(path, ReadingOptions(column=column), unit=unit)
        last = measured.dates[-1] + timedelta(measured.days[-1] - 1)
        if measured.dates[0] >= end or last < start:
            problem = tr(
                "the weather is of {weather}, and misses the cases to fit, which are of {cases}. "
                "Give weather for those dates, or leave out --weather.",
                weather=days_text(measured.dates[0], last),
                cases=days_text(start, end - timedelta(1)),
            )
            raise InputError(problem, Location(str(weather)))
        if name in scenario.parameters:
            changes[f"parameters.{name}"] = None
        changes[f"series.{name}"] = {"file": path.as_posix(), "column": column, "unit": unit}
    return load(scenario, changes)


def whole_number(value: object, key: str, least: int, most: int | None = None) -> None:
    """Refuse anything else."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        problem = tr(
            "expected a whole number, {least} or more, not {value}.", least=least, value=repr(value)
        )
        raise InputError(problem, Location(key=key))
    if most is not None and int(value) > most:
        problem = tr("expected at most {most}, not {value}.", most=most, value=repr(value))
        raise InputError(problem, Location(key=key))
