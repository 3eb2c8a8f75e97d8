"""The cheapest constant intensities at which a reproduction number is at most 1."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from controlplan.analysis.interventions import Interventions
from controlplan.model.symbolic import Array

Number = Callable[[Array], Array]
"""From intensities (..., interventions) to a reproduction number for each."""
Price = Callable[[Array], float]

_RAYS_PER_CONTROL = 16
_SHARES = np.append(0.0, np.geomspace(1e-7, 1, 22))
_SECTIONS = np.linspace(0, 1, 13)[:, None]
_ROUGH, _EXACT = 2, 10
"""Rounds of cutting a bracket into those sections."""
_UNBOUNDED = 1e4
_DESCENTS = 3
_NUDGE = 1e-7


def cheapest_mix(held: Interventions, number: Number, price: Price) -> Array | None:
    """Intensities within the bounds, capacities and resources, or `None` where none will do.

    Prices need not be convex: rays from idle in all directions find where the number passes 1, and
    the cheapest few of those points are improved along that edge.
    """
    idle = held.idle
    if number(idle) <= 1:
        return idle
    lowest = np.maximum(held.lowest, idle - _UNBOUNDED)
    highest = np.minimum(held.highest, idle + _UNBOUNDED)
    highest = _staffed(held, idle + np.diag(highest - idle)).diagonal()
    if not (highest > lowest).any():
        return None
    bounds, ends = (lowest, highest), _staffed(held, _ray_ends(number, idle, lowest, highest))
    points = _crossings(number, idle, ends, _ROUGH)
    if not len(points) and held.strain(highest).max(initial=0.0) > 1:
        # Shared crews may leave a corner that no ray meets.
        start = ends[np.nan_to_num(number(ends), nan=np.inf).argmin()]
        scale = np.where(highest > idle, highest - idle, 1.0)
        best = _descended(held, None, lambda each: float(number(each)), start, scale, bounds)
        points = _crossings(number, idle, _staffed(held, best[None]), _ROUGH)
    prices = np.array([price(point) for point in points])
    if not np.isfinite(prices).any():
        return None
    best = points[np.argsort(prices)[: min(_DESCENTS, np.isfinite(prices).sum())]]
    scale = np.abs(best - idle).max(axis=0)
    scale = np.where(scale > 0, scale, np.abs(points - idle).max(axis=0))
    scale[scale == 0] = 1.0
    moves = np.array([_descended(held, number, price, each, scale, bounds) for each in best])
    moves = np.where(np.abs(moves - idle) < 1e-9 * scale, 0.0, moves - idle)
    # Back onto the edge exactly, from whichever side a descent ended on.
    ends = np.vstack([best, np.clip(idle + (1 + 1e-6) * moves, lowest, highest)])
    return min([*_crossings(number, idle, _staffed(held, ends), _EXACT), *best], key=price)


def _staffed(held: Interventions, points: Array) -> Array:
    """With the programmes cut back in proportion, where crews or capacity fall short."""
    strain = held.strain(points).max(axis=-1, initial=1.0, keepdims=True)
    return np.where(held.is_programme, held.idle + (points - held.idle) / strain, points)


def _ray_ends(number: Number, idle: Array, lowest: Array, highest: Array) -> Array:
    """Each control alone, all together, and mixes in units of what each would need alone."""
    count, generator = len(idle), np.random.default_rng(0)
    axes = np.eye(count, dtype=bool)
    alone = np.vstack([np.where(axes, highest, idle), np.where(axes, lowest, idle)])
    needed = np.abs(_crossings(number, idle, alone, 1) - idle).max(axis=0, initial=0.0)
    needed = np.where(needed > 0, needed, np.minimum(highest - lowest, 1))
    shares = generator.random((_RAYS_PER_CONTROL * (count - 1), count)) ** 2
    shares *= np.where(lowest < idle, generator.choice([-1, 1], shares.shape), 1)
    return np.vstack([alone, highest, np.clip(idle + 30 * shares * needed, lowest, highest)])


def _crossings(number: Number, idle: Array, ends: Array, rounds: int) -> Array:
    """On each line from idle to an end, the first point with a number of at most 1, if any."""

    def along(shares: Array) -> Array:
        return np.where(shares[..., None] == 1, ends, idle + shares[..., None] * (ends - idle))

    enough = number(along(_SHARES[:, None])) <= 1
    ends, first = ends[enough.any(axis=0)], enough.argmax(axis=0)[enough.any(axis=0)]
    low, high, lines = _SHARES[first - 1], _SHARES[first], np.arange(len(ends))
    for _ in range(rounds if len(ends) else 0):
        grid = np.vstack([low + _SECTIONS[:-1] * (high - low), high])
        enough = np.vstack([number(along(grid[1:-1])) <= 1, np.ones(len(ends), dtype=bool)])
        low, high = (grid[enough.argmax(axis=0) + step, lines] for step in (0, 1))
    return along(high)


def _descended(
    held: Interventions,
    number: Number | None,
    price: Price,
    start: Array,
    scale: Array,
    bounds: tuple[Array, Array],
) -> Array:
    from scipy.optimize import Bounds, minimize

    cost, lowest, highest = abs(price(start)) or 1.0, bounds[0] / scale, bounds[1] / scale

    def levels(points: Array) -> Array:
        return np.clip(np.nan_to_num(points * scale), *bounds)

    def slack(points: Array) -> Array:
        # The margin leaves room for the last step back onto the edge.
        spare = 1 - 2e-6 - np.minimum(held.strain(levels(points)), 1e6)
        if number is None:
            return spare
        return np.append(spare, 1 - np.nan_to_num(number(levels(points)), nan=9.0)[..., None], -1)

    def slopes(point: Array) -> Array:
        nudges = np.where(point + _NUDGE <= highest, _NUDGE, -_NUDGE)
        slacks = slack(np.vstack([point, point + np.diag(nudges)]))
        return (slacks[1:] - slacks[0]).T / nudges

    found = minimize(
        lambda point: min(price(levels(point)) / cost, 1e6),
        start / scale,
        method="SLSQP",
        bounds=Bounds(lowest, highest),
        constraints={"type": "ineq", "fun": slack, "jac": slopes},
        options={"ftol": 1e-10, "maxiter": 60, "eps": _NUDGE},
    )
    return levels(found.x)
