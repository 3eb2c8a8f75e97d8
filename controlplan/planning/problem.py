"""A scenario made ready for planning: its dynamics, its outputs and any frozen past."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import Weights
from controlplan.model.expression import Inequality
from controlplan.model.symbolic import Array
from controlplan.planning.cost_weights import CostWeights, discount
from controlplan.planning.outputs import outputs_of
from controlplan.planning.work_limits import WorkLimits
from controlplan.scenario.names import changing_with_time
from controlplan.scenario.scenario import Scenario, name_and_place

_MESHES_KEPT = 8


class Problem:
    """`values` replace parameters, starting values or `order`. Making one builds no new graph.

    `past` (periods gone, controls) holds plain levels that no plan can change. The memory of them
    is kept, their spend counts, and `always` limits apply only after them. By default they are the
    idle periods before `time.plan_from`.

    A plan is an array (periods, controls) of plain levels, the past included.
    """

    def __init__(
        self,
        scenario: Scenario,
        values: Mapping[str, float] | None = None,
        past: Array | None = None,
    ) -> None:
        self.scenario = scenario
        self.outbreak = outbreak = Outbreak(scenario, values)
        self.outputs = outputs_of(scenario, outbreak.system)
        self.periods = scenario.time.periods
        self.controls = outbreak.system.controls
        self.idle = outbreak.idle
        self.lowest = np.array([control.minimum for control in scenario.controls])
        self.highest = np.array([control.maximum for control in scenario.controls])
        begins = scenario.time.plan_from
        history = np.tile(self.idle, (round(begins / scenario.time.period), 1))
        self.past = history if past is None else past
        leads = [c.programme.lead_time if c.programme else begins for c in scenario.controls]
        self.opens: Array = np.ceil(np.divide(leads, scenario.time.period) * (1 - 1e-9)).astype(int)
        """(controls,) the first period that starts once `plan_from` and the lead time are over."""
        self.is_open: Array = np.arange(self.periods)[:, None] >= self.opens
        """(periods, controls)"""
        self.inequalities = (*scenario.limits.always, *scenario.limits.at_end)
        self._cost_weights: dict[Weights, CostWeights] = {}

    @cached_property
    def prices(self) -> Array:
        """(counts,) the undiscounted price of one."""
        outbreak = self.outbreak
        read = self.outputs.at(outbreak.start, [0.0], [0.0], outbreak.inputs)
        return read[self.outputs.prices]

    @cached_property
    def work_limits(self) -> WorkLimits:
        return WorkLimits(self.outbreak, self.past, self.opens)

    @cached_property
    def by_bare_name(self) -> dict[str, list[int]]:
        """Each control's columns in a plan: one, or one for each place."""
        columns: dict[str, list[int]] = {}
        for index, name in enumerate(self.controls):
            columns.setdefault(name_and_place(name)[0], []).append(index)
        return columns

    def cost_weights(self, weights: Weights) -> CostWeights:
        kept = self._cost_weights
        if weights not in kept:
            if len(kept) >= _MESHES_KEPT:
                kept.clear()
            kept[weights] = CostWeights(self.scenario, self.prices, len(self.past), weights)
        return kept[weights]

    def changed(self, **fields: Any) -> Problem:
        """The same problem with some of the scenario's fields replaced, such as `limits`."""
        return Problem(replace(self.scenario, **fields), self.outbreak.values, self.past)

    def with_budget(self, budget: float | None) -> Problem:
        """Likewise, sharing the dynamics, so that runs of either serve both."""
        other = copy(self)
        other.scenario = replace(self.scenario, limits=replace(self.scenario.limits, budget=budget))
        return other

    def held(self, levels: ArrayLike | None = None) -> Array:
        """The plan that holds `levels`, idle by default, once the past and lead times are over."""
        plan = np.where(self.is_open, self.idle if levels is None else levels, self.idle)
        plan[: len(self.past)] = self.past
        return plan

    def levels_from(self, named: Mapping[str, float]) -> Array:
        """A level for each control: as named, with its place or bare, or else idle."""
        levels = self.idle.astype(float)
        for name, columns in self.by_bare_name.items():
            for column in columns:
                levels[column] = named.get(self.controls[column], named.get(name, levels[column]))
        return levels

    def allows(self, plan: Array) -> bool:
        """Whether every level after the past is within its bounds, and after its lead time."""
        within = (plan >= self.lowest) & (plan <= np.where(self.is_open, self.highest, self.idle))
        return bool(within[len(self.past) :].all())

    def limits_counts_alone(self, inequality: Inequality) -> bool:
        """Whether counts are all that change with time in it."""
        moving = (inequality.quantity.names | inequality.bound.names) - self._steady
        return bool(moving) and all(name in self.scenario.model.counts for name in moving)

    @cached_property
    def _steady(self) -> set[str]:
        scenario = self.scenario
        return set(scenario.parameters) - changing_with_time(scenario.parameters, scenario.series)

    def discount(self, times: Array) -> Array:
        return discount(self.scenario, times)
