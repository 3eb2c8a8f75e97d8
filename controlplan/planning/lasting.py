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
from controlplan.planning.problem import Problem

NOTABLE_SHARE = 0.05
"""Of the averted: less than this coming back is not worth a word."""
NEGLIGIBLE = 0.005
"""Likewise, of the outcome under no action."""
_AFTER_FOLLOW_UP = 1 / 3
"""Births renew the susceptible, so some cases come back after any follow-up, however long."""
_NEARLY_ALL = 0.8
_FURTHER = 4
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

    def __init__(self, no_action: Evaluation, repeats: int = 1) -> None:
        self.no_action, self._edges = no_action, later_edges(no_action, repeats)
        gone = first_ahead(no_action.problem)
        self._before = float(no_action.outcome_curve[gone])

    @cached_property
    def idle(self) -> CostTotals:
        return self._run_on(self.no_action)[0]

    @cached_property
    def further(self) -> Sequel:
        """Not past the last point of a file's seasons, beyond which they would stand still."""
        series = self.no_action.problem.scenario.series.values()
        ends = [each.time[-1] for each in series if each.measured not in (None, each.time[-1])]
        end = self.no_action.mesh.edges[-1]
        room = (min(ends, default=np.inf) - end) / (self._edges[-1] - end)
        return Sequel(self.no_action, int(np.clip(room + 1e-9, 1, _FURTHER)))

    @property
    def expected(self) -> float:
        """The outcome under no action by the end of the longer run, without the past."""
        return self.idle.outcome - self._before

    def _run_on(self, evaluation: Evaluation) -> tuple[CostTotals, Mesh]:
        problem, mesh = evaluation.problem, evaluation.mesh.extended(self._edges)
        refined = refined_run(problem.outbreak, evaluation.plan, mesh)
        return CostTotals(problem, refined.fine), refined.coarse.mesh

    def lasting(self, plan: Evaluation) -> Lasting | None:
        """`None` where the plan averts nothing."""
        within_run = averted(plan, self.no_action)
        if within_run <= 0:
            return None
        continued, mesh = self._run_on(plan)
        return Lasting(
            float(mesh.edges[-1]),
            within_run,
            averted(continued, self.idle),
            plan.spend - self.no_action.spend,
            continued,
            mesh,
        )

    def still_growing(self, found: Lasting) -> bool:
        """Whether what stays averted is in doubt: as the longer run ends, the plan's outbreak is
        catching up with no action's, as one that starts from very few infected does.
        """
        if found.averted < self._notable(found):
            return False
        planned, idle = (_final_growth(each.run) for each in (found.continued, self.idle))
        return planned > _GROWING * max(1.0, idle)

    def later(self, plan: Evaluation, found: Lasting) -> Lasting | None:
        """A longer look, where much seems to stay averted but was counted while still falling.

        `None` where it is not needed, or finds about the same.
        """
        gap, edges = self.idle.outcome_curve - found.continued.outcome_curve, found.mesh.edges
        last = max((len(edges) - len(plan.mesh.edges)) // 8, 1)
        pace = (gap[-1 - last] - gap[-1]) / (edges[-1] - edges[-1 - last])
        falling = pace * (found.until - plan.mesh.edges[-1]) >= self._notable(found)
        if found.share >= _NEARLY_ALL or not (falling or self.still_growing(found)):
            return None
        later = self.further.lasting(plan)
        return later if later and found.averted - later.averted >= self._notable(found) else None

    def follow_up(self, plan: Evaluation, found: Lasting) -> float | None:
        """A follow-up, in multiples of the time planned, that sees the postponed come back.

        `None` where the scenario's own is long enough.
        """
        time = plan.problem.scenario.time
        planned = time.horizon - time.plan_from
        share = _AFTER_FOLLOW_UP if time.follow_up >= planned else NOTABLE_SHARE
        if self.still_growing(found):
            over = found.until
        elif found.within_run - found.averted_until > self._notable(found, share):
            gap = self.idle.outcome_curve - found.continued.outcome_curve
            over = found.mesh.edges[np.flatnonzero(gap - gap[-1] >= self._notable(found))[-1] + 1]
        else:
            return None
        return planned * math.ceil((over - time.horizon) / planned - 1e-9)

    def _notable(self, found: Lasting, share: float = NOTABLE_SHARE) -> float:
        return max(
            share * found.within_run, NEGLIGIBLE * abs(self.no_action.outcome - self._before)
        )


def averted(plan: CostTotals, no_action: CostTotals) -> float:
    """The fall in the outcome; 0 where it is within the error of the two simulations."""
    fall = no_action.outcome - plan.outcome
    return fall if abs(fall) > _ROUNDING * abs(no_action.outcome) else 0.0


def no_action_as_good(plan: Evaluation, no_action: Evaluation) -> bool:
    """By what lies ahead: no plan changes the cost of the past."""
    problem, gone = plan.problem, slice(first_ahead(plan.problem))
    burden = no_action.burden_by_period[gone].sum()
    spend = no_action.discounted_spend_by_period[gone].sum()
    sunk = {"cost": burden + spend, "burden": burden, "spend": spend, "peak": 0.0}
    at_stake = abs(no_action.objective - sunk[problem.scenario.goal.kind])
    gain = no_action.objective - plan.objective
    return bool(no_action.feasible and gain <= _AS_GOOD * at_stake)


def first_ahead(problem: Problem) -> int:
    """The first period in which anything can still be done."""
    time = problem.scenario.time
    return max(len(problem.past), round(time.plan_from / time.period))


def later_edges(evaluation: Evaluation, repeats: int = 1) -> Array:
    """The periods of a run once more, after its end, but for those before `time.plan_from`."""
    time, edges = evaluation.problem.scenario.time, evaluation.mesh.edges
    first = round(time.plan_from / time.period)
    again = edges[first + 1 :] - edges[first]
    return np.concatenate([edges[-1] + done * again[-1] + again for done in range(repeats)])


def _final_growth(run: Run) -> float:
    """R_e at the end of a run; 0 where there is none."""
    system = run.outbreak.system
    if not has_infections(system):
        return 0.0
    states, forcing, moments, inputs = run.arguments
    found = reproduction_at(system, states[-1, -1], forcing[-1, 0], moments[-1, -1], inputs)
    return float(np.nan_to_num(found.per_generation))
