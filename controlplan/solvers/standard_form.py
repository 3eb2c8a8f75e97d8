"""A program as any solver takes it: minimise f(x) between bounds, with g(x) ≤ 0."""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from controlplan.model.symbolic import Array
from controlplan.solvers.shape import Shape
from controlplan.solvers.sqp import Smooth


class StandardForm:
    """x holds the unknowns, scaled to run from 0 to 1, and then a slack above each maximum.

    `graph` gives the rows from the unknowns, and may give further results. `point` is a start, and
    `typical` the size of objective at stake. The bounds of x lie a share `inset` inside the true
    ones, for solvers that step slightly past them.
    """

    def __init__(
        self, graph: Any, program: Smooth, point: Any, typical: float, inset: float = 0.0
    ) -> None:
        shape, lower, upper, rows = program.shape, program.lower, program.upper, point.rows
        size = max(
            abs(shape.objective(rows)), (1e-3 if shape.violation(rows) > 1e-3 else 1e-9) * typical
        )
        self._shape = shape
        self.count = count = len(lower)
        span = np.where(np.isfinite(upper - lower), upper - lower, 1.0)
        self.unit: Array = span * (1 - 2 * inset)
        self._origin = np.where(np.isfinite(lower), lower + inset * span, 0.0)
        # So large that an interior-point method's first barrier does not sweep the start away.
        self.scale = size / (10 * max(count, 1))
        """The objective is `scale` times f."""

        self._sizes, below, slacks, chained = _slacks(shape, rows, size)
        limits = np.arange(shape.size)[shape.limits]
        self.rows: Array = np.append(limits, below)
        """The program's row behind each of g's first rows. The rest chain slacks together."""
        self.factors: Array = np.append(np.ones(len(limits)), 1 / self._sizes[slacks])
        self.lifts: Array = np.zeros((len(self.rows) + len(chained), len(shape.maxima)))
        """(rows of g, slacks) the part of g that is linear in the slacks."""
        self.lifts[np.arange(len(limits), len(self.lifts)), np.append(slacks, chained)] = -1
        self.lifts[np.arange(len(self.rows), len(self.lifts)), chained - 1] = 1

        x = ca.MX.sym("x", count + len(shape.maxima))
        self.symbolic_unknowns = ca.DM(self._origin) + ca.DM(self.unit) * x[:count, 0]
        (values, *self.further), above = graph.call([self.symbolic_unknowns]), x[count:, 0]
        f = (values[0] + ca.dot(ca.DM(shape.weights * self._sizes), above)) / self.scale
        g = ca.vertcat(values[self.rows.tolist(), 0] * ca.DM(self.factors), ca.MX(len(chained), 1))
        if shape.maxima:
            g += ca.sparsify(ca.DM(self.lifts)) @ above
        self.nlp = {"x": x, "f": f, "g": ca.densify(g)}
        free = np.full(len(shape.maxima), np.inf)
        highest = np.where(np.isfinite(upper - lower), 1.0, upper - inset)
        self.bounds = {
            "lbx": np.append(np.where(np.isfinite(lower), 0.0, -np.inf), -free),
            "ubx": np.append(highest, free),
            "lbg": np.full(len(self.lifts), -np.inf),
            "ubg": np.zeros(len(self.lifts)),
        }

    def x_at(self, point: Any) -> Array:
        """With each slack at its maximum."""
        slacks = self._shape.peaks(point.rows) / self._sizes
        x = np.append((point.unknowns - self._origin) / self.unit, slacks)
        return np.clip(x, self.bounds["lbx"], self.bounds["ubx"])

    def unknowns(self, x: Array) -> Array:
        return self._origin + self.unit * x[: self.count]

    def multipliers(self, on_g: Array, on_f: float = 1.0) -> Array:
        """The weights on the program's rows that make `scale` · (on_f · f + on_g · g)."""
        multipliers = np.zeros(self._shape.size)
        multipliers[0] = on_f
        multipliers[self.rows] = self.scale * self.factors * on_g[: len(self.rows)]
        return multipliers


def _slacks(shape: Shape, rows: Array, size: float) -> tuple[Array, Array, Array, Array]:
    """Each slack's size; rows, and the slack above each; the slacks that lie above the one before.

    Where a maximum takes in all the rows of the one before it, that one's slack stands for them.
    """
    pairs: list[tuple[int, int]] = []
    chained, widest = [], {each.rows.start: each.rows for each in shape.maxima}
    for slack, each in enumerate(shape.maxima):
        first = each.rows.start
        if slack and (before := shape.maxima[slack - 1].rows).start == first:
            first = before.stop
            chained.append(slack)
        pairs += [(row, slack) for row in range(first, each.rows.stop)]
    sizes = [np.abs(rows[widest[each.rows.start]]).max() for each in shape.maxima]
    least = 1e-3 * size / (shape.weights.sum() or 1.0)
    below, slacks = np.array(pairs, dtype=int).reshape(-1, 2).T
    return np.maximum(sizes, least), below, slacks, np.array(chained, dtype=int)
