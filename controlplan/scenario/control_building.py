"""The columns of a plan: controls and programmes, with their bounds and campaigns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from controlplan.language.messages import tr
from controlplan.model.model import Model
from controlplan.scenario.names import OF_STATE, Vocabulary
from controlplan.scenario.programme_building import build_programme, most_work
from controlplan.scenario.programme_library import sources_of
from controlplan.scenario.scenario import Campaign, Control, Scenario, Time, name_and_place
from controlplan.scenario.schema import CampaignKeys, ControlKeys, ScenarioKeys


def build_controls(
    keys: ScenarioKeys, document: Mapping[str, Any], model: Model, time: Time, names: Vocabulary
) -> tuple[Control, ...]:
    controls = [_control(n, keys.controls[n], names) for n in model.controls if n in keys.controls]
    for name, given in sorted(keys.programmes.items()):
        programme = build_programme(name, keys, sources_of(document, name), model, time, names)
        _check_levels(given.campaign, 0.0, math.inf, f"programmes.{name}", names)
        controls.append(replace(programme, campaign=_campaign(given.campaign)))
    return tuple(controls)


def with_final_bounds(scenario: Scenario, constants: Mapping[str, float]) -> Scenario:
    """Each programme gets its maximum, and each place the campaign levels that it can reach."""
    controls = [
        replace(each, maximum=most_work(each.programme, scenario, constants))
        if each.programme
        else each
        for each in scenario.controls
    ]
    highest: dict[str, float] = {}
    for control in controls:
        name = name_and_place(control.name)[0]
        highest[name] = max(highest.get(name, -math.inf), control.maximum)
    for n, control in enumerate(controls):
        if not control.campaign or not control.campaign.levels:
            continue
        name, levels = name_and_place(control.name)[0], control.campaign.levels
        if control.programme and levels[-1] > highest[name] * (1 + 1e-9):
            problem = tr(
                "{level:g} is more than the {most:g} units per unit time that capacity, resources "
                "and the reachable cover allow. Lower the level.",
                level=levels[-1],
                most=highest[name],
            )
            raise scenario.error(f"programmes.{name}.campaign.levels", problem)
        within = {min(max(level, control.minimum), control.maximum) for level in levels}
        campaign = replace(control.campaign, levels=tuple(sorted(within)))
        controls[n] = replace(control, campaign=campaign)
    return replace(scenario, controls=tuple(controls))


def why_not_bounds(low: float, high: float) -> str | None:
    if low == math.inf or high == -math.inf:
        return tr("only min can be -.inf, and only max can be .inf.")
    if low > high:
        return tr(
            "min ({low:g}) is above max ({high:g}). Lower min or raise max.", low=low, high=high
        )
    return None


def _control(name: str, keys: ControlKeys, names: Vocabulary) -> Control:
    key = f"controls.{name}"
    if problem := why_not_bounds(keys.min, keys.max):
        end = (
            "" if keys.min == math.inf or keys.max == -math.inf else ".min" if keys.min else ".max"
        )
        raise names.locations.error(key + end, problem)
    _check_levels(keys.campaign, keys.min, keys.max, key, names)
    cost = names.check(keys.cost, OF_STATE, f"{key}.cost")
    return Control(name, keys.min, keys.max, cost, _campaign(keys.campaign))


def _check_levels(
    rules: CampaignKeys | None, low: float, high: float, key: str, names: Vocabulary
) -> None:
    for n, level in enumerate(rules.levels if rules else ()):
        if not low <= level <= high:
            problem = tr(
                "expected a level from min ({low:g}) to max ({high:g}), not {level:g}.",
                low=low,
                high=high,
                level=level,
            )
            raise names.locations.error(f"{key}.campaign.levels.{n}", problem)


def _campaign(rules: CampaignKeys | None) -> Campaign | None:
    if rules is None:
        return None
    return Campaign(
        tuple(sorted(set(rules.levels))),
        max(rules.min_run, 1),
        max(rules.min_rest, 1),
        rules.max_starts,
        rules.start_cost,
    )
