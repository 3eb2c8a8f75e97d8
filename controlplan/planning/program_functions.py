"""The objective and the limits as smooth rows, each a linear function of the outputs.

A count's highest value and a peak are maxima over rows, so they need no unknowns of their own.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array
from controlplan.planning.cost_weights import CostWeights
from controlplan.planning.outputs import FINAL, ILLNESS, PEAK
from controlplan.planning.problem import Problem
from controlplan.solvers.shape import Maximum, Shape

_BUDGET_MARGIN = 1e-8
"""Aiming this far under the budget keeps rounding from ever exceeding it."""


class Gather(Protocol):
    """A linear map from values at (elements, points, ...) to (rows, ...), and its transpose."""

    size: int

    def __call__(self, values: Array) -> Array: ...

    def scatter(self, multipliers: Array, onto: Array) -> None: ...


class _Total:
    size = 1

    def __call__(self, values: Array) -> Array:
        return values.sum(axis=(0, 1))[None]

    def scatter(self, multipliers: Array, onto: Array) -> None:
        onto += multipliers


class _Points:
    def __init__(self, elements: Array, points: Array | int) -> None:
        self._where: Any = (elements, points)
        self.size = len(elements)

    def __call__(self, values: Array) -> Array:
        return values[self._where]

    def scatter(self, multipliers: Array, onto: Array) -> None:
        np.add.at(onto, self._where, multipliers)


class _Samples:
    def __init__(self, elements: slice, sampling: Array) -> None:
        self._elements, self._sampling = elements, sampling
        self.size = (elements.stop - elements.start) * len(sampling)

    def __call__(self, values: Array) -> Array:
        part = values[self._elements]
        sampled = self._sampling @ part.reshape(*part.shape[:2], -1)
        return sampled.reshape(self.size, *values.shape[2:])

    def scatter(self, multipliers: Array, onto: Array) -> None:
        onto[self._elements] += multipliers.reshape(-1, len(self._sampling)) @ self._sampling


@dataclass(frozen=True)
class Block:
    """gather(Σ coefficients · outputs) + offset"""

    rows: slice
    coefficients: Array
    """(elements, points, outputs)"""
    gather: Gather
    offset: Array | float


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
        self._problem, self._mesh = problem, weights.mesh
        self._cost_weights = CostWeights(problem, weights)
        self._blank = np.zeros((*weights.times.shape, problem.outputs.size))
        self.blocks: list[Block] = []
        maxima = self._add_objective(aim)
        start = self._size
        self.of_limit = self._add_limits(aim)
        """Each limit's rows, in the order of `CostTotals.limit_statuses`."""
        self.shape = Shape(self._size, tuple(maxima), slice(start, self._size))

    @property
    def _size(self) -> int:
        return self.blocks[-1].rows.stop if self.blocks else 0

    def _add(self, coefficients: Array, gather: Gather, offset: Array | float = 0.0) -> slice:
        rows = slice(self._size, self._size + gather.size)
        self.blocks.append(Block(rows, coefficients, gather, offset))
        return rows

    def _picking(self, outputs: dict[int, float]) -> Array:
        coefficients = self._blank.copy()
        coefficients[..., list(outputs)] = list(outputs.values())
        return coefficients

    def _edges(self, periods: int) -> _Points:
        elements = np.append(0, self._mesh.last[:periods])
        return _Points(elements, np.append(0, np.full(periods, -1)))

    def _add_objective(self, aim: Aim) -> list[Maximum]:
        outputs, cost_weights = self._problem.outputs, self._cost_weights
        kind = None if aim.limits_only else self._problem.scenario.goal.kind
        smooth = self._blank.copy()
        on_spend = 1.0 if kind in ("cost", "spend") else aim.tie_break
        smooth[..., outputs.costs] = (
            on_spend * (cost_weights.spending * cost_weights.discount)[..., None]
        )
        self._add(smooth, _Total())
        if kind == "peak":
            everywhere = _Samples(slice(0, len(self._mesh)), cost_weights.sampling)
            return [Maximum(1.0, self._add(self._picking({PEAK: 1.0}), everywhere))]
        if kind not in ("cost", "burden"):
            return []
        smooth[..., ILLNESS] = cost_weights.illness
        smooth[-1, -1, FINAL] = cost_weights.discount[-1, -1]
        maxima = []
        for count, prices in enumerate(cost_weights.prices.T):
            if prices.any():
                picked = self._picking({outputs.counts.start + count: 1.0})
                start = self._add(picked, self._edges(len(prices))).start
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
        counts = set(problem.scenario.model.counts)
        steady = {name for name, e in problem.scenario.parameters.items() if "t" not in e.names}
        added = []
        for index, inequality in enumerate(problem.inequalities):
            sign = (1 if inequality.at_most else -1) / aim.scales[index]
            sides = {outputs.quantities.start + index: sign, outputs.bounds.start + index: -sign}
            names = inequality.quantity.names | inequality.bound.names
            gather: Gather
            if index < len(problem.scenario.limits.always):
                gather = _Samples(cost_weights.limited, cost_weights.sampling)
            elif names & counts and names <= counts | steady:
                gather = self._edges(problem.periods)  # The count is its highest value so far.
            else:
                gather = _Points(np.array([cost_weights.last]), -1)
            offset = np.full(gather.size, margins[index] / aim.scales[index])
            offset[: gather.size > 1] = 0.0  # No plan can move the first state of a path.
            added.append(self._add(self._picking(sides), gather, offset))
        budget = problem.scenario.limits.budget
        if budget is not None:
            spending = self._blank.copy()
            spending[..., outputs.costs] = cost_weights.spending[..., None] / aim.scales[-1]
            allowed = budget * (1 - _BUDGET_MARGIN) - margins[-1]
            added.append(self._add(spending, _Total(), -allowed / aim.scales[-1]))
        return added

    def values(self, read: Array) -> Array:
        """(rows,) from the outputs (elements, points, outputs)."""
        if not np.isfinite(read.sum()):
            used = sum(np.abs(block.coefficients) for block in self.blocks) > 0
            read = np.where(used, read, 0.0)
        return np.concatenate(
            [
                block.gather(np.einsum("epr,epr->ep", block.coefficients, read)) + block.offset
                for block in self.blocks
            ]
        )

    def on_outputs(self, multipliers: Array) -> Array:
        """(elements, points, outputs) the weight of each reading in multipliers · rows."""
        total = self._blank.copy()
        for block in self.blocks:
            on_points = np.zeros(total.shape[:2])
            block.gather.scatter(multipliers[block.rows], on_points)
            total += on_points[..., None] * block.coefficients
        return total
