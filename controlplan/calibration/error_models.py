"""How reports scatter around the model: each choice of `fit.error` as a sum of squares."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from controlplan.model.symbolic import Array

_FLOOR = 1e-3
"""The lowest mean of a count. Memory can leave a period with no new cases at all."""
_DISPERSIONS = (1e-7, 1e3)


@dataclass(frozen=True)
class Scatter:
    """A count's variance is mean + dispersion × mean². Only the negative binomial has any."""

    kind: str
    dispersion: float = 0.0
    deviation: float | None = None
    """Of every report under least squares, where it is set against a prior."""

    @classmethod
    def of(cls, kind: str) -> Scatter:
        """With a dispersion typical of surveillance, to begin a search with."""
        return cls(kind, 0.1 if kind == "negative-binomial" else 0.0)

    @property
    def of_counts(self) -> bool:
        return self.kind != "least-squares"

    @property
    def unknowns(self) -> int:
        """How many numbers of its own it takes from the data."""
        return int(self.kind != "poisson")

    @property
    def _unit(self) -> float:
        return self.deviation or 1.0

    def mean(self, expected: Array) -> Array:
        return np.hypot(np.maximum(expected, 0), _FLOOR) if self.of_counts else expected

    def variance(self, expected: Array) -> Array:
        """Least squares weighs every period alike."""
        mean = self.mean(expected)
        return (
            mean + self.dispersion * mean**2
            if self.of_counts
            else np.full_like(mean, self._unit**2)
        )

    def residuals(self, observed: Array, expected: Array) -> tuple[Array, Array]:
        """Deviance residuals, whose squares the best fit makes least; and their slopes."""
        mean = self.mean(expected)
        gap = observed - mean
        if not self.of_counts:
            return gap / self._unit, np.full(len(gap), -1 / self._unit)
        variance = self.variance(expected)
        half = observed * np.log(np.where(observed > 0, observed, 1) / mean)
        if self.dispersion:
            size = 1 / self.dispersion
            half -= (observed + size) * np.log1p(gap / (mean + size))
        else:
            half -= gap
        # Near a perfect match the logarithms cancel, and their series is the more exact.
        skew = (1 + 2 * self.dispersion * mean) / variance
        close = np.abs(gap * skew) < 1e-4
        ratio = np.where(
            close,
            (1 - gap * skew / 6) / np.sqrt(variance),
            np.sqrt(2 * np.abs(half)) / np.where(close, 1, np.abs(gap)),
        )
        return ratio * gap, -np.maximum(expected, 0) / mean / (variance * ratio)

    def log_likelihood(self, observed: Array, expected: Array) -> float:
        """For least squares, that of normal errors, by default of the variance that suits best."""
        from scipy.special import betaln, gammaln

        mean = self.mean(expected)
        if not self.of_counts:
            squares = max(float(np.mean((observed - mean) ** 2)), 1e-300)
            variance = self.deviation**2 if self.deviation else squares
            return -len(observed) / 2 * (math.log(2 * math.pi * variance) + squares / variance)
        if not self.dispersion:
            return float(np.sum(observed * np.log(mean) - mean - gammaln(observed + 1)))
        size = 1 / self.dispersion
        ways = -betaln(size, observed + 1) - np.log(size + observed)
        return float(np.sum(ways - size * np.log1p(mean / size) - observed * np.log1p(size / mean)))

    def suited_to(self, observed: Array, expected: Array) -> Scatter:
        """With the most likely dispersion."""
        from scipy.optimize import minimize_scalar

        if self.kind != "negative-binomial":
            return self

        def misfit(logarithm: float) -> float:
            return -replace(self, dispersion=math.exp(logarithm)).log_likelihood(observed, expected)

        best = minimize_scalar(misfit, bounds=np.log(_DISPERSIONS), method="bounded")
        return replace(self, dispersion=math.exp(best.x))

    def sized(self, dispersion: float, observed: Array) -> Scatter:
        """With this variance, beyond Poisson's, as a share of a count's square."""
        if not self.of_counts:
            return replace(self, deviation=math.sqrt(dispersion * np.mean(observed**2)))
        return replace(self, dispersion=dispersion * (self.kind == "negative-binomial"))

    def of_sum(self, shares: Array) -> Scatter:
        """For the total of independent reports that have these shares of it."""
        deviation = self.deviation and self.deviation * math.sqrt(len(shares))
        return Scatter(self.kind, self.dispersion * float(shares @ shares), deviation)

    def drawn(self, expected: Array, rng: np.random.Generator) -> Array:
        """Counts that scatter in this way."""
        mean = self.mean(expected)
        if not self.of_counts:
            return np.maximum(rng.normal(mean, self._unit), 0)
        if self.dispersion:
            mean = rng.gamma(1 / self.dispersion, self.dispersion * mean)
        return rng.poisson(mean)
