"""Which planes of two parameters or controls to draw R0 over, and their ranges."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from numbers import Real

import numpy as np

from controlplan.analysis.sensitivity import intensity_ranges, intervention_names, parameter_values
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.scenario.distributions import quantile
from controlplan.scenario.scenario import Scenario, name_and_place

Ranges = dict[str, tuple[float, float]]
_USUAL_PLANES = 3
_PLACE = Location(key="--contour")


def usual_planes(scenario: Scenario, elasticities: Mapping[str, float]) -> list[Ranges]:
    """Pairs of controls, and the first control against the parameter that matters most."""
    controls = [
        n for n, (low, high) in intensity_ranges(scenario).items() if 0 < high - low < math.inf
    ]
    parameters = sorted(
        (
            name
            for name in elasticities
            if abs(elasticities[name]) > 0 and name in scenario.parameters
        ),
        key=lambda name: (bool(scenario.parameters[name].names), -abs(elasticities[name])),
    )
    pairs = list(combinations(controls, 2))[:_USUAL_PLANES]
    pairs += list(combinations([*controls[:1], *parameters], 2))[:1]
    return [{name: _usual_range(scenario, name) for name in pair} for pair in pairs]


def checked_planes(scenario: Scenario, contours: object) -> list[Ranges]:
    """Each is two names, or maps two names to a range or `None`."""
    if not isinstance(contours, Sequence):
        raise InputError(tr("expected a list of pairs, such as [('delta_v', 'mu_v')]."), _PLACE)
    planes = []
    for pair in contours:
        if isinstance(pair, list | tuple) and len(pair) == 2:
            pair = dict.fromkeys(map(str, pair))
        if not isinstance(pair, Mapping) or len(pair) != 2:
            raise InputError(
                tr("expected two different names, not {given}.", given=repr(pair)), _PLACE
            )
        planes.append({name: _checked_range(scenario, name, ends) for name, ends in pair.items()})
    return planes


def _checked_range(scenario: Scenario, name: str, ends: object) -> tuple[float, float]:
    known = [*scenario.parameters, *intervention_names(scenario), "order"]
    if name not in known:
        nearest = suggestion(str(name), known)
        raise InputError(
            tr("there is no parameter or control '{name}'. {nearest}", name=name, nearest=nearest),
            _PLACE,
        )
    given = _usual_range(scenario, name) if ends is None else ends
    low = high = math.nan
    match given:
        case [Real() as first, Real() as last]:
            low, high = float(first), float(last)
    if not -math.inf < low < high < math.inf:
        problem = tr("{name} needs a finite range from low to high, as in {name}=0:1.", name=name)
        raise InputError(problem, _PLACE)
    if name == "order" and name not in scenario.parameters and not 0 < low < high <= 1:
        raise InputError(tr("the order's range must lie above 0 and at most at 1."), _PLACE)
    is_cover = any(
        c.programme and name in (c.name, name_and_place(c.name)[0]) for c in scenario.controls
    )
    if is_cover and not 0 <= low < high <= 1:
        problem = tr("a programme's range is of its cover, from 0 to 1: {name}=0:0.5.", name=name)
        raise InputError(problem, _PLACE)
    return low, high


def _usual_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """A control's bounds, a programme's cover, what `uncertain` gives, or else the value ±50%."""
    if name in intervention_names(scenario):
        return intensity_ranges(scenario)[name_and_place(name)[0]]
    if name in scenario.uncertain:
        given = scenario.uncertain[name]
        low, high = quantile(given, [0.005, 0.995]).tolist()
        return given.arguments.get("low", low), given.arguments.get("high", high)
    if name not in scenario.parameters:
        return 0.1, 1.0
    low, high = np.sort(np.array([0.5, 1.5]) * parameter_values(scenario)[name]).tolist()
    return low, high
