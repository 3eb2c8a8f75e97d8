"""A whole fit: the estimate, what else the data allow, and the comparison with order 1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.calibration.estimation import Estimate, best_from, estimate
from controlplan.calibration.intervals import DRAWS, Interval, Uncertainty
from controlplan.calibration.orders import (
    Forecast,
    fits_by_order,
    forecast,
    has_memory,
    held_out_periods,
)
from controlplan.model.symbolic import Array, finite
from controlplan.progress import announce
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries

_RESTARTS = 3


@dataclass(frozen=True, eq=False)
class FitStudy:
    best: Estimate
    uncertainty: Uncertainty
    intervals: dict[str, Interval]
    draws: dict[str, Array]
    curves: Array
    """(draws, reporting periods) the reports that each draw expects."""
    forecast: Forecast | None
    by_order: dict[float, Estimate]
    """Empty where the order is fixed at 1."""
    ordinary: Estimate | None
    ordinary_forecast: Forecast | None


def study_fit(scenario: Scenario, series: CaseSeries, plan: Array | None, seed: int) -> FitStudy:
    for_orders, for_draws, for_forecasts = np.random.default_rng(seed).spawn(3)
    best = estimate(scenario, series, plan=plan, seed=seed)
    # The later steps search too. Where one of them meets a better fit, all start again from it.
    for restarts_left in reversed(range(_RESTARTS + 1)):
        by_order = fits_by_order(best, for_orders) if has_memory(best.problem) else {}
        uncertainty = Uncertainty(best)
        intervals = uncertainty.intervals
        leads = [*_leads(best, by_order), *filter(None, [uncertainty.better])]
        if not leads or not restarts_left:
            break
        again = best_from(best.problem, [*leads, best.values])
        if again.log_likelihood < best.log_likelihood + 1e-3:
            break
        best = again

    announce("Forecasting the last periods")
    periods, ordinary = held_out_periods(best.problem), by_order.get(1.0)
    if ordinary is best:  # Order 1 is the estimate, but the ordinary model has one unknown less.
        ordinary = best_from(best.problem.holding({"order": 1.0}), [best.values])
    expected = best.problem.observer.expected
    refits = [(each.values, expected(each.run)) for each in uncertainty.refits(DRAWS, for_draws)]
    return FitStudy(
        best,
        uncertainty,
        intervals,
        {name: np.array([values[name] for values, _ in refits]) for name in best.values},
        finite(np.array([curve for _, curve in refits])),
        forecast(best, periods, for_forecasts),
        by_order,
        ordinary,
        forecast(ordinary, periods, for_forecasts) if ordinary else None,
    )


def _leads(best: Estimate, by_order: dict[float, Estimate]) -> list[dict[str, float]]:
    """The fits at other orders within the order's range that beat the estimate."""
    box = best.problem.box
    if "order" not in box.names:
        return []
    return [
        each.values
        for order, each in by_order.items()
        if order <= box.high[box.names.index("order")]
        and each.log_likelihood > best.log_likelihood + 1e-3
    ]
