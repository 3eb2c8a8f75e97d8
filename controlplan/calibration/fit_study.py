"""A whole fit: the estimate, what else the data allow, and the comparison with order 1."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from controlplan.calibration.drift import Walk, with_walk
from controlplan.calibration.estimation import Estimate, best_from, estimate
from controlplan.calibration.fit_problem import FitProblem
from controlplan.calibration.intervals import DRAWS, Interval, Uncertainty
from controlplan.calibration.laplace import laplace
from controlplan.calibration.noise import Noise, noise_of
from controlplan.calibration.orders import (
    HeldOut,
    fits_by_order,
    has_memory,
    held_out,
    held_out_periods,
)
from controlplan.calibration.place_series import places_in
from controlplan.calibration.reports import fit_of, reports_of
from controlplan.dynamics.march import Run
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.progress import announce
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries

_RESTARTS = 3
_POSTERIOR_DRAWS = 100


@dataclass(frozen=True, eq=False)
class FitStudy:
    best: Estimate
    noise: Noise
    intervals: dict[str, Interval]
    draws: list[Run]
    """Joint draws: the outbreak of each holds its values."""
    rivals: Sequence[Mapping[str, float]] = ()
    """Other optima that the data cannot rule out."""
    walk: Walk | None = None
    held_out: HeldOut | None = None
    by_order: dict[float, Estimate] = field(default_factory=dict)
    """Empty where the order is fixed at 1."""
    ordinary: Estimate | None = None
    ordinary_held_out: HeldOut | None = None

    def drawn(self, name: str) -> Array:
        """An estimate, or the walk, in every draw."""
        return np.array([run.outbreak.values[name] for run in self.draws])


def study_fit(scenario: Scenario, series: CaseSeries, plan: Array | None, seed: int) -> FitStudy:
    # Profiles and refits grow too slow with the many unknowns of a walk, or of places.
    if fit_of(scenario).drift or places_in(series):
        return _study_posterior(scenario, series, plan, np.random.default_rng(seed))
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

    announce(tr("Forecasting the last periods"))
    periods, ordinary = held_out_periods(best.problem), by_order.get(1.0)
    if ordinary is best:  # Order 1 is the estimate, but the ordinary model has one unknown less.
        ordinary = best_from(best.problem.holding({"order": 1.0}), [best.values])
    return FitStudy(
        best,
        uncertainty.noise,
        intervals,
        [each.run for each in uncertainty.refits(DRAWS, for_draws)],
        [each.values for each in uncertainty.rivals],
        held_out=held_out(best, periods, for_forecasts),
        by_order=by_order,
        ordinary=ordinary,
        ordinary_held_out=held_out(ordinary, periods, for_forecasts) if ordinary else None,
    )


def _study_posterior(
    scenario: Scenario, series: CaseSeries, plan: Array | None, rng: np.random.Generator
) -> FitStudy:
    reports = reports_of(scenario, series)
    announce(tr("Fitting"))
    found = laplace(FitProblem.of(with_walk(scenario, reports), reports, plan))
    best = found.estimate()
    draws = [point.run for point in found.draws(_POSTERIOR_DRAWS, rng)]
    walk = found.posterior.walk if found.posterior.series else None
    return FitStudy(best, noise_of(best), found.intervals(), draws, walk=walk)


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
