"""From a programme's keys to a column of the plan, with the most work that it could ever take."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from controlplan.errors import suggestion
from controlplan.language.messages import tr
from controlplan.model.expression import Expression, Operation
from controlplan.model.model import Model
from controlplan.scenario.names import OF_PARAMETERS, OF_TIME, Vocabulary
from controlplan.scenario.scenario import Control, Programme, Scenario, Time
from controlplan.scenario.schema import ProgrammeKeys, ScenarioKeys
from controlplan.scenario.values import value_of

CONSTANT_KEYS = ("target", "unit_cost", "reachable", "covered", "half_life", "capacity")


def build_programme(
    name: str,
    keys: ScenarioKeys,
    sources: Mapping[str, str],
    model: Model,
    time: Time,
    names: Vocabulary,
) -> Control:
    """Its maximum is set by `most_work`, once the parameters have values."""
    given, key, error = keys.programmes[name], f"programmes.{name}", names.locations.error
    if keys.memory.raise_to_order:
        raise error(
            "memory.raise_to_order",
            tr("programmes cannot be used with raise_to_order. Use memory.time_scale instead."),
        )
    # The library's need for workers limits nothing until the scenario says how many there are.
    uses = {r: n for r, n in given.uses.items() if r in keys.resources or "uses" not in sources}
    programme = Programme(
        unit=given.unit,
        **{each: getattr(given, each) for each in CONSTANT_KEYS},
        lead_time=time.plan_from + given.lead_time,
        delay=given.delay,
        uses=dict(sorted(uses.items())),
        cuts=dict(sorted(given.cuts.items())),
        adds=dict(sorted(given.adds.items())),
        description=given.description,
        sources=sources,
    )
    if "population" in given.target.names and "population" not in names.kinds and given.library:
        problem = tr(
            "the library's programmes are sized by the parameter 'population'. Add it under "
            "parameters, or give this programme a target."
        )
        raise error(key, problem)
    for part, expression in constant_parts(programme):
        names.check(expression, OF_PARAMETERS, f"{key}.{part}")
    for resource in sorted(uses.keys() - keys.resources.keys()):
        problem = tr(
            "there is no resource '{name}'. {nearest} If it is new, give its amount under "
            "resources.",
            name=resource,
            nearest=suggestion(resource, keys.resources),
        )
        raise error(f"{key}.uses.{resource}", problem)
    _check_effects(given, key, model, names)
    _check_lead_time(given, key, time, names)
    price = given.unit_cost
    cost = Expression(f"({price.text}) * {name}", Operation("*", (price.tree, name)))
    return Control(name, 0.0, math.inf, cost, programme=programme)


def constant_parts(programme: Programme) -> Iterator[tuple[str, Expression]]:
    """Each expression that may not change with time, by its key within the programme."""
    for part in CONSTANT_KEYS:
        if (expression := getattr(programme, part)) is not None:
            yield part, expression
    for resource, amount in programme.uses.items():
        yield f"uses.{resource}", amount


def most_work(programme: Programme, scenario: Scenario, constants: Mapping[str, float]) -> float:
    """The least of capacity, each resource, and what covers all that is reachable in a period."""

    def value(expression: Expression) -> float:
        return value_of(expression, constants)

    time = scenario.time
    span = time.horizon - (time.periods - 1) * time.period  # The last period is the shortest.
    if programme.half_life:
        decay = math.log(2) / value(programme.half_life)
        span = -math.expm1(-decay * span) / decay
    caps = [value(programme.reachable) * value(programme.target) / span]
    if programme.capacity:
        caps.append(value(programme.capacity))
    for resource, amount in programme.uses.items():
        if value(amount) > 0:
            caps.append(value(scenario.resources[resource]) / value(amount))
    return min(caps)


def _check_effects(given: ProgrammeKeys, key: str, model: Model, names: Vocabulary) -> None:
    if not given.cuts and not given.adds:
        problem = tr(
            "this programme has no effect. Give it 'cuts' or 'adds': a parameter or control of "
            "the model, and the effect's size at full cover."
        )
        raise names.locations.error(key, problem)
    open_to_effects = model.names_in_rates().intersection(
        names.of_kind("parameter", "control", "series")
    )
    for section, effects in (("cuts", given.cuts), ("adds", given.adds)):
        for name, size in sorted(effects.items()):
            if name not in open_to_effects:
                problem = tr(
                    "'{name}' is not a parameter or control in the model's equations, so the "
                    "programme would change nothing. {nearest}",
                    name=name,
                    nearest=suggestion(name, open_to_effects),
                )
                if given.library:
                    problem = tr(
                        "{problem} The library is made for zika-seair-sei and dengue-larvae: for "
                        "another model, give cuts and adds of your own, or null.",
                        problem=problem,
                    )
                raise names.locations.error(f"{key}.{section}.{name}", problem)
            names.check(size, OF_TIME, f"{key}.{section}.{name}")


def _check_lead_time(given: ProgrammeKeys, key: str, time: Time, names: Vocabulary) -> None:
    last_start = (time.periods - 1) * time.period - time.plan_from
    if given.lead_time > last_start + 1e-9 * time.period:
        problem = tr(
            "no work could be done: the lead time is {lead_time:g}, and the last period starts "
            "{start:g} after the plan does. Shorten the lead time, lengthen time.horizon, or "
            "remove the programme.",
            lead_time=given.lead_time,
            start=last_start,
        )
        raise names.locations.error(f"{key}.lead_time", problem)
