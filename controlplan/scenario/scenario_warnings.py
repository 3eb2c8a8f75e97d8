"""Warnings: what is allowed in a scenario, but is probably not what its author meant."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping

from controlplan.errors import suggestion
from controlplan.model.expression import FUNCTIONS
from controlplan.model.parsing import excerpt
from controlplan.scenario.names import Vocabulary, reached_from
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.values import (
    controls_by_name,
    evaluated,
    idle_levels,
    magnitude_of,
    model_scope,
    moment,
    parameters_at,
    value_of,
)

_GARBLED = re.compile("Ã[¡-¿]|[¡-ÿ‚ƒ„†‡ˆ‰‹•˜›]{4}")
_MOST_UNUSED = 20
_STEADY = 1e-3  # Of the flows through a compartment: room for a rounded figure.
_TAIL = 4.0  # Standard deviations: beyond them lies 1 draw in 30,000.


def scenario_warnings(
    written: Scenario, scenario: Scenario, names: Vocabulary, constants: Mapping[str, float]
) -> Iterator[str]:
    """`written` is the scenario before its places are expanded."""
    yield from _unused(written, names)
    yield from _calls_or_products(names)
    yield from _unsteady_disease_free(scenario)
    yield from _garbled_text(scenario)
    yield from _levels_out_of_bounds(scenario)
    yield from _ranges_below_zero(scenario, constants)
    yield from _stale_draws(scenario)
    if (discount := scenario.costs.discount) >= 1:
        yield (
            f"costs.discount: {discount:g} means {100 * discount:g}% a year. "
            f"For {discount:g}%, write {discount / 100:g}."
        )


def _unused(scenario: Scenario, names: Vocabulary) -> Iterator[str]:
    model = scenario.model
    unused = [("parameters", name) for name in sorted(scenario.parameters.keys() - names.used)]
    unused += [("series", name) for name in sorted(set(names.of_kind("series")) - names.used)]
    unused += [("model.definitions", n) for n in sorted(model.definitions.keys() - names.used)]
    known = names.used.union(model.compartments, model.controls) - {"t"}
    for section, name in unused[:_MOST_UNUSED]:
        nearest = suggestion(name, known)
        hint = nearest if nearest.endswith("?") else "Remove it, or check its spelling."
        yield f"{section}.{name}: nothing uses '{name}', so it has no effect. {hint}"
    if rest := unused[_MOST_UNUSED:]:
        yield f"Nothing uses these either: {', '.join(name for _, name in rest)}."
    in_rates = {name for rate in model.equations.values() for name in rate.names}
    acting = reached_from(in_rates, model.definitions)
    for control in scenario.controls:
        if control.name not in acting and not control.programme:
            yield f"controls.{control.name}: none of the model's rates uses '{control.name}'."
    ends = {end for flow in model.flows for end in (flow.source, flow.target)}
    for name in model.compartments if model.flows else ():
        if name not in ends:
            yield f"model.compartments: no flow enters or leaves '{name}', so it never changes."


def _calls_or_products(names: Vocabulary) -> Iterator[str]:
    """Papers leave out `*`, so `gamma (A + I)` may be copied from one as a product."""
    for name in FUNCTIONS:
        for key, expression in sorted(names.expressions.items()) if name in names.kinds else ():
            if re.search(rf"\b{name}\s*\(", expression.text):
                yield (
                    f"{key}: {name}(…) is read as the function, not as the {names.kinds[name]} "
                    f"of that name. To multiply, write {name} * (…)."
                )


def _unsteady_disease_free(scenario: Scenario) -> Iterator[str]:
    """A stated number of mosquitoes that ignores spraying gives too high a threshold, unseen."""
    model = scenario.model
    if model.disease_free is None:
        return
    in_infections = {name for rate in model.new_infections.values() for name in rate.names}
    behind_r0 = reached_from(in_infections, model.definitions).difference(model.infected)
    parameters = parameters_at(scenario)
    trials: dict[str, dict[str, float]] = {"with controls idle": {}}
    for name, copies in controls_by_name(scenario).items():
        highest = {c.name: c.maximum if math.isfinite(c.maximum) else c.idle + 1 for c in copies}
        trials[f"with {name} at {max(highest.values()):g}"] = highest
    for when, levels in trials.items():
        empty = dict.fromkeys(model.compartments, 0.0) | idle_levels(scenario) | levels
        inputs = model_scope(scenario, parameters, empty)
        state = {name: value_of(value, inputs) for name, value in model.disease_free.items()}
        scope = model_scope(scenario, parameters, empty | state)
        for name in sorted(behind_r0.intersection(model.compartments)):
            rate = model.equations[name]
            if abs(value_of(rate, scope)) > _STEADY * magnitude_of(rate, scope):
                behind_r0.remove(name)
                yield (
                    f"model.disease_free.{name}: {when}, {name} does not stay at {state[name]:g}, "
                    "but R0 and the thresholds assume that it does. Give the level at which it "
                    "settles; the expression may use controls."
                )


def _garbled_text(scenario: Scenario) -> Iterator[str]:
    """Any bytes pass for Windows-1252, so another code page shows only in the text."""
    model = scenario.model
    texts = [scenario.name, scenario.costs.currency, model.name, model.source, *scenario.notes]
    texts += [*sorted(scenario.compare), *model.descriptions.values()]
    if garbled := next(filter(_GARBLED.search, texts), None):
        yield f"The text {excerpt(garbled)} looks garbled. Save the file as UTF-8, and check it."


def _levels_out_of_bounds(scenario: Scenario) -> Iterator[str]:
    for label, levels in sorted(scenario.compare.items()):
        for control in scenario.controls:
            level = levels.get(control.name, control.idle)
            if not control.minimum <= level <= control.maximum:
                yield (
                    f"compare.{label}: {control.name} at {level:g} is outside its bounds "
                    f"({control.minimum:g} to {control.maximum:g}), so this programme is shown "
                    "but is not feasible."
                )


def _ranges_below_zero(scenario: Scenario, constants: Mapping[str, float]) -> Iterator[str]:
    for name, distribution in scenario.uncertain.items() if scenario.model.flows else ():
        given = distribution.arguments
        lowest = given.get("low", 0.0)
        if distribution.name == "normal":
            lowest = max(given["mean"] - _TAIL * given["sd"], given.get("low", -math.inf))
        if lowest < 0 < constants[name]:
            yield (
                f"uncertain.{name}: some draws will be negative. "
                "If it is a rate or an amount, give it a low of 0 or more."
            )


def _stale_draws(scenario: Scenario) -> Iterator[str]:
    if not scenario.fit or not scenario.fit.draws:
        return
    values = evaluated({**scenario.parameters, **scenario.initial}, moment(scenario, 0.0))
    values["order"] = scenario.memory.order
    for name, draws in scenario.fit.draws.items():
        low, high = min(draws), max(draws)
        margin = 1e-3 * max(abs(low), abs(high))  # Room for a rounded figure.
        if not low - margin <= values[name] <= high + margin:
            yield (
                f"fit.draws.{name}: {name} is {values[name]:g} here, but {low:g} to {high:g} in "
                "the fit's draws, which --samples uses in its place. Fit again, or remove them."
            )
