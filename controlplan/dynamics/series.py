"""Series, which are straight between their points and level beyond them."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Series


def series_basis(series: Series, times: Array) -> Array:
    """(..., points) the weight of each of the series' values at the `times`."""
    points = np.arange(len(series.time))
    position = np.interp(times, series.time, points)
    return np.maximum(1 - np.abs(np.expand_dims(position, -1) - points), 0.0)
