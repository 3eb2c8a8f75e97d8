"""A system with one set of numbers in it: all that a march needs besides a mesh and a plan."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.cover import FieldWork, ForcingMap
from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.system import system_of
from controlplan.dynamics.weights import ACCURATE, RecentWeights, Weights
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario


class Outbreak:
    """The dynamics, with `values` in place of parameters, starting values, series or `order`.

    Making one costs no new graph. `rounding` is explained in `symbolic_algebra`.
    """

    def __init__(
        self,
        scenario: Scenario,
        values: Mapping[str, Any] | None = None,
        rounding: ArrayLike = 0.0,
    ) -> None:
        self.scenario = scenario
        self.values = dict(values or {})
        self.system = system = system_of(scenario)
        self.inputs = system.inputs_for(scenario, self.values, rounding)
        self.memory = replace(scenario.memory, order=float(system.order_in(self.inputs)))
        self.start = system.start_at(self.inputs)
        self.alive = system.can_change(self.start, self.inputs)
        self.idle = np.array([control.idle for control in scenario.controls])
        self._maps: dict[bytes, ForcingMap] = {}
        self.pasts: dict[Hashable, tuple[float, Array]] = {}
        """How far `march` has solved the time before `plan_from` on some mesh, and its states."""

    def weights(self, mesh: Mesh, nodes: int = ACCURATE) -> Weights:
        return self.system.built("weights", RecentWeights)(self.memory, mesh, nodes)

    @cached_property
    def field_work(self) -> FieldWork:
        return self.system.field_work_for(self.inputs)

    def forcing(self, levels: Array, mesh: Mesh | int) -> Array:
        """(periods, forcing) under plain levels, idle after they end.

        A number stands for so many of the scenario's first periods.
        """
        periods = mesh.periods if isinstance(mesh, Mesh) else mesh
        padded = np.tile(self.idle, (periods, 1))
        padded[: len(levels)] = levels[:periods]
        if not len(self.system.programmes):
            return self.system.forcing_for(padded, self.inputs)
        return self.forcing_map(mesh).within_reach(padded)

    def forcing_map(self, mesh: Mesh | int) -> ForcingMap:
        if isinstance(mesh, Mesh):
            edges = mesh.edges
        else:
            time = self.scenario.time
            edges = np.append(time.edges, time.edges[-1] + time.period * np.arange(1, mesh + 1))
            edges = edges[: mesh + 1]
        if (key := edges.tobytes()) not in self._maps:
            self._maps[key] = ForcingMap(self.field_work, edges)
        return self._maps[key]

    def moments(self, times: ArrayLike) -> Array:
        """What the system's functions take for these times, on a new last axis."""
        times = np.asarray(times, dtype=float)
        if not self.system.series:
            return times[..., None]
        shifts = [np.interp(times, *each) - np.interp(0, *each) for each in self._series]
        return np.stack([times, *shifts], axis=-1)

    @cached_property
    def _series(self) -> list[tuple[Array, Array]]:
        named = ((name, self.scenario.series[name]) for name in self.system.series)
        return [(np.array(s.time), np.array(self.values.get(name, s.values))) for name, s in named]

    def growth(
        self, states: Array, forcing: Array, times: Array, matters_above: ArrayLike
    ) -> Array:
        """The fastest rate at which a disturbance grows, or a bound on it where that is low.

        Each place is taken alone: where travel adds too much, no element can be solved.
        """
        jacobian = jacobian_of(self.system)
        slopes = jacobian.within_places(jacobian(states, forcing, self.moments(times), self.inputs))
        count = slopes.shape[-1]
        alive = self.alive[self.system.blocks[:, :count]]
        slopes = slopes[..., :count, :] * (alive[:, :, None] & alive[:, None])
        aim = np.broadcast_to(np.expand_dims(matters_above, -1), slopes.shape[:-2])
        rates = _bound_on_growth(slopes, aim)
        doubtful = ~(rates <= aim)
        if doubtful.any():
            rates[doubtful] = np.linalg.eigvals(slopes[doubtful]).real.max(axis=-1)
        return rates.max(axis=-1)


def _bound_on_growth(slopes: Array, aim: Array) -> Array:
    """Gershgorin's bound, at least 0, in units that bring it below `aim` if any units do."""
    identity = np.eye(slopes.shape[-1])
    worst = np.where(identity, slopes, np.abs(slopes))
    with np.errstate(all="ignore"):
        try:
            shifted = aim[..., None, None] * identity - worst
            units = np.linalg.solve(shifted, np.ones((*slopes.shape[:-1], 1)))
        except np.linalg.LinAlgError:
            units = np.ones((*slopes.shape[:-1], 1))
        units = np.where((units > 0).all(axis=-2, keepdims=True), units, 1.0)
        return (worst @ units / units).max(axis=(-2, -1), initial=0.0)
