"""The outbreak under a plan of the user's own."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from controlplan.commands.common import record
from controlplan.commands.level_checks import (
    bound_warnings,
    broken_limit_warnings,
    from_lead_times,
    refuse_negative,
)
from controlplan.commands.plan_file import given_plan
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.commands.scheme_record import SchemeEvaluation, chosen_scheme
from controlplan.dynamics.mesh import Mesh
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.simulate import SimulateRecord
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario, name_and_place

if TYPE_CHECKING:
    import pandas as pd


@public
def simulate(
    scenario: Scenario,
    *,
    hold: Mapping[str, float] | None = None,
    plan: str | os.PathLike[str] | pd.DataFrame | None = None,
    scheme: str | None = None,
    step: float | None = None,
    language: str | None = None,
) -> Result:
    """Simulate and cost a plan. Controls that neither `hold` nor `plan` sets are idle.

    `hold` maps controls and programmes to constant levels; a bare name means every place. It
    overrides `plan`: a file like `plan.csv` or `work-orders.csv`, or a frame like `result.plan`.

    `scheme` is `euler`, `abm` or `ab-euler`: a published scheme with a fixed `step`, in place of
    the checked solver. Where it is unstable or goes negative, `NoPlanError` is raised.
    """
    scenario = load(scenario)
    fixed_step = chosen_scheme(scenario, scheme, step)
    problem = Problem(scenario)
    held = _held(problem, hold or {})
    given = None if plan is None else given_plan(scenario, plan, held=held)
    levels, warnings = _levels(problem, held, given.levels if given else {})
    evaluation = evaluate(problem, levels, Mesh.of(scenario.time.edges).halved)
    if fixed_step:
        evaluation = SchemeEvaluation(evaluation, *fixed_step)
        warnings += evaluation.warnings
    warnings = [*(given.warnings if given else ()), *warnings]
    warnings += [*broken_limit_warnings(evaluation), *plan_warnings(evaluation)]
    options = {"hold": hold, "scheme": scheme, "step": step}
    data: SimulateRecord = {
        **record("simulate", scenario, options=options, warnings=warnings),
        **plan_record(evaluation, improve_orders=False),
    }
    if isinstance(evaluation, SchemeEvaluation):
        data["scheme"] = evaluation.description
    return Result(data)


def _held(problem: Problem, hold: Mapping[str, float]) -> dict[str, float]:
    """Under the controls' full names. A place's own level overrides one for all places."""
    held: dict[str, float] = {}
    for name, level in sorted(hold.items(), key=lambda item: "[" in str(item[0])):
        place, meant = Location(key=f"--hold {name}"), problem.scenario.named_everywhere(str(name))
        if not set(meant) <= set(problem.controls):
            known = [*(name_and_place(each)[0] for each in problem.controls), *problem.controls]
            words = tr(
                "the scenario sets no control '{name}'. {nearest}",
                name=str(name),
                nearest=suggestion(str(name), dict.fromkeys(known)),
            )
            raise InputError(words, place)
        if not isinstance(level, Real) or not math.isfinite(level):
            raise InputError(tr("expected a finite number, not {given}.", given=repr(level)), place)
        held |= dict.fromkeys(meant, level)
    return held


def _levels(
    problem: Problem, held: Mapping[str, float], planned: Mapping[str, Array]
) -> tuple[Array, list[str]]:
    levels, warnings = np.tile(problem.levels_from(held), (problem.periods, 1)).astype(float), []
    for name, column in planned.items():
        if name not in held:
            levels[: len(column), problem.controls.index(name)] = column
        if len(column) < problem.periods:
            warnings.append(
                tr(
                    "The plan covers {covered} of the {periods} periods. Its controls are idle in "
                    "the rest.",
                    covered=len(column),
                    periods=problem.periods,
                )
            )
    refuse_negative(problem, levels)
    levels, early = from_lead_times(problem, levels)
    return levels, [*warnings, *early, *bound_warnings(problem, levels)]
