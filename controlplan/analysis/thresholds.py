"""The constant level of each control at which R0 is 1."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from controlplan.analysis.reproduction_number import basic_reproduction
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario

_SHARES = np.append(0.0, np.geomspace(1e-6, 1e4, 41))
_SECTIONS = 17


@dataclass(frozen=True)
class Threshold:
    level: float | None
    """Also where it lies past the bounds; `None` where no level brings R0 to 1."""
    within_bounds: bool


def thresholds(
    scenario: Scenario, values: Mapping[str, float] | None = None
) -> dict[str, Threshold]:
    """For each control, the lowest level from idle upward at which R0 is 1, the others idle."""
    idle = np.array([control.idle for control in scenario.controls])
    found = {}
    for index, control in enumerate(scenario.controls):
        direction = np.eye(len(idle))[index]
        span = control.maximum - control.idle
        span = span if 0 < span < math.inf else 1.0
        share = first_crossing(scenario, idle, span * direction, values)
        level = None if share is None else control.idle + share * span
        found[control.name] = Threshold(level, level is not None and level <= control.maximum)
    return found


def first_crossing(
    scenario: Scenario,
    origin: Array,
    direction: Array,
    values: Mapping[str, float] | None = None,
    bracket: float = 1e-5,
) -> float | None:
    """The least s ≥ 0 at which R0 is at most 1 under the levels origin + s · direction.

    It is narrowed to a relative width of `bracket`, and a secant step about squares that error.
    """

    def excess(shares: Array) -> Array:
        levels = origin + shares[:, None] * direction
        return basic_reproduction(scenario, levels, values).per_generation - 1

    return _first_root(excess, _SHARES, bracket)


def _first_root(excess: Callable[[Array], Array], grid: Array, bracket: float) -> float | None:
    """Narrow the first change of sign or, until one shows, the first dip."""
    for _ in range(14):
        heights = np.nan_to_num(excess(grid), nan=np.inf)
        if heights[0] <= 0:
            return float(grid[0])
        if (heights <= 0).any():
            after = int(np.argmax(heights <= 0))
            low, high = grid[after - 1], grid[after]
            if high - low <= bracket * high and np.isfinite(heights[after - 1]):
                share = heights[after - 1] / (heights[after - 1] - heights[after])
                return float(low + share * (high - low))
        else:
            lowest = int(heights.argmin())
            if lowest in (0, len(grid) - 1):
                return None
            low, high = grid[lowest - 1], grid[lowest + 1]
        grid = np.linspace(low, high, _SECTIONS)
    return float(high) if (heights <= 0).any() else None
