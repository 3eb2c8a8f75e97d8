"""Refusing values that no model could run on: undefined ones, and negative amounts."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping

from controlplan.language.messages import tr
from controlplan.model.expression import Expression
from controlplan.model.parsing import excerpt
from controlplan.scenario.names import Vocabulary, changing_with_time, reached_from
from controlplan.scenario.programme_checks import check_effects, check_programmes
from controlplan.scenario.rate_checks import RateCheck
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.values import (
    at_time,
    evaluated,
    idle_levels,
    is_negative,
    moment,
    showing,
    value_of,
    why_never_finite,
)

_SEASON_SAMPLES = 97  # A prime, so that they do not all fall at one phase of a season.


def check_values(scenario: Scenario, names: Vocabulary) -> dict[str, float]:
    """Refuse impossible values, and give those of the parameters that do not change with time."""
    at_start = _parameters_at(scenario, moment(scenario, 0.0))
    seasonal = changing_with_time(scenario.parameters, scenario.series)
    constants = {name: at_start[name] for name in scenario.parameters if name not in seasonal}
    for key, expression in sorted(names.expressions.items()):
        fixed_at_start = key.startswith(("initial.", "model.disease_free."))
        _require_finite(scenario, key, expression, at_start if fixed_at_start else constants)
    for name, expression in scenario.initial.items() if scenario.places else ():
        _require_finite(scenario, f"initial.{name}", expression, at_start)
    _check_amounts(scenario, at_start | idle_levels(scenario), constants)
    _check_raised_controls(scenario)
    check_programmes(scenario, at_start, constants)
    rates = RateCheck(scenario, at_start)
    rates.check_start()
    rates.check_negative_parameters(at_start, each_emptied=True)
    programmes = (control.programme for control in scenario.controls if control.programme)
    sizes = (size for each in programmes for size in (*each.cuts.values(), *each.adds.values()))
    if seasonal or scenario.series or any("t" in size.names for size in sizes):
        for time in times_to_try(scenario):
            later = _parameters_at(scenario, constants | moment(scenario, time))
            check_effects(scenario, later)
            rates.check_negative_parameters(later, each_emptied=False)
    return constants


def times_to_try(scenario: Scenario) -> list[float]:
    """Spread over the run, and where a series is at its lowest and its highest."""
    span = scenario.time.horizon + scenario.time.follow_up
    extremes: set[float] = set()
    for series in scenario.series.values():
        within = slice(bisect_left(series.time, 0), bisect_right(series.time, span))
        times, values = series.time[within], series.values[within]
        extremes.update(times[values.index(end(values))] for end in (min, max) if values)
    spread = [n / _SEASON_SAMPLES * span for n in range(1, _SEASON_SAMPLES + 1)]
    return spread + sorted(extremes)[:_SEASON_SAMPLES]


def _parameters_at(scenario: Scenario, given: Mapping[str, float]) -> dict[str, float]:
    values = evaluated(scenario.parameters, given)
    for name, expression in scenario.parameters.items():
        if math.isnan(values[name]):
            _require_finite(scenario, f"parameters.{name}", expression, values)
        if values[name] < 0 and name in scenario.memory.raised:
            sources = reached_from([name], scenario.parameters)
            first = next(p for p in scenario.parameters if p in sources and values[p] < 0)
            when = at_time(values["t"]) if sources & {"t", *scenario.series} else ""
            raise scenario.error(
                f"parameters.{first}",
                tr(
                    "{name} is negative ({value:g}){when}, so it cannot be raised to the order. "
                    "Make it 0 or more, or leave it out of memory.raise_to_order.",
                    name=name,
                    value=values[name],
                    when=when,
                ),
            )
    return values


def _require_finite(
    scenario: Scenario, key: str, expression: Expression, known: Mapping[str, float]
) -> None:
    if reason := why_never_finite(expression, known):
        raise scenario.error(
            key,
            tr(
                "expected a finite number, but {text} has no value{inputs}: {reason}.",
                text=excerpt(expression.text),
                inputs=showing(expression.names, known),
                reason=reason,
            ),
        )


def _check_amounts(
    scenario: Scenario, at_start: Mapping[str, float], constants: Mapping[str, float]
) -> None:
    model = scenario.model
    if model.disease_free:
        at_start = evaluated(
            model.definitions, {**dict.fromkeys(model.compartments, 0.0), **at_start}
        )
    amounts = [("costs.per_count", tr("a price"), scenario.costs.per_count)]
    if model.flows:
        amounts.append(("initial", tr("a starting value"), scenario.initial))
        amounts.append(("model.disease_free", tr("a value"), model.disease_free or {}))
    for section, what, expressions in amounts:
        for name, expression in expressions.items():
            if is_negative(expression, at_start):
                value = value_of(expression, at_start)
                sources = reached_from(expression.names, scenario.parameters)
                negative = [p for p in scenario.parameters if p in sources and at_start[p] < 0]
                raise scenario.error(
                    f"parameters.{negative[0]}" if negative else f"{section}.{name}",
                    tr(
                        "expected {what} of 0 or more for {name}, not {value:g}{inputs}.",
                        what=what,
                        name=name,
                        value=value,
                        inputs=showing(expression.names.union(negative), at_start),
                    ),
                )
    for name, price in scenario.costs.per_count.items():
        if seasonal := sorted(name for name in price.names if name not in constants):
            raise scenario.error(
                f"costs.per_count.{name}",
                tr(
                    "expected one price for the whole plan, but '{name}' changes with t. A price "
                    "that changes can stand in costs.illness, times the flow's rate.",
                    name=seasonal[0],
                ),
            )
    for name in model.infected:
        if model.disease_free and value_of(model.disease_free[name], at_start) != 0:
            problem = tr(
                "{name} is infected, so it is 0 in the disease-free state. Leave it out.", name=name
            )
            raise scenario.error(f"model.disease_free.{name}", problem)


def _check_raised_controls(scenario: Scenario) -> None:
    for control in scenario.controls:
        if control.name not in scenario.memory.raised:
            continue
        levels = {f"controls.{control.name}.min": control.minimum}
        for label, held in scenario.compare.items():
            levels[f"compare.{label}.{control.name}"] = held.get(control.name, 0.0)
        for key, level in levels.items():
            if level < 0:
                problem = tr(
                    "{name} is raised to the order, so it cannot be negative. Expected 0 or more, "
                    "not {level:g}.",
                    name=control.name,
                    level=level,
                )
                raise scenario.error(key, problem)
