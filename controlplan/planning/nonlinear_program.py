"""The condensed nonlinear program: the levels are its only unknowns, and a march gives its rows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from controlplan.dynamics.march import FULLY, Run, UnsolvedElement, march
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.derivatives import Derivatives
from controlplan.planning.place_derivatives import PlaceDerivatives
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim, ProgramFunctions

_FEW_UNKNOWNS = 600
"""Up to here, one Hessian over a few places costs less than the steps that it saves."""
_FEW_STATES_FOR_A_PEAK = 120
"""A peak moves in time, and slopes that leave out travel misjudge where to: steps then crawl."""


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
        self.forcing_map = self.outbreak.forcing_map(weights.mesh)
        self.unknown = np.full((weights.mesh.periods, len(problem.controls)), -1)
        """(periods through the follow-up, controls) the unknown that sets each level, or −1."""
        self.unknown[: problem.periods] = variables.unknown
        # Work that the past has wasted is trimmed here, once: the rest is affine.
        fixed = np.where(variables.free, 0.0, variables.fixed)
        self._fixed = self.outbreak.forcing(fixed, weights.mesh)
        cells = np.flatnonzero(self.unknown >= 0)
        self._cells = cells[np.argsort(self.unknown.ravel()[cells], kind="stable")]
        self._firsts = np.searchsorted(self.unknown.ravel()[self._cells], np.arange(len(variables)))

    def forcing(self, unknowns: Array) -> Array:
        """(periods, forcing) affine in the unknowns."""
        levels = np.append(unknowns, 0.0)[self.unknown]
        return self._fixed + self.forcing_map.push(levels[..., None])[..., 0]

    def along_levels(self, along_forcing: Array, first: int = 0) -> Array:
        """From slopes (elements from `first` on, forcing, k) to (periods, controls, k)."""
        periods = self.weights.mesh.period[first:]
        starts = np.flatnonzero(np.diff(periods, prepend=-1))
        by_period = np.zeros((len(self.unknown), *along_forcing.shape[1:]))
        by_period[periods[starts]] = np.add.reduceat(along_forcing, starts)
        return self.forcing_map.pull(by_period)

    def along_unknowns(self, along_levels: Array) -> Array:
        """From slopes (periods, controls, k) to (unknowns, k)."""
        cells = along_levels.reshape(-1, along_levels.shape[-1])[self._cells]
        return cells if len(cells) == len(self._firsts) else np.add.reduceat(cells, self._firsts)

    @cached_property
    def work_slopes(self) -> tuple[Array, Array, Array]:
        """The Jacobian of the work limits' rows: rows, unknowns, and values that add up."""
        found = [(np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty(0))]
        for rows, limit, scale in self.rows.work:
            unknown = self.variables.unknown[:, limit.controls]
            slopes = limit.slopes() * (unknown >= 0)
            row, *cell = at = np.nonzero(slopes)
            found.append((rows.start + row, unknown[tuple(cell)], slopes[at] / scale))
        row, column, values = map(np.concatenate, zip(*found, strict=True))
        return row, column, values

    def at(self, unknowns: Array, near: Point | None = None) -> Point | None:
        """`None` where the march fails or a row is not a number."""
        forcing, guess = self.forcing(unknowns), near.run if near else None
        try:
            run = march(self.outbreak, self.weights, forcing, guess, self._settled)
        except UnsolvedElement:
            return None
        with np.errstate(all="ignore"):
            rows = self.rows.values(self.problem.outputs.at(*run.arguments), forcing)
        return Point(unknowns, rows, run) if np.isfinite(rows).all() else None

    def derivatives(self, point: Point) -> Derivatives:
        system = self.outbreak.system
        peaked = self.problem.scenario.goal.kind == "peak"
        small = system.is_small or (peaked and system.size <= _FEW_STATES_FOR_A_PEAK)
        whole = len(system.blocks) == 1 or (small and len(self.lower) <= _FEW_UNKNOWNS)
        return (Derivatives if whole else PlaceDerivatives)(self, point)
