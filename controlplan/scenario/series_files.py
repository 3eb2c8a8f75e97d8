"""Putting the values of a series' file in a scenario's document, by date."""

from __future__ import annotations

from dataclasses import fields
from pathlib import Path
from typing import Any

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.scenario import sizes
from controlplan.scenario.fields import validate
from controlplan.scenario.hints import about
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_files import existing_file
from controlplan.scenario.scenario import at_place, name_and_place
from controlplan.scenario.series_schema import SeriesKeys

_STATED_UNITS = {"(°C)": "celsius", "(mm a day)": "mm/day"}


def inline_series(document: dict[str, Any], locations: Locations, folder: Path) -> list[str]:
    """Replace each file by its values, and give what reading it warns of."""
    series, warnings = document.get("series"), []
    for name, given in list(series.items()) if isinstance(series, dict) else ():
        if not isinstance(given, dict) or not given.get("file"):
            continue
        key = f"series.{name}"
        keys = validate(SeriesKeys, given, locations, key)
        if keys.values or keys.time or keys.first:
            problem = tr("a series has a file or values, not both. To replace it, set it whole.")
            raise locations.error(f"{key}.file", problem)
        path = existing_file(folder, keys.file, locations, f"{key}.file")
        regions = {name: keys.region}
        if keys.by_place:
            regions = {at_place(name, place): place for place in _places(document, key, locations)}
        del document["series"][name]
        unit = keys.unit or _stated_unit(document, name_and_place(name)[0])
        for placed, region in regions.items():
            if placed not in document["series"]:
                document["series"][placed], found = _read(path, keys, region, unit, key, locations)
                warnings += [about(f"series.{placed}", warning) for warning in found]
    return warnings[: sizes.MAX_WARNINGS]


def _read(
    path: Path,
    keys: SeriesKeys,
    region: str | None,
    unit: str | None,
    key: str,
    locations: Locations,
) -> tuple[dict[str, Any], list[str]]:
    from controlplan.surveillance import ReadingOptions, read_series

    options = {field.name: getattr(keys, field.name) for field in fields(ReadingOptions)}
    options["region"] = region
    try:
        found = read_series(path, ReadingOptions(**options), unit=unit)
    except InputError as error:
        problem = error.problem
        if "--" in problem:
            problem = tr(
                "{problem} In a scenario, an option is a key under {key}, without the dashes.",
                problem=problem,
                key=key,
            )
        raise InputError(problem, error.place if error.place.file else locations.at(key)) from None
    # As text, twenty years of daily values load in an instant.
    return {
        "source": keys.source or f"{path.name}: {found.column}",
        "first": found.dates[0].isoformat(),
        "days": " ".join(map(str, found.days)) if len(set(found.days)) > 1 else found.days[0],
        "values": " ".join(f"{value:.10g}" for value in found.values),
    }, list(found.warnings)


def _places(document: dict[str, Any], key: str, locations: Locations) -> list[str]:
    places = document.get("places")
    table = places.get("table") if isinstance(places, dict) else None
    if not isinstance(table, list) or "[" in key:
        problem = tr("by_place needs places.table, and a series' name without a place. Remove it.")
        raise locations.error(f"{key}.by_place", problem)
    return [" ".join(str(row.get("name")).split()) for row in table if isinstance(row, dict)]


def _stated_unit(document: dict[str, Any], name: str) -> str | None:
    model = document.get("model")
    described = model.get("parameters") if isinstance(model, dict) else None
    words = str(described.get(name)) if isinstance(described, dict) else ""
    return next((unit for stated, unit in _STATED_UNITS.items() if stated in words), None)
