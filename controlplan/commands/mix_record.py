"""The cheapest constant mixes that stop transmission, as the keys of a result."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from controlplan.analysis.cheapest_mix import cheapest_mix
from controlplan.analysis.reproduction_number import basic_reproduction, reproduction_at
from controlplan.dynamics.march import UnsolvedElement, march
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.problem import Problem
from controlplan.planning.rebound import averted


def mix_record(no_action: Evaluation) -> dict[str, Any]:
    """One mix for R0, and one for R_e at the start.

    They differ where a control acts by changing the infection-free state, which can take decades.
    """
    problem, outbreak = no_action.problem, no_action.problem.outbreak

    def in_the_long_run(levels: Array) -> Array:
        return basic_reproduction(problem.scenario, levels).per_generation

    def at_the_start(levels: Array) -> Array:
        system, inputs = outbreak.system, outbreak.inputs
        forcing = system.forcing_for(levels, inputs)
        return reproduction_at(system, outbreak.start, forcing, [0.0], inputs).per_generation

    def row(number: Callable[[Array], Array]) -> dict[str, Any] | None:
        with np.errstate(all="ignore"):
            levels = cheapest_mix(problem.scenario.controls, number, _spend_of(no_action))
        if levels is None:
            return None
        held = evaluate(problem, problem.held(levels))
        return {
            "levels": dict(zip(problem.controls, levels, strict=True)),
            "R0": in_the_long_run(levels),
            "R_e_at_start": at_the_start(levels),
            "spend": held.spend,
            "burden": held.burden,
            "counts": held.counts,
            "averted": averted(held, no_action),
        }

    return {"cheapest_mix": row(in_the_long_run), "cheapest_mix_at_start": row(at_the_start)}


def _spend_of(no_action: Evaluation) -> Callable[[Array], float]:
    """The undiscounted cost of holding levels to the horizon."""
    problem, run = no_action.problem, no_action.run
    follows_state = _prices_follow_the_state(problem)

    def spend(levels: Array) -> float:
        forcing = problem.outbreak.forcing(problem.held(levels), run.mesh.periods)
        try:
            if not follows_state:
                total = CostTotals(problem, replace(run, forcing=forcing)).spend
            else:
                # One mesh for all levels keeps the price smooth.
                total = CostTotals(problem, march(problem.outbreak, run.weights, forcing)).spend
        except UnsolvedElement:
            try:
                total = evaluate(problem, problem.held(levels)).spend
            except ControlplanError:
                return math.inf
        return total if math.isfinite(total) else math.inf

    return spend


def _prices_follow_the_state(problem: Problem) -> bool:
    model = problem.scenario.model
    changing = {*model.compartments, *model.counts, *model.definitions, "R_e"}
    return any(control.cost.names & changing for control in problem.scenario.controls)
