"""The memory kernel t^(order−1)/Γ(order) as a short sum of exponentials.

Each exponential is a mode that fades at its own rate, so the whole history fits in a few dozen
numbers per state, and a march takes time in proportion to its length.
"""

from __future__ import annotations

import math

import numpy as np

from controlplan.model.symbolic import Array

_SLOW_MODES = 3
_SERIES_BELOW = 36.0
_SERIES_TERMS = np.arange(100)
_LOG_FACTORIALS = np.array([math.lgamma(k + 1) for k in _SERIES_TERMS])


def exponential_sum(
    order: float, shortest: float, longest: float, spacing: float
) -> tuple[Array, Array]:
    """Rates and weights, good for times from `shortest` to `longest`, at an order below 1.

    The kernel is sin(π order)/π ∫ λ^(−order) exp(−λt) dλ. The trapezoid rule in log λ has a
    relative error near 10 exp(−π²/spacing). Its endless run of rates below 1/longest is replaced
    by the Gauss rule that has the same first moments.
    """
    rest = 1 - order
    fast = np.exp(np.arange(0, math.log(8 / spacing * longest / shortest) + spacing, spacing))
    moments = 1 / np.expm1(spacing * (rest + np.arange(2 * _SLOW_MODES)))
    powers = np.add.outer(np.arange(_SLOW_MODES), np.arange(_SLOW_MODES))
    whitening = np.linalg.inv(np.linalg.cholesky(moments[powers]))
    slow, vectors = np.linalg.eigh(whitening @ moments[powers + 1] @ whitening.T)
    weights = np.append(moments[0] * vectors[0] ** 2, fast**rest)
    factor = spacing * math.sin(math.pi * rest) / math.pi * longest**-rest
    return np.append(np.maximum(slow, 0), fast) / longest, factor * weights


def faded_powers(fading: Array, exponents: Array) -> Array:
    """∫₀¹ exp(−z (1 − s)) s^e ds, for each z in `fading` and, on a last axis, each exponent e."""
    result = np.empty((*fading.shape, len(exponents)))
    small = fading < _SERIES_BELOW
    z = np.maximum(fading[small], 1e-300)[:, None]
    poisson = np.exp(np.maximum(_SERIES_TERMS * np.log(z) - z - _LOG_FACTORIALS, -200))
    result[small] = poisson @ (1 / np.add.outer(_SERIES_TERMS + 1, exponents))
    z = fading[~small][:, None, None]
    ratios = (np.arange(24) - exponents[:, None]) / z
    result[~small] = (1 + np.cumprod(ratios, axis=-1).sum(axis=-1)) / z[..., 0]
    return result
