"""The rows of `places.table`: each place's name, and the values in which it differs."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from controlplan.errors import suggestion
from controlplan.language.messages import tr
from controlplan.model.expression import Expression
from controlplan.model.parsing import NAME, excerpt
from controlplan.scenario import sizes
from controlplan.scenario.control_building import why_not_bounds
from controlplan.scenario.fields import problem_of, read_bound, read_formula, read_number, read_text
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import OF_PARAMETERS, OF_TIME, Vocabulary
from controlplan.scenario.place_expressions import expressions_in
from controlplan.scenario.scenario import at_place
from controlplan.scenario.schema import ScenarioKeys

FACTS = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "cases": (0, 1e12),
    "population": (0, 1e12),
}
"""What a row may say of its place, besides values of the scenario, with the range of each."""


@dataclass(frozen=True)
class PlaceRow:
    name: str
    key: str
    parameters: dict[str, Expression] = field(default_factory=dict)
    initial: dict[str, Expression] = field(default_factory=dict)
    bounds: dict[tuple[str, str], float] = field(default_factory=dict)
    """(control, `min` or `max`) to the bound."""
    facts: dict[str, float] = field(default_factory=dict)


def open_parameters(keys: ScenarioKeys) -> set[str]:
    """The names that a table can give a value: parameters, and whatever else is used undeclared."""
    model = keys.model
    used = {name for expression in expressions_in(keys) for name in expression.names}
    if any(programme.library for programme in keys.programmes.values()):
        used.add("houses")
    return set(keys.parameters) | used.difference(
        ("t", "R_e"),
        *(model.compartments, model.equations, model.definitions, model.controls, model.counts),
        (flow.count for flow in model.flows),
        *(keys.controls, keys.programmes, (name.partition("[")[0] for name in keys.series)),
    )


def read_rows(keys: ScenarioKeys, locations: Locations) -> list[PlaceRow]:
    table = keys.places.table if keys.places else []
    compartments = [*(keys.model.compartments or keys.model.equations)]
    if keys.places and not table:
        raise locations.error("places.table", tr("expected a row for at least one place."))
    if len(table) > sizes.MAX_PLACES:
        raise locations.error("places.table", sizes.too_many_places(len(table), sizes.MAX_PLACES))
    if len(table) * len(compartments) > sizes.MAX_PLACED_COMPARTMENTS:
        most = sizes.MAX_PLACED_COMPARTMENTS // len(compartments)
        raise locations.error("places.table", sizes.too_many_places(len(table), most))
    parameters = open_parameters(keys) if table else set()
    rows: dict[str, PlaceRow] = {}
    for n, given in enumerate(table):
        key = f"places.table.{n}"
        name = " ".join(_read(read_text, given.get("name") or "", f"{key}.name", locations).split())
        if not name:
            raise locations.error(key, tr("this place has no name. Give it one."))
        if first := rows.get(name.casefold()):
            problem = tr(
                "{name} is also at {first}. Give each place one row, and a name of its own.",
                name=excerpt(name),
                first=str(locations.at(first.key)),
            )
            raise locations.error(f"{key}.name", problem)
        row = rows[name.casefold()] = PlaceRow(name, key)
        for column, value in sorted(given.items()):
            if column != "name" and value is not None:
                _enter(row, column, value, parameters, compartments, keys, locations)
    return list(rows.values())


def _enter(
    row: PlaceRow,
    column: str,
    value: Any,
    parameters: Collection[str],
    compartments: Collection[str],
    keys: ScenarioKeys,
    locations: Locations,
) -> None:
    key = f"{row.key}.{column}"
    section, _, name = column.rpartition(".")
    control = section.removeprefix("controls.")
    if name in parameters and section in ("", "parameters"):
        row.parameters[name] = _read(read_formula, value, key, locations)
        locations[at_place(f"parameters.{name}", row.name)] = locations.at(key)
    elif name in compartments and section in ("", "initial"):
        row.initial[name] = _read(read_formula, value, key, locations)
        locations[at_place(f"initial.{name}", row.name)] = locations.at(key)
    elif control in keys.controls and name in ("min", "max"):
        row.bounds[control, name] = _read(read_bound, value, key, locations)
        locations[f"controls.{at_place(control, row.name)}.{name}"] = locations.at(key)
    elif column in FACTS:
        pass
    else:
        bounds = [f"controls.{each}.{end}" for each in keys.controls for end in ("min", "max")]
        known = [*parameters, *compartments, *FACTS, *([] if NAME.fullmatch(column) else bounds)]
        problem = tr(
            "a place can have its own parameters, starting values and controls' min and max, and "
            "{name} is none of them. {nearest}",
            name=excerpt(column),
            nearest=suggestion(column, known),
        )
        raise locations.error(key, problem)
    # The population, where it is a parameter, is worked out with the others.
    if column in FACTS and not (column == "population" and column in parameters):
        low, high = FACTS[column]
        fact = row.facts[column] = _read(read_number, value, key, locations)
        if not low <= fact <= high:
            problem = tr(
                "expected {name} from {low:g} to {high:g}, not {value:g}. Correct it.",
                name=column,
                low=low,
                high=high,
                value=fact,
            )
            raise locations.error(key, problem)


def _read(read: Callable[[Any], Any], value: Any, key: str, locations: Locations) -> Any:
    try:
        return read(value)
    except ValueError as error:
        raise locations.error(key, problem_of(error)) from None


def table_parameters(
    rows: Sequence[PlaceRow], keys: ScenarioKeys, locations: Locations
) -> dict[str, Expression]:
    """A stand-in for each parameter that only the table gives, once every place has a value."""
    names = sorted({name for row in rows for name in row.parameters} - keys.parameters.keys())
    for name in names:
        for row in (row for row in rows if name not in row.parameters):
            problem = tr(
                "{place} has no value for {name}. Give it one, or give {name} under parameters "
                "for the places that have none.",
                place=excerpt(row.name),
                name=name,
            )
            raise locations.error(row.key, problem)
    return {name: rows[0].parameters[name] for name in names}


def check_rows(rows: Sequence[PlaceRow], keys: ScenarioKeys, names: Vocabulary) -> None:
    for row in rows:
        for name, expression in row.parameters.items():
            names.check(expression, OF_TIME, at_place(f"parameters.{name}", row.name))
        for name, expression in row.initial.items():
            names.check(expression, OF_PARAMETERS, at_place(f"initial.{name}", row.name))
        for name in {control for control, _ in row.bounds}:
            low = row.bounds.get((name, "min"), keys.controls[name].min)
            high = row.bounds.get((name, "max"), keys.controls[name].max)
            if problem := why_not_bounds(low, high):
                raise names.locations.error(row.key, problem)
        if ("latitude" in row.facts) != ("longitude" in row.facts):
            problem = tr("give this place both a latitude and a longitude, or neither.")
            raise names.locations.error(row.key, problem)
        for name in sorted(names.of_kind("series")):
            if name not in keys.series and at_place(name, row.name) not in keys.series:
                problem = tr(
                    "{place} has no series '{name}'. Give it one as '{placed}', or give '{name}' "
                    "for the places that have none.",
                    place=excerpt(row.name),
                    name=name,
                    placed=at_place(name, row.name),
                )
                raise names.locations.error("series", problem)
