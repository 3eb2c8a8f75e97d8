"""A forecast from the counts alone: a Gaussian process on their logarithms.

It is the sum of a smooth trend, a rougher level and, given two years, the yearly season. It knows
nothing of mosquitoes, so its errors differ from the model's.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize

from controlplan.calibration.error_models import Scatter
from controlplan.forecasting.count_quantiles import count_quantiles
from controlplan.model.symbolic import Array

_YEAR = 365.25 / 7
_PERIODS = 156
_USUAL = np.log([1.0, 10.0, 0.1, 0.03])
_DOUBT = np.array([0.7, 0.7, 1.0, 1.5])
"""The trend's size and its time in weeks, the level's weekly step, and the dispersion are
log-normal about the usual until the counts say more."""
_LEVEL_FADES = 26.0


def statistical_quantiles(edges: Array, cases: Array, periods: int) -> Array:
    """(periods, levels) for the last periods between `edges`, in weeks. NaN is a missing count."""
    lengths, weeks = np.diff(edges), (edges[:-1] + edges[1:]) / 2
    known = np.flatnonzero(~np.isnan(cases))
    counts = np.maximum(cases[known], 0) + 0.5
    logs = np.log(counts / lengths[known])
    usual = _season(weeks, known, logs)
    known, counts, logs = known[-_PERIODS:], counts[-_PERIODS:], (logs - usual[known])[-_PERIODS:]
    both = np.append(weeks[known], weeks[-periods:])
    lags, which = np.unique(np.abs(both[:, None] - both).round(3), return_inverse=True)
    which, past = which.reshape(len(both), -1), slice(len(known))

    def covariance(sizes: Array) -> tuple[Array, Array]:
        trend, time, step, dispersion = np.exp(sizes)
        scaled = np.sqrt(3) * lags / time
        smooth = trend**2 * (1 + scaled) * np.exp(-scaled)
        whole = (1 + smooth + step**2 * _LEVEL_FADES / 2 * np.exp(-lags / _LEVEL_FADES))[which]
        noisy = whole[past, past] + np.diag(1 / counts + dispersion)
        return whole, cho_factor(noisy, check_finite=False)[0]

    def misfit(sizes: Array) -> float:
        factor = covariance(sizes)[1]
        surprise = logs @ cho_solve((factor, False), logs, check_finite=False)
        surprise += np.sum(((sizes - _USUAL) / _DOUBT) ** 2)
        return float(surprise / 2 + np.log(np.diag(factor)).sum())

    bounds = np.column_stack([_USUAL - 4 * _DOUBT, _USUAL + 4 * _DOUBT])
    sizes = minimize(misfit, _USUAL, bounds=bounds, options={"ftol": 1e-4}).x
    whole, factor = covariance(sizes)
    across = whole[past, -periods:]
    weights = cho_solve((factor, False), across)
    spreads = np.sqrt(np.diag(whole)[-periods:] - (weights * across).sum(axis=0))
    centres = weights.T @ logs + usual[-periods:] + np.log(lengths[-periods:])
    centres = np.log(np.maximum(np.exp(centres) - 0.5, np.exp(centres) / 4))
    return count_quantiles(centres, spreads, Scatter("negative-binomial", np.exp(sizes[3])))


def _season(weeks: Array, known: Array, logs: Array) -> Array:
    """The mean logarithm at each time of year, from two harmonics; under two years, the mean."""
    harmonics = 2 if np.ptp(weeks[known]) >= 1.9 * _YEAR else 0
    angles = 2 * np.pi * weeks[:, None] / _YEAR * np.arange(1, harmonics + 1)
    terms = np.column_stack([np.ones(len(weeks)), np.cos(angles), np.sin(angles)])
    return terms @ np.linalg.lstsq(terms[known], logs, rcond=None)[0]
