"""The objective and the limits as smooth rows, each linear in the outputs or in the plan.

This is the one statement of the problem: the sweeps and the exported graph both read it. A count's
highest value and a peak are maxima over rows, so they need no unknowns of their own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array
from controlplan.planning.gathers import Gather, Points, Samples, Total
from controlplan.planning.outputs import FINAL, ILLNESS, PEAK
from controlplan.planning.problem import Problem
from controlplan.planning.work_limits import WorkLimit
from controlplan.solvers.shape import Maximum, Shape

_BUDGET_MARGIN = 1e-8
"""Aiming this far under the budget keeps rounding from ever exceeding it."""


@dataclass(frozen=True)
class Block:
    """gather(Σ coefficients · the outputs at those indices) + offset"""

    rows: slice
    outputs: Array
    coefficients: Array
    """(elements, points, its outputs)"""
    gather: Gather
    offset: Array | float

    def weighted(self, read: Array) -> Array:
        """(elements, points) from all the outputs. What has no weight need not be a number."""
        terms = self.coefficients * read[..., self.outputs]
        total = terms.sum(axis=-1)
        if np.isfinite(total.sum()):
            return total
        return np.where(self.coefficients == 0, 0.0, terms).sum(axis=-1)


@dataclass(frozen=True)
class Aim:
    """How a program departs from the scenario's own objective and limits."""

    scales: Sequence[float]
    """What each limit's excess is measured against, in the order of `CostTotals.limit_statuses`."""
    margins: Sequence[float] | None = None
    """How far inside each limit to stay, so that a finer mesh finds it kept."""
    tie_break: float = 0.0
    """The weight of spend, where the objective leaves it free."""
    limits_only: bool = False


class ProgramFunctions:
    def __init__(self, problem: Problem, weights: Weights, aim: Aim) -> None:
        self._problem, self._mesh, self._points = problem, weights.mesh, weights.times.shape
        self._times = weights.times
        self._cost_weights = problem.cost_weights(weights)
        self._costs = np.arange(problem.outputs.size)[problem.outputs.costs]
        self._size = 0
        self.aim = aim
        self.blocks: list[Block] = []
        self.work: list[tuple[slice, WorkLimit, float]] = []
        """The rows that are linear in the plan, each with its limit and its scale."""
        maxima = self._add_objective(aim)
        start = self._size
        self.of_limit = self._add_limits(aim)
        """Each limit's rows, in the order of `CostTotals.limit_statuses`."""
        firm = slice(self.work[0][0].start, self.work[-1][0].stop) if self.work else slice(0, 0)
        self.shape = Shape(self._size, tuple(maxima), slice(start, self._size), firm)

    def _next_rows(self, count: int) -> slice:
        self._size += count
        return slice(self._size - count, self._size)

    def _add(
        self, outputs: ArrayLike, weights: ArrayLike, gather: Gather, offset: Array | float = 0.0
    ) -> slice:
        rows, outputs = self._next_rows(gather.size), np.asarray(outputs, dtype=int)
        coefficients = np.broadcast_to(weights, (*self._points, len(outputs)))
        self.blocks.append(Block(rows, outputs, coefficients, gather, offset))
        return rows

    def _edges(self, periods: int) -> Points:
        elements = np.append(0, self._mesh.last[:periods])
        return Points(elements, np.append(0, np.full(periods, -1)))

    def _add_objective(self, aim: Aim) -> list[Maximum]:
        cost_weights = self._cost_weights
        kind = None if aim.limits_only else self._problem.scenario.goal.kind
        smooth = np.zeros((*self._points, 2 + len(self._costs)))
        on_spend = 1.0 if kind in ("cost", "spend") else aim.tie_break
        smooth[..., 2:] = on_spend * (cost_weights.spending * cost_weights.discount)[..., None]
        if kind in ("cost", "burden"):
            smooth[..., 0] = cost_weights.illness
            smooth[-1, -1, 1] = cost_weights.discount[-1, -1]
        self._add([ILLNESS, FINAL, *self._costs], smooth, Total())
        if kind == "peak":
            everywhere = Samples(slice(0, len(self._mesh)), cost_weights.sampling)
            return [Maximum(1.0, self._add([PEAK], 1.0, everywhere))]
        if kind not in ("cost", "burden"):
            return []
        maxima, edges = [], self._edges(self._mesh.periods)
        for count, prices in enumerate(cost_weights.prices.T, self._problem.outputs.counts.start):
            if prices.any():
                start = self._add([count], 1.0, edges).start
                # Σ price · (increase of the highest so far), summed by parts.
                falls = prices - np.append(prices[1:], 0.0)
                maxima += [
                    Maximum(float(falls[period]), slice(start, start + int(period) + 2))
                    for period in np.flatnonzero(falls > 0)
                ]
        return maxima

    def _add_limits(self, aim: Aim) -> list[slice]:
        problem, cost_weights, outputs = self._problem, self._cost_weights, self._problem.outputs
        margins = np.zeros(len(aim.scales)) if aim.margins is None else aim.margins
        added = []
        for index, inequality in enumerate(problem.inequalities):
            sign = (1 if inequality.at_most else -1) / aim.scales[index]
            gather: Gather
            if index < len(problem.scenario.limits.always):
                gather = Samples(cost_weights.limited, cost_weights.sampling)
            elif problem.limits_counts_alone(inequality):
                gather = self._edges(problem.periods)  # The count is its highest value so far.
            else:
                gather = Points(np.array([cost_weights.last]), -1)
            offset = np.full(gather.size, margins[index] / aim.scales[index])
            offset[: gather.size > 1] = 0.0  # No plan can move the first state of a path.
            sides = [outputs.quantities.start + index, outputs.bounds.start + index]
            added.append(self._add(sides, [sign, -sign], gather, offset))
        for limit, scale in zip(problem.work_limits.limits, aim.scales[len(added) :], strict=False):
            added.append(self._next_rows(len(limit.carried)))
            self.work.append((added[-1], limit, scale))
        budget = problem.scenario.limits.budget
        if budget is not None:
            spending = cost_weights.spending[..., None] / aim.scales[-1]
            allowed = budget * (1 - _BUDGET_MARGIN) - margins[-1]
            added.append(self._add(self._costs, spending, Total(), -allowed / aim.scales[-1]))
        return added

    def values(self, read: Array, levels: Array) -> Array:
        """(rows,) from the outputs (elements, points, outputs) and the levels."""
        values = np.empty(self._size)
        for block in self.blocks:
            values[block.rows] = block.gather(block.weighted(read)) + block.offset
        for rows, limit, scale in self.work:
            values[rows] = (limit.reached(levels) - limit.bound) / scale
        return values

    def carried_over(self, multipliers: Array, other: ProgramFunctions) -> Array:
        """Those of the same rows on another mesh. Along a path, each goes to the nearest time."""
        own = np.zeros(self._size)
        own[self.shape.firm] = multipliers[other.shape.firm]
        for here, there in zip(self.blocks, other.blocks, strict=True):
            given = multipliers[there.rows]
            if here.gather.size == there.gather.size:
                own[here.rows] = given
            else:
                used = np.flatnonzero(given)
                gaps = there.gather(other._times)[used, None] - here.gather(self._times)
                np.add.at(own[here.rows], np.abs(gaps).argmin(axis=1), given[used])
        return own

    def on_outputs(self, multipliers: Array) -> Array:
        """(elements, points, outputs) the weight of each output in multipliers · rows."""
        total = np.zeros((*self._points, self._problem.outputs.size))
        for block in self.blocks:
            on_points = np.zeros(self._points)
            block.gather.scatter(multipliers[block.rows], on_points)
            total[..., block.outputs] += on_points[..., None] * block.coefficients
        return total
