"""The rows of `allocate`'s table as scenarios of their own, without travel."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from controlplan.decisions.tasks import Site
from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.language.wording import listed, sentences
from controlplan.scenario.loading import load
from controlplan.scenario.places import alone
from controlplan.scenario.regions import Region
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.values import parameters_at

_MOST_WARNINGS = 10


@dataclass(frozen=True)
class Apart:
    """A row, with its population filled in, and the scenario that it stands for."""

    region: Region
    site: Site


def one_place(scenario: Scenario) -> Scenario:
    """The scenario as the table's columns and the plans' names know it."""
    if not scenario.places:
        return scenario
    return replace(alone(scenario, scenario.places[0].name), name=scenario.name)


def places_apart(scenario: Scenario, regions: list[Region]) -> tuple[list[Apart], list[str]]:
    """A row that names one of the scenario's own places starts from that place's values."""
    known = {each.name.casefold(): each.name for each in scenario.places}
    shared = {key: value for key, value in scenario.document.items() if key != "places"}
    places, warnings = [], dict[str, str]()
    for region in regions:
        document, name = shared, known.pop(region.name.casefold(), None)
        if name is not None:
            document = dict(alone(scenario, name).document)
            region = replace(region, changes=_differences(shared, document) | region.changes)
        try:
            own = load(replace(scenario, document=document), region.changes)
        except InputError:  # Its task meets the same error, and the place is reported as failed.
            pass
        else:
            for warning in own.warnings:
                if warning not in scenario.warnings:
                    said = tr("In '{place}': {warning}", place=region.name, warning=warning)
                    warnings.setdefault(warning, said)
            population = parameters_at(own).get("population", region.population)
            region = replace(region, population=population)
        places.append(Apart(region, Site(document, region.changes)))
    notes = [_travel_warning(scenario), *list(warnings.values())[:_MOST_WARNINGS]]
    if len(places) > 1 and not any(each.region.changes for each in places):
        notes.append(
            tr(
                "No column of the table changes the scenario, so every place has the same "
                "outbreak. Name columns after the scenario's parameters."
            )
        )
    if known:
        left_out = listed([*known.values()][:5] + ["…"] * (len(known) > 5))
        notes.append(
            tr("The table has no row for {places}, so no money goes there.", places=left_out)
        )
    if scenario.places and scenario.resources:
        places = _with_shares_of_resources(scenario, places)
    return places, notes


def _differences(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, float]:
    return {
        f"{section}.{name}": value
        for section in ("parameters", "initial")
        for name, value in (own.get(section) or {}).items()
        if isinstance(value, int | float) and (shared.get(section) or {}).get(name) != value
    }


def _travel_warning(scenario: Scenario) -> str:
    apart = tr("The places are treated as not infecting each other.")
    if not scenario.travel:
        uncounted = tr(
            "Where people travel between them, control in one also protects the others, and that "
            "is not counted."
        )
        return sentences(apart, uncounted)
    left_out = tr(
        "The scenario has travel between its places, and allocate leaves it out, so a place that "
        "only travellers would infect gets nothing. For one joint plan that counts travel, use "
        "'controlplan optimize' with limits.budget."
    )
    return sentences(apart, left_out)


def _with_shares_of_resources(scenario: Scenario, places: list[Apart]) -> list[Apart]:
    """By population, or else equally, so that the places' plans can be carried out together."""
    sizes = [each.region.population or 0.0 for each in places]
    sizes = sizes if all(sizes) else [1.0] * len(places)
    values, divided = parameters_at(scenario), []
    for each, size in zip(places, sizes, strict=True):
        changes = each.region.changes | {
            f"resources.{name}": amount.evaluate(values) * size / math.fsum(sizes)
            for name, amount in scenario.resources.items()
        }
        divided.append(
            Apart(replace(each.region, changes=changes), replace(each.site, changes=changes))
        )
    return divided
