"""The levels at which R0 is 1, each held from the start, as the keys of a result."""

from __future__ import annotations

from dataclasses import asdict
from typing import cast

import numpy as np

from controlplan.analysis.reproduction_number import why_no_reproduction_number
from controlplan.analysis.thresholds import thresholds
from controlplan.commands.plan_record import effective_reproduction, reproduction_numbers
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.lasting import averted
from controlplan.planning.problem import Problem
from controlplan.results.optimize import HeldLevel, ThresholdLevel, Thresholds, ThresholdWork
from controlplan.scenario.scenario import name_and_place

_FAR = 5
"""A published level is not priced beyond so many times the range that the scenario allows."""


def thresholds_record(no_action: Evaluation) -> Thresholds:
    problem, scenario = no_action.problem, no_action.problem.scenario
    bare = [name_and_place(name)[0] for name in problem.controls]
    if why_no_reproduction_number(scenario):
        return {"thresholds": dict.fromkeys(bare), "threshold_levels": []}
    found = thresholds(scenario, problem.outbreak.values)
    rows: list[ThresholdLevel] = []
    for name, threshold in found.items():
        # Work beyond reach would be wasted, so its simulation would be of another cover.
        simulated = threshold.work is None or threshold.work.obstacle != "reach"
        row: ThresholdLevel = {
            "origin": "scenario",
            "control": name,
            "level": threshold.level,
            **_held(no_action, threshold.levels if simulated else None),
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
                levels = np.where(np.array(bare) == name, each.level, problem.idle)
                far = _is_far_outside(problem, levels)
                rows.append(
                    {
                        "origin": "published",
                        "statement": each.statement,
                        "control": name,
                        "level": each.level,
                        **_held(no_action, levels, priced=not far),
                        "far_outside": far,
                    }
                )
    within = {name: each.level if each.within_bounds else None for name, each in found.items()}
    return {"thresholds": within, "threshold_levels": rows}


def _is_far_outside(problem: Problem, levels: Array) -> bool:
    return bool((levels - problem.idle > _FAR * (problem.highest - problem.idle)).any())


def _held(no_action: Evaluation, levels: Array | None, priced: bool = True) -> HeldLevel:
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
    plan, number = problem.held(levels), reproduction_numbers(problem, levels)["R0"]
    row["within_bounds"], row["R0"] = problem.allows(plan), number
    row["ends_transmission"] = None if number is None or np.isnan(number) else number <= 1 + 1e-8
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
