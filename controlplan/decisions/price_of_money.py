"""What a common price of money rules out, which keeps the program for many places small.

At any price, a division's burden exceeds the Lagrangian bound by at least as much as any one
place's choice exceeds that place's best, burden and priced money together. So in the best division
no choice does so by more than a known division exceeds the bound.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from controlplan.model.symbolic import Array

Curve = tuple[Array, Array]
"""Rising budgets, from the least allowed, and the falling burden at each."""

_DIVES = 8
_DUST = 1e-7


def total_burden(curves: Sequence[Curve], chosen: Sequence[float]) -> float:
    return math.fsum(np.interp(each, *curve) for each, curve in zip(chosen, curves, strict=True))


def worth_considering(curves: Sequence[Curve], budget: float, gap: float) -> list[Curve]:
    """The corners of a known division, and of any that could beat it by the share `gap`."""
    price = _clearing_prices(curves, budget)[1]
    priced = [burdens + price * budgets for budgets, burdens in curves]
    bound = math.fsum(each.min() for each in priced) - price * budget
    known, division = good_division(curves, budget)
    slack = gap * abs(known)
    excess = max(known - slack - bound, 0.0)
    trimmed = []
    for (budgets, burdens), costs, share in zip(curves, priced, division, strict=True):
        near = costs <= costs.min() + excess
        near[np.abs(budgets - share).argmin()] = True
        kept = near | np.append(near[1:], False) | np.append(False, near[:-1])
        trimmed.append(_simplified(budgets[kept], burdens[kept], slack, slack / 2))
    return trimmed


def _simplified(budgets: Array, burdens: Array, above: float, below: float) -> Curve:
    """With only the corners that keep the curve within so much above and below its chords."""
    kept = np.isin(np.arange(len(budgets)), [0, len(budgets) - 1])
    while True:
        errors = burdens - np.interp(budgets, budgets[kept], burdens[kept])
        beyond = np.where(kept, 0.0, np.maximum(errors - above, -errors - below))
        if beyond.max() <= 0:
            return budgets[kept], burdens[kept]
        kept[beyond.argmax()] = True


def _demand(curves: Sequence[Curve], price: float) -> list[float]:
    return [budgets[np.argmin(burdens + price * budgets)] for budgets, burdens in curves]


def _clearing_prices(curves: Sequence[Curve], budget: float) -> tuple[float, float]:
    """Two prices, all but equal, of which the higher keeps the places' demand within the budget."""
    steepest = max((-np.diff(y) / np.diff(x)).max(initial=0.0) for x, y in curves)
    low, high = 1e-30 * steepest, 2 * steepest
    for _ in range(32):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if math.fsum(_demand(curves, middle)) > budget else (low, middle)
    return low, high


def good_division(curves: Sequence[Curve], budget: float) -> tuple[float, list[float]]:
    """Its burden, and each curve's budget. Where every curve is convex, it is the best.

    At the clearing price, some place's demand leaps across the budget. It is held back, and the
    price falls until the others take up the money.
    """
    held, found = list(curves), []
    for _ in range(_DIVES):
        wished, granted = (_demand(held, price) for price in _clearing_prices(held, budget))
        spare = budget - math.fsum(granted)
        for at in np.flatnonzero(np.not_equal(wished, granted)):
            (budgets, burdens), leap = held[at], wished[at] - granted[at]
            kept = budgets >= wished[at] if leap <= spare else budgets <= granted[at]
            held[at] = budgets[kept], burdens[kept]
            if leap <= spare:
                granted[at], spare = wished[at], spare - leap
        pairs = zip(granted, curves, strict=True)
        gains = [np.interp(b, *curve) - np.interp(b + spare, *curve) for b, curve in pairs]
        if spare > _DUST * budget:
            granted[int(np.argmax(gains))] += spare
        found.append((total_burden(curves, granted), granted))
        if wished == granted:
            break
    return min(found)
