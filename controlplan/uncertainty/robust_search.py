"""Descents over many draws: quick ones on a few of them, and careful ones checked in all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import ACCURATE
from controlplan.errors import ControlplanError, NoPlanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.limit_status import LIMIT_TOLERANCE
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim
from controlplan.planning.work_limits import WorkLimit
from controlplan.progress import announce
from controlplan.scenario.values import showing
from controlplan.solvers.sqp import Descent, Effort, descend
from controlplan.uncertainty.draws import Values
from controlplan.uncertainty.failures import reason_for
from controlplan.uncertainty.sample_average import SampleAverage, SampleAveragePoint
from controlplan.uncertainty.trial import Trial
from controlplan.uncertainty.wasted_work import WastefulProgram
from controlplan.uncertainty.work_in_draws import ceilings_of, shared_limits

_SCREENING = Effort(residual=3e-3, gain=3e-4, violation=1e-3, iterations=30)
_FINAL = Effort(residual=1e-5)
_FINAL_WITH_TIE_BREAK = Effort(residual=1e-6, gain=1e-9)
_SCREENING_DRAWS = 10
_ROUNDS = 15
_WIDEST_ROUNDING, _NARROWEST_ROUNDING = 1e-2, 1e-6
_NEGLIGIBLE = 3e-5
"""A share of the objective: what rounded corners may change, or avoiding idle spend may cost."""


@dataclass(frozen=True)
class _Draw:
    problem: Problem
    mesh: Mesh
    ceilings: Sequence[WorkLimit]
    """Where work may be wasted in it."""
    margins: Sequence[float] | None = None


class RobustSearch:
    """What all descents over one set of draws share: each draw's problem and its mesh."""

    def __init__(self, planner: Planner, draws: Sequence[Values], tail: float, plan: Array) -> None:
        self._planner, self._tail, self._typical = planner, tail, planner.search.typical
        nominal, search = planner.problem, planner.search
        self._draws: list[_Draw] = []
        self.failed: dict[int, str] = {}
        """The draws that are left out because `plan` cannot be simulated in them, and why."""
        for index, values in enumerate(draws):
            problem = Problem(nominal.scenario, values, nominal.past)
            try:
                mesh = evaluate(problem, plan, search.mesh).mesh
                self._draws.append(_Draw(problem, mesh, ceilings_of(problem, nominal)))
            except ControlplanError as error:
                self.failed[index] = reason_for(error)
        shared = shared_limits([draw.problem for draw in self._draws], nominal)
        for index, draw in enumerate(self._draws):
            draw.problem.work_limits.limits = [] if index else shared

        levels, outbreak = np.array([nominal.idle, search.strongest]), nominal.outbreak
        spans = np.ptp(outbreak.system.forcing_for(levels, outbreak.inputs), axis=0)
        sizes = np.append(np.abs(search.no_action.run.at_edges).mean(axis=0), spans)
        self._sizes = sizes * nominal.outputs.has_corners
        self._has_corners = nominal.outputs.has_corners or any(d.ceilings for d in self._draws)

    def _average(
        self,
        draws: Sequence[_Draw],
        variables: DecisionVariables,
        aim: Aim,
        unit: float,
        rounding: float,
        nodes: int = ACCURATE,
    ) -> SampleAverage:
        programs = []
        for draw in draws:
            problem, scales = draw.problem, list(aim.scales)
            first, given = len(problem.inequalities), self._planner.problem.work_limits.limits
            scales[first : first + len(given)] = [each.scale for each in problem.work_limits.limits]
            outbreak = Outbreak(problem.scenario, problem.outbreak.values, rounding * self._sizes)
            own = DecisionVariables(problem, variables.groups, variables.fixed)
            aimed = replace(aim, scales=scales, margins=draw.margins)
            parts = (problem, own, outbreak.weights(draw.mesh, nodes), aimed, outbreak)
            programs.append(
                WastefulProgram(draw.ceilings, rounding, *parts)
                if draw.ceilings
                else NonlinearProgram(*parts)
            )
        lowest = min(programs, key=lambda program: program.outbreak.memory.order)
        return SampleAverage(
            programs, lowest.variables, 1.0 if aim.limits_only else self._tail, unit
        )

    def trial(self, plan: Array) -> Trial:
        """Also leaves each draw with a mesh that is fine enough for this plan."""
        return self._checked(plan, None)[0]

    def _checked(
        self, plan: Array, point: SampleAveragePoint | None
    ) -> tuple[Trial, list[Evaluation]]:
        found, negligible = [], 1e-8 * abs(self._planner.search.no_action.burden)
        for index, draw in enumerate(self._draws):
            announce(tr("Checking the plan in each draw"), index, len(self._draws))
            near = point.draws[index].run if point else None
            try:
                found.append(evaluate(draw.problem, plan, draw.mesh, near, negligible))
            except ControlplanError as error:
                values = draw.problem.outbreak.values
                drawn = showing(values.keys() - draw.problem.scenario.series, values)
                message = tr(
                    "A plan failed in a draw{values}. {reason}",
                    values=drawn,
                    reason=reason_for(error),
                )
                raise NoPlanError("not converged", message) from error
            if len(found[-1].mesh) > len(draw.mesh):
                self._draws[index] = replace(draw, mesh=found[-1].mesh, margins=None)
        objectives = np.array([each.objective for each in found])
        spend = float(np.mean([each.spend for each in found]))
        largest_error = max(each.objective_error for each in found)
        limit_statuses = [each.limit_statuses for each in found]
        return Trial(plan, objectives, self._tail, spend, largest_error, limit_statuses), found

    def screen(self, starts: Sequence[Array], known: Trial) -> list[tuple[Array, int]]:
        """The promising plans to which the starts descend, best first, and how many led to each.

        The descents use blocks of periods, and draws from the mildest to the worst under `known`.
        """
        planner, unit = self._planner, abs(known.objective) or 1.0
        ahead = planner.problem.periods - len(planner.problem.past)
        blocks = planner.variables.in_blocks(min(4, -(-ahead // 13)))
        rough = (blocks, planner.search.aim, unit, _WIDEST_ROUNDING)
        nodes = planner.search.rough_program(blocks).weights.nodes
        ranks = np.linspace(len(self._draws) - 1, 0, _SCREENING_DRAWS).round().astype(int)
        spread = np.argsort(known.objectives)[np.unique(ranks)].tolist()
        if planner.problem.work_limits.limits:  # The first draw holds them.
            spread = list(dict.fromkeys([0, *spread]))
        few = self._average([self._draws[index] for index in spread], *rough, nodes)
        ends: list[Descent] = []
        counts: list[int] = []
        for plan in starts:
            if point := few.start(plan):
                end = descend(few, point, _SCREENING, self._typical, leaps=self.lets_loose)
                same = next((at for at, other in enumerate(ends) if _alike(end, other)), len(ends))
                if same == len(ends):
                    ends.append(end)
                    counts.append(0)
                counts[same] += 1

        every, found = self._average(self._draws, *rough, nodes), []
        for end, count in zip(ends, counts, strict=True):
            if point := every.start(few.plan(end.point)):
                rank = (_excess(end), every.shape.objective(point.rows))
                found.append((rank, few.plan(end.point), count))
        found.sort(key=lambda each: each[0])
        return [
            (plan, count)
            for (excess, objective), plan, count in found[:3]
            if excess <= 2 * found[0][0][0]
            and objective <= found[0][0][1] + 0.25 * abs(found[0][0][1])
        ]

    def lets_loose(self, before: SampleAveragePoint, after: SampleAveragePoint) -> bool:
        return any(map(self._planner.search.lets_loose, before.draws, after.draws))

    def polish(self, plan: Array, urgency: float = 1.0, limits_only: bool = False) -> Trial:
        """Descend in all draws, refining their meshes until finer ones confirm the plan."""
        problem, found = self._planner.problem, self.trial(plan)
        unit = abs(found.objective) or 1.0
        aim, effort = replace(self._planner.search.aim, limits_only=limits_only), _FINAL
        if problem.scenario.goal.kind in ("burden", "peak") and found.spend and not limits_only:
            aim = replace(aim, tie_break=_NEGLIGIBLE * abs(found.objective / found.spend))
            effort = _FINAL_WITH_TIE_BREAK
        typical = 1e-3 if limits_only else urgency * self._typical
        rounding, point, multipliers = _WIDEST_ROUNDING / 10, None, None
        for _ in range(_ROUNDS):
            used = list(self._draws)
            average = self._average(used, self._planner.variables, aim, unit, rounding)
            if (point := average.start(found.plan, point)) is None:
                break
            if multipliers is not None and len(multipliers) != average.shape.size:
                multipliers = None
            end = descend(average, point, effort, typical, multipliers)
            point, multipliers = end.point, end.multipliers
            found, checked = self._checked(average.plan(end.point), point)
            marginal = self._budget_marginal(average, end, aim)
            found = replace(
                found, residual=end.residual, settled=end.settled, budget_marginal=marginal
            )
            seen = [
                CostTotals(a.problem, b.run) for a, b in zip(used, end.point.draws, strict=True)
            ]
            if any(old is not new for old, new in zip(used, self._draws, strict=True)):
                continue
            if self._has_corners and rounding > 2 * _NARROWEST_ROUNDING and _differ(seen, checked):
                rounding /= 10
            elif not found.feasible and end.violation <= LIMIT_TOLERANCE:
                self._draws = [
                    replace(draw, margins=_misses(rough, exact))
                    for draw, rough, exact in zip(used, seen, checked, strict=True)
                ]
            else:
                return found
        return replace(found, residual=np.inf, settled=False)

    def _budget_marginal(self, average: SampleAverage, end: Descent, aim: Aim) -> float | None:
        planner = self._planner
        if planner.problem.scenario.limits.budget is None or not planner.has_spare_budget:
            return None
        budgets = [rows.stop - 1 for rows in average.limit_rows]
        return float(end.multipliers[budgets].sum() / aim.scales[-1])


def _excess(end: Descent) -> float:
    return end.violation if end.violation > _SCREENING.violation else 0.0


def _alike(one: Descent, other: Descent) -> bool:
    if _excess(one) or _excess(other):
        return bool(np.isclose(one.violation, other.violation, rtol=0.03))
    return bool(np.isclose(one.objective, other.objective, rtol=3e-3, atol=0))


def _misses(rough: CostTotals, exact: CostTotals) -> list[float]:
    return [
        a.slack - b.slack for a, b in zip(rough.limit_statuses, exact.limit_statuses, strict=True)
    ]


def _differ(rounded: Sequence[CostTotals], checked: Sequence[Evaluation]) -> bool:
    """Whether the rounding of corners shows in any draw's objective or limits."""
    for one, exact in zip(rounded, checked, strict=True):
        gaps = [one.objective - exact.coarse.objective, *_misses(one, exact.coarse)]
        sizes = [abs(exact.objective), *(each.scale for each in exact.limit_statuses)]
        if (np.abs(gaps) > _NEGLIGIBLE * np.array(sizes)).any():
            return True
    return False
