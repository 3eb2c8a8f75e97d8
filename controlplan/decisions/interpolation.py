"""A place's burden between the budgets that were solved: a guide to where to solve next."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from controlplan.decisions.budget_curve import Point
from controlplan.model.symbolic import Array

_PIECES = 12


def polyline(points: Sequence[Point], least: float) -> tuple[Array, Array]:
    """Budgets and burdens along a falling cubic through the points, with their shadow prices.

    The cubic is in the root of the spend above `least`, since under a quadratic cost the first
    money has an infinite slope.
    """
    budgets, burdens = [points[0].budget], [points[0].solved.burden]
    for low, high in pairwise(points):
        fall = low.solved.burden - high.solved.burden
        end = min(high.budget, high.solved.spend * (1 + 1e-6))  # Past it, money goes unspent.
        if fall <= 0 or end <= low.budget * (1 + 1e-9):
            continue
        if budgets[-1] < low.budget:
            budgets.append(low.budget)
            burdens.append(low.solved.burden)
        first, last = np.sqrt(np.maximum([low.budget - least, end - least], 0.0))
        slopes = [
            point.marginal * 2 * root * (last - first) / fall
            if point.marginal is not None
            else None
            for point, root in ((low, first), (high, last))
        ]
        shares = np.arange(1, _PIECES) / _PIECES
        budgets += [*(least + (first + shares * (last - first)) ** 2), end]
        burdens += [*(low.solved.burden - fall * _rise(shares, *slopes)), high.solved.burden]
    return np.array(budgets), np.array(burdens)


def _rise(shares: Array, start: float | None, end: float | None) -> Array:
    """Hermite's cubic from 0 to 1; a parabola where a slope is unknown.

    Slopes from 0 to 3 keep it monotone (Fritsch and Carlson).
    """
    if start is None:
        start = 1.0 if end is None else 2 - end
    start, end = np.clip([start, 2 - start if end is None else end], 0.0, 3.0)
    rest = 1 - shares
    return shares**2 * (3 - 2 * shares) + shares * rest * (start * rest - end * shares)
