"""R0 through the time planned, and the thresholds where it is highest, as a key of a result."""

from __future__ import annotations

from dataclasses import asdict
from typing import cast

import numpy as np

from controlplan.analysis.interventions import Interventions
from controlplan.analysis.thresholds import Threshold, thresholds
from controlplan.planning.lasting import first_ahead
from controlplan.planning.problem import Problem
from controlplan.results.analyze import Season
from controlplan.results.optimize import ThresholdLevel, ThresholdWork

_SAME = 1e-6


def season_record(problem: Problem, at_time_zero: float) -> Season | None:
    """`None` where R0 stays at its value `at_time_zero`."""
    scenario = problem.scenario
    times = np.array(scenario.time.edges[first_ahead(problem) : problem.periods + 1])
    held = Interventions(scenario, time=times)
    numbers = held.reproduction(held.idle)
    course = numbers.per_generation
    if not (np.abs(course - at_time_zero) > _SAME * at_time_zero).any():
        return None
    top = int(np.nanargmax(course))
    found = thresholds(scenario, time=times[top])
    return {
        "time": times.tolist(),
        "course": course.tolist(),
        "highest_at": float(times[top]),
        "R0": float(course[top]),
        "R0_human_to_human": float(numbers.human_to_human[top]),
        "thresholds": {name: e.level if e.within_bounds else None for name, e in found.items()},
        "threshold_levels": [_row(name, each) for name, each in found.items()],
    }


def _row(name: str, threshold: Threshold) -> ThresholdLevel:
    row: ThresholdLevel = {
        "origin": "scenario",
        "control": name,
        "level": threshold.level,
        "within_bounds": threshold.within_bounds,
        "R0": None,
        "ends_transmission": None,
        "spend": None,
        "averted": None,
        "controlled_from": None,
    }
    if threshold.work:
        row["work"] = cast(ThresholdWork, asdict(threshold.work))
    return row
