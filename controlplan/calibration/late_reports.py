"""Last periods whose counts fall too fast to be the outbreak's own doing."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array

_TREND_FROM = 4
_MOST = 4
_LAST_BELOW, _OTHERS_BELOW = 0.5, 0.75
"""Shares of what the trend leads one to expect."""
_DEVIATIONS = 2.5


def incomplete_periods(cases: Array, per: str) -> int:
    """How many of the last counts look as if reports were still to come. NaN is a missing count.

    The counts alone decide: a fitted curve would bend toward them, and hide the gap.
    """
    # Days are judged by the week, or every weekend would look incomplete.
    together = 7 if per == "day" else 1
    totals = cases[len(cases) % together :].reshape(-1, together).sum(axis=1)
    late = [n for n in range(1, min(_MOST, len(totals) - _TREND_FROM) + 1) if _is_late(totals, n)]
    # Reports that are late end in a sharp drop. A long, gentle one is the outbreak turning.
    return together * max(late) if late and late[0] <= 2 else 0


def _is_late(totals: Array, periods: int) -> bool:
    logs = np.log(np.maximum(totals, 0) + 0.5)
    earlier, last = logs[:-periods], logs[-periods:]
    if np.isnan(logs[-periods - _TREND_FROM :]).any():
        return False
    times = np.arange(1 - _TREND_FROM, 1)
    slope, level = np.polyfit(times, earlier[-_TREND_FROM:], 1)
    steps = np.arange(1, periods + 1)
    expected = min(level, earlier[-1]) + min(slope, 0) * steps
    # Second differences of independent errors have six times their variance.
    wobble = np.sqrt(np.nanmean(np.diff(earlier[-12:], 2) ** 2) / 6)
    from_line = 1 + 1 / _TREND_FROM + (steps - times.mean()) ** 2 / (_TREND_FROM * times.var())
    deviation = np.sqrt(np.maximum(wobble**2, np.exp(-expected)) * from_line)
    shortfall = expected - last
    return bool(
        (shortfall > np.maximum(-np.log(_OTHERS_BELOW), deviation)).all()
        and shortfall[-1] > max(-np.log(_LAST_BELOW), _DEVIATIONS * deviation[-1])
    )
