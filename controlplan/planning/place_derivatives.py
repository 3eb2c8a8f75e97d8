"""Derivatives whose cost grows with the places, not with their square.

The gradient is exact. Slopes and curvature are each place's own, with the others frozen, so one
column of a sweep serves an unknown of every place at once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.derivatives import Adjoint, Derivatives, mirrored
from controlplan.solvers.curvature import BlockDiagonal
from controlplan.solvers.quadratic import Matrix

_EXACT_ROWS, _ROWS_AT_ONCE = 256, 32
Entries = tuple[Array, Array, Array]
"""Rows, columns and values."""


class PlaceDerivatives(Derivatives):
    _BY_PLACE = True

    def by_blocks(self, multipliers: Array) -> tuple[Matrix, BlockDiagonal]:
        """As `second_order`, without most of what travel adds.

        Binding limits keep their exact slopes, and row 0 takes up whatever the others lack. So
        multipliers @ Jacobian is the true gradient, and a step of zero means a true optimum.
        """
        from scipy.sparse import csr_array

        program, adjoint = self._program, self.adjoint(multipliers)
        place = self._place_of[self._size + program.variables.control]
        by_place = [np.flatnonzero(place == each) for each in range(self._place_of.max() + 1)]
        unknown_at = np.full((len(by_place), max(map(len, by_place))), -1)
        column_of = np.empty(len(place), dtype=int)
        for at, own in zip(unknown_at, by_place, strict=True):
            at[: len(own)], column_of[own] = own, np.arange(len(own))

        bent, hessian = self._bending(adjoint, True), np.zeros((len(place), unknown_at.shape[1]))
        found = [program.work_slopes]
        for span, first, change in self._changes(column_of, apart=True):
            found += self._own_slopes(change, first, unknown_at[:, span])
            hessian[:, span] = self._pull_back(bent(change, first), first, apart=True)[1]
        entries = _joined(found)

        exact = self._binding_rows(multipliers)
        kept = ~np.isin(entries[0], exact)
        others = entries[0][kept], entries[1][kept], entries[2][kept]
        rows, columns, values = _joined([others, *self._exact(exact)])
        lacking = adjoint.gradient - np.bincount(columns, multipliers[rows] * values, len(place))
        first_row = np.zeros(len(place), dtype=int), np.arange(len(place)), lacking / multipliers[0]
        rows, columns, values = _joined([(rows, columns, values), first_row])
        jacobian = csr_array((values, (rows, columns)), shape=(program.shape.size, len(place)))
        used = [own for own in by_place if len(own)]
        return jacobian, BlockDiagonal(used, [mirrored(hessian[own, : len(own)]) for own in used])

    def _own_slopes(self, change: Array, first: int, unknown_at: Array) -> Iterator[Entries]:
        """Each block's rows along the unknowns of the places that it reads."""
        slopes = self._outputs.slopes
        for block in self._program.rows.blocks:
            position = np.full(self._outputs.size, -1)
            position[block.outputs] = np.arange(len(block.outputs))
            place = self._place_of[slopes.columns]
            read = np.flatnonzero((position[slopes.rows] >= 0) & (place >= 0))
            read = read[np.argsort(place[read], kind="stable")]
            if not len(read):
                continue
            places, starts = np.unique(place[read], return_index=True)
            weights = (
                block.coefficients[..., position[slopes.rows[read]]] * self._entries[..., read]
            )
            terms = weights[first:, ..., None] * change[:, :, slopes.columns[read]]
            at_points = np.zeros((*weights.shape[:2], len(places), change.shape[-1]))
            at_points[first:] = np.add.reduceat(terms, starts, axis=2)
            values = block.gather(at_points) * (unknown_at[places] >= 0)
            row, *cell = at = np.nonzero(values)
            yield block.rows.start + row, unknown_at[places][tuple(cell)], values[at]

    def _binding_rows(self, multipliers: Array) -> Array:
        """Those of the limits and of a peak whose slopes matter most and are not exact already."""
        program = self._program
        weight, shape = np.abs(multipliers), program.shape
        peaked = program.problem.scenario.goal.kind == "peak"
        weight[: 1 if peaked else shape.limits.start] = weight[shape.firm] = 0.0
        if program.problem.scenario.limits.budget is not None and self._outputs.spend_is_direct:
            weight[-1] = 0.0
        return np.argsort(-weight)[: min(np.count_nonzero(weight), _EXACT_ROWS)]

    def _exact(self, rows: Array) -> Iterator[Entries]:
        program = self._program
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            part = rows[start : start + _ROWS_AT_ONCE]
            picks = (1.0 * (np.arange(program.shape.size) == row) for row in part)
            direct = np.stack([self._direct(program.rows.on_outputs(pick)) for pick in picks], -1)
            slopes = self._pull_back(direct)[1]
            unknown, which = at = np.nonzero(slopes)
            yield part[which], unknown, slopes[at]

    def _direct(self, on_outputs: Array) -> Array:
        slopes = self._outputs.slopes
        columns, starts = np.unique(slopes.columns, return_index=True)
        direct = np.zeros((*on_outputs.shape[:2], slopes.shape[1]))
        terms = on_outputs[..., slopes.rows] * self._entries
        direct[..., columns] = np.add.reduceat(terms, starts, axis=-1)
        return direct

    def _bending(self, adjoint: Adjoint, apart: bool = False) -> Callable[[Array, int], Array]:
        from scipy.sparse import csr_array

        curvature, place = self._outputs.curvature, self._place_of
        kept = (place[curvature.rows] == place[curvature.columns]) | (not apart)
        values = curvature(*self._arguments, adjoint.on_outputs, adjoint.on_rates)[..., kept]
        # It is symmetric, so CasADi's order by columns is also an order by rows.
        size, counts = len(place), np.bincount(curvature.columns[kept], minlength=len(place))

        def bent(change: Array, first: int) -> Array:
            points = change.shape[0] * change.shape[1]
            columns = (curvature.rows[kept] + size * np.arange(points)[:, None]).ravel()
            ends = np.append(0, np.tile(counts, points).cumsum())
            matrix = csr_array((values[first:].ravel(), columns, ends), shape=(points * size,) * 2)
            return (matrix @ change.reshape(points * size, -1)).reshape(change.shape)

        return bent

    @cached_property
    def _entries(self) -> Array:
        return self._outputs.slopes(*self._arguments)

    @cached_property
    def _block_slopes(self) -> list[Array]:
        found = []
        for block in self._program.rows.blocks:
            on_outputs = np.zeros((*block.coefficients.shape[:2], self._outputs.size))
            on_outputs[..., block.outputs] = block.coefficients
            found.append(self._direct(on_outputs)[..., None, :])
        return found

    @property
    def _place_of(self) -> Array:
        return self._run.outbreak.system.place_of


def _joined(parts: list[Entries]) -> Entries:
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    return rows, columns, values
