"""The cheapest constant levels at which a reproduction number is at most 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Control

_RAYS_PER_CONTROL = 16
_SHARES = np.append(0.0, np.geomspace(1e-7, 1, 22))
_UNBOUNDED = 1e4
_DESCENTS = 3


def cheapest_mix(
    controls: Sequence[Control], number: Callable[[Array], Array], price: Callable[[Array], float]
) -> Array | None:
    """Levels within the bounds, or `None` where none will do.

    `number` takes levels (..., controls), and `price` one set of them. Prices need not be convex:
    rays from idle in all directions find where the number passes 1, and the cheapest few of those
    points are improved along that edge.
    """
    idle = np.array([control.idle for control in controls])
    if number(idle) <= 1:
        return idle
    lowest = np.array([max(each.minimum, each.idle - _UNBOUNDED) for each in controls])
    highest = np.array([min(each.maximum, each.idle + _UNBOUNDED) for each in controls])
    if not (highest > lowest).any():
        return None
    points = _crossings(number, idle, _ray_ends(number, idle, lowest, highest))
    priced = [(cost, point) for point in points if np.isfinite(cost := price(point))]
    priced.sort(key=lambda pair: pair[0])
    for cost, point in priced[:_DESCENTS]:
        scale = np.where(
            point != idle, np.abs(point - idle), 1e-2 * np.minimum(highest - lowest, 1)
        )
        scale = np.maximum(scale, np.abs(points - idle).max(axis=0) / 10) + (highest == lowest)
        better = _descended(number, price, point, cost, scale, (lowest, highest))
        better = np.where(np.abs(better - idle) < 1e-9 * scale, idle, better)
        # Back onto the edge exactly, from whichever side the descent ended on.
        beyond = np.clip(idle + (1 + 1e-4) * (better - idle), lowest, highest)
        priced += [(price(each), each) for each in _crossings(number, idle, beyond[None])]
    return min(priced, key=lambda pair: pair[0])[1] if priced else None


def _ray_ends(
    number: Callable[[Array], Array], idle: Array, lowest: Array, highest: Array
) -> Array:
    """Each control alone, all together, and mixes in units of what each would need alone."""
    count, generator = len(idle), np.random.default_rng(0)
    axes = np.eye(count, dtype=bool)
    alone = np.vstack([np.where(axes, highest, idle), np.where(axes, lowest, idle)])
    needed = np.abs(_crossings(number, idle, alone) - idle).max(axis=0, initial=0.0)
    needed = np.where(needed > 0, needed, np.minimum(highest - lowest, 1))
    shares = generator.random((_RAYS_PER_CONTROL * (count - 1), count)) ** 2
    shares *= np.where(lowest < idle, generator.choice([-1, 1], shares.shape), 1)
    return np.vstack([alone, highest, np.clip(idle + 30 * shares * needed, lowest, highest)])


def _crossings(number: Callable[[Array], Array], idle: Array, ends: Array) -> Array:
    """On each line from idle to an end, the first point with a number of at most 1, if any."""
    enough = number(idle + _SHARES[:, None, None] * (ends - idle)) <= 1
    ends, first = ends[enough.any(axis=0)], enough.argmax(axis=0)[enough.any(axis=0)]
    low, high = _SHARES[first - 1], _SHARES[first]

    def along(shares: Array) -> Array:
        return np.where(shares[:, None] == 1, ends, idle + shares[:, None] * (ends - idle))

    for _ in range(36 if len(ends) else 0):
        middle = (low + high) / 2
        reached = number(along(middle)) <= 1
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return along(high)


def _descended(
    number: Callable[[Array], Array],
    price: Callable[[Array], float],
    start: Array,
    cost: float,
    scale: Array,
    bounds: tuple[Array, Array],
) -> Array:
    from scipy.optimize import Bounds, minimize

    def levels(point: Array) -> Array:
        return np.clip(np.nan_to_num(point * scale), *bounds)

    found = minimize(
        lambda point: min(price(levels(point)) / (abs(cost) or 1.0), 1e6),
        start / scale,
        method="SLSQP",
        bounds=Bounds(bounds[0] / scale, bounds[1] / scale),
        constraints={"type": "ineq", "fun": lambda p: 1 - np.nan_to_num(number(levels(p)), nan=9)},
        options={"ftol": 1e-11, "maxiter": 60, "eps": 1e-7},
    )
    return levels(found.x)
