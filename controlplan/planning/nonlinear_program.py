"""The condensed nonlinear program: the levels are its only unknowns, and a march gives its rows.

CasADi differentiates the model at each point; the sweeps of `Linearisation` chain those
derivatives through the history. So the Hessian is exact, at a cost quadratic in the periods.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.dynamics.linearisation import Linearisation
from controlplan.dynamics.march import FULLY, Run, UnsolvedElement, march
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array, finite
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim, ProgramFunctions

_COLUMNS_AT_ONCE = 64
_INSIDE = 1e-10
"""Slopes are taken this share of the range inside the bounds, where a root of a level has one."""


@dataclass(frozen=True, eq=False)
class Point:
    unknowns: Array
    rows: Array
    run: Run


class NonlinearProgram:
    """`outbreak` is the problem's own, or the same with its corners rounded."""

    def __init__(
        self,
        problem: Problem,
        variables: DecisionVariables,
        weights: Weights,
        aim: Aim,
        outbreak: Outbreak | None = None,
        settled: float = FULLY,
    ) -> None:
        self.problem, self.variables, self.weights = problem, variables, weights
        self.outbreak, self._settled = outbreak or problem.outbreak, settled
        self.rows = ProgramFunctions(problem, weights, aim)
        self.shape, self.lower, self.upper = self.rows.shape, variables.lower, variables.upper
        self._fixed = self.outbreak.forcing(variables.fixed, weights.mesh.periods)
        self.unknown = np.full(self._fixed.shape, -1)
        """(periods through the follow-up, controls) the unknown that sets each forcing, or −1."""
        self.unknown[: problem.periods] = variables.unknown

    def forcing(self, unknowns: Array) -> Array:
        return np.where(self.unknown < 0, self._fixed, np.append(unknowns, 0.0)[self.unknown])

    def at(self, unknowns: Array, near: Point | None = None) -> Point | None:
        """`None` where the march fails or a row is not a number."""
        try:
            run = march(
                self.outbreak,
                self.weights,
                self.forcing(unknowns),
                near.run if near else None,
                self._settled,
            )
        except UnsolvedElement:
            return None
        with np.errstate(all="ignore"):
            rows = self.rows.values(self.problem.outputs.at(*run.arguments))
        return Point(unknowns, rows, run) if np.isfinite(rows).all() else None

    def derivatives(self, point: Point) -> Derivatives:
        return Derivatives(self, point)


class Derivatives:
    """Of a program's rows at one point."""

    def __init__(self, program: NonlinearProgram, point: Point) -> None:
        self._program = program
        lower, upper, mesh = program.lower, program.upper, program.weights.mesh
        inside = _INSIDE * np.where(np.isfinite(upper - lower), upper - lower, 1.0)
        forcing = program.forcing(np.clip(point.unknowns, lower + inside, upper - inside))
        states, _, times, inputs = point.run.arguments
        self._arguments = (states, forcing[mesh.period][:, None], times, inputs)
        self._linear = Linearisation(point.run, self._arguments)
        self._slopes = finite(program.problem.outputs.slopes_at(*self._arguments))
        self._unknown = program.unknown[mesh.period]
        self._size = states.shape[-1]
        self._latest: tuple[Array, tuple[Array, Array, Array]] | None = None

    def _adjoint(self, multipliers: Array) -> tuple[Array, Array, Array]:
        """Of multipliers · rows: the weights on the outputs and on the rates, and the gradient."""
        if self._latest is None or self._latest[0] is not multipliers:
            on_outputs = self._program.rows.on_outputs(multipliers)
            direct = (on_outputs[..., None, :] @ self._slopes).swapaxes(-1, -2)
            along_pushes, gradient = self._pull_back(direct, 0)
            on_rates = np.zeros(self._arguments[0].shape)
            on_pushes = along_pushes.reshape(on_rates[:, 1:].shape)
            on_rates[:, 1:] = self._program.weights.own.swapaxes(-1, -2) @ on_pushes
            self._latest = multipliers, (on_outputs, on_rates, gradient[:, 0])
        return self._latest[1]

    def _pull_back(self, direct: Array, first: int) -> tuple[Array, Array]:
        """From slopes (elements, points, states + controls, columns) to (unknowns, columns)."""
        along_pushes = self._linear.backward(direct[:, :, : self._size], first)
        along_forcing = self._linear.forcing_push[first:].swapaxes(-1, -2) @ along_pushes
        along_forcing += direct[:, :, self._size :].sum(axis=1)
        along_unknowns = np.zeros((len(self._program.lower) + 1, direct.shape[-1]))
        np.add.at(along_unknowns, self._unknown[first:], along_forcing)
        return along_pushes, along_unknowns[:-1]

    def gradient(self, multipliers: Array) -> Array:
        """Of multipliers · rows."""
        return self._adjoint(multipliers)[2]

    def second_order(self, multipliers: Array) -> tuple[Array, Array]:
        """The rows' Jacobian, and the Hessian of multipliers · rows."""
        program, size = self._program, self._size
        on_outputs, on_rates, _ = self._adjoint(multipliers)
        outputs = program.problem.outputs
        curvature = finite(outputs.curvature_at(*self._arguments, on_outputs, on_rates))
        blocks = [(b, b.coefficients[..., None, :] @ self._slopes) for b in program.rows.blocks]
        unknowns = len(program.lower)
        jacobian, hessian = np.zeros((program.shape.size, unknowns)), np.zeros((unknowns, unknowns))

        for columns in np.array_split(np.arange(unknowns), -(-unknowns // _COLUMNS_AT_ONCE)):
            # Nothing moves before these unknowns begin, and symmetry gives the earlier rows.
            first = int(program.weights.mesh.first[program.variables.first_period[columns[0]]])
            forcing = (self._unknown[first:, :, None] == columns).astype(float)
            change = np.empty((len(forcing), *curvature.shape[1:3], len(columns)))
            change[:, :, size:] = forcing[:, None]
            pushes = self._linear.forcing_push[first:] @ forcing
            change[:, :, :size] = self._linear.forward(pushes, first=first)
            span = slice(columns[0], columns[-1] + 1)
            at_points = np.zeros((*curvature.shape[:2], len(columns)))
            for block, slopes in blocks:
                at_points[first:] = (slopes[first:] @ change)[:, :, 0]
                jacobian[block.rows, span] = block.gather(at_points)
            hessian[:, span] = self._pull_back(curvature[first:] @ change, first)[1]
        return jacobian, np.tril(hessian) + np.tril(hessian, -1).T
