"""Descents on one problem: quick ones to sort the starts, and careful ones that are checked."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from controlplan.dynamics.march import Run
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import ACCURATE, ROUGH, Weights, weights_for
from controlplan.model.symbolic import Array
from controlplan.planning.choices import Choices
from controlplan.planning.descent import Descent, Effort, descend
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.problem import Problem
from controlplan.planning.program import Point, Program
from controlplan.planning.rows import Aim
from controlplan.planning.tally import LIMIT_TOLERANCE, Tally

OPTIMAL_RESIDUAL = 1e-4
"""No plan with a larger optimality residual is called optimal."""
_SCREENING = Effort(residual=1e-3, gain=1e-4, violation=1e-3, iterations=40)
_SAME_PLAN = 0.03
"""The mean distance, as a share of the levels in use, within which two plans are one."""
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


@dataclass(frozen=True)
class LocalOptimum:
    evaluation: Evaluation
    residual: float
    settled: bool
    shadow_prices: tuple[float, ...]
    """How much the objective falls per unit that each limit is eased."""
    starts: int = 1

    @property
    def is_optimal(self) -> bool:
        return self.evaluation.feasible and self.residual <= OPTIMAL_RESIDUAL


class Search:
    """What all descents on a problem share: a mesh, scales and the run without action."""

    def __init__(self, problem: Problem, limits_only: bool = False) -> None:
        self.problem = problem
        self.no_action = evaluate(problem, problem.held())
        self.mesh = self._mesh_for_any_plan()
        scales = [standing.scale for standing in self.no_action.standings]
        self.aim = Aim(scales, limits_only=limits_only)
        self._has_corners = problem.readings.has_corners

    def _mesh_for_any_plan(self) -> Mesh:
        """A plan can put the outbreak off to any period, so each must be able to hold it."""
        outbreak, mesh = self.problem.outbreak, self.no_action.mesh
        growth = outbreak.growth(outbreak.start[None], self.no_action.run.drive[:1], np.zeros(1), 0)
        for _ in range(2):
            too_long = growth * weights_for(outbreak.memory, mesh).reach > 0.4
            mesh = mesh.split(too_long & (mesh.lengths > 0.3 * np.diff(mesh.edges)[mesh.period]))
        return mesh

    @cached_property
    def strongest(self) -> Array:
        """Each control's maximum, or one above idle where it has none."""
        problem = self.problem
        return np.where(np.isfinite(problem.highest), problem.highest, problem.idle + 1)

    @cached_property
    def _probes(self) -> tuple[Weights, float]:
        """The cheapest weights that rank plans well, and the size of objective at stake."""
        problem, choices = self.problem, Choices.per_period(self.problem)
        nodes, sizes = ROUGH, [abs(self.no_action.objective)]
        program = Program(
            problem, choices, weights_for(problem.outbreak.memory, self.mesh, nodes), self.aim
        )
        idle, strong = (
            program.at(choices.nearest(problem.held(u))) for u in (None, self.strongest)
        )
        exact = self.no_action.run.at_edges
        if idle is None or (np.abs(idle.run.at_edges - exact) > 0.05 * np.abs(exact).max(0)).any():
            nodes = ACCURATE
        if strong is not None:
            sizes.append(abs(Tally(problem, strong.run).objective))
        typical = 1e-3 if self.aim.limits_only else max(sizes) or 1.0
        return weights_for(problem.outbreak.memory, self.mesh, nodes), typical

    @property
    def typical(self) -> float:
        """The size of objective at stake."""
        return self._probes[1]

    def _outbreak(self, rounding: float) -> Outbreak:
        problem = self.problem
        if not self._has_corners:
            return problem.outbreak
        spans = problem.outbreak.drive(self.strongest[None], 1) - problem.outbreak.drive(
            problem.idle[None], 1
        )
        sizes = np.append(np.abs(self.no_action.run.at_edges).mean(axis=0), spans)
        return Outbreak(problem.scenario, problem.outbreak.values, rounding * sizes)

    def rough_program(self, choices: Choices) -> Program:
        outbreak = self._outbreak(_ROUNDINGS[0])
        return Program(self.problem, choices, self._probes[0], self.aim, outbreak)

    def lets_loose(self, before: Point, after: Point) -> bool:
        """Whether a step frees an outbreak at a stroke, leaping any optimum that contains it.

        While an outbreak is suppressed, its cost is too small for a Newton step to see.
        """
        return _exposure(after.run) > max(4 * _exposure(before.run), self._slight_exposure)

    @cached_property
    def _slight_exposure(self) -> float:
        return 0.03 * _exposure(self.no_action.run)

    def screen(self, choices: Choices, plans: Iterable[Array]) -> list[Candidate]:
        """The distinct places to which the plans descend on the rough mesh, best first."""
        program, found = self.rough_program(choices), list[Candidate]()
        unused = choices.nearest(self.problem.held())
        reach = np.abs(choices.nearest(self.problem.held(self.strongest)) - unused) + 1e-300

        def twin(unknowns: Array) -> Candidate | None:
            for other in found:
                theirs = choices.nearest(other.plan)
                used = ((np.abs(unknowns - unused) + np.abs(theirs - unused)) / reach).sum() / 2
                if (np.abs(unknowns - theirs) / reach).sum() <= _SAME_PLAN * used + 1e-9:
                    return other
            return None

        tried: list[Array] = []
        for plan in plans:
            unknowns = choices.nearest(plan)
            if any(np.array_equal(unknowns, earlier) for earlier in tried):
                continue
            tried.append(unknowns)
            if (point := program.at(unknowns)) is None:
                continue
            end = descend(
                program,
                point,
                _SCREENING,
                self.typical,
                None,
                lambda u: bool(twin(u)),
                self.lets_loose,
            )
            rank = (end.violation if end.violation > _SCREENING.violation else 0.0, end.objective)
            same = twin(end.point.unknowns) or next((c for c in found if _ties(c.rank, rank)), None)
            if same:
                same.starts += 1
            else:
                found.append(Candidate(choices.plan(end.point.unknowns), rank, end.point))
        return sorted(found, key=lambda candidate: candidate.rank)

    def polish(
        self, choices: Choices, start: Candidate, effort: Effort, urgency: float = 1.0
    ) -> LocalOptimum:
        """Descend on the accurate mesh, refining it until a finer one confirms the plan.

        `urgency` multiplies what keeping the limits may be worth.
        """
        problem, mesh, aim = self.problem, self.mesh, self.aim
        plan, point = start.plan, start.point
        roundings = list(_ROUNDINGS[1:] if self._has_corners else [0.0])
        multipliers, tied = None, problem.scenario.goal.kind in ("burden", "peak")
        for _ in range(25):
            weights = weights_for(problem.outbreak.memory, mesh)
            program = Program(problem, choices, weights, aim, self._outbreak(roundings[0]))
            point = program.at(choices.nearest(plan), point)
            if point is None:
                evaluation = evaluate(problem, plan, mesh)
                found = LocalOptimum(evaluation, np.inf, False, (), start.starts)
                if len(evaluation.mesh) == len(mesh):
                    break
                mesh = evaluation.mesh
                continue
            if tied and not aim.tie_break and not aim.limits_only:
                aim = replace(aim, tie_break=_tie_break(Tally(problem, point.run)))
                program = Program(problem, choices, weights, aim, program.outbreak)
                point, tied = program.at(point.unknowns, point) or point, False
            end = descend(program, point, effort, urgency * self.typical, multipliers)
            point, multipliers, plan = end.point, end.multipliers, choices.plan(end.point.unknowns)
            evaluation = evaluate(problem, plan, mesh, point.run, 1e-8 * abs(self.no_action.burden))
            prices = zip(program.rows.of_limit, aim.scales, strict=True)
            shadow = tuple(float(multipliers[rows].sum() / scale) for rows, scale in prices)
            found = LocalOptimum(evaluation, end.residual, end.settled, shadow, start.starts)

            seen = Tally(problem, point.run)
            misses = [
                a.slack - b.slack for a, b in zip(seen.standings, evaluation.standings, strict=True)
            ]
            if len(evaluation.mesh) > len(mesh):
                mesh, multipliers = evaluation.mesh, None
                aim = replace(aim, margins=None)
            elif len(roundings) > 1 and _rounding_shows(seen, evaluation):
                del roundings[0]
            elif not evaluation.feasible and _kept_its_own_limits(end):
                aim = replace(aim, margins=misses)
            else:
                break
        return found


def _exposure(run: Run) -> float:
    """Time spent infected, by everyone together."""
    model = run.outbreak.system.model
    infected = [model.compartments.index(name) for name in model.hosts or model.infected]
    return float(
        np.abs(run.states[..., infected]).sum(axis=-1).ravel() @ run.weights.quadrature.ravel()
    )


def _ties(one: tuple[float, float], other: tuple[float, float]) -> bool:
    if one[0] or other[0]:
        return bool(np.isclose(one[0], other[0], rtol=1e-2))
    return bool(np.isclose(one[1], other[1], rtol=2e-4, atol=0))


def _tie_break(tally: Tally) -> float:
    spend = float(np.abs(tally.discounted_spend_by_period).sum())
    return _TIE_BREAK * abs(tally.objective) / spend if spend else 0.0


def _kept_its_own_limits(end: Descent) -> bool:
    return end.violation <= LIMIT_TOLERANCE


def _rounding_shows(rounded: Tally, exact: Evaluation) -> bool:
    pairs = zip(rounded.standings, exact.coarse.standings, strict=True)
    gaps = [abs(a.slack - b.slack) / b.scale for a, b in pairs]
    gaps.append(abs(rounded.objective - exact.coarse.objective) / (abs(exact.objective) + 1e-300))
    return max(gaps) > 3e-5
