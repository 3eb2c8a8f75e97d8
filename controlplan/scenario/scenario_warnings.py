"""Warnings: what is allowed in a scenario, but is probably not what its author meant."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from itertools import islice

from controlplan.language.messages import tr
from controlplan.model.expression import ACROSS_PLACES, FUNCTIONS, Expression
from controlplan.model.parsing import excerpt
from controlplan.scenario import sizes
from controlplan.scenario.hints import about, nearest_name
from controlplan.scenario.names import Vocabulary, reached_from
from controlplan.scenario.programme_checks import programme_warnings
from controlplan.scenario.scenario import Scenario, name_and_place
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
    yield from islice(_levels_out_of_bounds(scenario), sizes.MAX_WARNINGS)
    yield from islice(_ranges_below_zero(scenario, constants), sizes.MAX_WARNINGS)
    yield from islice(_stale_draws(scenario), sizes.MAX_WARNINGS)
    yield from programme_warnings(written)
    yield from _totals_summed_again(written, scenario)
    if (discount := scenario.costs.discount) >= 1:
        yield about(
            "costs.discount",
            tr(
                "{given:g} means {percent:g}% a year. For {given:g}%, write {share:g}.",
                given=discount,
                percent=100 * discount,
                share=discount / 100,
            ),
        )


def _unused(scenario: Scenario, names: Vocabulary) -> Iterator[str]:
    model = scenario.model
    unused = [("parameters", name) for name in sorted(scenario.parameters.keys() - names.used)]
    unused += [("series", name) for name in sorted(set(names.of_kind("series")) - names.used)]
    unused += [("model.definitions", n) for n in sorted(model.definitions.keys() - names.used)]
    known = names.used.union(model.compartments, model.controls) - {"t"}
    for section, name in unused[: sizes.MAX_WARNINGS]:
        hint = nearest_name(name, known) or tr("Remove it, or check its spelling.")
        yield about(
            f"{section}.{name}",
            tr("nothing uses '{name}', so it has no effect. {hint}", name=name, hint=hint),
        )
    if rest := unused[sizes.MAX_WARNINGS :]:
        yield tr("Nothing uses these either: {names}.", names=", ".join(name for _, name in rest))
    in_rates = {name for rate in model.equations.values() for name in rate.names}
    acting = reached_from(in_rates, model.definitions)
    for control in scenario.controls:
        if control.name not in acting and not control.programme:
            yield about(
                f"controls.{control.name}",
                tr("none of the model's rates uses '{name}'.", name=control.name),
            )
    ends = {end for flow in model.flows for end in (flow.source, flow.target)}
    for name in model.compartments if model.flows else ():
        if name not in ends:
            yield about(
                "model.compartments",
                tr("no flow enters or leaves '{name}', so it never changes.", name=name),
            )


def _calls_or_products(names: Vocabulary) -> Iterator[str]:
    """Papers leave out `*`, so `gamma (A + I)` may be copied from one as a product."""
    for name in (*FUNCTIONS, *ACROSS_PLACES):
        for key, expression in sorted(names.expressions.items()) if name in names.kinds else ():
            if re.search(rf"\b{name}\s*\(", expression.text):
                yield about(
                    key,
                    tr(
                        "{name}(…) is read as the function, not as the name given at {declared}. "
                        "To multiply, write {name} * (…).",
                        name=name,
                        declared=names.declared_at[name],
                    ),
                )


def _unsteady_disease_free(scenario: Scenario) -> Iterator[str]:
    """A stated number of mosquitoes that ignores spraying gives too high a threshold, unseen."""
    model = scenario.model
    if model.disease_free is None:
        return
    in_infections = {name for rate in model.new_infections.values() for name in rate.names}
    behind_r0 = reached_from(in_infections, model.definitions).difference(model.infected)
    parameters = parameters_at(scenario)
    imported: dict[str | None, list[Expression]] = {}  # R0 is that of a place without imports.
    infected = set(model.infected)
    for flow in (each for each in model.flows if each.target in infected):
        imported.setdefault(flow.source, []).append(flow.rate)
    trials: dict[str, dict[str, float]] = {tr("with controls idle"): {}}
    for name, copies in controls_by_name(scenario).items():
        highest = {c.name: c.maximum if math.isfinite(c.maximum) else c.idle + 1 for c in copies}
        trials[tr("with {name} at {level:g}", name=name, level=max(highest.values()))] = highest
    for when, levels in trials.items():
        empty = dict.fromkeys(model.compartments, 0.0) | idle_levels(scenario) | levels
        inputs = model_scope(scenario, parameters, empty)
        state = {name: value_of(value, inputs) for name, value in model.disease_free.items()}
        scope = model_scope(scenario, parameters, empty | state)
        for name in sorted(behind_r0.intersection(model.compartments)):
            rate = model.equations[name]
            change = value_of(rate, scope) + sum(value_of(r, scope) for r in imported.get(name, ()))
            if name in behind_r0 and abs(change) > _STEADY * magnitude_of(rate, scope):
                behind_r0.difference_update(scenario.named_everywhere(name_and_place(name)[0]))
                yield about(
                    f"model.disease_free.{name_and_place(name)[0]}",
                    tr(
                        "{when}, {name} does not stay at {level:g}, but R0 and the thresholds "
                        "assume that it does. Give the level at which it settles; the expression "
                        "may use controls.",
                        when=when,
                        name=name,
                        level=state[name],
                    ),
                )


def _totals_summed_again(written: Scenario, scenario: Scenario) -> Iterator[str]:
    for key in ("illness", "final") if len(scenario.places) > 1 else ():
        first, second = (getattr(place.costs, key) for place in scenario.places[:2])
        if "total" in getattr(written.costs, key).functions and first == second:
            problem = tr(
                "costs are summed over places, so this total counts once for every place. To "
                "count it once, remove total()."
            )
            yield about(f"costs.{key}", problem)


def _garbled_text(scenario: Scenario) -> Iterator[str]:
    """Any bytes pass for Windows-1252, so another code page shows only in the text."""
    model = scenario.model
    texts = [scenario.name, scenario.costs.currency, model.name, model.source, *scenario.notes]
    texts += [place.name for place in scenario.places]
    texts += [*sorted(scenario.compare), *model.descriptions.values()]
    if garbled := next(filter(_GARBLED.search, texts), None):
        yield tr(
            "The text {text} looks garbled. Save the file as UTF-8, and check it.",
            text=excerpt(garbled),
        )


def _levels_out_of_bounds(scenario: Scenario) -> Iterator[str]:
    for label, levels in sorted(scenario.compare.items()):
        for control in scenario.controls:
            level = levels.get(control.name, control.idle)
            if not control.minimum <= level <= control.maximum:
                yield about(
                    f"compare.{label}",
                    tr(
                        "{name} at {level:g} is outside its bounds ({low:g} to {high:g}), so this "
                        "alternative is shown but is not feasible.",
                        name=control.name,
                        level=level,
                        low=control.minimum,
                        high=control.maximum,
                    ),
                )


def _ranges_below_zero(scenario: Scenario, constants: Mapping[str, float]) -> Iterator[str]:
    for name, distribution in scenario.uncertain.items() if scenario.model.flows else ():
        given = distribution.arguments
        lowest = given.get("low", 0.0)
        if distribution.name == "normal":
            lowest = max(given["mean"] - _TAIL * given["sd"], given.get("low", -math.inf))
        if lowest < 0 < constants.get(name, 0.0):
            yield about(
                f"uncertain.{name}",
                tr(
                    "some draws will be negative. If it is a rate or an amount, give it a low of "
                    "0 or more."
                ),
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
            yield about(
                f"fit.draws.{name}",
                tr(
                    "{name} is {value:g} here, but {low:g} to {high:g} in the fit's draws, which "
                    "--samples uses in its place. Fit again, or remove them.",
                    name=name,
                    value=values[name],
                    low=low,
                    high=high,
                ),
            )
