"""Whether small disturbances of an equilibrium fade, under each derivative."""

from __future__ import annotations

import math

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Memory

_ON_THE_EDGE = 1e-9
"""Radians."""


def is_stable(eigenvalues: Array, memory: Memory) -> bool | None:
    """Matignon's test, |arg λ| > order · π/2. `None` where the linearisation cannot tell.

    The other two derivatives give x = x0 + c (1 − φ) λ x + c φ λ I x, which is a Caputo equation
    (Atangana–Baleanu) or an ordinary one (Caputo–Fabrizio) in λ / (1 − c (1 − φ) λ). Where that
    divisor's real part is not positive they have no meaningful solution.
    """
    rates, order = eigenvalues[eigenvalues != 0], memory.order
    undecided = len(rates) < len(eigenvalues)
    if memory.derivative != "caputo":
        divisors = 1 - memory.time_scale ** (1 - order) * (1 - order) * rates
        meaningful = divisors.real > 0
        rates, undecided = (
            rates[meaningful] / divisors[meaningful],
            undecided or not meaningful.all(),
        )
        order = 1.0 if memory.derivative == "caputo-fabrizio" else order
    margin = np.abs(np.angle(rates)).min(initial=math.pi) - order * math.pi / 2
    if margin < -_ON_THE_EDGE:
        return False
    return None if undecided or margin <= _ON_THE_EDGE else True
