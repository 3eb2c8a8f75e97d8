"""Linking a scenario's places: their populations, the travel between them, and the expansion."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from controlplan.language.messages import tr
from controlplan.scenario.fit_building import CHANGES_WITH_TIME
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import changing_with_time
from controlplan.scenario.place_expansion import expand
from controlplan.scenario.place_rows import PlaceRow
from controlplan.scenario.place_schema import PlacesKeys
from controlplan.scenario.scenario import Scenario, at_place
from controlplan.scenario.travel import check_model_can_travel, given_travel, gravity_travel
from controlplan.scenario.values import parameters_at


def with_places(
    written: Scenario, keys: PlacesKeys, rows: Sequence[PlaceRow], locations: Locations
) -> Scenario:
    check_model_can_travel(keys, written.model, locations)
    travel = given_travel(keys.travel, [row.name for row in rows], locations)
    scenario = _with_populations(expand(written, rows, travel))
    _check_resources(written, scenario)
    _check_constant(scenario)
    if not keys.gravity:
        return scenario
    travel = gravity_travel(keys.gravity, scenario.places, locations)
    return replace(expand(written, rows, travel), places=scenario.places)


def _with_populations(scenario: Scenario) -> Scenario:
    values = parameters_at(scenario)
    common = values.get("population")
    places = tuple(
        replace(each, population=values.get(at_place("population", each.name), common))
        if each.population is None
        else each
        for each in scenario.places
    )
    return replace(scenario, places=places)


def _check_constant(scenario: Scenario) -> None:
    """A place's own value may change with time where the common one does not."""
    changing = changing_with_time(scenario.parameters, scenario.series)
    fitted = scenario.fit.estimate if scenario.fit else {}
    for section, names in (("uncertain", scenario.uncertain), ("fit.estimate", fitted)):
        for name in sorted(changing.intersection(names)):
            raise scenario.error(f"{section}.{name}", tr(CHANGES_WITH_TIME, name=name))


def _check_resources(written: Scenario, scenario: Scenario) -> None:
    """They are shared, so one that is made of a place's own values has no meaning."""
    for name, amount in written.resources.items():
        if scenario.resources[name].text != amount.text:
            problem = tr(
                "a resource is shared by all places, but this amount differs from place to place. "
                "For their sum, write total({amount}).",
                amount=amount.text,
            )
            raise written.error(f"resources.{name}", problem)
