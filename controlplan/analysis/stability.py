"""Whether small disturbances of an equilibrium fade, under each derivative."""

from __future__ import annotations

import math

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Memory

_ON_THE_EDGE = 1e-9
"""Radians."""
_LARGEST_TURN = 1.0
_NEUTRAL = 1e-10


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


def is_stable_with_orders(jacobian: Array, orders: Array, time_scale: float) -> bool | None:
    """With an order per compartment: whether det(diag(s^order) − τ J) has no root with Re s ≥ 0.

    The roots are counted by the argument principle,
    so the orders need no common denominator. Neutral directions, such as a conserved total, are
    taken to fade: the caller knows them from the eigenvalues.
    """
    matrix = time_scale * jacobian
    sizes = np.abs(np.linalg.eigvals(matrix))
    neutral = sizes <= _NEUTRAL * 1e-3 * np.abs(matrix).max()
    if neutral.all():
        return None
    shift = _NEUTRAL * sizes.max() * neutral.any()
    matrix = matrix - shift * np.eye(len(orders))

    def at(logs: Array) -> tuple[Array, Array]:
        """At s = i·exp(logs): the determinant's direction, and its logarithm's slope."""
        powers = np.exp((logs[:, None] + 0.5j * math.pi) * orders)
        shifted = powers[:, None] * np.eye(len(orders)) - matrix
        slopes = np.einsum("kii,ki->k", np.linalg.inv(shifted), orders * powers)
        return np.linalg.slogdet(shifted)[0], np.abs(slopes)

    # Outside these ends the determinant is as good as constant, or as the product of the powers.
    spare = 1e3 * len(orders)
    least = 1 / np.abs(np.linalg.eigvals(np.abs(np.linalg.inv(matrix)))).max() / spare
    most = np.abs(np.linalg.eigvals(np.abs(matrix))).max() * spare
    ends = np.log([[least], [most]]) / orders
    logs = np.linspace(ends[0].min(), min(ends[1].max(), 690 / orders.max()), 64)
    try:
        directions, slopes = at(logs)
        while True:
            steps, turns = np.diff(logs), np.angle(directions[1:] / directions[:-1])
            # The slope shows a pair of roots nearby, whose whole turn the directions would hide.
            bound = steps * np.maximum(slopes[1:], slopes[:-1])
            coarse = np.maximum(np.abs(turns), bound) > _LARGEST_TURN
            if not coarse.any():
                break
            if steps[coarse].min() < _ON_THE_EDGE:
                return None
            where = np.flatnonzero(coarse) + 1
            middles = logs[where] - steps[coarse] / 2
            more, steeper = at(middles)
            logs, directions = np.insert(logs, where, middles), np.insert(directions, where, more)
            slopes = np.insert(slopes, where, steeper)
    except np.linalg.LinAlgError:
        return None
    return round(orders.sum() / 2 - turns.sum() / math.pi) == 0
