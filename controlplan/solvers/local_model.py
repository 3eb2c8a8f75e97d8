"""The convex model of a program around one point, and the step that minimises it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.solvers.curvature import BlockDiagonal, convexified
from controlplan.solvers.quadratic import Matrix, QuadraticProgram, QuadraticSolver
from controlplan.solvers.shape import Shape

_ROWS_AT_ONCE = 200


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


@dataclass(frozen=True)
class Scales:
    objective: float
    ceiling: float
    """The price of a unit of excess over the limits, which are elastic."""
    caution: float
    """It shortens steps, and fades with the gradient, so Newton's rate survives it."""
    least_curvature: float
    """Over each unknown's whole span, as a share of the objective."""


class LocalModel:
    """Linear rows and a convexified Hessian. The Jacobian is sparse where that is in blocks."""

    def __init__(
        self,
        shape: Shape,
        slopes: tuple[Matrix, Array | BlockDiagonal],
        multipliers: Array,
        bounds: StepBounds,
        scales: Scales,
        solver: QuadraticSolver,
    ) -> None:
        jacobian, hessian = slopes
        self._shape, self.jacobian, self._bounds = shape, jacobian, bounds
        self._scale, self._ceiling, self._solver = scales.objective, scales.ceiling, solver
        self._warm = active = np.flatnonzero(multipliers)
        gradient = multipliers[active] @ jacobian[active]
        gross = np.abs(multipliers[active]) @ abs(jacobian[active])
        span, scale = bounds.span, scales.objective
        floor = scales.caution * np.abs(gradient) + 1e-5 * gross
        floor = (floor + scales.least_curvature * scale / span) / span
        unit = 1 / np.sqrt(np.abs(hessian.diagonal()) + floor)
        self._unit = np.sqrt(scale) * unit
        held = ((bounds.down >= 0) & (gradient > 0)) | ((bounds.up <= 0) & (gradient < 0))
        self._hessian = convexified(hessian, floor, unit, ~held, self._normals(multipliers))

    def _normals(self, multipliers: Array) -> Matrix:
        """Gradients of the active limits, and of the ties within each maximum."""
        limits = self._shape.limits
        pairs = {(row, -1) for row in limits.start + np.flatnonzero(multipliers[limits] > 0)}
        for each in self._shape.maxima:
            tied = each.rows.start + np.flatnonzero(multipliers[each.rows])
            pairs.update((row, tied[0]) for row in tied[1:])
        return self._differences(*np.array(sorted(pairs), dtype=int).reshape(-1, 2).T)

    def _differences(self, rows: Array, against: Array) -> Matrix:
        """The gradients of `rows` less those of the others, where −1 is a row of zeros."""
        slopes = self.jacobian[rows]
        if (against >= 0).any():
            slopes = slopes - self.jacobian[np.maximum(against, 0)] * (against >= 0)[:, None]
        return slopes

    def step(self, rows: Array) -> Step | None:
        """The step from these values of the rows. Rows join the subproblem as steps cross them.

        A row is held against the top of its group: a maximum, the elastic limits or the firm ones.
        """
        shape, firm = self._shape, self._shape.firm
        groups, elastic = [each.rows for each in shape.maxima], len(shape.maxima)
        tops = np.array([*shape.highest(rows), -1, -1])
        plain = shape.plain_multipliers(rows)
        used = np.flatnonzero(plain)
        gradient = plain[used] @ self.jacobian[used] * self._unit / self._scale
        values = np.append(rows, 0.0)
        if firm.stop > firm.start:  # What fixed levels break already, no step is asked to mend.
            lowest = self.jacobian[firm] @ np.nan_to_num(self._bounds.down, neginf=0.0)
            values[firm] -= np.maximum(values[firm] + lowest, 0.0)
        sizes = np.append(shape.peaks(np.abs(rows)) + 1e-300, 1.0)

        violation = shape.violation(rows)
        warm = self._warm[self._warm >= shape.limits.start].tolist()
        working = {(elastic + (firm.start <= row < firm.stop), row) for row in warm}
        for _ in range(60):
            group_of, members = np.array(sorted(working), dtype=int).reshape(-1, 2).T
            solved = self._solve(gradient, group_of, members, tops[group_of], values, sizes)
            if solved is None:
                return None
            scaled, on_members = solved
            move = np.clip(scaled * self._unit, self._bounds.down, self._bounds.up)
            change = self.jacobian @ move
            predicted = values + np.append(change, 0.0)
            levels = predicted[tops]
            np.maximum.at(levels, group_of, predicted[members])
            levels += 1e-10 * np.append(sizes, 1.0)
            for group in np.flatnonzero(shape.peaks(predicted) > levels[:elastic]).tolist():
                crossed = _summits(predicted[groups[group]] - levels[group])
                working.update((group, groups[group].start + row) for row in crossed)
            crossed = np.flatnonzero(predicted[firm] > levels[-1]).tolist()
            working.update((elastic + 1, firm.start + row) for row in crossed)
            predicted[firm] = -np.inf
            # Far outside the limits, a step need not be exact about how far it comes back.
            levels[elastic] += min(violation, 0.05) * max(violation - levels[elastic], 0.0)
            crossed = _summits(predicted[shape.limits] - levels[elastic])
            working.update((elastic, shape.limits.start + row) for row in crossed)
            if len(working) == len(members):
                break

        multipliers = np.append(plain, 0.0)
        np.add.at(multipliers, members, on_members)
        np.subtract.at(multipliers, tops[group_of], on_members)
        multipliers[np.abs(multipliers) < 1e-12 * np.abs(plain).max()] = 0.0
        self._warm = np.flatnonzero(multipliers[:-1])
        curving = self._scale * float(scaled @ (self._hessian @ scaled)) / 2
        return Step(move, multipliers[:-1], rows + change, curving)

    def _solve(
        self,
        gradient: Array,
        group_of: Array,
        members: Array,
        against: Array,
        values: Array,
        sizes: Array,
    ) -> tuple[Array, Array] | None:
        """Each group but the firm one gets a slack: how far its rows rise above its top."""
        hessian, slopes = self._hessian, self._differences(members, against) * self._unit
        down, up = self._bounds.down / self._unit, self._bounds.up / self._unit
        count, present = len(gradient), np.unique(group_of[group_of < len(sizes)])
        if len(present):
            # A slack is 0 at a solution, so the slight curvature that it needs costs nothing there.
            excess = values[members].max() * (present == len(sizes) - 1)
            cost = np.append(self._shape.weights, self._ceiling)[present] / self._scale
            slack_unit = np.sqrt(10 * np.maximum(sizes[present], excess) / cost)
            lifts = (group_of[:, None] == present) * slack_unit
            hessian, slopes = _with_slacks(hessian, slopes, -lifts)
            gradient = np.append(gradient, cost * slack_unit)
            down, up = np.append(down, 0 * cost), np.append(up, np.inf * cost)
        norms = np.sqrt((slopes * slopes).sum(axis=1))
        norms[norms == 0] = 1.0
        slopes, caps = slopes * (1 / norms)[:, None], (values[against] - values[members]) / norms
        slopes = slopes if isinstance(slopes, np.ndarray) else slopes.tocsr()
        solved = self._solver(QuadraticProgram(hessian, gradient, down, up, slopes, caps))
        return solved and (solved[0][:count], solved[1] / norms * self._scale)


def _with_slacks(hessian: Matrix, slopes: Matrix, lifts: Array) -> tuple[Matrix, Matrix]:
    count, slacks = hessian.shape[0], lifts.shape[1]
    if isinstance(hessian, np.ndarray):
        wider = np.eye(count + slacks)
        wider[:count, :count] = hessian
        return wider, np.hstack([slopes, lifts])
    from scipy import sparse

    wider = sparse.block_diag([hessian, sparse.eye_array(slacks)], "csr")
    return wider, sparse.hstack([slopes, sparse.csr_array(lifts)])


def _summits(heights: Array) -> list[int]:
    """The local maxima above 0, highest first, as many as a subproblem should take at once."""
    if not (heights > 0).any():
        return []
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    summits = np.flatnonzero((heights > 0) & (heights > padded[:-2]) & (heights >= padded[2:]))
    return summits[np.argsort(-heights[summits])][:_ROWS_AT_ONCE].tolist()
