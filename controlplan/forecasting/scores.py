"""The weighted interval score (Bracher et al. 2021), and the baseline that it is set against."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array

LEVELS = np.array([0.01, 0.025, *np.arange(5, 100, 5) / 100, 0.975, 0.99])
"""Those of the forecast hubs. Quantiles have them on their last axis."""
_PATHS = 20_000


def at_level(quantiles: Array, level: float) -> Array:
    return quantiles[..., LEVELS.tolist().index(level)]


def weighted_interval_score(quantiles: Array, observed: Array) -> Array:
    """Twice the mean pinball loss."""
    gap = observed[..., None] - quantiles
    return 2 * np.maximum(LEVELS * gap, (LEVELS - 1) * gap).mean(axis=-1)


def is_inside(quantiles: Array, observed: Array, low: float, high: float) -> Array:
    return (at_level(quantiles, low) <= observed) & (observed <= at_level(quantiles, high))


def baseline_quantiles(cases: Array, periods: int) -> Array:
    """(periods, levels) "the next period will be like the last". NaN is a missing count.

    It is the last count plus h changes drawn from all earlier one-period changes and their
    negatives, cut at 0.
    """
    last = np.flatnonzero(~np.isnan(cases))[-1]
    changes = np.diff(cases)
    changes = changes[~np.isnan(changes)]
    if not len(changes):
        changes = np.zeros(1)
    steps = np.random.default_rng(0).choice(
        np.append(changes, -changes), (len(cases) - 1 - last + periods, _PATHS // 2)
    )
    sums = np.cumsum(steps, axis=0)[-periods:]
    return np.maximum(cases[last] + np.quantile(np.hstack([sums, -sums]), LEVELS, axis=1).T, 0)


def chance_above(quantiles: Array, thresholds: Array) -> Array:
    """(periods,) of a count above its threshold, straight between the quantiles.

    Beyond the outermost it is 1% or 99%, which then stand for "at most" and "at least".
    """
    rows = zip(thresholds, quantiles, strict=True)
    return np.array([1 - np.interp(threshold, row, LEVELS) for threshold, row in rows]).round(3)
