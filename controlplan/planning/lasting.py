"""What lasts: a plan lets go near its end, and the cases that it averted may come after all."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from controlplan.analysis.next_generation import has_infections
from controlplan.analysis.reproduction_number import reproduction_at
from controlplan.dynamics.march import Run
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.refinement import refined_run
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation

NOTABLE_SHARE = 0.05
"""Of the averted: less than this coming back is not worth a word."""
NEGLIGIBLE = 0.005
"""Likewise, of the outcome under no action."""
_AS_GOOD = 0.01
_ROUNDING = 1e-6
_GROWING = 1.1


@dataclass(frozen=True)
class Lasting:
    """A plan against no action, once both have run as far again with controls idle."""

    until: float
    within_run: float
    """The outcome averted within the scenario's own run."""
    averted_until: float
    """Below 0 where the plan has made things worse by then."""
    extra_spend: float
    continued: CostTotals = field(repr=False)
    """The plan's longer run."""
    mesh: Mesh = field(repr=False)
    """The coarser of the two meshes that agreed on it."""

    @property
    def averted(self) -> float:
        return max(0.0, self.averted_until)

    @property
    def postponed(self) -> float:
        return max(0.0, self.within_run - self.averted)

    @property
    def share(self) -> float:
        """Of the averted, the share that comes back."""
        return max(0.0, 1 - self.averted_until / self.within_run)

    @property
    def spend_per_averted(self) -> float | None:
        return self.extra_spend / self.averted if self.averted else None


class Sequel:
    """The time after a run. Any number of plans can be set against its one no action."""

    def __init__(self, no_action: Evaluation) -> None:
        self.no_action = no_action

    @cached_property
    def idle(self) -> CostTotals:
        return _as_far_again(self.no_action, self.no_action.mesh)[0]

    def lasting(self, plan: Evaluation) -> Lasting | None:
        """`None` where the plan averts nothing."""
        within_run = averted(plan, self.no_action)
        if within_run <= 0:
            return None
        continued, mesh = _as_far_again(plan, plan.mesh)
        return Lasting(
            float(mesh.edges[-1]),
            within_run,
            averted(continued, self.idle),
            plan.spend - self.no_action.spend,
            continued,
            mesh,
        )

    def still_to_come(self, found: Lasting) -> bool:
        """Whether the infection is growing again where the longer run ends, as a slow seed does."""
        return found.share < 1 - NOTABLE_SHARE and _is_catching_up(found.continued, self.idle)

    def follow_up(self, plan: Evaluation, found: Lasting) -> float | None:
        """A follow-up, in whole horizons, by whose end the cases that come back have done so.

        `None` where the scenario's own is long enough.
        """
        continued, idle, unfinished = found.continued, self.idle, False
        if self.still_to_come(found):
            continued = _as_far_again(plan, found.mesh)[0]
            idle = _as_far_again(self.no_action, self.no_action.mesh.extended(_later(plan.mesh)))[0]
            unfinished = _is_catching_up(continued, idle)
        gap = idle.outcome_curve - continued.outcome_curve
        notable = max(NOTABLE_SHARE * found.within_run, NEGLIGIBLE * abs(self.no_action.outcome))
        claimed = max(found.within_run, found.averted)
        if claimed < notable or not (unfinished or claimed - gap[-1] >= notable):
            return None
        last = -2 if unfinished else np.flatnonzero(gap - gap[-1] >= 0.999 * notable)[-1]
        horizon = plan.problem.scenario.time.horizon
        return horizon * math.ceil(continued.run.mesh.edges[last + 1] / horizon - 1 - 1e-9)


def averted(plan: CostTotals, no_action: CostTotals) -> float:
    """The fall in the outcome; 0 where it is within the error of the two simulations."""
    fall = no_action.outcome - plan.outcome
    return fall if abs(fall) > _ROUNDING * abs(no_action.outcome) else 0.0


def lasting(plan: Evaluation, no_action: Evaluation) -> Lasting | None:
    return Sequel(no_action).lasting(plan)


def no_action_as_good(plan: Evaluation, no_action: Evaluation) -> bool:
    gain = no_action.objective - plan.objective
    return no_action.feasible and gain <= _AS_GOOD * abs(no_action.objective)


def _later(mesh: Mesh) -> Array:
    return mesh.edges[-1] + mesh.edges[1:]


def _as_far_again(evaluation: Evaluation, mesh: Mesh) -> tuple[CostTotals, Mesh]:
    problem = evaluation.problem
    refined = refined_run(problem.outbreak, evaluation.plan, mesh.extended(_later(mesh)))
    return CostTotals(problem, refined.fine), refined.coarse.mesh


def _is_catching_up(plan: CostTotals, no_action: CostTotals) -> bool:
    return _final_growth(plan.run) > _GROWING * max(1.0, _final_growth(no_action.run))


def _final_growth(run: Run) -> float:
    """R_e at the end of a run; 0 where there is none."""
    system = run.outbreak.system
    if not has_infections(system):
        return 0.0
    states, forcing, moments, inputs = run.arguments
    found = reproduction_at(system, states[-1, -1], forcing[-1, 0], moments[-1, -1], inputs)
    return float(np.nan_to_num(found.per_generation))
