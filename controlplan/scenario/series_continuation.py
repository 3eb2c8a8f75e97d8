"""What stands in for a measured series outside the time that it covers."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

_MOST_POINTS = 20_000
_FIFTY_TWO_WEEKS = 364 / 365.25


def spans_a_year(time: Sequence[float], year: float) -> bool:
    """Whether the periods whose middles these are cover a year, or 52 weeks."""
    return len(time) > 1 and time[-1] - time[0] + _step(time) >= _FIFTY_TWO_WEEKS * year * (
        1 - 1e-9
    )


def continued(
    time: Sequence[float], values: Sequence[float], until: float, year: float
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The points, with their mean for the time of year wherever they leave 0 to `until` open.

    `year` is in the unit of `time`. Less than a year of points stays as it is: level beyond them.
    """
    if not spans_a_year(time, year):
        return tuple(time), tuple(values)
    first, last = time[0], time[-1]
    step = max(_step(time), until / _MOST_POINTS)

    def steps(nearest: float, furthest: float) -> np.ndarray:
        counts = np.arange(max(1, math.floor(nearest / step)), math.ceil(furthest / step) + 1)
        return step * counts

    before, after = first - steps(first - until, first)[::-1], last + steps(-last, until - last)
    # A period holds from half a step before its middle, and 52 weeks fall a little short of a year.
    margin = max(_step(time), year - (last - first)) / 2 * (1 + 1e-9)
    start, end = first - margin, last + margin

    def usual(times: np.ndarray) -> list[float]:
        years = year * np.arange(math.ceil((end - start) / year))
        alike = start + (times[:, None] - start) % year + years
        means = np.mean(np.interp(alike, time, values), axis=1, where=alike <= end)
        return list(map(float, means))

    return (*before.tolist(), *time, *after.tolist()), (*usual(before), *values, *usual(after))


def _step(time: Sequence[float]) -> float:
    return (time[-1] - time[0]) / (len(time) - 1)
