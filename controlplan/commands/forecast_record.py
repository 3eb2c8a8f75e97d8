"""A prediction as the keys of its result."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from controlplan.calibration.late_reports import SETTLED
from controlplan.calibration.reports import Period, Reports
from controlplan.forecasting.periods import usual_range
from controlplan.forecasting.prediction import MODEL_WEIGHT, Prediction
from controlplan.forecasting.scores import LEVELS, chance_above
from controlplan.model.symbolic import Array
from controlplan.results.forecast import Forecast, Threshold, UsualRange
from controlplan.surveillance import CaseSeries

_RECENT = 52


def forecast_record(
    found: Prediction, series: CaseSeries, ahead: Sequence[Period], threshold: float | None
) -> Forecast:
    whole = _whole(series, found.fit.posterior.problem.reports)
    shown = [*list(zip(series.dates, series.days, strict=True))[-_RECENT:], *ahead]
    usual = usual_range(series, whole, shown)
    return {
        "date": [day.isoformat() for day, _ in ahead],
        "days": [days for _, days in ahead],
        "per": series.per,
        "levels": LEVELS.tolist(),
        "quantiles": found.blend.tolist(),
        "model_weight": MODEL_WEIGHT,
        "model_quantiles": found.model.tolist(),
        "threshold": _threshold(found.blend, threshold, usual[-len(ahead) :, 2], series),
        "usual": None if np.isnan(usual[-len(ahead) :]).any() else _usual(usual, shown),
        "recent": {
            "date": [day.isoformat() for day in series.dates[-_RECENT:]],
            "days": list(series.days[-_RECENT:]),
            "reported": list(series.cases[-_RECENT:]),
            "whole": whole[-_RECENT:].tolist(),
        },
        "region": series.region,
    }


def _whole(series: CaseSeries, reports: Reports) -> Array:
    last = reports.dates[reports.periods_used.max()]
    filling = {
        day for day, share in zip(reports.dates, reports.complete, strict=True) if share < SETTLED
    }
    doubted = filling | set(series.partial)
    return np.array([day <= last and day not in doubted for day in series.dates])


def _usual(quartiles: Array, periods: Sequence[Period]) -> UsualRange:
    low, median, high = quartiles.T.tolist()
    days = [day.isoformat() for day, _ in periods]
    return {"date": days, "low": low, "median": median, "high": high}


def _threshold(
    quantiles: Array, given: float | None, usual: Array, series: CaseSeries
) -> Threshold:
    found: Threshold = {"kind": "usual", "cases": np.floor(usual).tolist(), "chance": []}
    if given is not None:
        found |= {"kind": "given", "cases": [given] * len(usual)}
    elif np.isnan(usual).any():
        highest = max(count or 0 for count in series.cases)
        found |= {"kind": "highest", "cases": [highest] * len(usual)}
    found["chance"] = chance_above(quantiles, np.array(found["cases"])).tolist()
    return found
