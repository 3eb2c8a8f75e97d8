"""How one plan fares over the draws that a robust plan is made for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.limit_status import LimitStatus
from controlplan.planning.search import OPTIMAL_RESIDUAL
from controlplan.uncertainty.risk import tail_mean


@dataclass(frozen=True)
class Trial:
    """A plan's checked figures in every draw, and how near to an optimum a descent left it."""

    plan: Array
    objectives: Array
    tail: float
    spend: float
    """The mean."""
    objective_error: float
    """The largest."""
    limit_statuses: list[list[LimitStatus]]
    """Of each draw. The first has those on field work for them all."""
    residual: float = np.inf
    settled: bool = False
    budget_marginal: float | None = None
    starts: int = 0

    @property
    def objective(self) -> float:
        return tail_mean(self.objectives, self.tail)

    @property
    def rank(self) -> tuple[float, float]:
        broken = (each for draw in self.limit_statuses for each in draw if not each.kept)
        return max((-each.slack / each.scale for each in broken), default=0.0), self.objective

    @property
    def feasible(self) -> bool:
        return self.rank[0] == 0

    @property
    def is_optimal(self) -> bool:
        return self.feasible and self.residual <= OPTIMAL_RESIDUAL
