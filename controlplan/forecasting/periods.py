"""The reporting periods that follow a series, and its usual range for each time of year."""

from __future__ import annotations

import calendar
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from controlplan.calibration.reports import Period
from controlplan.model.symbolic import Array
from controlplan.surveillance import CaseSeries

MOST_PERIODS = 104
USUAL_YEARS = (3, 10)
"""The fewest earlier years that make a usual range, and the most that it uses."""
_YEAR = 365.25
_NEAR = 10.5
"""In days: weeks so close to the same time of year count as that time."""


def coming_periods(series: CaseSeries, count: int) -> list[Period]:
    """Those after the series' last."""
    day, periods = series.dates[-1] + timedelta(series.days[-1]), []
    for _ in range(count):
        periods.append((day, _length(series, day)))
        day += timedelta(periods[-1][1])
    return periods


def _length(series: CaseSeries, day: date) -> int:
    if series.per == "month":
        return calendar.monthrange(day.year, day.month)[1]
    if series.per != "week" or set(series.days) == {7}:
        return round(float(np.median(series.days)))
    # Weeks that start again on 1 January: the year's last is a long one, or a short one.
    left = (date(day.year + 1, 1, 1) - day).days
    return left if left < (14 if max(series.days) > 7 else 7) else 7


def usual_range(series: CaseSeries, whole: Array, periods: Sequence[Period]) -> Array:
    """(periods, 3) the quartiles of earlier years' counts at that time of year, as in an endemic
    channel. NaN where there are too few years. `whole` marks the counts that may be used."""
    begins, days = np.array([(day.toordinal(), days) for day, days in series.covered]).T
    daily = np.array(series.cases, dtype=float) / days
    known, found = whole & ~np.isnan(daily), np.full((len(periods), 3), np.nan)
    for row, (day, length) in enumerate(periods):
        ago = day.toordinal() + length / 2 - (begins + days / 2)
        years = np.rint(ago / _YEAR)
        alike = known & (np.abs(ago - years * _YEAR) <= _NEAR)
        alike &= (years >= 1) & (years <= USUAL_YEARS[1])
        if len(set(years[alike])) >= USUAL_YEARS[0]:
            found[row] = length * np.quantile(daily[alike], [0.25, 0.5, 0.75])
    return found
