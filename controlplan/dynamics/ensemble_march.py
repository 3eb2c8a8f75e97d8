"""The march of hundreds of draws at once, on one mesh.

It solves the same equations as `march`, by the iteration in `simplified_newton`.
"""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.simplified_newton import eigenvectors, error_left, sizes
from controlplan.dynamics.system import System
from controlplan.dynamics.vectorised import Vectorised
from controlplan.dynamics.weights import Weights
from controlplan.interruption import stop_if_interrupted
from controlplan.model.symbolic import Array, finite

WORTHWHILE = 16
"""Fewer draws than this are marched faster one by one."""
_JACOBIANS, _STEPS = 6, 6
_STRAGGLERS = 0.05
"""Once only this share of the draws is unsettled, they go on by themselves."""


def march_many(
    system: System,
    weights: Weights,
    forcing: Array,
    moments: Array,
    inputs: Array,
    settled: float = 1e-7,
    near: Array | None = None,
) -> tuple[Array, Array]:
    """The states (elements, points, states, draws), and (draws,) where they are solved.

    `inputs` is (draws, inputs). `forcing` is (periods, forcing, draws) and `moments` (elements,
    points, moment, draws), or both have one draw for all. `near` is a guess at each element's
    nodes. A draw that is not solved may still yield to `march`, which can recover from a bad start.
    """
    solver = _Solver(system, settled)
    draws, mesh, nodes, given = len(inputs), weights.mesh, weights.nodes, by_entry(inputs)
    states = np.empty((len(mesh), nodes + 1, system.size, draws))
    latest = earlier = states[0, 0] = system.start_at(inputs).T
    here, solved = np.empty((system.size, nodes, draws)), np.ones(draws, dtype=bool)
    history = weights.sweep(system.order_group.repeat(draws), latest.ravel())
    with np.errstate(all="ignore"):
        for element, (recalled, own_part) in enumerate(history):
            stop_if_interrupted()
            is_as_long = element and mesh.lengths[element] == mesh.lengths[element - 1]
            if not is_as_long:
                solver.take(np.stack([each.own[element] for each in weights.integrals]))
            if near is not None:
                here[:] = near[element].swapaxes(0, 1)
            elif is_as_long:
                _continue(here, earlier, latest)
            else:
                here[:] = latest[:, None]
            base = recalled.reshape(nodes, -1, draws)
            at = [forcing[mesh.period[element]], moments[element, 1:].swapaxes(0, 1), given]
            solved = solver.solve(here, base.swapaxes(0, 1), at, solved)
            found = states[element, 1:]
            found[:] = here.swapaxes(0, 1)
            # A root where a filled compartment turns negative is false.
            if system.model.flows and not found.min() >= 0:
                slight = 1e-3 * sizes(found)
                solved &= ~((found.min(axis=0) < -slight) & (latest > slight)).any(axis=0)
            earlier, latest = latest, found[-1]
            np.subtract(found, base, own_part.reshape(base.shape))
    states[1:, 0] = states[:-1, -1]
    return states, solved


def _continue(states: Array, earlier: Array, latest: Array) -> None:
    """Move an element's states on to the next: by the same factor again, as epidemics mostly do."""
    factor = latest / earlier
    factor[~((factor > 0) & (factor < 5))] = 1.0
    states *= factor[:, None]
    states += (latest - factor * earlier)[:, None]


@np.errstate(all="ignore")
def follows_growth(
    system: System, weights: Weights, states: Array, forcing: Array, moments: Array, inputs: Array
) -> Array:
    """(draws,) where surely no disturbance grows too fast for its element, which would damp it.

    With the slopes off the diagonal taken as positive, that is where 1 / reach less the slopes is
    an M-matrix, so that all its pivots are positive.
    """
    _, slopes_at, entries = _on_arrays(system)
    at_ends = (states[:, -1], forcing[weights.mesh.period], moments[:, -1])
    slopes = slopes_at(*(each.swapaxes(0, 1) for each in at_ends), by_entry(inputs))
    matrix = {(i, i): 1 / weights.reach[:, None] for i in range(system.size)}
    for (row, column), slope in zip(entries, slopes, strict=True):
        matrix[row, column] = matrix[row, row] - slope if row == column else -np.abs(slope)
    follows = np.ones(len(inputs), dtype=bool)
    for inverse in _Factors(matrix, system.size).inverse_pivots:
        follows &= (inverse > 0).all(axis=0)
    return follows


def by_entry(inputs: Array) -> list[Any]:
    """(draws, inputs) as `Vectorised` takes them: one number where all draws agree."""
    differs = (inputs != inputs[0]).any(axis=0)
    return [
        each.copy() if varies else each[0] for each, varies in zip(inputs.T, differs, strict=True)
    ]


def _on_arrays(system: System) -> tuple[Vectorised, Vectorised, list[tuple[int, int]]]:
    """The rates, their slopes within each place, and each slope's row and column."""

    def build() -> tuple[Vectorised, Vectorised, list[tuple[int, int]]]:
        slopes = jacobian_of(system).without_travel()
        entries = list(zip(*slopes.sparsity().get_triplet(), strict=True))
        rates = Vectorised(system.arguments, ca.densify(system.rates))
        return rates, Vectorised(system.arguments, slopes), entries

    return system.built("on arrays", build)


class _Solver:
    """Arrays are (states, nodes, draws): numpy is three times as fast on one state's rows so."""

    def __init__(self, system: System, settled: float) -> None:
        self._rates, self._slopes, self._entries = _on_arrays(system)
        self._groups, self._settled = system.order_group, settled
        self._factors: _Factors | None = None
        """Those of the element before, where they served well."""

    def take(self, own: Array) -> None:
        """An element's own weights, (orders, nodes, nodes)."""
        into, back, gains = eigenvectors(own)
        # Real arithmetic, with real and imaginary parts apart, is several times faster here.
        into, self._back = np.vstack([into.real, into.imag]), np.hstack([back.real, -back.imag])
        self._into = np.array([np.hstack([into @ each, into]) for each in own])[self._groups]
        self._gains, self._factors = gains[self._groups, :, None], None

    def solve(self, states: Array, base: Array, at: list[Any], wanted: Array) -> Array:
        """Improve the `wanted` draws of `states`, and say which settle."""
        factors = self._factors or self._factorised(states, at)
        left, steps = self._iterate(states, base, at, factors, wanted)
        self._factors = factors if steps <= 2 and not left.any() else None
        for _ in range(_JACOBIANS):
            if not len(some := np.flatnonzero(left)):
                break
            theirs = [[_of(each, some) for each in argument] for argument in at]
            part = states.take(some, axis=-1)
            factors = self._factorised(part, theirs)
            left[some], _ = self._iterate(part, base[..., some], theirs, factors, left[some])
            states[..., some] = part
        return wanted & ~left

    def _factorised(self, states: Array, at: list[Any]) -> _Factors:
        (forcing, moments, given), (size, nodes, _) = at, states.shape
        middle = nodes // 2
        slopes = self._slopes(states[:, middle], forcing, [each[middle] for each in moments], given)
        matrix: dict[tuple[int, int], Any] = {(i, i): 1.0 for i in range(size)}
        for (row, column), slope in zip(self._entries, slopes, strict=True):
            term = -self._gains[row] * finite(np.array(slope, ndmin=1))
            matrix[row, column] = term + 1 if row == column else term
        return _Factors(matrix, size)

    def _iterate(
        self, states: Array, base: Array, at: list[Any], factors: _Factors, wanted: Array
    ) -> tuple[Array, int]:
        """The wanted draws that are left unsettled, and the steps taken."""
        (size, nodes, draws), kept = states.shape, self._gains.shape[1]
        terms, sides = np.empty((size, 2 * nodes, draws)), np.empty((size, kept, draws), complex)
        parts, change, error = np.empty((size, 2 * kept, draws)), np.empty(states.shape), None
        for steps in range(1, _STEPS + 1):
            for index, rate in enumerate(self._rates(states, *at)):
                terms[index, :nodes] = rate
            np.subtract(base, states, terms[:, nodes:])
            np.matmul(self._into, terms, parts)  # base + own @ rates − states, in the eigenvectors.
            sides.real, sides.imag = parts[:, :kept], parts[:, kept:]
            factors.solve(list(sides))
            parts[:, :kept], parts[:, kept:] = sides.real, sides.imag
            states += np.matmul(self._back, parts, change)
            if steps == 1:
                against = 1 / sizes(states.swapaxes(0, 1))
            shares = np.abs(change, change).max(axis=1) * against
            before, error = error, shares.max(axis=0) + 1e-300
            left = wanted & ~(error_left(error, before) <= self._settled)
            if np.count_nonzero(left) < _STRAGGLERS * draws:
                break
        return left, steps


def _of(values: Any, draws: Array) -> Any:
    return values.take(draws, axis=-1) if np.ndim(values) and values.shape[-1] > 1 else values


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
        self._upper = rows
        self.inverse_pivots: list[Any] = []
        for index, entries in enumerate(rows):
            while (first := min(entries)) < index:
                factor = entries.pop(first) * self.inverse_pivots[first]
                self._lower.append((index, first, factor))
                for column, value in rows[first].items():
                    entries[column] = entries.get(column, 0.0) - factor * value
            self.inverse_pivots.append(1 / entries.pop(index))

    def solve(self, sides: list[Array]) -> None:
        """In place."""
        for row, column, factor in self._lower:
            sides[row] -= factor * sides[column]
        for row in reversed(range(len(sides))):
            for column, value in self._upper[row].items():
                sides[row] -= value * sides[column]
            sides[row] *= self.inverse_pivots[row]
