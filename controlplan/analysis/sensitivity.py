"""How R0 answers to parameters and controls: locally, over a plane, and over sampled ranges."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from controlplan.analysis.prcc import latin_hypercube
from controlplan.analysis.reproduction_number import Reproduction, basic_reproduction
from controlplan.model.symbolic import Array
from controlplan.scenario.distributions import quantile
from controlplan.scenario.scenario import Distribution, Scenario
from controlplan.scenario.values import evaluated

_NUDGE = 1e-5
_SPREAD = 0.25
_GRID = 41


def parameter_values(scenario: Scenario) -> dict[str, float]:
    """Plain values at time 0."""
    values = evaluated(scenario.parameters, {"t": 0.0})
    return {name: values[name] for name in sorted(scenario.parameters)}


def levels_and_values(
    scenario: Scenario, named: Mapping[str, ArrayLike]
) -> tuple[Array, dict[str, ArrayLike]]:
    """Controls among `named` as levels (..., controls), the others idle; and the rest of it."""
    values = dict(named)
    columns = [values.pop(control.name, control.idle) for control in scenario.controls]
    levels = np.stack(np.broadcast_arrays(*columns), axis=-1) if columns else np.zeros(0)
    return levels.astype(float), values


def reproduction_with(scenario: Scenario, named: Mapping[str, ArrayLike]) -> Reproduction:
    """R0 with any parameters, controls or `order` replaced. Derived parameters follow."""
    with np.errstate(all="ignore"):
        return basic_reproduction(scenario, *levels_and_values(scenario, named))


def elasticities(scenario: Scenario) -> dict[str, float]:
    """∂ ln R0 / ∂ ln p for every parameter, carried into those derived from it.

    Central differences, good to about 1e-9. NaN where R0 is 0.
    """
    found, factors = {}, np.exp([-_NUDGE, _NUDGE])
    for name, value in parameter_values(scenario).items():
        below, above = reproduction_with(scenario, {name: value * factors}).per_generation
        with np.errstate(all="ignore"):
            found[name] = round(float(np.log(above / below) / (2 * _NUDGE)), 9) + 0.0
    return found


def uniform(low: float, high: float) -> Distribution:
    return Distribution("uniform", {"low": min(low, high), "high": max(low, high)})


def usual_ranges(scenario: Scenario) -> dict[str, Distribution]:
    """Each parameter given as a number ±25%, and each control between its finite bounds."""
    ranges = {
        name: uniform((1 - _SPREAD) * value, (1 + _SPREAD) * value)
        for name, value in parameter_values(scenario).items()
        if value and not scenario.parameters[name].names
    }
    for control in scenario.controls:
        if 0 < control.maximum - control.minimum < math.inf:
            ranges[control.name] = uniform(control.minimum, control.maximum)
    return ranges


def sampled(ranges: Mapping[str, Distribution], samples: int, seed: int) -> dict[str, Array]:
    """A Latin hypercube over the ranges."""
    cube = latin_hypercube(samples, len(ranges), seed)
    return {name: quantile(ranges[name], p) for name, p in zip(ranges, cube.T, strict=True)}


@dataclass(frozen=True)
class Contour:
    x_name: str
    y_name: str
    x: Array
    y: Array
    R0: Array
    """(y, x)"""


def reproduction_plane(scenario: Scenario, ranges: Mapping[str, tuple[float, float]]) -> Contour:
    """R0 over the ranges of two parameters or controls."""
    (across, x), (up, y) = ((name, np.linspace(*ends, _GRID)) for name, ends in ranges.items())
    numbers = reproduction_with(scenario, {across: x[None], up: y[:, None]}).per_generation
    return Contour(across, up, x, y, np.broadcast_to(numbers, (_GRID, _GRID)))
