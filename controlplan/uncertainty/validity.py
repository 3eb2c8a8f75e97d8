"""Which draws the scenario would be refused with.

Loading's checks take longer than simulating a draw. So all draws are first screened together, by a
rule that is stricter than loading's, and only those that fail it are put to the checks.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.model.expression import FLOATS, Expression
from controlplan.model.symbolic import Array
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import Vocabulary
from controlplan.scenario.programme_building import constant_parts
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.value_checks import check_values, times_to_try
from controlplan.scenario.values import controls_by_name, idle_levels

Scope = dict[str, Any]
"""Each name to a number, or to an array that broadcasts to (draws, times)."""
_AT_ONCE = 250
_ARRAYS = {
    **FLOATS,
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")},
    "^": np.power,
    "min": lambda *operands: reduce(np.minimum, operands),
    "max": lambda *operands: reduce(np.maximum, operands),
    "gamma": np.vectorize(math.gamma),
    "number": np.float64,
}


def invalid_draws(scenario: Scenario, columns: Mapping[str, Array]) -> dict[int, str]:
    """Each one's number, to the reason. `columns` has each varied name's value in every draw."""
    count, reasons = len(next(iter(columns.values()))), {}
    for first in range(0, count, _AT_ONCE):
        some = {name: column[first : first + _AT_ONCE] for name, column in columns.items()}
        for at in np.flatnonzero(~surely_valid(scenario, some)).tolist():
            values = {name: column[at].tolist() for name, column in some.items()}
            if reason := why_invalid(scenario, values):
                reasons[first + at] = reason
    return reasons


def why_invalid(scenario: Scenario, values: Mapping[str, Any]) -> str | None:
    """What loading would say of the scenario with these values written into it."""

    def written_into(expressions: Mapping[str, Expression]) -> dict[str, Expression]:
        drawn = {name: Expression.of(values[name]) for name in values.keys() & expressions.keys()}
        return {**expressions, **drawn}

    if not np.isfinite(np.hstack(list(values.values()))).all():
        return tr("a value is not a finite number.")
    if not 0 < (order := _order(scenario, values)) <= 1:
        return tr("the order is {order:g}, and must lie above 0 and at most at 1.", order=order)
    changed = replace(
        scenario,
        parameters=written_into(scenario.parameters),
        initial=written_into(scenario.initial),
        memory=replace(scenario.memory, order=order),
        series={
            name: replace(each, values=values.get(name, each.values))
            for name, each in scenario.series.items()
        },
    )
    try:
        check_values(changed, Vocabulary(Locations()))
    except InputError as error:
        return error.problem
    return None


def surely_valid(scenario: Scenario, columns: Mapping[str, Array]) -> Array:
    """(draws,) false also where only rounding, or a value that is never used, is amiss."""
    valid = np.ones(len(next(iter(columns.values()))), dtype=bool)
    try:
        with np.errstate(all="ignore"):
            for holds in _conditions(scenario, columns):
                valid &= np.atleast_2d(holds).all(axis=1)
    except (ArithmeticError, ValueError):  # `gamma` has no value in some draw.
        valid[:] = False
    return valid


def _order(scenario: Scenario, values: Mapping[str, Any]) -> Any:
    own = scenario.memory.order
    return own if "order" in scenario.parameters else values.get("order", own)


def _evaluated(expressions: Mapping[str, Expression], given: Scope) -> Scope:
    values = dict(given)
    for name, expression in expressions.items():
        if name not in given:
            values[name] = expression.evaluate(values, _ARRAYS)
    return values


def _conditions(scenario: Scenario, columns: Mapping[str, Array]) -> Iterator[Any]:
    drawn = {name: column.reshape(len(column), -1) for name, column in columns.items()}
    order = _order(scenario, drawn)
    yield (order > 0) & (order <= 1)

    def parameters_at(times: Array) -> Scope:
        series = {
            name: np.array([np.interp(times, s.time, row) for row in drawn.get(name, [s.values])])
            for name, s in scenario.series.items()
        }
        return _evaluated(scenario.parameters, drawn | series | {"t": times})

    # A drawn series may be at its lowest or highest at any of its points.
    span = scenario.time.horizon + scenario.time.follow_up
    points = [
        time for name in drawn.keys() & scenario.series for time in scenario.series[name].time
    ]
    at_start = _evaluated(scenario.initial, parameters_at(np.zeros(1)))
    later = parameters_at(np.unique([0, *times_to_try(scenario), *np.clip(points, 0, span)]))
    yield from map(np.isfinite, (*at_start.values(), *later.values()))
    yield from (later[name] >= 0 for name in scenario.memory.raised if name in later)
    yield from _on_amounts(scenario, at_start, later)
    yield from _on_rates(scenario, at_start, later, order)


def _on_amounts(scenario: Scenario, at_start: Scope, later: Scope) -> Iterator[Any]:
    def value(expression: Expression, scope: Scope = at_start) -> Any:
        return expression.evaluate(scope, _ARRAYS)

    model = scenario.model
    for amount in (*scenario.costs.per_count.values(), *scenario.resources.values()):
        yield value(amount) >= 0
    if model.disease_free:
        empty = at_start | idle_levels(scenario) | dict.fromkeys(model.compartments, 0.0)
        empty = _evaluated(model.definitions, empty)
        for name, size in model.disease_free.items():
            yield value(size, empty) == 0 if name in model.infected else value(size, empty) >= 0
    for programme in filter(None, (control.programme for control in scenario.controls)):
        for part, expression in constant_parts(programme):
            yield value(expression) >= (1e-9 if part in ("target", "half_life") else 0)
        reachable = value(programme.reachable)
        yield (value(programme.covered) <= reachable) & (reachable <= 1)
        cuts = [value(size, later) for size in programme.cuts.values()]
        yield from ((cut >= 0) & (cut <= 1) for cut in cuts)
        yield from (np.isfinite(value(size, later)) for size in programme.adds.values())


def _on_rates(scenario: Scenario, at_start: Scope, later: Scope, order: Any) -> Iterator[Any]:
    """Every rate has a value, and no flow runs backwards, in the states that `RateCheck` tries."""
    model, idle = scenario.model, idle_levels(scenario)
    start = {name: at_start[name] for name in model.compartments}

    def rates(values: Scope) -> Iterator[Any]:
        raised = {name: np.abs(values[name]) ** order for name in scenario.memory.raised}
        scope = _evaluated(model.definitions, values | raised)
        written = [flow.rate for flow in model.flows] or model.equations.values()
        return (rate.evaluate(scope, _ARRAYS) for rate in written)

    if not model.flows:
        yield from map(np.isfinite, rates(at_start | idle))
        return
    yield from (size >= 0 for size in start.values())
    largest = reduce(np.maximum, start.values())
    trace = 1e-6 * np.where(largest > 0, largest, 1.0)
    filled = idle | {name: np.where(size > 0, size, trace) for name, size in start.items()}
    seeded = at_start | filled
    maxima = [
        {each.name: each.maximum for each in copies if math.isfinite(each.maximum)}
        for copies in controls_by_name(scenario).values()
    ]
    tried = [later | filled, *(seeded | each for each in maxima)]
    tried.append(_fully_covered(scenario, seeded))
    if any(np.any(at_start[name] < 0) for name in model.names_in_rates() if name in at_start):
        tried += [seeded | {name: 0.0} for name in model.compartments]
    yield from (np.isfinite(rate) & (rate >= 0) for values in tried for rate in rates(values))
    yield from (~np.less(rate, 0) for rate in rates(at_start | idle))  # 0 / 0 is allowed here.


def _fully_covered(scenario: Scenario, seeded: Scope) -> Scope:
    """With programmes at their reachable cover, and the controls that they add to at most."""
    programmes = [control.programme for control in scenario.controls if control.programme]
    added_to = {name for each in programmes for name in each.adds}
    values = seeded | {
        control.name: control.maximum
        for control in scenario.controls
        if control.name in added_to and math.isfinite(control.maximum)
    }
    for each in programmes:
        for name, size in each.adds.items():
            added = each.reachable.evaluate(seeded, _ARRAYS) * size.evaluate(seeded, _ARRAYS)
            values[name] = values[name] + added
    return values
