"""What one plan costs in each of many draws: `CostTotals` on whole arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import casadi as ca
import numpy as np

from controlplan.dynamics.ensemble_march import by_entry
from controlplan.dynamics.march import Run
from controlplan.dynamics.vectorised import Vectorised
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array
from controlplan.planning.limit_status import BUDGET_TOLERANCE, LIMIT_TOLERANCE
from controlplan.planning.outputs import FINAL, ILLNESS, PEAK
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import name_and_place

_CLOSE_CALL = 1e-3
"""Nearer to a limit than this share of it, one march cannot say on which side a draw lies."""


@dataclass(frozen=True)
class Runs:
    """Marches of one plan on one mesh. The forcing and moments may have one draw for all."""

    weights: Weights
    states: Array
    """(elements, points, states, draws)"""
    forcing: Array
    """(periods, forcing, draws)"""
    moments: Array
    """(elements, points, moment, draws)"""
    inputs: Array
    """(draws, inputs)"""

    @property
    def arguments(self) -> tuple[Array, Array, Array, Array]:
        return self.states, self.forcing, self.moments, self.inputs

    def of(self, draws: Array | slice) -> Runs:
        def some(values: Array) -> Array:
            return values[..., draws] if values.shape[-1] == len(self.inputs) else values

        return Runs(
            self.weights,
            some(self.states),
            some(self.forcing),
            some(self.moments),
            self.inputs[draws],
        )

    @cached_property
    def at_edges(self) -> Array:
        """(periods + 1, states, draws)"""
        return np.concatenate([self.states[:1, 0], self.states[self.weights.mesh.last, -1]])


@dataclass(frozen=True)
class Figures:
    """Each has a row for each draw."""

    objective: Array
    burden: Array
    spend: Array
    counts: Array
    """(draws, counts) by bare name, summed over places."""
    outcome: Array
    peak: Array
    kept: Array
    """(draws, limits): the inequalities, and then any budget."""
    slack: Array
    """(draws, inequalities) at the tightest moment, as a share of the limit's size."""
    peak_curve: Array
    outcome_curve: Array
    """(draws, periods + 1)"""
    gone: Array
    """(draws, 2 + counts) the part of the objective, the burden and each count that is past."""
    doubtful: Array
    """Whether one march is too little to vouch for these."""
    roughness: Array
    """The most that any element leaves unresolved of a state, against that state's peak."""
    checked: Array
    error: Array
    """Of a checked draw, the objective's relative change on a finer mesh."""

    def of(self, draws: Array | list[int]) -> Figures:
        return Figures(**{name: values[draws] for name, values in vars(self).items()})

    def ahead(self, periods_gone: int) -> Figures:
        """Without the past, which no plan can change. Spend and the peak stay whole."""
        so_far = self.outcome_curve[:, [periods_gone]]
        return replace(
            self,
            objective=self.objective - self.gone[:, 0],
            burden=self.burden - self.gone[:, 1],
            counts=self.counts - self.gone[:, 2:],
            outcome=self.outcome - so_far[:, 0],
            outcome_curve=(self.outcome_curve - so_far)
            * (np.arange(self.outcome_curve.shape[1]) > periods_gone),
        )

    def blank(self, draws: int) -> Figures:
        """Of the same shape for so many draws, and all doubtful."""
        found = self.of(np.zeros(draws, dtype=int))
        found.doubtful[:], found.checked[:] = True, False
        return found

    def put(self, draws: Array | list[int], other: Figures) -> None:
        for name, values in vars(other).items():
            getattr(self, name)[draws] = values


@np.errstate(all="ignore")
def draw_totals(problem: Problem, runs: Runs) -> Figures:
    """`problem` is any of the draws', or the nominal one: no value is taken from it."""
    scenario, outputs, mesh = problem.scenario, problem.outputs, runs.weights.mesh
    weights, compartments = problem.cost_weights(runs.weights), len(scenario.model.compartments)
    states, draws = runs.states, len(runs.inputs)
    read = _read(problem, runs, states, slice(None))

    def by_period(quadrature: Array, values: Array) -> Array:
        terms = np.where(quadrature[..., None] == 0, 0.0, values) * quadrature[..., None]
        return np.broadcast_to(
            np.add.reduceat(terms.sum(axis=1), mesh.first), (mesh.periods, draws)
        )

    def whole(values: Array) -> Array:
        return np.broadcast_to(values, (*states.shape[:2], draws))

    at_edges = runs.at_edges
    counts = np.maximum.accumulate(at_edges[:, compartments:])
    burden = by_period(weights.illness, read[ILLNESS]).copy()
    discount = problem.discount((mesh.edges[:-1] + mesh.edges[1:]) / 2)[:, None]
    for index, price in enumerate(read[outputs.prices]):
        burden += whole(price)[0, 0] * discount * np.diff(counts[:, index], axis=0)
    burden[-1] += weights.discount[-1, -1] * whole(read[FINAL])[-1, -1]
    costs = sum(read[outputs.costs], np.zeros(()))
    spend = by_period(weights.spending, costs).sum(axis=0)
    discounted = by_period(weights.spending * weights.discount, costs)
    peaked = whole(read[PEAK])
    peak = (weights.sampling @ peaked).max(axis=(0, 1))
    total = burden.sum(axis=0)
    goals = {"cost": burden + discounted, "burden": burden, "spend": discounted, "peak": 0 * burden}
    objective, past = goals[scenario.goal.kind], len(problem.past)

    bare = np.array([name_and_place(name)[0] for name in scenario.model.counts])
    summed = {name: counts[:, bare == name].sum(axis=1) for name in dict.fromkeys(bare.tolist())}
    if scenario.model.outcome is None:
        outcome = np.vstack([np.zeros(draws), burden.cumsum(axis=0)])
    else:
        outcome = summed[scenario.model.outcome]

    ending = states[weights.last, None, -1:].copy()
    ending[0, 0, compartments:] = counts[problem.periods]
    slack = _slack(problem, runs, [*map(whole, read)], ending)
    kept, doubtful = slack >= -LIMIT_TOLERANCE, ~(np.abs(slack) > _CLOSE_CALL).all(axis=0)
    if (budget := scenario.limits.budget) is not None:
        left = (budget - spend) / (budget or 1.0)
        kept = np.vstack([kept, left >= -BUDGET_TOLERANCE])
        # A plan that uses its whole budget does so in every draw, and that needs no second look.
        doubtful |= ~kept[-1] & (left >= -_CLOSE_CALL)
    doubtful |= ~np.isfinite([total, spend, peak]).all(axis=0)
    # Only the full check finds where the non-singular derivatives lose their meaning.
    doubtful |= bool(runs.weights.instant)
    sizes = np.abs(at_edges).max(axis=0) + 1e-300
    if scenario.model.flows:
        doubtful |= (at_edges.min(axis=0) < -1e-6 * sizes)[:compartments].any(axis=0)
    unresolved = runs.weights.unresolved(states.reshape(*states.shape[:2], -1)).max(axis=0)
    gone = (each[:past].sum(axis=0) for each in (objective, burden))
    return Figures(
        objective=peak if scenario.goal.kind == "peak" else objective.sum(axis=0),
        burden=total,
        spend=spend,
        counts=np.array([each[-1] for each in summed.values()]).reshape(len(summed), draws).T,
        outcome=outcome[-1],
        peak=peak,
        kept=kept.T,
        slack=slack.T,
        peak_curve=np.vstack([peaked[0, 0], peaked[mesh.last, -1]]).T,
        outcome_curve=outcome.T,
        gone=np.column_stack([*gone, *(each[past] for each in summed.values())]),
        doubtful=np.asarray(doubtful),
        roughness=(unresolved.reshape(sizes.shape) / sizes).max(axis=0),
        checked=np.zeros(draws, dtype=bool),
        error=np.zeros(draws),
    )


def run_totals(problem: Problem, run: Run) -> Figures:
    """Of one draw."""
    states, _, moments, inputs = run.arguments
    states, forcing, moments = (each[..., None] for each in (states, run.forcing, moments))
    return draw_totals(problem, Runs(run.weights, states, forcing, moments, inputs[None]))


def _read(problem: Problem, runs: Runs, states: Array, elements: slice) -> list[Array]:
    """Each output at the last points of the elements, as many as `states` has."""
    system, outputs = problem.outbreak.system, problem.outputs
    read = system.built(
        ("vectorised", outputs), lambda: Vectorised(system.arguments, ca.densify(outputs.values))
    )
    forcing = runs.forcing[runs.weights.mesh.period[elements], None]
    moments = runs.moments[elements, -states.shape[1] :]
    arguments = (np.moveaxis(each, 2, 0) for each in (states, forcing, moments))
    return read(*arguments, by_entry(runs.inputs))


def _slack(problem: Problem, runs: Runs, read: list[Array], ending: Array) -> Array:
    outputs, weights = problem.outputs, problem.cost_weights(runs.weights)
    always, draws = len(problem.scenario.limits.always), len(runs.inputs)
    slack = np.empty((len(problem.inequalities), draws))
    if len(slack) > always:
        at_end = _read(problem, runs, ending, slice(weights.last, weights.last + 1))
    for index, inequality in enumerate(problem.inequalities):
        sides = (outputs.quantities.start + index, outputs.bounds.start + index)
        quantity, bound = (
            weights.sampling @ read[side][weights.limited]
            if index < always
            else np.broadcast_to(at_end[side], (1, 1, draws))
            for side in sides
        )
        least = ((bound - quantity) if inequality.at_most else (quantity - bound)).min(axis=(0, 1))
        scale = np.abs(bound).max(axis=(0, 1))
        scale = np.where(scale > 0, scale, np.abs(read[sides[0]]).max(axis=(0, 1)))
        slack[index] = least / np.where(scale > 0, scale, 1.0)
    return slack
