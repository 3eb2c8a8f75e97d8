"""The cheapest constant effort that keeps cases from rising again after the horizon.

It is judged by simulated cases, not by a threshold of R0: a control such as education can bring R0
to 1 at a tiny level that takes decades to act, and memory can lift cases while R_e is below 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from controlplan.dynamics.march import ROUGHLY, Run, UnsolvedElement, march
from controlplan.dynamics.refinement import refined_run
from controlplan.dynamics.weights import ROUGH, Weights
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.lasting import (
    NEGLIGIBLE,
    NOTABLE_SHARE,
    Lasting,
    Sequel,
    averted,
    first_ahead,
)
from controlplan.planning.outputs import PEAK
from controlplan.scenario.scenario import DAYS_IN, Scenario, name_and_place
from controlplan.solvers.quadratic import QuadraticProgram, QuadraticSolver

_SETTLING_DAYS = 28
"""Infections that are already under way at the horizon become cases whatever is done."""
_MOST_BUMP = 3.0
"""Meanwhile cases may rise to so many times the horizon's, or to the plan's own highest, as long as
that is small beside the whole outbreak."""
_MOST_UNKNOWNS = 12
_ROUNDS = 25
_NUDGE = 1e-3
_MARGIN = 0.004
_CONFIRMED = 0.01
_PENALTY = 1e3


@dataclass(frozen=True)
class Holding:
    levels: Array
    """(controls,)"""
    spend_per_year: float
    averted: float
    """By the end of the longer run, with these levels held until then."""


def holding(
    plan: Evaluation, found: Lasting, sequel: Sequel
) -> Holding | Literal["not needed", "out of reach"]:
    """From four weeks after the horizon, new cases are to stay at most where they are then."""
    problem, time = plan.problem, plan.problem.scenario.time
    incidence = _incidence(plan, found.continued.run)
    idle = incidence[problem.periods - 1 :]
    lengths = np.diff(found.mesh.edges)
    rise = (idle - np.minimum.accumulate(idle))[1:] @ lengths[problem.periods :]
    first = first_ahead(problem)
    without_plan = (_incidence(plan, sequel.no_action.run) * lengths[: plan.mesh.periods])[
        first:
    ].sum()
    if rise <= NEGLIGIBLE * without_plan and not sequel.still_growing(found):
        return "not needed"

    unseen = NEGLIGIBLE * (without_plan or rise) / lengths[first:].sum()
    ceiling = max(_MOST_BUMP * idle[0], incidence[first : problem.periods].max(), unseen)
    settling = max(_SETTLING_DAYS / DAYS_IN[time.unit], time.period)
    ceiling = min(ceiling, idle[0] + NOTABLE_SHARE * (without_plan or rise) / settling)
    search = _Search(plan, found, ceiling, periods_to_peak=int(idle.argmax()) or len(idle))
    mesh = plan.mesh.extended(found.mesh.edges[plan.mesh.periods + 1 :])
    weights, shares = problem.outbreak.weights(mesh, ROUGH), search.start
    for _ in range(2):
        if (best := search.cheapest(weights, shares)) is not None:
            shares, levels = best, search.levels(best)
            refined = refined_run(problem.outbreak, search.plan_with(levels), mesh)
            if search.rises(refined.fine).max() <= _CONFIRMED:
                stays = averted(CostTotals(problem, refined.fine), sequel.idle)
                return Holding(levels, _spend_per_year(plan, refined.fine), stays)
            weights = refined.coarse.weights
        elif search.solved:
            break
        else:
            weights = problem.outbreak.weights(found.mesh)
    return "out of reach"


class _Search:
    """Sequential quadratic programming over shares in [0, 1] of a few patterns of effort."""

    def __init__(
        self, plan: Evaluation, found: Lasting, ceiling: float, periods_to_peak: int
    ) -> None:
        self._plan, self._problem, self._ceiling = plan, plan.problem, ceiling
        problem, time = plan.problem, plan.problem.scenario.time
        self._edges = edges = found.mesh.edges
        settling = round(_SETTLING_DAYS / DAYS_IN[time.unit] / time.period)
        settling = min(max(settling, 1), periods_to_peak // 2, len(edges) - problem.periods - 2)
        self._settled = problem.periods - 1 + settling
        self._seasonal = _is_seasonal(problem.scenario)
        self._powers = problem.outbreak.system.powers(problem.outbreak.inputs)
        self._range = _strongest(plan, edges[-1] - time.horizon) - problem.idle
        lately = (
            plan.plan[(first_ahead(problem) + problem.periods) // 2 :].mean(axis=0) - problem.idle
        )
        lately = np.clip(lately / np.where(self._range > 0, self._range, np.inf), 0, 1)
        self._patterns, self.start = _patterns(problem.controls, lately**self._powers)
        self.solved = True
        """False where the mesh could not hold a trial."""

    def levels(self, shares: Array) -> Array:
        effort = np.clip(shares @ self._patterns, 0, 1) ** (1 / self._powers)
        return self._problem.idle + effort * self._range

    def plan_with(self, levels: Array) -> Array:
        later = len(self._edges) - 1 - self._problem.periods
        return np.vstack([self._plan.plan, np.tile(levels, (later, 1))])

    def rises(self, run: Run) -> Array:
        """Logarithms, all to be at most 0: the settled incidence over its ceiling, each later one
        over the settled one, and the trend at the end, kept up for a quarter of that time.
        """
        incidence = _incidence(self._plan, run)[self._settled :]
        heights = np.log(np.maximum(incidence / self._ceiling, 0) + 1e-14)
        trend = -1.0 if self._seasonal else (heights[-1] - heights[-2]) * len(heights) / 4
        return np.hstack([heights[0], heights[1:] - heights[0], trend])

    def cheapest(self, weights: Weights, shares: Array) -> Array | None:
        elapsed = self._edges[self._settled + 2 :] - self._edges[self._settled + 1]
        as_rates, count = np.hstack([1.0, elapsed[-1] / elapsed, 4.0]), len(shares)
        used, amounts = self._resources()
        shares = shares / max(1.0, (used @ shares / amounts).max(initial=0.0))
        best, lowest, run, solver = None, np.inf, None, QuadraticSolver()
        reach, step = np.full(count, 0.35), np.zeros(count)
        for _ in range(_ROUNDS):
            nudges = np.where(shares + 2 * _NUDGE <= 1, _NUDGE, -_NUDGE)
            try:
                run = self._march(weights, shares, run)
                cost, slope, curvature = self._cost(run, shares, nudges)
                growth = as_rates * self.rises(run)
                holds = growth.max() <= 0
                if holds and cost < lowest:
                    best, lowest = shares, cost
                if holds and step.any() and abs(slope @ step) <= 0.02 * abs(cost):
                    break
                nearby = [self._march(weights, each, run) for each in shares + np.diag(nudges)]
            except UnsolvedElement:
                self.solved = False
                break
            slopes = (
                as_rates * np.array([self.rises(each) for each in nearby]) - growth
            ).T / nudges
            # Once a wave has passed, more effort would seem to raise cases: it only delays them.
            tells = np.ones(len(growth), dtype=bool)
            if (heights := (growth / as_rates)[1:-1]).max() > 1:
                tells[heights.argmax() // 2 + 2 :] = False
            room = np.maximum(-growth - _MARGIN, 0 if holds else -np.inf)
            scale = abs(cost) + 0.1 * np.abs(slope).max(initial=0.0) or 1.0
            earlier, step = (
                step,
                _step(
                    solver,
                    slope / scale,
                    curvature / scale,
                    (np.maximum(-shares, -reach), np.minimum(1 - shares, reach)),
                    (slopes[tells], room[tells]),
                    (used, np.maximum(amounts - used @ shares, 0)),
                ),
            )
            if np.abs(step).max() < 1e-5 or (holds and slope @ step >= -0.003 * abs(cost)):
                break
            reach = np.where(step * earlier < 0, np.minimum(reach, np.abs(earlier)) / 2, reach)
            reach = np.maximum(reach, 0.01)
            shares = np.where(shares + step < 1e-6, 0.0, shares + step)
        return best

    def _march(self, weights: Weights, shares: Array, near: Run | None) -> Run:
        outbreak = self._problem.outbreak
        forcing = outbreak.forcing(self.plan_with(self.levels(shares)), weights.mesh)
        return march(outbreak, weights, forcing, near, ROUGHLY / 100)

    def _cost(self, run: Run, shares: Array, nudges: Array) -> tuple[float, Array, Array]:
        """Money per unit time at the run's states, its slopes and its curvature along each."""
        problem, outbreak = self._problem, self._problem.outbreak
        points = np.vstack([shares, shares + np.diag(nudges), shares + np.diag(2 * nudges)])
        forcing = outbreak.system.forcing_for(self.levels(points), outbreak.inputs)
        states, _, moments, inputs = run.arguments
        ends = run.mesh.last[problem.periods :]
        ends = ends[:: max(1, len(ends) // 6)]
        read = problem.outputs.at(states[ends, -1], forcing[:, None], moments[ends, -1], inputs)
        costs = read[..., problem.outputs.costs].sum(axis=-1).mean(axis=-1)
        once, twice = costs[1:].reshape(2, -1) - costs[0]
        return float(costs[0]), (4 * once - twice) / (2 * nudges), (twice - 2 * once) / nudges**2

    def _resources(self) -> tuple[Array, Array]:
        """(resources, patterns) the use at a share of 1, and the amounts."""
        work = self._problem.outbreak.field_work
        levels = (self._patterns * self._range)[:, work.columns]
        used = work.uses @ levels.T
        return used[used.any(axis=1)], work.resources[used.any(axis=1)]


def _step(
    solver: QuadraticSolver,
    slope: Array,
    curvature: Array,
    box: tuple[Array, Array],
    soft: tuple[Array, Array],
    hard: tuple[Array, Array],
) -> Array:
    """The cheapest step that keeps `hard` rows, and comes as near as it can to keeping `soft`."""
    rows = np.block(
        [[soft[0], -np.ones((len(soft[0]), 1))], [hard[0], np.zeros((len(hard[0]), 1))]]
    )
    norms = np.linalg.norm(rows, axis=1)
    found = solver(
        QuadraticProgram(
            np.diag(np.append(np.maximum(curvature, 0.05), 1.0)),
            np.append(slope, _PENALTY),
            np.append(box[0], 0.0),
            np.append(box[1], np.inf),
            rows / norms[:, None],
            np.append(soft[1], hard[1]) / norms,
        )
    )
    return np.zeros(len(slope)) if found is None else found[0][:-1]


def _patterns(controls: tuple[str, ...], lately: Array) -> tuple[Array, Array]:
    """(patterns, controls), and the shares that come to the effort made `lately`.

    Among many places, a control is either alike everywhere, or spread as the plan has it.
    """
    if len(controls) <= _MOST_UNKNOWNS:
        return np.eye(len(controls)), lately
    bare = np.array([name_and_place(name)[0] for name in controls])
    alike = (np.unique(bare)[:, None] == bare).astype(float)
    tops = (alike * lately).max(axis=1)
    spread = (alike * lately)[tops > 0] / tops[tops > 0, None]
    return np.vstack([alike, spread]), np.append(np.zeros(len(alike)), tops[tops > 0])


def _strongest(plan: Evaluation, span: float) -> Array:
    """(controls,) the highest level worth holding: no cover passes `reachable` within `span`."""
    problem, work = plan.problem, plan.problem.outbreak.field_work
    unbounded = problem.idle + np.maximum(10 * np.abs(plan.plan - problem.idle).max(axis=0), 1)
    highest = np.where(np.isfinite(problem.highest), problem.highest, unbounded)
    done = np.diff(plan.mesh.edges)[: problem.periods] @ plan.plan[:, work.columns] / work.target
    left = np.maximum(work.reachable - work.covered - done, 0).round(9) / span
    rates = np.where(work.decay > 0, work.reachable * work.decay, left) * work.target
    highest[work.columns] = np.minimum(highest[work.columns], rates)
    return highest


def _is_seasonal(scenario: Scenario) -> bool:
    model = scenario.model
    written = (
        *scenario.parameters.values(),
        *model.equations.values(),
        *model.definitions.values(),
    )
    return bool(scenario.series) or any("t" in expression.names for expression in written)


def _incidence(plan: Evaluation, run: Run) -> Array:
    """(periods,) the outcome's rate at each period's end; without a count, the infected."""
    system, last = run.outbreak.system, run.mesh.last
    states, forcing, moments, inputs = run.arguments
    at_ends = states[last, -1], forcing[last, 0], moments[last, -1], inputs
    if system.model.outcome is None:
        return plan.problem.outputs.at(*at_ends)[:, PEAK]
    counted = [name_and_place(name)[0] == system.model.outcome for name in system.counts]
    return system.rates_at(*at_ends)[:, len(system.model.compartments) :][:, counted].sum(axis=1)


def _spend_per_year(plan: Evaluation, run: Run) -> float:
    problem, later = plan.problem, run.mesh.period >= plan.problem.periods
    rates = problem.outputs.at(*run.arguments)[later][..., problem.outputs.costs].sum(axis=-1)
    mean = np.average(rates[:, 1:], weights=run.weights.quadrature[later, 1:])
    return float(mean * DAYS_IN["year"] / DAYS_IN[problem.scenario.time.unit])
