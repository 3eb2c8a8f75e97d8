"""Exact derivatives of a march: its linearised equations, swept forward or backward."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.march import Run
from controlplan.model.symbolic import Array, SparseBatch

_ROUNDS_OF_TRAVEL = 200
_SETTLED = 1e-9


class Linearisation:
    """The march, linearised about `run`. Every array has a last axis of independent columns.

    `arguments` are the run's own, or those with the forcing moved just inside its bounds. A small
    system is solved whole, unless `by_place`. Otherwise each place's equations are solved directly,
    and what travel adds by repeating that. A sweep that keeps the places `apart` leaves travel out,
    so that one column can serve every place at once.
    """

    def __init__(
        self, run: Run, arguments: tuple[Array, Array, Array, Array], by_place: bool = False
    ) -> None:
        self._run, self._weights = run, run.weights
        self._system = system = run.outbreak.system
        states, forcing, moments, inputs = arguments
        self._at_nodes = (states[:, 1:], forcing, moments[:, 1:], inputs)
        self._sparse_forcing: dict[bool, list[Any]] = {}
        self._jacobian = jacobian = jacobian_of(system)
        # States that cannot leave zero have no influence, however fast they would grow.
        self._slopes = jacobian(*self._at_nodes) * run.outbreak.alive[jacobian.columns]
        owns = np.stack([each.own for each in run.weights.integrals], axis=1)
        self._whole = system.is_small and not by_place
        if self._whole:
            groups = system.order_group
            slopes = jacobian.dense(self._slopes)[:, :, None, :, : len(system.model.compartments)]
        else:
            groups = system.order_group[system.blocks[0]]
            slopes = jacobian.within_places(self._slopes)
        self._response = _response(owns[:, groups], slopes)

    def push(self, changes: Array, first: int = 0, apart: bool = False) -> Array:
        """(elements, nodes × states, columns) from changes (elements, forcing, columns)."""
        if self._whole:
            return self.forcing_push[first:] @ changes
        pairs = zip(self._along_forcing(apart)[first:], changes, strict=True)
        return self._integrated(np.stack([slopes @ change for slopes, change in pairs]), first)

    def pull(self, along_pushes: Array, first: int = 0, apart: bool = False) -> Array:
        """The transpose of `push`."""
        if self._whole:
            return self.forcing_push[first:].swapaxes(1, 2) @ along_pushes
        along_rates = self._integrated(along_pushes, first, transposed=True)
        pairs = zip(self._along_forcing(apart)[first:], along_rates, strict=True)
        return np.stack([slopes.T @ along for slopes, along in pairs])

    def forward(
        self, push: Array, start: Array | None = None, first: int = 0, apart: bool = False
    ) -> Array:
        """(elements, points, states, columns) the change of the states, from element `first` on.

        `push` (elements, nodes × states, columns) is added to the right side of each element's
        equations: for a change in the rates it is `Run.integrate` of that change. `start`
        (states, columns) is the change at time 0.
        """
        size, columns = self._system.size, push.shape[-1]
        change = np.empty((len(push), self._weights.nodes + 1, size, columns))
        change[0, 0] = 0.0 if start is None else start
        groups = self._system.order_group.repeat(columns)
        history = self._weights.sweep(groups, change[0, 0].ravel(), first)
        solved = change.reshape(len(push), -1, columns)[:, size:]
        _sweep(self._solvers(first, apart, False), push, solved, history)
        change[1:, 0] = change[:-1, -1]
        return change

    def backward(self, source: Array, first: int = 0, apart: bool = False) -> Array:
        """(elements, nodes × states, columns) the slope of Σ source · states along each push.

        `source` is (elements, points, states, columns), from element `first` on.
        """
        columns = source.shape[-1]
        slopes = source[:, 1:].copy()
        slopes[:-1, -1] += source[1:, 0]
        slopes = slopes.reshape(len(source), -1, columns)
        history = self._weights.sweep(self._system.order_group.repeat(columns), adjoint=True)
        _sweep(self._solvers(first, apart, True)[::-1], slopes[::-1], slopes[::-1], history)
        return slopes

    @cached_property
    def forcing_push(self) -> Array:
        """(elements, nodes × states, forcing) the push of a unit change. Too large for places."""
        slopes = self._forcing_slopes
        dense = slopes.dense(slopes(*self._at_nodes))
        elements, nodes, size, width = dense.shape
        return self._run.integrate(dense).reshape(elements, nodes * size, width)

    @property
    def _forcing_slopes(self) -> SparseBatch:
        system = self._system
        return system.built(
            "slopes along forcing",
            lambda: SparseBatch(system.arguments, ca.jacobian(system.rates, system.forcing)),
        )

    def _along_forcing(self, apart: bool) -> list[Any]:
        """For each element, a sparse (nodes × states, forcing)."""
        if apart not in self._sparse_forcing:
            slopes, place = self._forcing_slopes, self._system.place_of
            kept = (place[slopes.rows] == place[self._system.size + slopes.columns]) | (not apart)
            entries = slopes(*self._at_nodes)[..., kept], slopes.rows[kept], slopes.columns[kept]
            self._sparse_forcing[apart] = self._by_element(*entries, slopes.shape[1], 0)
        return self._sparse_forcing[apart]

    @cached_property
    def _travel(self) -> list[Any]:
        """For each element, the rates' sparse slopes between places (nodes × states, the same)."""
        jacobian, size = self._jacobian, self._system.size
        between = ~jacobian.within
        rows, columns = jacobian.rows[between], jacobian.columns[between]
        return self._by_element(
            self._slopes[..., between], rows, columns, self._weights.nodes * size, size
        )

    def _by_element(
        self, values: Array, rows: Array, columns: Array, width: int, stride: int
    ) -> list[Any]:
        from scipy.sparse import csr_array

        size, nodes = self._system.size, np.arange(self._weights.nodes)[:, None]
        where = (rows + size * nodes).ravel(), (columns + stride * nodes).ravel()
        shape = (len(nodes) * size, width)
        pattern = csr_array((np.arange(len(where[0])), where), shape=shape)
        ordered = values.reshape(len(values), -1)[:, pattern.data]
        return [csr_array((each, pattern.indices, pattern.indptr), shape=shape) for each in ordered]

    def _integrated(self, rates: Array, first: int, transposed: bool = False) -> Array:
        """As `Run.integrate`, on (elements from `first`, nodes × states, columns)."""
        shaped = rates.reshape(len(rates), self._weights.nodes, self._system.size, -1)
        groups = self._system.order_group
        return self._weights.integrate(groups, shaped, transposed, first).reshape(rates.shape)

    def _solvers(self, first: int, apart: bool, adjoint: bool) -> list[Callable[..., Any]]:
        """For each element, what writes the solution for a right side into a second argument."""
        responses = self._response.swapaxes(-1, -2) if adjoint else self._response
        if self._whole:
            return [each.dot for each in responses[first:, 0]]
        size, nodes = self._system.size, np.arange(self._weights.nodes)[:, None]
        by_place = (self._system.blocks[:, None] + size * nodes).reshape(responses.shape[1:3])

        def solver(element: int) -> Callable[[Array, Array], None]:
            def travel(change: Array) -> Array:
                if adjoint:
                    return slopes @ self._integrated(change[None], element, True)[0]
                return self._integrated((slopes @ change)[None], element)[0]

            def solve(side: Array, solution: Array) -> None:
                solution[by_place] = responses[element] @ side[by_place]
                more, enough = solution.copy(), _SETTLED * np.abs(solution).max(axis=0)
                for _ in range(0 if apart else _ROUNDS_OF_TRAVEL):
                    more[by_place] = responses[element] @ travel(more)[by_place]
                    solution += more
                    if (np.abs(more) <= enough).all():
                        break

            if not apart:
                slopes = self._travel[element].T if adjoint else self._travel[element]
            return solve

        return [solver(element) for element in range(first, len(responses))]


def _response(own: Array, slopes: Array) -> Array:
    """(elements, places, nodes × states of one, the same) the inverse of I − own · slopes.

    `own` is (elements, states of one, nodes, nodes), and `slopes` is
    (elements, nodes, places, states of one, compartments of one).
    """
    elements, nodes, places, size, compartments = slopes.shape
    count = elements * places
    coupling = own.swapaxes(1, 2)[:, None, ..., None] * np.moveaxis(slopes, 1, 3)[:, :, None]
    coupling = coupling.reshape(count, nodes, size, nodes * compartments)
    # Nothing depends on the counts, so only the compartments' block needs inverting.
    inner = coupling[:, :, :compartments].reshape(count, nodes * compartments, -1)
    inverse = np.linalg.inv(np.eye(nodes * compartments) - inner)
    response = np.tile(np.eye(nodes * size), (count, 1, 1))
    blocks = response.reshape(count, nodes, size, nodes, size)[..., :compartments]
    blocks[:, :, :compartments] = inverse.reshape(blocks[:, :, :compartments].shape)
    counted = coupling[:, :, compartments:].reshape(count, -1, nodes * compartments)
    blocks[:, :, compartments:] = (counted @ inverse).reshape(blocks[:, :, compartments:].shape)
    return response.reshape(elements, places, nodes * size, nodes * size)


def _sweep(
    solvers: list[Callable[..., Any]],
    pushes: Array,
    solved: Array,
    history: Iterator[tuple[Array, Array]],
) -> None:
    """Fill `solved` with the response to what is recalled plus the push, element by element."""
    shape = pushes.shape[1:]
    for solve, push, here, (recalled, own_part) in zip(
        solvers, pushes, solved, history, strict=False
    ):
        base = recalled.reshape(shape)
        solve(base + push, here)
        np.subtract(here, base, own_part.reshape(shape))
