"""The table of places: a row each, with the values in which it differs from the scenario."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import joined
from controlplan.scenario.place_columns import Meanings
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.sizes import too_many_places
from controlplan.tables import Table, read_table
from controlplan.tables.cells import list_lines, quoted
from controlplan.tables.frames import table_of

if TYPE_CHECKING:
    import pandas as pd

_AMOUNTS = ("floor", "cap", "cases", "population")


@dataclass(frozen=True)
class Region:
    name: str
    changes: dict[str, float]
    """As `load` takes them."""
    floor: float = 0.0
    cap: float = math.inf
    population: float | None = None
    cases: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    row: Location = Location()  # noqa: RUF009 (it is frozen)


@dataclass(frozen=True)
class Regions:
    rows: list[Region]
    columns: dict[str, str]
    """Each heading that was used, to its meaning."""
    notes: list[str]
    warnings: list[str]


def read_regions(source: str | os.PathLike[str] | pd.DataFrame, scenario: Scenario) -> Regions:
    """The table for a scenario that has no places of its own."""
    controls = [control.name for control in scenario.controls if not control.programme]
    return read_places(source, Meanings(scenario.parameters, scenario.initial, controls))


def read_places(
    source: str | os.PathLike[str] | pd.DataFrame, meanings: Meanings, most: int | None = None
) -> Regions:
    if isinstance(source, str | os.PathLike):
        table = read_table(source, is_header=meanings.is_header)
    else:
        table = _from_frame(source)
    if most is not None and len(table) > most:
        raise InputError(too_many_places(len(table), most), Location(table.file))
    columns, unused = meanings.of_columns(table)
    names = _names(table, columns["name"])
    values = {
        meaning: _numbers(table, at, meaning)
        for meaning, at in columns.items()
        if meaning != "name"
    }
    rows = [_region(table, row, name, values) for row, name in enumerate(names)]
    warnings = []
    if unused:
        warnings.append(
            tr(
                "The table's {columns} had no effect: the scenario has no parameter of that name.",
                columns=joined(map(table.label, unused)),
            )
        )
    for meaning, numbers in values.items():
        gaps = [line for line, number in zip(table.lines, numbers, strict=True) if number is None]
        if gaps and "." in meaning:
            warnings.append(
                tr(
                    "The table's {column} is empty on {lines}, so the scenario's own value stands "
                    "there.",
                    column=table.label(columns[meaning]),
                    lines=list_lines(gaps),
                )
            )
    used = {
        table.header[at]: meaning for meaning, at in sorted(columns.items(), key=lambda c: c[1])
    }
    return Regions(rows, used, table.notes, warnings + _hidden_total(rows))


def _names(table: Table, column: int) -> list[str]:
    lines: dict[str, int] = {}
    names = [" ".join(text.split()) for text in table.texts(column)]
    for row, name in enumerate(names):
        if not name:
            raise InputError(tr("this place has no name. Give it one."), table.place(row, column))
        if name.casefold() in lines:
            raise InputError(
                tr(
                    "{name} is on line {line} too. Give each place one row, and a name of its own.",
                    name=quoted(name),
                    line=lines[name.casefold()],
                ),
                table.place(row, column),
            )
        lines[name.casefold()] = table.lines[row]
    return names


def _numbers(table: Table, column: int, meaning: str) -> list[float | None]:
    numbers = table.numbers(column, whole=meaning in (*_AMOUNTS, "parameters.population"))
    for row, number in enumerate(numbers):
        if meaning in _AMOUNTS and number is not None and number < 0:
            problem = tr(
                "expected 0 or more, not {number:g}. Correct it, or leave the cell empty.",
                number=number,
            )
            raise InputError(problem, table.place(row, column))
    return numbers


def _region(table: Table, row: int, name: str, columns: dict[str, list[float | None]]) -> Region:
    given = {key: value for key, values in columns.items() if (value := values[row]) is not None}
    region = Region(
        name,
        {key: value for key, value in sorted(given.items()) if "." in key},
        given.get("floor", 0.0),
        given.get("cap", math.inf),
        given.get("population", given.get("parameters.population")),
        given.get("cases"),
        given.get("latitude", given.get("parameters.latitude")),
        given.get("longitude", given.get("parameters.longitude")),
        table.place(row),
    )
    if region.floor > region.cap:
        raise InputError(
            tr(
                "the floor of {floor:,.12g} is above the cap of {cap:,.12g}. Lower the one or "
                "raise the other.",
                floor=region.floor,
                cap=region.cap,
            ),
            region.row,
        )
    return region


def _hidden_total(rows: list[Region]) -> list[str]:
    largest = max(rows, key=lambda each: each.population or 0.0)
    everyone = sum(each.population or 0.0 for each in rows)
    if len(rows) < 4 or not largest.population or abs(everyone - 2 * largest.population) > 0.5:
        return []
    return [
        tr(
            "{name} has as many people as all the other places together. If that row is their "
            "total, remove it.",
            name=quoted(largest.name),
        )
    ]


def _from_frame(frame: pd.DataFrame) -> Table:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame) or frame.empty:
        problem = tr("expected a file's path, or a pandas DataFrame with a row for each place.")
        raise InputError(problem, Location(key="regions"))
    return table_of(frame, "regions")
