"""Putting the tables of places and of travel in a scenario's document, as rows."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.scenario import sizes
from controlplan.scenario.fields import validate
from controlplan.scenario.json_values import as_json
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_files import existing_file
from controlplan.scenario.names import no_such_place
from controlplan.scenario.place_rows import FACTS, open_parameters
from controlplan.scenario.programme_library import inline_programmes
from controlplan.scenario.scenario import name_and_place
from controlplan.scenario.schema import ScenarioKeys

_LINK_COLUMNS = {
    "from": ("from", "origin", "home", "origen", "origem", "origine", "desde", "de"),
    "to": ("to", "destination", "destino", "hacia", "hasta", "para", "vers"),
    "share": ("share", "fraction", "proportion", "proporcion", "proporcao", "fraccion", "fracao"),
}


def inline_places(document: dict[str, Any], locations: Locations, folder: Path) -> list[str]:
    """Replace the names of files by their rows, and give what reading them warns of."""
    places = document.get("places")
    warnings: list[str] = []
    if isinstance(places, dict) and isinstance(places.get("table"), str):
        # The library's programmes may use columns, and follow the table where it has houses.
        trial = copy.deepcopy(document) | {"places": None}
        inline_programmes(trial, locations)
        keys = validate(ScenarioKeys, trial, locations)
        path = existing_file(folder, places["table"], locations, "places.table")
        rows, warnings = _place_rows(path, keys, locations)
        places["table"] = as_json(rows, locations, "places.table")
    if isinstance(places, dict) and isinstance(places.get("travel"), str):
        path = existing_file(folder, places["travel"], locations, "places.travel")
        places["travel"] = as_json(_link_rows(path, locations), locations, "places.travel")
    return warnings


def move_into_table(document: dict[str, Any], locations: Locations) -> None:
    """`parameters.seeded[Port]` is another way to write a cell of the table."""
    places = document.get("places")
    table = places.get("table") if isinstance(places, dict) else None
    rows = {
        " ".join(str(row.get("name")).split()): n
        for n, row in enumerate(table if isinstance(table, list) else ())
        if isinstance(row, dict)
    }
    for section in ("parameters", "initial"):
        values = document.get(section)
        for written in list(values) if isinstance(values, dict) else ():
            name, place = name_and_place(written)
            if place is None or not written.endswith("]"):
                continue
            key = f"{section}.{written}"
            if place not in rows:
                raise locations.error(key, no_such_place(place, list(rows)))
            row = document["places"]["table"][rows[place]]
            row.pop(f"{section}.{name}", None)
            row[name] = document[section].pop(written)
            locations[f"places.table.{rows[place]}.{name}"] = locations.at(key)


def _place_rows(
    path: Path, keys: ScenarioKeys, locations: Locations
) -> tuple[list[dict[str, Any]], list[str]]:
    from controlplan.scenario.place_columns import Meanings
    from controlplan.scenario.regions import read_places

    compartments = keys.model.compartments or keys.model.equations
    meanings = Meanings(open_parameters(keys), compartments, keys.controls)
    found = read_places(path, meanings, sizes.MAX_PLACES)
    rows = []
    for n, region in enumerate(found.rows):
        facts = {key: getattr(region, key) for key in FACTS if getattr(region, key) is not None}
        own = {
            key.removeprefix("parameters.").removeprefix("initial."): value
            for key, value in region.changes.items()
        }
        rows.append({"name": region.name, **facts, **own})
        locations[f"places.table.{n}"] = region.row
    warnings = list(found.warnings)
    if {"floor", "cap"} & set(found.columns.values()):
        warnings.append(
            tr("The table's floors and caps on spending apply only in allocate, not here.")
        )
    return rows, warnings


def _link_rows(path: Path, locations: Locations) -> list[dict[str, Any]]:
    from controlplan.tables import fold, read_table

    def is_header(cells: Any) -> bool:
        words = {fold(cell) for cell in cells if isinstance(cell, str)}
        return all(words.intersection(names) for names in _LINK_COLUMNS.values())

    table = read_table(path, is_header=is_header)
    columns = []
    for wanted, names in _LINK_COLUMNS.items():
        if (found := table.find(*names)) is None:
            problem = tr(
                "there is no column '{name}'. Give a row for each pair of places, under the "
                "headings from, to and share.",
                name=wanted,
            )
            raise InputError(problem, Location(table.file, table.header_line))
        columns.append(found)
    if len(table) > sizes.MAX_LINKS:
        raise InputError(sizes.too_many_links(), Location(table.file))
    locations.update((f"places.travel.{n}", table.place(n)) for n in range(len(table)))
    cells: list[Sequence[Any]] = [*map(table.texts, columns[:2]), table.numbers(columns[2])]
    for column, values in zip(columns, cells, strict=True):
        for row in (row for row, value in enumerate(values) if value in ("", None)):
            problem = tr("this cell is empty. Fill it in, or delete the row.")
            raise InputError(problem, table.place(row, column))
    return [dict(zip(_LINK_COLUMNS, row, strict=True)) for row in zip(*cells, strict=True)]
