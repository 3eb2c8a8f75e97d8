"""Programmes that a scenario takes by name. Their values are written into its document."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from controlplan.errors import suggestion
from controlplan.language.messages import tr
from controlplan.model.parsing import excerpt
from controlplan.scenario.locations import Locations
from controlplan.scenario.scenario import DAYS_IN
from controlplan.scenario.yaml_reading import read_file

_WORDS = ("description", "unit", "sources")
_HOUSES = "population / 4"


@cache
def library() -> dict[str, dict[str, Any]]:
    entries: dict[str, dict[str, Any]] = read_file(Path(__file__).with_suffix(".yaml"))[0]
    return entries


def stock_values(name: str, unit: str = "day", *, has_houses: bool = True) -> dict[str, Any]:
    """A library programme's keys, in a scenario's unit of time."""

    def adapted(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: adapted(each) for key, each in value.items()}
        if value == "houses" and not has_houses:
            return _HOUSES
        if not isinstance(value, str) or not (parts := re.fullmatch(r"(.*) ([*/]) day", value)):
            return value
        if unit == "day":
            return int(parts[1]) if parts[1].isdigit() else parts[1]
        return f"{parts[1]} {'/' if parts[2] == '*' else '*'} {DAYS_IN[unit]:g}"

    return {key: adapted(value) for key, value in library()[name].items() if key != "sources"}


def inline_programmes(document: dict[str, Any], locations: Locations) -> None:
    """Fill in each programme that names one of the library's, which then stands under `library`."""
    programmes = document.get("programmes")
    for label, given in list(programmes.items()) if isinstance(programmes, dict) else ():
        key = f"programmes.{label}"
        if given == {} or isinstance(given, str):
            given = {"from": given or label}
        if not isinstance(given, dict) or given.get("from") is None:
            continue
        name = str(given["from"]).strip().casefold().replace("_", "-").replace(" ", "-")
        if name not in library():
            problem = tr(
                "the library has no programme {name}. {nearest} 'controlplan models' lists them.",
                name=excerpt(str(given["from"])),
                nearest=suggestion(name, library()),
            )
            raise locations.error(f"{key}.from" if f"{key}.from" in locations else key, problem)
        if given.get("library"):
            problem = tr("this programme has all its values already. To start anew, set it whole.")
            raise locations.error(f"{key}.from", problem)
        stock = stock_values(name, _unit(document), has_houses=_has_houses(document))
        own = {part: value for part, value in given.items() if part != "from"}
        document["programmes"][label] = {"library": name} | stock | own


def sources_of(document: Mapping[str, Any], label: str) -> dict[str, str]:
    """Each key whose value is still the library's, to its source; empty where illustrative."""
    given = document["programmes"][label]
    if (name := given.get("library")) not in library():
        return {}
    stock = stock_values(name, _unit(document), has_houses=False)
    sources = library()[name].get("sources", {})
    return {
        key: sources.get(key, "")
        for key, value in stock.items()
        if key not in _WORDS and given.get(key) == value and value != "population"
    }


def _unit(document: Mapping[str, Any]) -> str:
    time = document.get("time")
    unit = str(time.get("unit")).strip().casefold() if isinstance(time, dict) else ""
    return unit if unit in DAYS_IN else "day"


def _has_houses(document: Mapping[str, Any]) -> bool:
    places = document.get("places")
    table = places.get("table") if isinstance(places, dict) else None
    holders = [document.get("parameters"), *(table if isinstance(table, list) else ())]
    return any(isinstance(each, dict) and "houses" in each for each in holders)
