"""How large the errors in the reports are, judged from what a fit leaves unexplained."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.calibration.estimation import Estimate
from controlplan.model.symbolic import Array

_LEAST = 1e-6
"""Of the peak: no match is trusted to more digits than the simulation has."""
_POWERS = np.linspace(0, 2, 9)


@dataclass(frozen=True, eq=False)
class Noise:
    spread: Array
    """(fitted periods,) the standard deviation of each of the problem's residuals."""
    freedom: float
    """The degrees of freedom behind `spread`."""
    excess: float
    """For counts, their variance as a multiple of what `fit.error` allows; else 1."""
    autocorrelation: float
    """Of each residual with the next."""
    widening: float
    """The factor by which residuals that come in runs have raised `spread`."""

    @property
    def typical(self) -> float:
        return float(np.sqrt(np.mean(self.spread**2)))


def noise_of(estimate: Estimate) -> Noise:
    problem, residuals = estimate.problem, estimate.residuals
    freedom = max(len(residuals) - estimate.unknowns, 1)
    floor = max(_LEAST, estimate.curve_error) * np.abs(estimate.observed).max()
    excess = 1.0
    if problem.scatter.of_counts:
        # The most likely dispersion is too low, as the curve has been bent toward the counts.
        standard = residuals / np.sqrt(problem.scatter.variance(estimate.fitted))
        excess = float(standard @ standard) / freedom
        # Pearson's ratio explodes on one case where almost none is expected; the deviance's not.
        excess = min(excess, 2 * estimate.trial.deviance / freedom)
        standard = estimate.trial.residuals
        spread = np.full(len(residuals), np.sqrt(max(excess, 1.0)))
        is_rounding = excess < 0.05
    else:
        spread = np.hypot(_growing_with_the_mean(estimate), floor)
        standard = residuals / spread
        is_rounding = estimate.rmse < 10 * floor

    neighbours = np.diff(problem.reports.periods_used) == 1
    products = (standard[1:] * standard[:-1])[neighbours]
    correlation = float(products.sum() / max(standard @ standard, 1e-300))
    widening = 1.0
    if correlation * np.sqrt(len(standard)) > 1.96 and not is_rounding:
        # A mean of errors with this autocorrelation varies so much more than of independent ones.
        widening = float(np.sqrt(min((1 + correlation) / (1 - correlation), len(standard))))
    return Noise(spread * widening, freedom, excess, correlation, widening)


def _growing_with_the_mean(estimate: Estimate) -> Array:
    """Least squares weighs all periods alike, but the peak's errors are the largest by far.

    The variance is taken as a power of the mean, and both its factor and the power are those that
    suit the residuals best, given that the fit has absorbed part of each error.
    """
    squares, size = estimate.residuals**2, np.abs(estimate.fitted)
    basis, singular, _ = np.linalg.svd(estimate.problem.jacobian(estimate.trial), False)
    basis = basis[:, singular > 1e-8 * singular.max()]
    leverage = (basis**2).sum(axis=1)
    best, lowest = np.zeros(len(size)), np.inf
    for power in _POWERS:
        shape = (size / max(size.max(), 1e-300) + 0.01) ** power
        # The diagonal of (I − H) diag(shape) (I − H), where H = basis basisᵀ.
        mixed = np.einsum("ia,ab,ib->i", basis, (basis.T * shape) @ basis, basis)
        left = np.maximum(shape * (1 - 2 * leverage) + mixed, 1e-3 * shape)
        factor = max(float(np.sum(squares / shape) / np.sum(left / shape)), 1e-200)
        if (misfit := np.sum(np.log(factor * left) + squares / (factor * left))) < lowest:
            best, lowest = np.sqrt(factor * shape), misfit
    return best
