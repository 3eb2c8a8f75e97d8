"""One of a scenario's places, as an ordinary scenario."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import Any

from controlplan.scenario.loading import load
from controlplan.scenario.names import no_such_place
from controlplan.scenario.scenario import Scenario, at_place, name_and_place


def alone(scenario: Scenario, place: str) -> Scenario:
    """The place without travel, under bare names. It has the whole budget and all resources."""
    names = [each.name for each in scenario.places]
    if place not in names:
        raise scenario.error("places", no_such_place(place, names))
    document = copy.deepcopy({k: v for k, v in scenario.document.items() if k != "places"})

    def section(key: str) -> dict[str, Any]:
        document[key] = document.get(key) or {}
        return document[key]

    for column, value in scenario.document["places"]["table"][names.index(place)].items():
        head, _, name = column.rpartition(".")
        if value is None or column == "name":
            continue
        if head.removeprefix("controls.") in section("controls"):
            section("controls")[head.removeprefix("controls.")][name] = value
        elif at_place(name, place) in scenario.initial:
            section("initial")[name] = value
        elif at_place(name, place) in scenario.parameters:
            section("parameters")[name] = value
    fit = document.get("fit") or {}
    for named in (
        *(document.get(key) for key in ("series", "uncertain")),
        *(fit.get(key) for key in ("estimate", "draws", "series_draws")),
        *(document.get("compare") or {}).values(),
    ):
        named = named or {}
        for written in [key for key in named if "[" in key]:
            (name, where), value = name_and_place(written), named.pop(written)
            if where == place:
                named[name] = value
    if not fit.get("estimate"):
        document.pop("fit", None)
    return load(replace(scenario, document=document), {"name": f"{scenario.name}: {place}"})
