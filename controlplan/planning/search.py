"""What all descents on one problem share, and the careful descent that a finer mesh confirms."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from controlplan.analysis.next_generation import has_infections
from controlplan.analysis.thresholds import first_crossings
from controlplan.dynamics.march import ROUGHLY, Run
from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.graph import rows_graph
from controlplan.planning.limit_status import LIMIT_TOLERANCE
from controlplan.planning.meshes import Meshes
from controlplan.planning.nonlinear_program import NonlinearProgram, Point
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim, ProgramFunctions
from controlplan.solvers import ipopt
from controlplan.solvers.sqp import Descent, Effort, descend

OPTIMAL_RESIDUAL = 1e-4
"""No plan with a larger optimality residual is called optimal."""
_ROUNDINGS = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
_TIE_BREAK = 3e-5
"""The share of the objective that may be given up to avoid spending for nothing."""


@dataclass
class Candidate:
    """Where some starts ended on the rough mesh."""

    plan: Array
    rank: tuple[float, float]
    point: Point | None = None
    starts: int = 1
    multipliers: tuple[Array, ProgramFunctions] | None = None
    """With the rows that they belong to. Without them, a first step lacks the limits' curvature."""


@dataclass(frozen=True)
class LocalOptimum:
    evaluation: Evaluation
    residual: float
    settled: bool
    shadow_prices: tuple[float, ...]
    """How much the objective falls per unit that each limit is eased."""
    starts: int = 1
    solver: str = "sqp"
    program: NonlinearProgram | None = None
    end: Descent | None = None
    """The last descent, on `program`."""

    @property
    def is_optimal(self) -> bool:
        return self.evaluation.feasible and self.residual <= OPTIMAL_RESIDUAL


class Search:
    """What all descents on a problem share: a mesh, scales and the run without action."""

    def __init__(self, problem: Problem, limits_only: bool = False) -> None:
        self.problem = problem
        self.no_action = evaluate(problem, problem.held())
        self._meshes = Meshes(self.no_action)
        self.mesh = self._meshes.for_any_plan
        self.aim = Aim(_scales(self.no_action), limits_only=limits_only)
        self._has_corners = problem.outputs.has_corners
        self.negligible = 1e-8 * abs(self.no_action.burden)
        """A burden so small that an optimum's need only be accurate against this amount."""
        self._crossings: dict[bytes, float | None] = {}
        self._rounded: dict[float, Outbreak] = {}

    def with_budget(self, budget: float | None) -> Search:
        """A search that shares with this one all that no budget changes."""
        other = copy(self)
        other.problem = self.problem.with_budget(budget)
        other.no_action = self.no_action.priced_in(other.problem)
        other.aim = replace(self.aim, scales=_scales(other.no_action))
        return other

    def crossings(self, directions: list[Array]) -> list[float | None]:
        """How far from idle along each direction R0 comes to 1."""
        problem = self.problem
        if not has_infections(problem.outbreak.system):
            return [None] * len(directions)
        if new := [each for each in directions if each.tobytes() not in self._crossings]:
            values = problem.outbreak.values
            found = first_crossings(problem.scenario, problem.idle, np.array(new), values, 1e-2)
            self._crossings.update(zip((each.tobytes() for each in new), found, strict=True))
        return [self._crossings[each.tobytes()] for each in directions]

    @cached_property
    def strongest(self) -> Array:
        """The most that each control can hold, or one above idle where it has no maximum."""
        highest = self.problem.work_limits.holdable
        return np.where(np.isfinite(highest), highest, self.problem.idle + 1)

    @cached_property
    def typical(self) -> float:
        """The size of objective at stake."""
        if self.aim.limits_only:
            return 1e-3
        variables = DecisionVariables.per_period(self.problem).constant()
        program = self.rough_program(variables)
        strong = program.at(variables.nearest(self.problem.held(self.strongest)))
        utmost = program.shape.objective(strong.rows) if strong else 0.0
        return max(abs(self.no_action.objective), abs(utmost)) or 1.0

    def rounded(self, rounding: float) -> Outbreak:
        """The dynamics, with corners rounded over that share of each variable's size."""
        problem = self.problem
        if not self._has_corners:
            return problem.outbreak
        if rounding not in self._rounded:
            outbreak, levels = problem.outbreak, np.array([problem.idle, self.strongest])
            spans = np.ptp(outbreak.system.forcing_for(levels, outbreak.inputs), axis=0)
            sizes = np.append(np.abs(self.no_action.run.at_edges).mean(axis=0), spans)
            self._rounded[rounding] = Outbreak(problem.scenario, outbreak.values, rounding * sizes)
        return self._rounded[rounding]

    def rough_program(self, variables: DecisionVariables) -> NonlinearProgram:
        """A program that is cheap, and just accurate enough to tell good plans from bad."""
        weights, outbreak = self._meshes.rough(variables), self.rounded(_ROUNDINGS[0])
        return NonlinearProgram(self.problem, variables, weights, self.aim, outbreak, ROUGHLY)

    def graph(self, program: NonlinearProgram, point: Point) -> Any:
        """The program's rows as a CasADi function, scaled for plans like that of `point`."""
        sizes = np.max(
            [np.abs(run.states).max(axis=(0, 1)) for run in (self.no_action.run, point.run)], axis=0
        )
        return rows_graph(program, np.where(sizes > 0, sizes, sizes.max() or 1.0))

    def lets_loose(self, before: Point, after: Point) -> bool:
        """Whether a step frees an outbreak at a stroke, leaping any optimum that contains it.

        While an outbreak is suppressed, its cost is too small for a Newton step to see.
        """
        return _exposure(after.run) > max(4 * _exposure(before.run), self._slight_exposure)

    @cached_property
    def _slight_exposure(self) -> float:
        return 0.03 * _exposure(self.no_action.run)

    def polish(
        self,
        variables: DecisionVariables,
        start: Candidate,
        effort: Effort,
        urgency: float = 1.0,
        solver: str = "sqp",
    ) -> LocalOptimum:
        """Descend on the accurate mesh, refining it until a finer one confirms the plan.

        `urgency` multiplies what keeping the limits may be worth.
        """
        problem, mesh, aim = self.problem, self._meshes.first, self.aim
        plan, point = start.plan, start.point
        roundings = list(_ROUNDINGS[1:] if self._has_corners else [0.0])
        known, tied = start.multipliers, problem.scenario.goal.kind in ("burden", "peak")
        for _ in range(25):
            weights = problem.outbreak.weights(mesh)
            program = NonlinearProgram(problem, variables, weights, aim, self.rounded(roundings[0]))
            point = program.at(variables.nearest(plan), point)
            if point is None:
                evaluation = evaluate(problem, plan, mesh)
                found = LocalOptimum(evaluation, np.inf, False, (), start.starts, solver)
                if len(evaluation.mesh) == len(mesh):
                    break
                mesh = evaluation.mesh
                continue
            if tied and not aim.tie_break and not aim.limits_only:
                aim = replace(aim, tie_break=_tie_break(CostTotals(problem, point.run)))
                program = NonlinearProgram(problem, variables, weights, aim, program.outbreak)
                point, tied = program.at(point.unknowns, point) or point, False
            if solver == "ipopt":
                end = ipopt.descend(
                    program, self.graph(program, point), point, effort, self.typical
                )
            else:
                guess = None if known is None else program.rows.carried_over(*known)
                end = descend(program, point, effort, urgency * self.typical, guess)
            point, plan = end.point, variables.plan(end.point.unknowns)
            known = (end.multipliers, program.rows)
            evaluation = evaluate(problem, plan, mesh, point.run, self.negligible)
            prices = zip(program.rows.of_limit, aim.scales, strict=True)
            shadow = tuple(float(end.multipliers[rows].sum() / scale) for rows, scale in prices)
            found = LocalOptimum(
                evaluation, end.residual, end.settled, shadow, start.starts, solver, program, end
            )

            seen = CostTotals(problem, point.run)
            misses = [
                a.slack - b.slack
                for a, b in zip(seen.limit_statuses, evaluation.limit_statuses, strict=True)
            ]
            if len(evaluation.mesh) > len(mesh):
                mesh, known = evaluation.mesh, known if _kept_its_own_limits(end) else None
                aim = replace(aim, margins=None)
            elif len(roundings) > 1 and _rounding_shows(seen, evaluation):
                del roundings[0]
            elif not evaluation.feasible and _kept_its_own_limits(end):
                aim = replace(aim, margins=misses)
            else:
                break
        return found


def _scales(no_action: Evaluation) -> list[float]:
    return [status.scale for status in no_action.limit_statuses]


def _exposure(run: Run) -> float:
    """Time spent infected, by everyone together."""
    model = run.outbreak.system.model
    sick = set(model.hosts or model.infected)
    infected = [index for index, name in enumerate(model.compartments) if name in sick]
    return float(
        np.abs(run.states[..., infected]).sum(axis=-1).ravel() @ run.weights.quadrature.ravel()
    )


def _tie_break(cost_totals: CostTotals) -> float:
    spend = float(np.abs(cost_totals.discounted_spend_by_period).sum())
    return _TIE_BREAK * abs(cost_totals.objective) / spend if spend else 0.0


def _kept_its_own_limits(end: Descent) -> bool:
    return end.violation <= LIMIT_TOLERANCE


def _rounding_shows(rounded: CostTotals, exact: Evaluation) -> bool:
    pairs = zip(rounded.limit_statuses, exact.coarse.limit_statuses, strict=True)
    gaps = [abs(a.slack - b.slack) / b.scale for a, b in pairs]
    gaps.append(abs(rounded.objective - exact.coarse.objective) / (abs(exact.objective) + 1e-300))
    return max(gaps) > 3e-5
