"""Descents over many draws: quick ones on a few of them, and careful ones checked in all."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import ACCURATE, weights_for
from controlplan.errors import ControlplanError, NoPlanError
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import LIMIT_TOLERANCE, CostTotals, LimitStatus
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim
from controlplan.planning.search import OPTIMAL_RESIDUAL
from controlplan.progress import announce
from controlplan.scenario.values import showing
from controlplan.solvers.sqp import Descent, Effort, descend
from controlplan.uncertainty.risk import tail_mean
from controlplan.uncertainty.sample_average import SampleAverage, SampleAveragePoint

_SCREENING = Effort(residual=3e-3, gain=3e-4, violation=1e-3, iterations=30)
_FINAL = Effort(residual=1e-5)
_FINAL_WITH_TIE_BREAK = Effort(residual=1e-6, gain=1e-9)
_SCREENING_DRAWS = 10
_ROUNDS = 15
_WIDEST_ROUNDING, _NARROWEST_ROUNDING = 1e-2, 1e-6
_NEGLIGIBLE = 3e-5
"""A share of the objective: what rounded corners may change, or avoiding idle spend may cost."""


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
    """(draws, limits)"""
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


@dataclass(frozen=True)
class _Draw:
    problem: Problem
    mesh: Mesh
    margins: Sequence[float] | None = None


class RobustSearch:
    """What all descents over one set of draws share: each draw's problem and its mesh."""

    def __init__(self, planner: Planner, draws: Sequence[Mapping[str, float]], tail: float) -> None:
        self._planner, self._tail, self._typical = planner, tail, planner.search.typical
        problem, search = planner.problem, planner.search
        self._draws = [
            _Draw(Problem(problem.scenario, values, problem.past), search.mesh) for values in draws
        ]
        levels = np.array([problem.idle, search.strongest])
        spans = np.ptp(problem.outbreak.forcing(levels, 2), axis=0)
        self._sizes = np.append(np.abs(search.no_action.run.at_edges).mean(axis=0), spans)
        self._has_corners = problem.outputs.has_corners

    def _stack(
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
            problem = draw.problem
            sizes = rounding * self._sizes * self._has_corners
            outbreak = Outbreak(problem.scenario, problem.outbreak.values, sizes)
            own = DecisionVariables(problem, variables.groups, variables.fixed)
            weights = weights_for(outbreak.memory, draw.mesh, nodes)
            programs.append(
                NonlinearProgram(
                    problem, own, weights, replace(aim, margins=draw.margins), outbreak
                )
            )
        lowest = min(programs, key=lambda program: program.outbreak.memory.order)
        return SampleAverage(
            programs, lowest.variables, 1.0 if aim.limits_only else self._tail, unit
        )

    def drop_failing(self, plan: Array) -> dict[int, str]:
        """Leave out the draws in which `plan` cannot be simulated, and say why for each."""
        failed = {}
        for index, draw in enumerate(self._draws):
            try:
                self._draws[index] = _Draw(
                    draw.problem, evaluate(draw.problem, plan, draw.mesh).mesh
                )
            except ControlplanError as error:
                failed[index] = getattr(error, "problem", str(error))
        self._draws = [draw for index, draw in enumerate(self._draws) if index not in failed]
        return failed

    def trial(self, plan: Array) -> Trial:
        """Also leaves each draw with a mesh that is fine enough for this plan."""
        return self._checked(plan, None)[0]

    def _checked(
        self, plan: Array, point: SampleAveragePoint | None
    ) -> tuple[Trial, list[Evaluation]]:
        found, negligible = [], 1e-8 * abs(self._planner.search.no_action.burden)
        for index, draw in enumerate(self._draws):
            announce("Checking the plan in each draw", index, len(self._draws))
            near = point.draws[index].run if point else None
            try:
                found.append(evaluate(draw.problem, plan, draw.mesh, near, negligible))
            except ControlplanError as error:
                values = draw.problem.outbreak.values
                message = f"A plan failed in a draw{showing(set(values), values)}. {error}"
                raise NoPlanError("not converged", message) from error
            if len(found[-1].mesh) > len(draw.mesh):
                self._draws[index] = _Draw(draw.problem, found[-1].mesh)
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
        spread = np.argsort(known.objectives)[np.unique(ranks)]
        few = self._stack([self._draws[index] for index in spread], *rough, nodes)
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

        every, found = self._stack(self._draws, *rough, nodes), []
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
            stack = self._stack(used, self._planner.variables, aim, unit, rounding)
            if (point := stack.start(found.plan, point)) is None:
                break
            if multipliers is not None and len(multipliers) != stack.shape.size:
                multipliers = None
            end = descend(stack, point, effort, typical, multipliers)
            point, multipliers = end.point, end.multipliers
            found, checked = self._checked(stack.plan(end.point), point)
            marginal = self._budget_marginal(stack, end, aim)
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

    def _budget_marginal(self, stack: SampleAverage, end: Descent, aim: Aim) -> float | None:
        planner = self._planner
        if planner.problem.scenario.limits.budget is None or not planner.has_spare_budget:
            return None
        budgets = [rows.stop - 1 for rows in stack.limit_rows]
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
