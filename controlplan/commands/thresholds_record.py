"""The levels at which R0 is 1, each held from the start, as the keys of a result."""

from __future__ import annotations

from dataclasses import asdict
from typing import cast

import numpy as np

from controlplan.analysis.reproduction_number import (
    changes_with_time,
    reproduction_under,
    why_no_reproduction_number,
)
from controlplan.analysis.spectral_radius import Reproduction
from controlplan.analysis.thresholds import thresholds
from controlplan.commands.plan_record import effective_reproduction
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.lasting import averted
from controlplan.planning.problem import Problem
from controlplan.results.thresholds import (
    HeldLevel,
    Levels,
    Season,
    ThresholdLevel,
    Thresholds,
    ThresholdWork,
)

_SAME = 1e-6
_FAR = 5
"""A published level is not priced beyond so many times the range that the scenario allows."""


def thresholds_record(no_action: Evaluation) -> Thresholds:
    problem = no_action.problem
    if why_no_reproduction_number(problem.scenario):
        nothing = dict.fromkeys(problem.by_bare_name)
        return {"thresholds": nothing, "threshold_levels": [], "season": None}
    return {**_levels(no_action, 0.0), "season": _season(no_action)}


def _season(no_action: Evaluation) -> Season | None:
    problem = no_action.problem
    if not changes_with_time(problem.scenario):
        return None
    times = no_action.mesh.edges[len(problem.past) : problem.periods + 1]
    found = _reproduction(problem, problem.idle, np.append(0.0, times))
    at_time_zero, course = found.per_generation[0], found.per_generation[1:]
    if not (np.abs(course - at_time_zero) > _SAME * at_time_zero).any():
        return None
    top = int(np.nanargmax(course))
    return {
        "time": times.tolist(),
        "course": course.tolist(),
        "highest_at": float(times[top]),
        "R0": float(course[top]),
        "R0_human_to_human": float(found.human_to_human[1 + top]),
        **_levels(no_action, float(times[top])),
    }


def _reproduction(problem: Problem, levels: Array, time: Array | float) -> Reproduction:
    outbreak = problem.outbreak
    forcing = outbreak.system.forcing_for(levels, outbreak.inputs)
    return reproduction_under(outbreak.system, forcing, outbreak.inputs, outbreak.moments(time))


def _levels(no_action: Evaluation, time: float) -> Levels:
    problem, scenario = no_action.problem, no_action.problem.scenario
    found = thresholds(scenario, problem.outbreak.values, time)
    rows: list[ThresholdLevel] = []
    for name, threshold in found.items():
        # Work beyond reach would be wasted, so its simulation would be of another cover.
        simulated = threshold.work is None or threshold.work.obstacle != "reach"
        row: ThresholdLevel = {
            "origin": "scenario",
            "control": name,
            "level": threshold.level,
            **_held(no_action, threshold.levels if simulated else None, time),
        }
        if threshold.work:
            row["work"] = cast(ThresholdWork, asdict(threshold.work))
            if threshold.level is not None:
                row["within_bounds"] = threshold.within_bounds
                # R0 is at the threshold's cover: the level held for ever may lead beyond it.
                row["R0"] = 1.0 if threshold.level else row["R0"]
                row["ends_transmission"] = True
        rows.append(row)
        for each in scenario.model.published_thresholds:
            if each.control == name:
                levels = problem.levels_from({name: each.level})
                far = _is_far_outside(problem, levels)
                rows.append(
                    {
                        "origin": "published",
                        "statement": each.statement,
                        "control": name,
                        "level": each.level,
                        **_held(no_action, levels, time, priced=not far),
                        "far_outside": far,
                    }
                )
    within = {name: each.level if each.within_bounds else None for name, each in found.items()}
    return {"thresholds": within, "threshold_levels": rows}


def _is_far_outside(problem: Problem, levels: Array) -> bool:
    return bool((levels - problem.idle > _FAR * (problem.highest - problem.idle)).any())


def _held(
    no_action: Evaluation, levels: Array | None, time: float, priced: bool = True
) -> HeldLevel:
    row: HeldLevel = {
        "within_bounds": None,
        "R0": None,
        "ends_transmission": None,
        "spend": None,
        "averted": None,
        "controlled_from": None,
    }
    if levels is None:
        return row
    problem = no_action.problem
    plan, number = problem.held(levels), float(_reproduction(problem, levels, time).per_generation)
    row["within_bounds"], row["R0"] = problem.allows(plan), number
    row["ends_transmission"] = None if np.isnan(number) else number <= 1 + 1e-8
    if not priced:
        return row
    try:
        idle = (levels == problem.idle).all()
        held = no_action if idle else evaluate(problem, plan, no_action.mesh)
    except ControlplanError:  # Far past its bounds, a control may make the model meaningless.
        return row
    row["spend"], row["averted"] = held.spend, averted(held, no_action)
    effective = effective_reproduction(held)
    if effective is not None:
        above = np.flatnonzero(~(effective[: problem.periods] <= 1 + 1e-6))
        first = above[-1] + 1 if len(above) else 0
        row["controlled_from"] = float(held.mesh.edges[first]) if first < problem.periods else None
    return row
