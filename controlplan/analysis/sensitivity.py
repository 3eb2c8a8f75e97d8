"""How R0 answers to parameters and controls: locally, over a plane, and over sampled ranges."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from controlplan.analysis.interventions import Interventions
from controlplan.analysis.next_generation import next_generation
from controlplan.analysis.prcc import latin_hypercube
from controlplan.analysis.reproduction_number import reproduction_under
from controlplan.analysis.spectral_radius import Reproduction
from controlplan.dynamics.system import system_of
from controlplan.model.symbolic import Array
from controlplan.scenario.distributions import quantile
from controlplan.scenario.scenario import Distribution, Scenario, name_and_place
from controlplan.scenario.values import parameters_at

_NUDGE = 1e-5
_SPREAD = 0.25
_GRID, _COARSE_GRID = 41, 17


def parameter_values(scenario: Scenario) -> dict[str, float]:
    """Plain values at time 0."""
    values = parameters_at(scenario)
    return {name: values[name] for name in sorted(scenario.parameters)}


def has_many_places(scenario: Scenario) -> bool:
    """Whether each R0 costs a sparse solve, so that few should be asked for."""
    return bool(scenario.places) and next_generation(system_of(scenario)).is_large


def intervention_names(scenario: Scenario) -> list[str]:
    """Each control and programme by its bare name, and in each place."""
    names = [control.name for control in scenario.controls]
    return list(dict.fromkeys([name_and_place(name)[0] for name in names] + names))


def intensities_and_values(
    scenario: Scenario, named: Mapping[str, ArrayLike]
) -> tuple[Array, dict[str, ArrayLike]]:
    """Controls and programmes among `named` as (..., controls), the others idle; and the rest."""
    columns = [
        named.get(control.name, named.get(name_and_place(control.name)[0], control.idle))
        for control in scenario.controls
    ]
    table = np.stack(np.broadcast_arrays(*columns), axis=-1) if columns else np.zeros(0)
    taken = set(intervention_names(scenario))
    return table.astype(float), {name: each for name, each in named.items() if name not in taken}


def reproduction_with(scenario: Scenario, named: Mapping[str, ArrayLike]) -> Reproduction:
    """R0 with any parameters, controls, programmes' covers or `order` replaced.

    Derived parameters follow.
    """
    intensities, values = intensities_and_values(scenario, named)
    with np.errstate(all="ignore"):
        held = Interventions(scenario, values)
        return reproduction_under(held.system, held.forcing_by_control(intensities), held.inputs)


def elasticities(scenario: Scenario) -> dict[str, float]:
    """∂ ln R0 / ∂ ln p for every parameter, in all places at once. Derived parameters follow.

    Central differences, good to about 1e-9. NaN where R0 is 0.
    """
    nudged: dict[str, dict[str, Array]] = {}
    for name, value in parameter_values(scenario).items():
        nudged.setdefault(name_and_place(name)[0], {})[name] = value * np.exp([-_NUDGE, _NUDGE])
    found = {}
    for name, values in nudged.items():
        below, above = reproduction_with(scenario, values).per_generation
        with np.errstate(all="ignore"):
            found[name] = round(float(np.log(above / below) / (2 * _NUDGE)), 9) + 0.0
    return found


def uniform(low: float, high: float) -> Distribution:
    return Distribution("uniform", {"low": min(low, high), "high": max(low, high)})


def intensity_ranges(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """By bare name: a control's bounds, and a programme's cover up to what it can reach."""
    held = Interventions(scenario)
    ends = zip(held.lowest.tolist(), held.highest.tolist(), strict=True)
    return dict(zip(held.names, ends, strict=True))


def usual_ranges(scenario: Scenario) -> dict[str, Distribution]:
    """Each parameter given as a number ±25%, and each intensity between its finite bounds.

    Among many places, only the parameters that they have in common.
    """
    in_common = has_many_places(scenario)
    ranges = {
        name: uniform((1 - _SPREAD) * value, (1 + _SPREAD) * value)
        for name, value in parameter_values(scenario).items()
        if value and not scenario.parameters[name].names
        if not (in_common and name_and_place(name)[1])
    }
    for name, (low, high) in intensity_ranges(scenario).items():
        if 0 < high - low < math.inf:
            ranges[name] = uniform(low, high)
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
    """R0 over the ranges of two parameters, controls or covers."""
    size = _COARSE_GRID if has_many_places(scenario) else _GRID
    (across, x), (up, y) = ((name, np.linspace(*ends, size)) for name, ends in ranges.items())
    numbers = reproduction_with(scenario, {across: x[None], up: y[:, None]}).per_generation
    return Contour(across, up, x, y, np.broadcast_to(numbers, (size, size)))
