"""A draw's program where cover may reach its ceiling: work past it is paid for and does nothing.

With u the work done and v the work that counts, each period's cover would be y = left + L v + G u,
and v = u − p(y − reachable) / G. p is max(0, ·), rounded so that Newton steps settle.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Any, cast

import numpy as np

from controlplan.dynamics.cover import ForcingMap
from controlplan.model.symbolic import Array
from controlplan.planning.derivatives import Derivatives
from controlplan.planning.nonlinear_program import NonlinearProgram, Point
from controlplan.planning.work_limits import WorkLimit


class WastefulProgram(NonlinearProgram):
    """`ceilings` are the draw's `reachable` limits, each rounded over `width` of cover."""

    def __init__(self, ceilings: Sequence[WorkLimit], width: float, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._ceilings, self._width, self._affine = ceilings, width, self.forcing_map

    def _waste(self, unknowns: Array) -> _Waste:
        levels = np.append(unknowns, 0.0)[self.unknown]
        return _Waste(self._affine, self._ceilings, self._width, levels)

    def forcing(self, unknowns: Array) -> Array:
        waste = self._waste(unknowns)
        return self._fixed + waste.forcing(waste.done[..., None], waste.counted[..., None])[..., 0]

    def derivatives(self, point: Point) -> Derivatives:
        tangent, waste = copy(self), self._waste(point.unknowns)
        tangent.forcing_map = cast(ForcingMap, waste)
        return cast(Derivatives, _Bent(NonlinearProgram.derivatives(tangent, point), waste, self))


class _Waste:
    """The work that counts under some levels, and the forcing's tangent map there."""

    def __init__(
        self, affine: ForcingMap, ceilings: Sequence[WorkLimit], width: float, done: Array
    ) -> None:
        self._affine, self.done, self.counted = affine, done, done.copy()
        self._ceilings = [_Ceiling(each, width, self.counted) for each in ceilings]
        self.along_counted = np.zeros(done.shape)
        """The first column of the latest `pull`, before it was taken from v to u."""

    def forcing(self, done: Array, counted: Array) -> Array:
        forcing = self._affine.push(counted)
        forcing[:, : done.shape[1]] = done
        return forcing

    def push(self, changes: Array) -> Array:
        counted = changes.copy()
        for each in self._ceilings:
            counted[each.cells] = each.slopes @ changes[each.cells]
        return self.forcing(changes, counted)

    def pull(self, slopes: Array) -> Array:
        controls, on_cover = self.done.shape[1], slopes.copy()
        on_cover[:, :controls] = 0.0
        pulled = self._affine.pull(on_cover)
        self.along_counted = pulled[..., 0].copy()
        for each in self._ceilings:
            pulled[each.cells] = each.slopes.T @ pulled[each.cells]
        return pulled + slopes[:, :controls]

    def curvature(self, unknown: Array, count: int) -> Array:
        """Of `along_counted` · v, along the unknowns."""
        total = np.zeros((count, count))
        for each in self._ceilings:
            sets = unknown[each.cells][:, None] == np.arange(count)
            total += sets.T @ each.curvature(self.along_counted[each.cells]) @ sets
        return total


class _Ceiling:
    """One programme over the periods ahead. Making it trims that column of `levels`."""

    def __init__(self, limit: WorkLimit, width: float, levels: Array) -> None:
        ahead, periods = limit.carried.shape
        self.cells = (slice(periods - ahead, periods), int(limit.controls[0]))
        carried, work = limit.carried[:, periods - ahead :], levels[self.cells]
        gain, over = carried.diagonal(), np.broadcast_to(limit.left - limit.bound, ahead).copy()
        for period in range(ahead):
            excess = over[period] = over[period] + carried[period] @ work
            if excess > -width:
                wasted = excess if excess > width else (excess + width) ** 2 / (4 * width)
                work[period] -= wasted / gain[period]
        share = np.clip((over + width) / (2 * width), 0, 1)
        earlier = np.tril(carried, -1)
        self._feedback = np.linalg.inv(np.eye(ahead) + (share / gain)[:, None] * earlier)
        self.slopes = self._feedback * (1 - share)
        self._cover_slopes = earlier @ self.slopes + np.diag(gain)
        self._bend = (np.abs(over) < width) / (2 * width * gain)

    def curvature(self, weights: Array) -> Array:
        bend = -(weights @ self._feedback) * self._bend
        return self._cover_slopes.T @ (bend[:, None] * self._cover_slopes)


class _Bent:
    """Derivatives through the tangent map, with the curvature that it lacks."""

    def __init__(self, linear: Derivatives, waste: _Waste, program: NonlinearProgram) -> None:
        self._linear, self._waste, self._program = linear, waste, program
        self.gradient = linear.gradient

    def second_order(self, multipliers: Array) -> tuple[Array, Array]:
        multipliers = multipliers.copy()  # The gradient must be pulled back now, not recalled.
        count = len(self._linear.gradient(multipliers))
        bend = self._waste.curvature(self._program.unknown, count)
        jacobian, hessian = self._linear.second_order(multipliers)
        return jacobian, hessian + bend
