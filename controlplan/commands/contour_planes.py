"""Which planes of two parameters or controls to draw R0 over, and their ranges."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np

from controlplan.analysis.sensitivity import parameter_values
from controlplan.errors import InputError, Location, suggestion
from controlplan.scenario.distributions import quantile
from controlplan.scenario.scenario import Scenario

Plane = dict[str, tuple[float, float]]
_USUAL_PLANES = 3
_PLACE = Location(key="--contour")


def usual_planes(scenario: Scenario, elasticities: Mapping[str, float]) -> list[Plane]:
    """Pairs of controls, and the first control against the parameter that matters most."""
    controls = [c.name for c in scenario.controls if 0 < c.maximum - c.minimum < math.inf]
    parameters = sorted(
        (name for name, value in elasticities.items() if abs(value) > 0),
        key=lambda name: (bool(scenario.parameters[name].names), -abs(elasticities[name])),
    )
    pairs = list(combinations(controls, 2))[:_USUAL_PLANES]
    pairs += list(combinations([*controls[:1], *parameters], 2))[:1]
    return [{name: _usual_range(scenario, name) for name in pair} for pair in pairs]


def checked_planes(scenario: Scenario, contours: Any) -> list[Plane]:
    """Each is two names, or maps two names to a range or `None`."""
    if not isinstance(contours, Sequence):
        raise InputError("expected a list of pairs, such as [('delta_v', 'mu_v')].", _PLACE)
    planes = []
    for pair in contours:
        if isinstance(pair, list | tuple) and len(pair) == 2:
            pair = dict.fromkeys(map(str, pair))
        if not isinstance(pair, Mapping) or len(pair) != 2:
            raise InputError(f"expected two different names, not {pair!r}.", _PLACE)
        planes.append({name: _checked_range(scenario, name, ends) for name, ends in pair.items()})
    return planes


def _checked_range(scenario: Scenario, name: str, ends: Any) -> tuple[float, float]:
    known = [*scenario.parameters, *(control.name for control in scenario.controls), "order"]
    if name not in known:
        nearest = suggestion(str(name), known)
        raise InputError(f"there is no parameter or control '{name}'. {nearest}", _PLACE)
    given = _usual_range(scenario, name) if ends is None else ends
    are_numbers = isinstance(given, list | tuple) and all(isinstance(end, Real) for end in given)
    if not are_numbers or len(given) != 2 or not -math.inf < given[0] < given[1] < math.inf:
        problem = f"{name} needs a finite range from low to high, as in {name}=0:1."
        raise InputError(problem, _PLACE)
    if name == "order" and name not in scenario.parameters and not 0 < given[0] < given[1] <= 1:
        raise InputError("the order's range must lie above 0 and at most at 1.", _PLACE)
    return float(given[0]), float(given[1])


def _usual_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """A control's bounds, what `uncertain` gives, or else the value ±50%."""
    for control in scenario.controls:
        if control.name == name:
            return control.minimum, control.maximum
    if name in scenario.uncertain:
        given = scenario.uncertain[name]
        low, high = quantile(given, [0.005, 0.995]).tolist()
        return given.arguments.get("low", low), given.arguments.get("high", high)
    if name not in scenario.parameters:
        return 0.1, 1.0
    low, high = np.sort(np.array([0.5, 1.5]) * parameter_values(scenario)[name]).tolist()
    return low, high
