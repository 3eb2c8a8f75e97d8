"""The quantiles of a count whose mean is known only roughly."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from controlplan.calibration.error_models import Scatter
from controlplan.forecasting.scores import LEVELS
from controlplan.model.symbolic import Array

_DRAWS = 8000
_MOST = 1e12


def count_quantiles(logs: Array, spreads: Array, scatter: Scatter) -> Array:
    """(periods, levels) where the mean's logarithm is normal, and the count scatters about it."""
    normal = ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
    means = np.exp(np.minimum(logs[:, None] + spreads[:, None] * normal, np.log(_MOST)))
    counts = scatter.drawn(means, np.random.default_rng(0))
    return np.quantile(counts, LEVELS, axis=1, method="inverted_cdf").T.astype(float)
