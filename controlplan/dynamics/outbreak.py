"""A system with one set of numbers in it: all that a march needs besides a mesh and a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.system import system_of
from controlplan.model.symbolic import Array, finite
from controlplan.scenario.scenario import Scenario


class Outbreak:
    """The scenario's dynamics, with `values` in place of parameters, starting values or `order`.

    Making one costs no new graph. `rounding` is explained in `symbolic_algebra`.
    """

    def __init__(
        self,
        scenario: Scenario,
        values: Mapping[str, float] | None = None,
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

    def forcing(self, levels: Array, periods: int) -> Array:
        """(periods, controls) as the equations see them, idle after the given levels end."""
        padded = np.tile(self.idle, (periods, 1))
        padded[: len(levels)] = levels[:periods]
        return self.system.forcing_for(padded, self.inputs)

    def growth(
        self, states: Array, forcing: Array, times: Array, matters_above: ArrayLike
    ) -> Array:
        """The fastest rate at which a disturbance grows, or a bound on it where that is low."""
        alive = np.flatnonzero(self.alive[: len(self.system.model.compartments)])
        slopes = finite(self.system.slopes_at(states, forcing, times[..., None], self.inputs))
        slopes = slopes[..., alive[:, None], alive]
        rates = _bound_on_growth(slopes, np.asarray(matters_above))
        doubtful = ~(rates <= matters_above)
        if doubtful.any():
            rates[doubtful] = np.linalg.eigvals(slopes[doubtful]).real.max(axis=-1)
        return rates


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
