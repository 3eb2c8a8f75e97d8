"""The march of hundreds of draws at once, on one mesh.

It solves the same equations as `march`, by the iteration in `simplified_newton`.
"""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.simplified_newton import eigenvectors, error_left, residual, sizes
from controlplan.dynamics.system import System
from controlplan.dynamics.vectorised import Vectorised
from controlplan.dynamics.weights import Weights
from controlplan.interruption import stop_if_interrupted
from controlplan.model.symbolic import Array, finite

WORTHWHILE = 40
"""Fewer draws than this are marched faster one by one."""
_JACOBIANS, _STEPS = 6, 6


def march_many(
    system: System,
    weights: Weights,
    forcing: Array,
    moments: Array,
    inputs: Array,
    settled: float = 1e-7,
) -> tuple[Array, Array]:
    """The states (draws, elements, points, states), and (draws,) where they are solved.

    `inputs` is (draws, inputs). `forcing` (periods, forcing) and `moments` (elements, points,
    moment) have a first axis of draws where they differ between them. A draw that is not solved may
    still yield to `march`, which can recover from a bad start.
    """
    solver = system.built("ensemble", lambda: _Solver(system))
    draws, mesh, nodes = len(inputs), weights.mesh, weights.nodes
    forcing = np.moveaxis(forcing, 0, -1) if forcing.ndim == 3 else forcing[..., None]
    moments = np.moveaxis(moments, 0, -1) if moments.ndim == 4 else moments[..., None]
    given = by_entry(inputs)
    states = np.empty((len(mesh), nodes + 1, system.size, draws))
    latest = earlier = states[0, 0] = system.start_at(inputs).T
    solved = np.ones(draws, dtype=bool)
    history = weights.sweep(system.order_group.repeat(draws), latest.ravel())
    with np.errstate(all="ignore"):
        for element, (recalled, own_part) in enumerate(history):
            stop_if_interrupted()
            here, base = states[element, 1:], recalled.reshape(nodes, -1, draws)
            if element and mesh.lengths[element] == mesh.lengths[element - 1]:
                np.add(states[element - 1, 1:], latest - earlier, here)  # The same change again.
            else:
                here[:] = latest
            own = np.stack([each.own[element] for each in weights.integrals])
            at = [forcing[mesh.period[element]], moments[element, 1:].swapaxes(0, 1), given]
            solved = solver.solve(here, base, own, at, solved, settled)
            if system.model.flows:  # A root where a filled compartment turns negative is false.
                slight = 1e-3 * sizes(here)
                solved &= ~((here.min(axis=0) < -slight) & (latest > slight)).any(axis=0)
            earlier, latest = latest, here[-1]
            np.subtract(here, base, own_part.reshape(base.shape))
    states[1:, 0] = states[:-1, -1]
    return np.moveaxis(states, -1, 0), solved


def by_entry(inputs: Array) -> list[Any]:
    """(draws, inputs) as `Vectorised` takes them: one number where all draws agree."""
    differs = (inputs != inputs[0]).any(axis=0)
    return [
        each.copy() if varies else each[0] for each, varies in zip(inputs.T, differs, strict=True)
    ]


class _Solver:
    """Arrays have the draws on their last axis."""

    def __init__(self, system: System) -> None:
        slopes = jacobian_of(system).without_travel()
        self._rates = Vectorised(system.arguments, ca.densify(system.rates))
        self._slopes = Vectorised(system.arguments, slopes)
        self._entries = list(zip(*slopes.sparsity().get_triplet(), strict=True))
        self._groups = system.order_group

    def solve(
        self, states: Array, base: Array, own: Array, at: list[Any], wanted: Array, settled: float
    ) -> Array:
        """Improve the `wanted` draws of `states` (nodes, states, draws), and say which settle."""
        left = wanted.copy()
        for _ in range(_JACOBIANS):
            if left.all():
                left = self._iterate(states, base, own, at, settled)
            elif left.any():
                some = np.flatnonzero(left)
                theirs = [[_of(each, some) for each in argument] for argument in at]
                part = states[..., some]
                left[some] = self._iterate(part, base[..., some], own, theirs, settled)
                states[..., some] = part
        return wanted & ~left

    def _iterate(
        self, states: Array, base: Array, own: Array, at: list[Any], settled: float
    ) -> Array:
        forcing, moments, given = at
        nodes, size, draws = states.shape
        into, back, gains = eigenvectors(own)
        middle = nodes // 2
        slopes = self._slopes(states[middle], forcing, [each[middle] for each in moments], given)
        matrix: dict[tuple[int, int], Any] = {(i, i): 1.0 for i in range(size)}
        for (row, column), slope in zip(self._entries, slopes, strict=True):
            term = gains[self._groups[row], :, None] * finite(np.atleast_1d(slope))
            matrix[row, column] = matrix.get((row, column), 0.0) - term
        factors = _Factors(matrix, size)

        # Real arithmetic, with real and imaginary parts apart, is several times faster here.
        into, back = np.vstack([into.real, into.imag]), np.hstack([back.real, -back.imag])
        sides = np.empty((len(into) // 2, size, draws), complex)
        rates, error = np.empty(states.shape), None
        for _ in range(_STEPS):
            for index, rate in enumerate(self._rates(states.swapaxes(0, 1), *at)):
                rates[:, index] = rate
            missing = residual(states, base, rates, own, self._groups).reshape(nodes, -1)
            parts = (into @ missing).reshape(2, *sides.shape)
            sides.real, sides.imag = parts
            factors.solve(list(sides.swapaxes(0, 1)))
            parts[0], parts[1] = sides.real, sides.imag
            change = np.matmul(back, parts.reshape(len(into), -1), missing).reshape(states.shape)
            states += change
            if error is None:
                against = 1 / sizes(states)
            change = np.abs(change, change).max(axis=0) * against
            before, error = error, change.max(axis=0) + 1e-300
            left = ~(error_left(error, before) <= settled)
            if left.mean() < 0.3:
                break
        return left


def _of(values: Any, draws: Array) -> Any:
    return values[..., draws] if np.ndim(values) and values.shape[-1] > 1 else values


class _Factors:
    """Sparse Gaussian elimination on entries that are arrays.

    It does not pivot, since the matrix is near the identity in any element short enough to follow
    the outbreak. Where it is not, the draw does not settle.
    """

    def __init__(self, matrix: dict[tuple[int, int], Any], size: int) -> None:
        rows: list[dict[int, Any]] = [{} for _ in range(size)]
        for (row, column), value in matrix.items():
            rows[row][column] = value
        self._lower: list[tuple[int, int, Any]] = []
        self._upper, self._pivots = rows, []
        for index, entries in enumerate(rows):
            while (first := min(entries)) < index:
                factor = entries.pop(first) * self._pivots[first]
                self._lower.append((index, first, factor))
                for column, value in rows[first].items():
                    entries[column] = entries.get(column, 0.0) - factor * value
            self._pivots.append(1 / entries.pop(index))

    def solve(self, sides: list[Array]) -> None:
        """In place."""
        for row, column, factor in self._lower:
            sides[row] -= factor * sides[column]
        for row in reversed(range(len(sides))):
            for column, value in self._upper[row].items():
                sides[row] -= value * sides[column]
            sides[row] *= self._pivots[row]
