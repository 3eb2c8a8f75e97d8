"""A plan that passed the check, reduced to the figures that travel between processes."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from controlplan import progress
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.lasting import averted
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner

_SAME_PLAN = 0.06
"""The mean distance, as a share of the levels in use, within which two plans are one."""


@dataclass(frozen=True, eq=False)
class Solved:
    plan: Array
    """(periods, controls)"""
    objective: float
    burden: float
    spend: float
    counts: dict[str, float]
    averted: float
    objective_error: float
    residual: float | None = None
    """The optimality residual; `None` where there was nothing to choose."""
    marginal: float | None = None
    """How much one more unit of budget lowers the objective, where that is known."""

    @classmethod
    def of(
        cls,
        evaluation: Evaluation,
        no_action: Evaluation,
        residual: float | None = None,
        marginal: float | None = None,
    ) -> Solved:
        totals = evaluation.objective, evaluation.burden, evaluation.spend, evaluation.counts
        fall = averted(evaluation, no_action)
        return cls(evaluation.plan, *totals, fall, evaluation.objective_error, residual, marginal)

    def as_json(self) -> dict[str, Any]:
        """The plan is packed: as lists, those of hundreds of places would fill the memory."""
        packed = base64.b64encode(self.plan.astype("<f8").tobytes()).decode()
        return vars(self) | {"plan": [len(self.plan), packed]}

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> Solved:
        periods, packed = value["plan"]
        levels = np.frombuffer(base64.b64decode(packed), "<f8").astype(float)
        figures = {key: each for key, each in value.items() if key != "plan"}
        return cls(levels.reshape(periods, len(levels) // periods), **figures)


def solve(
    planner: Planner, starts: Sequence[Array] = (), thorough: bool = True, rivals: bool = False
) -> Solved:
    """The best plan that `starts` lead to; a `thorough` search tries the usual starts as well.

    With `rivals`, it is no worse than any start that keeps the limits. Raises `NoPlanError`.
    """
    problem = planner.problem
    with progress.listening(None):
        others = [evaluate(problem, plan, planner.search.mesh) for plan in starts if rivals]
        best = optimal_plan(planner, starts, others, usual_starts=thorough).optima[0]
    priced = problem.scenario.limits.budget is not None and planner.has_spare_budget
    marginal = max(best.shadow_prices[-1], 0.0) if priced and best.shadow_prices else None
    return Solved.of(best.evaluation, planner.search.no_action, best.residual, marginal)


def leading_elsewhere(planner: Planner, starts: list[Array] | None, known: Array) -> list[Array]:
    """Where quick descents from `starts`, or the usual ones, end other than at the plan `known`."""
    blocks, problem = planner.blocks, planner.problem
    unused, theirs = blocks.nearest(problem.held()), blocks.nearest(known)
    reach = np.abs(planner.search.strongest - problem.idle)[blocks.control] + 1e-300

    def is_known(plan: Array) -> bool:
        ours = blocks.nearest(plan)
        used = ((np.abs(ours - unused) + np.abs(theirs - unused)) / reach).sum() / 2
        return bool((np.abs(ours - theirs) / reach).sum() <= _SAME_PLAN * used + 1e-9)

    with progress.listening(None):
        ends = [each.plan for each in planner.screened(starts)]
    return [plan for plan in ends if not is_known(plan)] if ends else starts or [known]
