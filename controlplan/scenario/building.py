"""From keys that are each well formed to a `Scenario` whose parts agree with one another."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from controlplan.errors import suggestion
from controlplan.language.messages import tr, translated
from controlplan.model.expression import Expression
from controlplan.model.model import Model
from controlplan.scenario import sizes
from controlplan.scenario.control_building import build_controls, with_final_bounds
from controlplan.scenario.fit_building import build_fit, check_series_draws, require_constant
from controlplan.scenario.hints import nearest_name
from controlplan.scenario.limit_checks import build_limits, check_count_limits
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_building import build_model, declare_model, model_expressions
from controlplan.scenario.names import (
    OF_PARAMETERS,
    OF_STATE,
    OF_TIME,
    RESERVED,
    Vocabulary,
    in_order_of_use,
)
from controlplan.scenario.place_building import with_places
from controlplan.scenario.place_expressions import in_one_place
from controlplan.scenario.place_rows import check_rows, read_rows, table_parameters
from controlplan.scenario.scenario import (
    DAYS_IN,
    Costs,
    Memory,
    Scenario,
    Time,
)
from controlplan.scenario.scenario_warnings import scenario_warnings
from controlplan.scenario.schema import ScenarioKeys, TimeKeys
from controlplan.scenario.series_building import build_series
from controlplan.scenario.value_checks import check_values

_OWN_ROWS = ("no action", "best constant", "optimal", "all at maximum", "robust", "previous plan")


def build_scenario(
    keys: ScenarioKeys, document: Mapping[str, Any], locations: Locations, folder: Path
) -> Scenario:
    time = _time(keys.time, locations)
    rows = read_rows(keys, locations)
    if rows:
        given = keys.parameters | table_parameters(rows, keys, locations)
        keys = keys.model_copy(update={"parameters": given})
    names = _declare(keys, Vocabulary(locations, [row.name for row in rows]))
    check_rows(rows, keys, names)
    model = build_model(keys.model, names)
    for name, expression in keys.parameters.items():
        names.check(expression, OF_TIME, f"parameters.{name}")
    parameters = in_order_of_use(keys.parameters, locations, "parameters")
    for name, expression in keys.initial.items():
        names.require(name, "compartment", f"initial.{name}")
        names.check(expression, OF_PARAMETERS, f"initial.{name}")
    if keys.minimize.peak_of:
        names.check(keys.minimize.peak_of, OF_STATE, "minimize")
    for name in keys.uncertain:
        require_constant(name, parameters, names, f"uncertain.{name}")
    for name, amount in keys.resources.items():
        names.check(amount, OF_PARAMETERS, f"resources.{name}")
    series, warnings = build_series(keys.series, time, locations)
    written = Scenario(
        name=keys.name,
        model=model,
        memory=_memory(keys, model, names),
        time=time,
        parameters=parameters,
        initial={name: keys.initial.get(name, Expression.of(0)) for name in model.compartments},
        controls=build_controls(keys, document, model, time, names),
        costs=_costs(keys, model, names),
        goal=keys.minimize,
        limits=build_limits(keys.limits, model, names),
        compare=_compare(keys, model, names),
        uncertain=dict(sorted(keys.uncertain.items())),
        fit=build_fit(keys.fit, parameters, names) if keys.fit else None,
        resources=dict(sorted(keys.resources.items())),
        series=series,
        notes=tuple(note for note in keys.notes if note),
        document=document,
        locations=dict(locations),
        folder=folder,
    )
    if keys.places:
        scenario = with_places(written, keys.places, rows, locations)
    else:
        scenario = in_one_place(written)
    check_series_draws(scenario)
    constants = check_values(scenario, names)
    check_count_limits(scenario, constants)
    scenario = with_final_bounds(scenario, constants)
    warnings += scenario_warnings(written, scenario, names, constants)
    return replace(scenario, warnings=tuple(warnings))


def _declare(keys: ScenarioKeys, names: Vocabulary) -> Vocabulary:
    declare_model(keys.model, names)
    written = model_expressions(keys.model)
    needed = {name for expression in written.values() for name in expression.names}
    for name in keys.controls:
        if keys.model.controls and name not in needed:
            names.require(name, "control", f"controls.{name}")
        names.declare(name, "control", f"controls.{name}")
    for name in keys.parameters:
        names.declare(name, "parameter", f"parameters.{name}")
    for name in keys.series:
        names.declare(names.bare(name, f"series.{name}"), "series", f"series.{name}")
    for name in keys.programmes:
        names.declare(name, "programme", f"programmes.{name}")
    # A name that the model describes is no slip in the model: the scenario has left it out.
    missing = sorted(needed.intersection(keys.model.parameters) - {*names.kinds, *RESERVED})
    if missing:
        _refuse_missing(missing, keys, needed, names.locations)
    return names


def _refuse_missing(
    missing: list[str], keys: ScenarioKeys, needed: set[str], locations: Locations
) -> None:
    others = (*keys.parameters.values(), *keys.initial.values())
    for spare in sorted(keys.parameters.keys() - needed.union(*(e.names for e in others))):
        if nearest := nearest_name(spare, missing):
            problem = tr(
                "the model has no '{name}', and lacks a value for {missing}. {nearest}",
                name=spare,
                missing=", ".join(missing),
                nearest=nearest,
            )
            raise locations.error(f"parameters.{spare}", problem)
    words = keys.model.parameters if isinstance(keys.model.parameters, dict) else {}
    described = [
        f"{name} ({translated(words[name])})" if words.get(name) else name for name in missing
    ]
    names = "; ".join(described) if len(missing) <= 3 else ", ".join(missing)
    raise locations.error(
        "parameters", tr("the model needs a value for {names}. Add it here.", names=names)
    )


def _time(keys: TimeKeys, locations: Locations) -> Time:
    span = keys.horizon + keys.follow_up
    if span / keys.period > sizes.MAX_PERIODS * (1 + 1e-9):
        raise locations.error(
            "time.period",
            tr(
                "{span:g} in periods of {period:g} is more than the limit of {limit:,d} periods. "
                "Lengthen the period, or shorten the horizon.",
                span=span,
                period=keys.period,
                limit=sizes.MAX_PERIODS,
            ),
        )
    if keys.horizon / keys.period < 1e-9:
        raise locations.error("time.period", tr("this is far longer than the horizon. Shorten it."))
    # Results look as far again past the end, for a rebound.
    if keys.start and 2 * span * DAYS_IN[keys.unit] >= (datetime.date.max - keys.start).days:
        problem = tr(
            "from this date, the calendar (to the year 9999) is too short for the horizon. Check "
            "the date and time.unit."
        )
        raise locations.error("time.start", problem)
    time = Time(keys.horizon, keys.period, keys.unit, keys.start, keys.follow_up)
    return replace(time, plan_from=_plan_from(keys.plan_from, time, locations))


def _plan_from(given: datetime.date | float, time: Time, locations: Locations) -> float:
    key = "time.plan_from"
    if isinstance(given, datetime.date):
        if time.start is None:
            problem = tr("a date here needs time.start. Add that, or give a time.")
            raise locations.error(key, problem)
        given = (given - time.start).days / DAYS_IN[time.unit]
    if given < 0:
        raise locations.error(key, tr("this is before time 0. Give a later date or time."))
    periods = given / time.period * (1 - 1e-9)
    if periods > time.periods - 1:
        problem = tr(
            "no period starts between this and the horizon, so nothing could be planned. Lengthen "
            "time.horizon, or plan from earlier."
        )
        raise locations.error(key, problem)
    return math.ceil(periods) * time.period


def _memory(keys: ScenarioKeys, model: Model, names: Vocabulary) -> Memory:
    memory, key = keys.memory, "memory.raise_to_order"
    if memory.raise_to_order and memory.time_scale != 1:
        raise names.locations.error(
            key,
            tr(
                "raise_to_order and time_scale are two ways to keep the units right. Keep one (on "
                "the command line, --set memory.time_scale=null removes the other)."
            ),
        )
    if memory.orders and (memory.raise_to_order or memory.derivative != "caputo"):
        problem = tr(
            "an order for each compartment needs the Caputo derivative with time_scale. "
            "Remove memory.orders, or else memory.derivative and memory.raise_to_order."
        )
        raise names.locations.error("memory.orders", problem)
    for name in memory.orders:
        names.require(name, "compartment", f"memory.orders.{name}")
    raised = model.names_in_rates().intersection(model.parameters).union(model.controls)
    if memory.raise_to_order != ["all"]:
        for n, name in enumerate(memory.raise_to_order):
            if name not in raised:
                problem = tr(
                    "'{name}' is not a parameter or control in the model's equations. {nearest}",
                    name=name,
                    nearest=suggestion(name, raised | {"all"}),
                )
                raise names.locations.error(f"{key}.{n}", problem)
        raised = set(memory.raise_to_order)
    orders = tuple(sorted(memory.orders.items()))
    return Memory(memory.order, memory.time_scale, frozenset(raised), memory.derivative, orders)


def _costs(keys: ScenarioKeys, model: Model, names: Vocabulary) -> Costs:
    costs = keys.costs
    for name, price in costs.per_count.items():
        names.require(name, "count", f"costs.per_count.{name}")
        names.check(price, OF_PARAMETERS, f"costs.per_count.{name}")
    return Costs(
        illness=names.check(costs.illness, OF_STATE, "costs.illness"),
        per_count={name: costs.per_count[name] for name in model.counts if name in costs.per_count},
        final=names.check(costs.final, OF_STATE, "costs.final"),
        discount=costs.discount,
        currency=costs.currency,
        illustrative=costs.illustrative,
    )


def _compare(keys: ScenarioKeys, model: Model, names: Vocabulary) -> dict[str, dict[str, float]]:
    locations = names.locations
    columns = [
        *(name for name in model.controls if name in keys.controls),
        *sorted(keys.programmes),
    ]
    taken = {row.casefold() for row in (*_OWN_ROWS, *(f"{c} alone" for c in columns))}
    for label, levels in keys.compare.items():
        key = f"compare.{label}"
        if not label:
            raise locations.error(key, tr("expected a label for this alternative."))
        if " ".join(label.casefold().split()) in taken:
            raise locations.error(
                key, tr("every comparison has a row of this name. Choose another.")
            )
        for name in sorted({names.bare(each, f"{key}.{each}") for each in levels} - {*columns}):
            cure = suggestion(name, columns)
            if name in model.controls:
                cure = tr("Give it bounds and a cost under 'controls'.")
            raise locations.error(
                f"{key}.{name}",
                tr("the scenario has no control '{name}'. {cure}", name=name, cure=cure),
            )
    return {
        label: {name: levels[name] for name in (*columns, *sorted(levels)) if name in levels}
        for label, levels in keys.compare.items()
    }
