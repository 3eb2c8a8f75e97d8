"""Exact first and second derivatives of a program's rows.

CasADi differentiates the model at each point; the sweeps of `Linearisation` chain those
derivatives through the history. The Hessian's cost is quadratic in the periods.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from controlplan.dynamics.linearisation import Linearisation
from controlplan.model.symbolic import Array

if TYPE_CHECKING:
    from controlplan.planning.nonlinear_program import NonlinearProgram, Point

_COLUMNS_AT_ONCE, _NUMBERS_AT_ONCE = 64, 8_000_000
_INSIDE = 1e-10
"""Slopes are taken this share of the range inside the bounds, where a root of a level has one."""


@dataclass(frozen=True)
class Adjoint:
    """The slopes of multipliers · rows."""

    multipliers: Array
    on_outputs: Array
    """(elements, points, outputs)"""
    on_rates: Array
    """(elements, points, states)"""
    gradient: Array


class Derivatives:
    """Of a program's rows at one point."""

    _BY_PLACE = False

    def __init__(self, program: NonlinearProgram, point: Point) -> None:
        self._program, self._run = program, point.run
        lower, upper, mesh = program.lower, program.upper, program.weights.mesh
        inside = _INSIDE * np.where(np.isfinite(upper - lower), upper - lower, 1.0)
        forcing = program.forcing(np.clip(point.unknowns, lower + inside, upper - inside))
        states, _, moments, inputs = point.run.arguments
        self._arguments = (states, forcing[mesh.period][:, None], moments, inputs)
        self._linear = Linearisation(point.run, self._arguments, self._BY_PLACE)
        self._size, self._outputs = states.shape[-1], program.problem.outputs
        self._latest: Adjoint | None = None

    def adjoint(self, multipliers: Array) -> Adjoint:
        if self._latest is None or self._latest.multipliers is not multipliers:
            on_outputs = self._program.rows.on_outputs(multipliers)
            along_pushes, gradient = self._pull_back(self._direct(on_outputs)[..., None])
            on_rates = np.zeros(self._run.states.shape)
            on_pushes = along_pushes.reshape(on_rates[:, 1:].shape)
            on_rates[:, 1:] = self._run.integrate(on_pushes, transposed=True)
            rows, unknowns, slopes = self._program.work_slopes
            linear = np.bincount(unknowns, multipliers[rows] * slopes, len(gradient))
            self._latest = Adjoint(multipliers, on_outputs, on_rates, gradient[:, 0] + linear)
        return self._latest

    def gradient(self, multipliers: Array) -> Array:
        """Of multipliers · rows."""
        return self.adjoint(multipliers).gradient

    def second_order(self, multipliers: Array) -> tuple[Array, Array]:
        """The rows' Jacobian, and the Hessian of multipliers · rows."""
        return self._swept(self._bending(self.adjoint(multipliers)))

    def jacobian(self) -> Array:
        return self._swept(None)[0]

    def _swept(self, bent: Callable[[Array, int], Array] | None) -> tuple[Array, Array]:
        program, unknowns = self._program, len(self._program.lower)
        jacobian, hessian = np.zeros((program.shape.size, unknowns)), np.zeros((unknowns, unknowns))
        np.add.at(jacobian, program.work_slopes[:2], program.work_slopes[2])
        for span, first, change in self._changes(np.arange(unknowns)):
            at_points = np.zeros((*self._run.states.shape[:2], change.shape[-1]))
            for block, slopes in zip(program.rows.blocks, self._block_slopes, strict=True):
                at_points[first:] = (slopes[first:] @ change)[:, :, 0]
                jacobian[block.rows, span] = block.gather(at_points)
            if bent:
                hessian[:, span] = self._pull_back(bent(change, first), first)[1]
        return jacobian, mirrored(hessian)

    def _changes(self, column_of: Array, apart: bool = False) -> Iterator[tuple[slice, int, Array]]:
        """Runs of columns, the first element that they move, and what they do from there on.

        That is (elements, points, states + forcing, columns). Each unknown has its column.
        """
        program, size, mesh = self._program, self._size, self._run.mesh
        shape = (self._run.states.shape[1], size + self._run.forcing.shape[1])
        count = int(column_of.max()) + 1
        at_once = max(1, min(_COLUMNS_AT_ONCE, _NUMBERS_AT_ONCE // (len(mesh) * math.prod(shape))))
        of_level = np.append(column_of, -1)[program.unknown][..., None]
        for columns in np.array_split(np.arange(count), -(-count // at_once)):
            # Nothing moves before these unknowns begin, and symmetry gives the earlier rows.
            first = int(mesh.first[program.variables.first_period[column_of >= columns[0]].min()])
            forcing = program.forcing_map.push(1.0 * (of_level == columns))[mesh.period[first:]]
            change = np.empty((len(forcing), *shape, len(columns)))
            change[:, :, size:] = forcing[:, None]
            pushes = self._linear.push(forcing, first, apart)
            change[:, :, :size] = self._linear.forward(pushes, None, first, apart)
            yield slice(columns[0], columns[-1] + 1), first, change

    def _pull_back(self, direct: Array, first: int = 0, apart: bool = False) -> tuple[Array, Array]:
        """From slopes (elements, points, states + forcing, columns) to (unknowns, columns)."""
        program = self._program
        along_pushes = self._linear.backward(direct[:, :, : self._size], first, apart)
        along_forcing = self._linear.pull(along_pushes, first, apart)
        along_forcing += direct[:, :, self._size :].sum(axis=1)
        return along_pushes, program.along_unknowns(program.along_levels(along_forcing, first))

    def _direct(self, on_outputs: Array) -> Array:
        """(elements, points, states + forcing) the slopes of the weighted outputs."""
        return (on_outputs[..., None, :] @ self._slopes)[:, :, 0]

    def _bending(self, adjoint: Adjoint) -> Callable[[Array, int], Array]:
        """What multiplies changes, from some element on, by the curvature at each point."""
        begin = self._run.mesh.first[self._program.variables.first_period.min()]
        *varying, inputs = self._arguments
        weights = adjoint.on_outputs[begin:], adjoint.on_rates[begin:]
        curvature = self._outputs.curvature_at(*(v[begin:] for v in varying), inputs, *weights)
        return lambda change, first: curvature[first - begin :] @ change

    @cached_property
    def _slopes(self) -> Array:
        return self._outputs.slopes_at(*self._arguments)

    @cached_property
    def _block_slopes(self) -> list[Array]:
        blocks = self._program.rows.blocks
        return [b.coefficients[..., None, :] @ self._slopes[:, :, b.outputs] for b in blocks]


def mirrored(hessian: Array) -> Array:
    """The symmetric matrix with this lower triangle."""
    return np.where(np.tri(len(hessian), dtype=bool), hessian, hessian.T)
