"""What happens after the plan ends: an optimal plan lets go, and the outbreak may follow."""

from __future__ import annotations

from dataclasses import dataclass

from controlplan.dynamics.refinement import refined_run
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation


@dataclass(frozen=True)
class Rebound:
    until: float
    averted: float
    averted_until: float

    @property
    def share(self) -> float:
        """Of the averted, the share that comes back."""
        return max(0.0, 1 - self.averted_until / self.averted)


def averted(plan: CostTotals, no_action: CostTotals) -> float:
    """The fall in the outcome; 0 where it is within the error of the two simulations."""
    fall = no_action.outcome - plan.outcome
    return fall if abs(fall) > 1e-6 * abs(no_action.outcome) else 0.0


def rebound(plan: Evaluation, no_action: Evaluation) -> Rebound | None:
    """Run both as far again, with controls idle. `None` where the plan averts nothing."""
    if averted(plan, no_action) <= 0:
        return None
    edges = plan.mesh.edges

    def outcome(evaluation: Evaluation) -> float:
        problem, mesh = evaluation.problem, evaluation.mesh.extended(edges[-1] + edges[1:])
        return CostTotals(
            problem, refined_run(problem.outbreak, evaluation.plan, mesh).fine
        ).outcome

    return Rebound(
        2 * float(edges[-1]), averted(plan, no_action), outcome(no_action) - outcome(plan)
    )
