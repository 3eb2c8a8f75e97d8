"""The outbreak under a plan of the user's own."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from controlplan.commands.common import record
from controlplan.commands.plan_file import read_plan
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.commands.scheme_record import SchemeEvaluation, chosen_scheme
from controlplan.dynamics.mesh import Mesh
from controlplan.errors import InputError, Location, suggestion
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


def simulate(
    scenario: Scenario,
    *,
    hold: Mapping[str, float] | None = None,
    plan: str | os.PathLike[str] | pd.DataFrame | None = None,
    scheme: str | None = None,
    step: float | None = None,
) -> Result:
    """Simulate and cost a plan. Controls that neither `hold` nor `plan` sets are idle.

    `hold` maps controls to constant levels, and overrides `plan`, which is a file laid out like
    `plan.csv` or a frame like `result.plan`.

    `scheme` is `euler`, `abm` or `ab-euler`: a published scheme with a fixed `step`, in place of
    the checked solver. Where it is unstable or goes negative, `NoPlanError` is raised.
    """
    scenario = load(scenario)
    fixed_step = chosen_scheme(scenario, scheme, step)
    problem = Problem(scenario)
    levels, warnings = _levels(
        problem, hold or {}, {} if plan is None else read_plan(scenario, plan)
    )
    evaluation, further = evaluate(problem, levels, Mesh.of(scenario.time.edges).halved), {}
    if fixed_step:
        evaluation = SchemeEvaluation(evaluation, *fixed_step)
        further["scheme"] = evaluation.description
        warnings += evaluation.warnings
    warnings += [
        f"This plan breaks the limit {each.limit}: it comes to {each.reached:,.7g}."
        for each in evaluation.limit_statuses
        if not each.kept
    ]
    warnings += plan_warnings(evaluation)
    options = {"hold": hold, "scheme": scheme, "step": step}
    shared = record("simulate", scenario, options=options, warnings=warnings)
    return Result(plan_record(evaluation) | further | shared)


def _levels(
    problem: Problem, hold: Mapping[str, float], planned: Mapping[str, Array]
) -> tuple[Array, list[str]]:
    for name, level in hold.items():
        place = Location(key=f"--hold {name}")
        if name not in problem.controls:
            nearest = suggestion(str(name), problem.controls)
            raise InputError(f"the scenario sets no control '{name}'. {nearest}", place)
        if not isinstance(level, Real) or not math.isfinite(level):
            raise InputError(f"expected a finite number, not {level!r}.", place)
    levels, warnings = problem.held(problem.levels_from(hold)), []
    for name, column in planned.items():
        if name not in hold:
            levels[: len(column), problem.controls.index(name)] = column
        if len(column) < problem.periods:
            warnings.append(
                f"The plan covers {len(column)} of the {problem.periods} periods. Its controls "
                "are idle in the rest."
            )
    for control, column in zip(problem.scenario.controls, levels.T, strict=True):
        if column.min() < 0 and control.name in problem.scenario.memory.raised:
            problem_text = "a level below 0 cannot be raised to the order. Give 0 or more."
            raise InputError(problem_text, Location(key=control.name))
        if not np.all((control.minimum <= column) & (column <= control.maximum)):
            warnings.append(
                f"{control.name} is set outside its bounds, "
                f"{control.minimum:g} to {control.maximum:g}."
            )
    return levels, warnings
