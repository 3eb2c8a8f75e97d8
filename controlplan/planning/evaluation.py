"""A plan simulated on finer and finer meshes, until its costs and limits are accurate."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from controlplan.dynamics.march import Run
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.refinement import TRAJECTORY_TOLERANCE, Refined, refined_run
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.outputs import FINAL, ILLNESS, PEAK
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import name_and_place

COST_TOLERANCE = 4e-5
_PATH_TOLERANCE = 1e-4
_TIE = 1e-7


class Evaluation(CostTotals):
    """The totals of the finer of two runs that agree."""

    def __init__(
        self, problem: Problem, plan: Array, refined: Refined, coarse: CostTotals, negligible: float
    ) -> None:
        self._negligible = 0.0 if problem.scenario.goal.kind == "peak" else negligible
        super().__init__(problem, refined.fine)
        self.plan, self.coarse = plan, coarse
        self.mesh = refined.coarse.mesh
        """The coarser mesh: a good one to start from for a similar plan."""
        self.trajectory_error, self._refined = refined.trajectory_error, refined

    def priced_in(self, problem: Problem) -> Evaluation:
        """The same runs, for a problem that differs only in its budget."""
        coarse = CostTotals(problem, self.coarse.run)
        return Evaluation(problem, self.plan, self._refined, coarse, self._negligible)

    @property
    def objective_error(self) -> float:
        return _change(self.coarse.objective_terms, self.objective_terms, self._negligible)


def evaluate(
    problem: Problem,
    plan: Array,
    mesh: Mesh | None = None,
    near: Run | None = None,
    negligible: float = 0.0,
) -> Evaluation:
    """Simulate `plan`, starting from `mesh`, with the cost good to 1e-4 and the states to 1e-3.

    A burden below `negligible` needs only to be good to 1e-4 of that amount.
    """

    @lru_cache(maxsize=2)
    def cost_totals(run: Run) -> CostTotals:
        return CostTotals(problem, run)

    refined = refined_run(
        problem.outbreak,
        plan,
        mesh,
        lambda a, b: _disagreement(cost_totals(a), cost_totals(b), negligible),
        near,
    )
    return Evaluation(problem, plan, refined, cost_totals(refined.coarse), negligible)


def best_of(evaluations: Iterable[Evaluation]) -> Evaluation:
    """The lowest in rank. Where spend is no part of the objective, it settles ties."""
    ranked = sorted(evaluations, key=lambda each: each.rank)
    best = ranked[0]
    if best.problem.scenario.goal.kind in ("cost", "spend") or not best.feasible:
        return best
    level = best.objective + _TIE * abs(best.objective)
    tied = [each for each in ranked if each.feasible and each.objective <= level]
    return min(tied, key=lambda each: each.spend)


def _change(coarse: Array, fine: Array, floor: float = 0.0) -> float:
    """Of the sums, relative to the terms' sizes, so that terms that cancel ask for no miracle."""
    return float(abs(coarse.sum() - fine.sum()) / max(np.abs(fine).sum(), floor, 1e-300))


def _disagreement(coarse: CostTotals, fine: CostTotals, negligible: float) -> tuple[float, Array]:
    _refuse_undefined(fine)
    problem, cost_weights = coarse.problem, coarse.cost_weights
    if problem.scenario.goal.kind == "cost":
        negligible = max(negligible, 0.3 * np.abs(fine.spend_by_period).sum())
    on_burden = _change(coarse.burden_by_period, fine.burden_by_period, negligible)
    on_spend = _change(coarse.spend_by_period, fine.spend_by_period)
    excess = max(on_burden, on_spend) / COST_TOLERANCE
    suspects = np.zeros(len(coarse.run.mesh), dtype=bool)
    if excess > 1:
        # A cost can have a corner or a season that no state shows.
        costs = coarse.read[..., problem.outputs.costs].sum(axis=-1, keepdims=True)
        rates = coarse.read[..., ILLNESS, None] if on_burden > on_spend else costs
        unresolved = coarse.run.weights.unresolved(rates)[:, 0] * coarse.run.mesh.lengths
        suspects = unresolved > 0.3 * unresolved.max()

    def compare(gap: float, allowed: float, heights: Array | None, where: slice) -> None:
        nonlocal excess
        excess = max(excess, gap / (allowed + 1e-300))
        if gap > allowed and heights is not None:
            suspects[where] |= heights.max(axis=1) >= heights.max() - 3 * gap

    allowed = COST_TOLERANCE if problem.scenario.goal.kind == "peak" else TRAJECTORY_TOLERANCE
    size = np.abs(fine.peak_samples).max()
    compare(abs(coarse.peak - fine.peak), allowed * size, coarse.peak_samples, slice(None))
    for index, inequality in enumerate(problem.inequalities):
        rough, exact = coarse.limit_statuses[index], fine.limit_statuses[index]
        quantity, bound = coarse.sides(index)
        heights = (quantity - bound) * (1 if inequality.at_most else -1)
        # A limit that is far from binding needs no more accuracy than the trajectory.
        allowed = _PATH_TOLERANCE * exact.scale + TRAJECTORY_TOLERANCE * abs(exact.slack)
        along = heights if exact.kind == "always" else None
        compare(abs(rough.slack - exact.slack), allowed, along, cost_weights.limited)
    return excess, suspects


def _refuse_undefined(cost_totals: CostTotals) -> None:
    problem = cost_totals.problem
    used = {
        "costs.illness": cost_totals.read[:, 1:, ILLNESS],
        "costs.final": cost_totals.read[-1, -1, FINAL],
        "costs.per_count": cost_totals.cost_weights.prices,
        "minimize": cost_totals.read[..., PEAK],
        **{
            f"controls.{name_and_place(problem.controls[index])[0]}.cost": np.nan
            for index in np.flatnonzero(~np.isfinite(cost_totals.spend_by_period.sum(axis=0)))
        },
        **{
            f"limits.{each.kind}": each.slack
            for each in cost_totals.limit_statuses
            if np.isnan(each.slack)
        },
    }
    for key, values in used.items():
        if not np.isfinite(values).all():
            raise problem.scenario.error(
                key,
                tr(
                    "this is not a finite number at some moment of the simulation. Look for a "
                    "division by zero, or a root or logarithm of zero or of a negative value."
                ),
            )
