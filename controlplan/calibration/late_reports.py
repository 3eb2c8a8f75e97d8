"""Last periods whose counts fall too fast to be the outbreak's own doing."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.surveillance import CaseSeries

SETTLED = 0.95
"""A count that is at least so complete is as good as final."""
_TREND_FROM = 4
_MOST = 4
_LAST_BELOW, _OTHERS_BELOW = 0.5, 0.75
"""Shares of what the trend leads one to expect."""
_DEVIATIONS = 2.5
_SCALED_FROM = 0.5
"""A count that is less complete than this says too little to be scaled up."""


def completeness(series: CaseSeries, guess: bool) -> Array:
    """(periods,) the share of each count that is in so far; 0 for those to leave out.

    It is the file's own word where it has one. Otherwise the counts decide. Where the scenario
    writes `fit.drop_last`, even as 0, that alone leaves periods out: `guess` is false.
    """
    cases = np.array(series.cases, dtype=float)
    shares = np.ones(len(cases))
    if series.nowcast:
        marked = slice(len(cases) - series.incomplete, None)
        shares[marked] = (cases[marked] + 1e-9) / (np.array(series.nowcast, dtype=float) + 1e-9)
        return np.where(shares >= (_SCALED_FROM if guess else 1e-3), np.minimum(shares, 1), 0)
    if guess and len(counted := np.flatnonzero(~np.isnan(cases))):
        end, days = counted[-1] + 1, np.array([days for _, days in series.covered])
        late = incomplete_periods((cases * np.median(days) / days)[:end], series.per)
        shares[end - late : end] = 0
    return shares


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
