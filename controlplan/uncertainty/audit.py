"""One plan in many draws: each is marched once, and those most likely to be wrong are checked.

A checked simulation costs four times a single march. So a batch is checked from its roughest run
downward, until the mesh has proved fine enough several times in a row.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from controlplan.dynamics.march import ROUGHLY, Run, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import weights_for
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem

Figures = dict[str, Any]
_PASSES_IN_A_ROW = 3
_CLOSE_CALL = 1e-3
"""Nearer to a limit than this share of it, one march cannot say on which side a draw lies."""


def audited_tallies(
    problems: Sequence[Problem], plan: Array, mesh: Mesh, read: Callable[[CostTotals], Figures]
) -> list[Figures | str]:
    """What `read` makes of each problem's tally, or why there is none.

    `read` is given an `Evaluation` where the draw was checked.
    """
    found: dict[int, Figures | str] = {}

    def check(index: int) -> bool:
        """Whether the mesh was fine enough for this draw."""
        try:
            evaluation = evaluate(problems[index], plan, mesh)
        except ControlplanError as error:
            found[index] = getattr(error, "problem", str(error))
            return False
        found[index] = read(evaluation)
        return len(evaluation.mesh) == len(mesh)

    roughness, objectives = {}, {}
    for index, problem in enumerate(problems):
        cost_totals = _marched_once(problem, plan, mesh)
        if cost_totals is None or _is_doubtful(cost_totals):
            check(index)
        else:
            found[index] = read(cost_totals)
            roughness[index], objectives[index] = _roughness(cost_totals.run), cost_totals.objective

    passes, unchecked = 0, sorted(roughness, key=roughness.__getitem__)
    while unchecked and passes < _PASSES_IN_A_ROW:
        passes = passes + 1 if check(unchecked.pop()) else 0
    # If a smoother run fails, roughness is no guide for this model, and nothing is taken on trust.
    extremes = {pick(unchecked, key=objectives.__getitem__) for pick in (min, max) if unchecked}
    if not all(map(check, sorted(extremes))):
        for index in unchecked:
            check(index)
    return [found[index] for index in range(len(problems))]


def _marched_once(problem: Problem, plan: Array, mesh: Mesh) -> CostTotals | None:
    outbreak = problem.outbreak
    weights, forcing = weights_for(outbreak.memory, mesh), outbreak.forcing(plan, mesh.periods)
    try:
        run = march(outbreak, weights, forcing, settled=ROUGHLY)
    except UnsolvedElement:
        return None
    return CostTotals(problem, run)


def _is_doubtful(cost_totals: CostTotals) -> bool:
    run, model = cost_totals.run, cost_totals.problem.scenario.model
    if run.weights.instant:  # Only the full check finds where these derivatives lose their meaning.
        return True
    states = run.at_edges[:, : len(model.compartments)]
    if model.flows and (states < -1e-6 * states.max(axis=0)).any():
        return True
    if not np.isfinite(
        [cost_totals.objective, cost_totals.burden, cost_totals.spend, cost_totals.peak]
    ).all():
        return True
    # A plan that uses its whole budget does so in every draw, and that needs no second look.
    return any(
        not abs(each.slack) > _CLOSE_CALL * each.scale and not (each.kind == "budget" and each.kept)
        for each in cost_totals.limit_statuses
    )


def _roughness(run: Run) -> float:
    """The most that any element leaves unresolved of a state, against that state's peak."""
    unresolved = run.weights.unresolved(run.states).max(axis=0)
    return float((unresolved / (np.abs(run.at_edges).max(axis=0) + 1e-300)).max())
