"""The convex model of a program around one point, and the step that minimises it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.solvers.quadratic import minimum_in_box, minimum_under_rows
from controlplan.solvers.shape import Shape


@dataclass(frozen=True)
class Step:
    move: Array
    multipliers: Array
    rows: Array
    """As the linearised rows predict them after the move."""
    curving: float
    """move · Hessian · move / 2"""


@dataclass(frozen=True)
class StepBounds:
    """How far each unknown can fall and rise, and the length that counts as a large move."""

    down: Array
    up: Array
    span: Array


class LocalModel:
    """Linear rows and a convexified Hessian. Limits are elastic, at `ceiling` per unit of excess.

    `caution` shortens steps, and fades with the gradient, so Newton's rate survives it.
    """

    def __init__(
        self,
        shape: Shape,
        jacobian: Array,
        hessian: Array,
        multipliers: Array,
        bounds: StepBounds,
        scale: float,
        ceiling: float,
        caution: float,
    ) -> None:
        self._shape, self.jacobian, self._bounds = shape, jacobian, bounds
        self._scale, self._ceiling = scale, ceiling
        active = np.flatnonzero(multipliers)
        gradient = multipliers[active] @ jacobian[active]
        gross = np.abs(multipliers[active]) @ np.abs(jacobian[active])
        span = bounds.span
        floor = (caution * np.abs(gradient) + 1e-5 * gross + 1e-10 * scale / span) / span
        diagonal = np.abs(np.diagonal(hessian)) + floor
        self._unit = np.sqrt(scale / diagonal)
        scaled = (hessian + np.diag(floor)) / np.sqrt(np.outer(diagonal, diagonal))

        # Curvature among unknowns held at a bound, or across active rows, may be negative at a
        # true minimum. It must not be mended at the cost of the free directions' own.
        held = ((bounds.down >= 0) & (gradient > 0)) | ((bounds.up <= 0) & (gradient < 0))
        free = np.ix_(~held, ~held)
        normals = self._normals(multipliers)[:, ~held] * self._unit[~held]
        self._hessian = np.eye(len(diagonal))
        self._hessian[free] = _convex(scaled[free], normals)
        self._warm = active

    def _normals(self, multipliers: Array) -> Array:
        """Gradients of the active limits, and of the ties within each maximum."""
        limits = self._shape.limits
        pairs = set()
        for each in self._shape.maxima:
            tied = each.rows.start + np.flatnonzero(multipliers[each.rows])
            pairs |= (
                {(row, tied[0]) for row in tied[1:]} if each.rows.stop - each.rows.start else set()
            )
        ties = [self.jacobian[a] - self.jacobian[b] for a, b in sorted(pairs)]
        return np.vstack([self.jacobian[limits][multipliers[limits] > 0], *ties])

    def step(self, rows: Array) -> Step | None:
        """The step from these values of the rows. Rows join the subproblem as steps cross them."""
        shape = self._shape
        groups = [each.rows for each in shape.maxima] + [shape.limits]
        prices = np.array([each.weight for each in shape.maxima] + [self._ceiling])
        tops = [*shape.highest(rows), -1]  # The limits are held against an added row of zeros.
        plain = shape.plain_multipliers(rows)
        used = np.flatnonzero(plain)
        gradient = plain[used] @ self.jacobian[used] * self._unit / self._scale
        values = np.append(rows, 0.0)
        sizes = [np.abs(rows[group]).max(initial=0.0) + 1e-300 for group in groups[:-1]] + [1.0]

        working = {(len(tops) - 1, int(row)) for row in self._warm if row >= shape.limits.start}
        for _ in range(60):
            pairs = sorted(working)
            solved = self._solve(gradient, pairs, values, tops, prices, sizes)
            if solved is None:
                return None
            scaled, on_pairs = solved
            move = np.clip(scaled * self._unit, self._bounds.down, self._bounds.up)
            predicted = np.append(rows + self.jacobian @ move, 0.0)
            levels = predicted[tops]
            for group, row in pairs:
                levels[group] = max(levels[group], predicted[row])
            for group, members in enumerate(groups):
                above = predicted[members] - levels[group] - 1e-10 * sizes[group]
                working |= {(group, members.start + row) for row in _summits(above)}
            if len(working) == len(pairs):
                break

        multipliers = np.append(plain, 0.0)
        for (group, row), multiplier in zip(pairs, on_pairs, strict=True):
            multipliers[row] += multiplier
            multipliers[tops[group]] -= multiplier
        multipliers[np.abs(multipliers) < 1e-12 * np.abs(plain).max()] = 0.0
        self._warm = np.flatnonzero(multipliers[:-1])
        curving = self._scale * float(scaled @ self._hessian @ scaled) / 2
        return Step(move, multipliers[:-1], predicted[:-1], curving)

    def _solve(
        self,
        gradient: Array,
        pairs: list[tuple[int, int]],
        values: Array,
        tops: list[int],
        prices: Array,
        sizes: list[float],
    ) -> tuple[Array, Array] | None:
        """Each group in `pairs` gets a slack, which is how far its rows rise above its top."""
        down, up = self._bounds.down / self._unit, self._bounds.up / self._unit
        if not pairs:
            return minimum_in_box(self._hessian, gradient, down, up), np.empty(0)
        groups, members = np.array(pairs).T
        present, slack_of = np.unique(groups, return_inverse=True)
        against = np.array(tops)[groups]
        slopes = self.jacobian[members] - self.jacobian[against] * (against >= 0)[:, None]
        # A slack is 0 at a solution, so the slight curvature that DAQP needs costs nothing there.
        reach = 10 * np.maximum(
            np.array(sizes)[present], values[members].max() * (present == len(tops) - 1)
        )
        cost = prices[present] / self._scale
        slack_unit = np.sqrt(reach / cost)
        lifts = np.eye(len(present))[slack_of] * slack_unit
        hessian = np.eye(len(gradient) + len(present))
        hessian[: len(gradient), : len(gradient)] = self._hessian
        solved = minimum_under_rows(
            hessian,
            np.append(gradient, cost * slack_unit),
            np.append(down, np.zeros(len(present))),
            np.append(up, np.full(len(present), np.inf)),
            np.hstack([slopes * self._unit, -lifts]),
            values[against] - values[members],
        )
        return solved and (solved[0][: len(gradient)], solved[1] * self._scale)


def _summits(heights: Array) -> list[int]:
    """The local maxima above 0, highest first, as many as a subproblem should take at once."""
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    summits = np.flatnonzero((heights > 0) & (heights > padded[:-2]) & (heights >= padded[2:]))
    return summits[np.argsort(-heights[summits])][:200].tolist()


def _convex(hessian: Array, normals: Array) -> Array:
    """Positive definite, and unchanged along the active rows where that is possible."""
    norms = np.linalg.norm(normals, axis=1)
    normals = normals[norms > 0] / norms[norms > 0, None]
    across, margin = normals.T @ normals, 1e-8 * np.eye(len(hessian))
    for weight in (0.0, 3.0, 100.0) if len(normals) else (0.0,):
        try:
            np.linalg.cholesky(hessian + weight * across - margin)
        except np.linalg.LinAlgError:
            continue
        return hessian + weight * across
    spectrum, vectors = np.linalg.eigh(hessian + 3.0 * across)
    return (vectors * np.maximum(np.abs(spectrum), 1e-6)) @ vectors.T
