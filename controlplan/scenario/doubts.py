"""Warnings: what is allowed in a scenario, but is probably not what its author meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from controlplan.errors import suggestion
from controlplan.model.expression import FUNCTIONS
from controlplan.scenario.names import Vocabulary, reached_from
from controlplan.scenario.scenario import Scenario

_MOST_UNUSED = 20
_TAIL = 4.0  # Standard deviations: beyond them lies 1 draw in 30,000.


def doubts(scenario: Scenario, names: Vocabulary, constants: Mapping[str, float]) -> Iterator[str]:
    yield from _unused(scenario, names)
    yield from _calls_or_products(names)
    yield from _levels_out_of_bounds(scenario)
    yield from _ranges_below_zero(scenario, constants)
    if (discount := scenario.costs.discount) >= 1:
        yield (
            f"costs.discount: {discount:g} means {100 * discount:g}% a year. "
            f"For {discount:g}%, write {discount / 100:g}."
        )


def _unused(scenario: Scenario, names: Vocabulary) -> Iterator[str]:
    model = scenario.model
    unused = [("parameters", name) for name in sorted(scenario.parameters.keys() - names.used)]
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
        if control.name not in acting:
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
            lowest = max(given["mean"] - _TAIL * given["sd"], given.get("low", -float("inf")))
        if lowest < 0 < constants[name]:
            yield (
                f"uncertain.{name}: some draws will be negative. "
                "If it is a rate or an amount, give it a low of 0 or more."
            )
