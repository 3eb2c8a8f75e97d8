"""A scenario made ready for planning: its dynamics, its outputs and any frozen past."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Array
from controlplan.planning.outputs import outputs_of
from controlplan.scenario.scenario import DAYS_IN, Scenario


class Problem:
    """`values` replace parameters, starting values or `order`. Making one builds no new graph.

    `past` (periods gone, controls) holds plain levels that no plan can change. The memory of them
    is kept, their spend counts, and `always` limits apply only after them.

    A plan is an array (periods, controls) of plain levels, the past included.
    """

    def __init__(
        self,
        scenario: Scenario,
        values: Mapping[str, float] | None = None,
        past: Array | None = None,
    ) -> None:
        self.scenario = scenario
        self.outbreak = Outbreak(scenario, values)
        self.outputs = outputs_of(scenario, self.outbreak.system)
        self.periods = scenario.time.periods
        self.controls = self.outbreak.system.controls
        self.idle = self.outbreak.idle
        self.lowest = np.array([control.minimum for control in scenario.controls])
        self.highest = np.array([control.maximum for control in scenario.controls])
        self.past = np.empty((0, len(self.controls))) if past is None else past
        outbreak = self.outbreak
        read = self.outputs.at(
            outbreak.start, outbreak.forcing(self.held(), 1)[0], [0.0], outbreak.inputs
        )
        self.prices: Array = read[self.outputs.prices]
        """(counts,) the undiscounted price of one."""
        self.inequalities = (*scenario.limits.always, *scenario.limits.at_end)

    def changed(self, **fields: Any) -> Problem:
        """The same problem with some of the scenario's fields replaced, such as `limits`."""
        return Problem(replace(self.scenario, **fields), self.outbreak.values, self.past)

    def held(self, levels: ArrayLike | None = None) -> Array:
        """The plan that holds constant `levels`, idle by default, once the past is over."""
        plan = np.tile(self.idle if levels is None else levels, (self.periods, 1)).astype(float)
        plan[: len(self.past)] = self.past
        return plan

    def levels_from(self, named: Mapping[str, float]) -> Array:
        """A level for each control: as named, or idle."""
        return np.array(
            [named.get(n, idle) for n, idle in zip(self.controls, self.idle, strict=True)]
        )

    def allows(self, plan: Array) -> bool:
        """Whether every level after the past is within its bounds."""
        ahead = plan[len(self.past) :]
        return bool(((ahead >= self.lowest) & (ahead <= self.highest)).all())

    def discount(self, times: Array) -> Array:
        years = times * (DAYS_IN[self.scenario.time.unit] / DAYS_IN["year"])
        return (1 + self.scenario.costs.discount) ** -years
