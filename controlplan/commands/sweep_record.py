"""Trajectories swept over any value of a scenario, as the keys of a result."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, TypedDict

from controlplan.analysis.sensitivity import intervention_names
from controlplan.commands.plan_record import (
    fading_warnings,
    reproduction_numbers,
    totals,
    trajectory,
)
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.results.analyze import SweepRun
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario, name_and_place
from controlplan.uncertainty.failures import reason_for

MOST_VALUES = 1000
_USUAL_ORDERS = (1.0, 0.9, 0.8, 0.7)


class _Task(TypedDict):
    scenario: Mapping[str, Any]
    name: str
    value: float


def usual_sweeps(scenario: Scenario) -> dict[str, list[float]]:
    return {"order": sorted({*_USUAL_ORDERS, scenario.memory.order}, reverse=True)}


def checked_sweeps(scenario: Scenario, sweeps: object) -> dict[str, list[float]]:
    """Refuse a wrong name or value before any work is done."""
    if not isinstance(sweeps, Mapping):
        problem = tr(
            "expected names with their values, such as {example}.", example="{'order': [1, 0.8]}"
        )
        raise InputError(problem, Location(key="--sweep"))
    checked = {}
    for name, given in sweeps.items():
        place = Location(key=f"--sweep {name}")
        values = list(given) if isinstance(given, Iterable) else []
        are_numbers = all(isinstance(value, Real) and math.isfinite(value) for value in values)
        if not are_numbers or not 0 < len(values) <= MOST_VALUES:
            raise InputError(
                tr("expected from 1 to {most:,} finite numbers.", most=MOST_VALUES), place
            )
        checked[str(name)] = [float(value) for value in values]
        for value in (min(values), max(values)):
            try:
                _changed(scenario, str(name), float(value))
            except InputError as error:
                raise InputError(error.problem, place) from None
    return checked


def sweep_record(
    scenario: Scenario, sweeps: Mapping[str, list[float]], workers: int, scheduler: str | None
) -> tuple[list[SweepRun], list[str]]:
    """A row for each run, and warnings. A run that fails has its reason and no numbers."""
    tasks = [
        _Task(scenario=scenario.document, name=name, value=value)
        for name, values in sweeps.items()
        for value in values
    ]
    outcomes = run_tasks(
        sweep_once, tasks, workers=workers, scheduler=scheduler, activity=tr("Sweeping")
    )
    rows = [
        _failed(task, reason_for(outcome.error)) if outcome.error else outcome.value
        for task, outcome in zip(tasks, outcomes, strict=True)
    ]
    warnings = [
        tr(
            "The run with {name} = {value:g} has no numbers: {reason}",
            name=row["name"],
            value=row["value"],
            reason=row["error"],
        )
        for row in rows
        if row["error"]
    ]
    return rows, warnings


def _failed(task: _Task, reason: str) -> SweepRun:
    return SweepRun(
        name=task["name"], value=task["value"], error=reason, R0=None, objective=None, burden=None,
        spend=None, counts=None, counts_fade=None, peak=None, peak_time=None, trajectory=None,
    )  # fmt: skip


def sweep_once(task: _Task) -> SweepRun:
    scenario, hold = _changed(load(task["scenario"]), task["name"], task["value"])
    problem = Problem(scenario)
    levels = problem.levels_from(hold)
    evaluation = evaluate(problem, problem.held(levels))
    figures = totals(evaluation)
    return {
        "name": task["name"],
        "value": task["value"],
        "error": None,
        "R0": reproduction_numbers(problem, levels)["R0"],
        "objective": figures["objective"],
        "burden": figures["burden"],
        "spend": figures["spend"],
        "counts": figures["counts"],
        "counts_fade": bool(fading_warnings(evaluation)),
        "peak": figures["peak"],
        "peak_time": figures["peak_time"],
        "trajectory": trajectory(evaluation),
    }


def _changed(scenario: Scenario, name: str, value: float) -> tuple[Scenario, dict[str, float]]:
    """The scenario with `name` at `value`, and the controls to hold. A bare name is everywhere."""

    def meant_by(full: str) -> tuple[str, str]:
        return full, name_and_place(full)[0]

    if held := [control for control in scenario.controls if name in meant_by(control.name)]:
        if value < 0 <= held[0].minimum:
            raise InputError(tr("expected levels of 0 or more, not {value:g}.", value=value))
        return scenario, {control.name: value for control in held}
    keys = {short: f"memory.{short}" for short in ("order", "time_scale")}
    keys |= {name_and_place(c)[0]: f"initial.{name_and_place(c)[0]}" for c in scenario.initial}
    keys |= {each: f"parameters.{each}" for full in scenario.parameters for each in meant_by(full)}
    short = name.removeprefix("parameters.")
    if short not in keys and "." not in short:
        problem = tr(
            "there is no parameter, control or compartment '{name}'. {nearest}",
            name=short,
            nearest=suggestion(short, [*keys, *intervention_names(scenario)]),
        )
        raise InputError(problem)
    return load(scenario, {keys.get(name, name): value}), {}
