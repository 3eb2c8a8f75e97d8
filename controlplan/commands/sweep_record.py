"""Trajectories swept over any value of a scenario, as the keys of a result."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from controlplan.commands.plan_record import plan_record, reproduction_numbers
from controlplan.errors import InputError, Location, suggestion
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

MOST_VALUES = 1000
_USUAL_ORDERS = (1.0, 0.9, 0.8, 0.7)
_KEPT = ("objective", "burden", "spend", "counts", "peak", "peak_time", "trajectory")


def usual_sweeps(scenario: Scenario) -> dict[str, list[float]]:
    return {"order": sorted({*_USUAL_ORDERS, scenario.memory.order}, reverse=True)}


def checked_sweeps(scenario: Scenario, sweeps: Any) -> dict[str, list[float]]:
    """Refuse a wrong name or value before any work is done."""
    if not isinstance(sweeps, Mapping):
        problem = "expected names with their values, such as {'order': [1, 0.8]}."
        raise InputError(problem, Location(key="--sweep"))
    checked = {}
    for name, given in sweeps.items():
        place = Location(key=f"--sweep {name}")
        values = list(given) if isinstance(given, Iterable) else []
        are_numbers = all(isinstance(value, Real) and math.isfinite(value) for value in values)
        if not are_numbers or not 0 < len(values) <= MOST_VALUES:
            raise InputError(f"expected from 1 to {MOST_VALUES:,} finite numbers.", place)
        checked[str(name)] = [float(value) for value in values]
        for value in (min(values), max(values)):
            try:
                _changed(scenario, str(name), float(value))
            except InputError as error:
                raise InputError(error.problem, place) from None
    return checked


def sweep_record(
    scenario: Scenario, sweeps: Mapping[str, list[float]], workers: int, scheduler: str | None
) -> tuple[list[dict[str, Any]], list[str]]:
    """A row for each run, and warnings. A run that fails has its reason and no numbers."""
    rows: list[dict[str, Any]] = [
        {"name": name, "value": value} for name, values in sweeps.items() for value in values
    ]
    tasks = [row | {"scenario": scenario.document} for row in rows]
    outcomes = run_tasks(
        sweep_once, tasks, workers=workers, scheduler=scheduler, activity="Sweeping"
    )
    warnings = []
    for row, outcome in zip(rows, outcomes, strict=True):
        error = outcome.error
        reason = error.problem if isinstance(error, InputError) else error and str(error)
        row |= (
            dict.fromkeys(("R0", "counts_fade", *_KEPT)) | (outcome.value or {}) | {"error": reason}
        )
        if reason:
            warnings.append(
                f"The run with {row['name']} = {row['value']:g} has no numbers: {reason}"
            )
    return rows, warnings


def sweep_once(task: dict[str, Any]) -> dict[str, Any]:
    scenario, hold = _changed(load(task["scenario"]), task["name"], task["value"])
    problem = Problem(scenario)
    levels = problem.levels_from(hold)
    evaluation = evaluate(problem, problem.held(levels))
    run = plan_record(evaluation)
    return {key: run[key] for key in _KEPT} | {
        "R0": reproduction_numbers(problem, levels)["R0"],
        "counts_fade": any(np.isnan(new).any() for new in run["periods"]["new"].values()),
    }


def _changed(scenario: Scenario, name: str, value: float) -> tuple[Scenario, dict[str, float]]:
    """The scenario with `name` at `value`, and the control to hold."""
    controls = {control.name: control for control in scenario.controls}
    if name in controls:
        if value < 0 <= controls[name].minimum:
            raise InputError(f"expected levels of 0 or more, not {value:g}.")
        return scenario, {name: value}
    keys = {short: f"memory.{short}" for short in ("order", "time_scale")}
    keys |= {each: f"initial.{each}" for each in scenario.model.compartments}
    keys |= {each: f"parameters.{each}" for each in scenario.parameters}
    short = name.removeprefix("parameters.")
    if short not in keys and "." not in short:
        nearest = suggestion(short, [*keys, *controls])
        raise InputError(f"there is no parameter, control or compartment '{short}'. {nearest}")
    return load(scenario, {keys.get(name, name): value}), {}
