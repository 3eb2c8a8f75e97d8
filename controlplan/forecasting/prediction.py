"""One forecast: the fitted model's, a statistical one, and their blend."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from controlplan.calibration.drift import week_in, with_walk
from controlplan.calibration.fit_problem import FitProblem
from controlplan.calibration.fitted_scenario import with_values
from controlplan.calibration.laplace import Laplace, laplace
from controlplan.calibration.reports import Period, populations, reports_of
from controlplan.calibration.window import dated
from controlplan.forecasting.count_quantiles import count_quantiles
from controlplan.forecasting.statistical import statistical_quantiles
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries

MODEL_WEIGHT = 0.5
"""Weights that are fitted to a short record of skill do worse than equal ones."""


@dataclass(frozen=True, eq=False)
class Prediction:
    """Quantiles are (periods, levels)."""

    fit: Laplace
    model: Array
    statistical: Array

    @property
    def scenario(self) -> Scenario:
        """With the most probable values in it."""
        return with_values(self.fit.mode.run.outbreak)

    @property
    def blend(self) -> Array:
        """Quantiles averaged on the scale of logarithms, since errors grow with the count."""
        logs = MODEL_WEIGHT * np.log1p(self.model) + (1 - MODEL_WEIGHT) * np.log1p(self.statistical)
        return np.rint(np.expm1(logs))


def predict(
    scenario: Scenario, series: CaseSeries, ahead: Sequence[Period], plan: Array | None = None
) -> Prediction:
    """The reports of the periods `ahead`, from the series and from nothing dated after it.

    With places, they are the total of those that the series has counts for.
    """
    scenario = dated(scenario, series, blind_from=ahead[0][0])
    reports, periods = reports_of(scenario, series, ahead), len(ahead)
    fit = laplace(FitProblem.of(with_walk(scenario, reports), reports, plan))
    expected = fit.mode.curve.reshape(-1, len(reports.dates))[:, -periods:]
    shares, total = expected / expected.sum(axis=0), expected.sum(axis=0)
    slopes = fit.slopes.reshape(len(expected), len(reports.dates), -1)[:, -periods:]
    spreads = fit.spread((shares[..., None] * slopes).sum(axis=0))
    model = count_quantiles(np.log(total), spreads, fit.posterior.scatter.of_sum(shares[:, 0]))

    # The statistical forecast also learns the season from the years before time 0.
    begins = np.array([(day - reports.start).days for day, _ in series.covered])
    earlier = begins / 7 < reports.edges[0] / week_in(scenario) - 1e-6
    cases = np.full(len(reports.cases), np.nan)
    cases[reports.used] = reports.observed
    cases = cases.reshape(len(expected), -1).sum(axis=0)
    statistical = statistical_quantiles(
        np.append(begins[earlier] / 7, reports.edges / week_in(scenario)),
        np.append(np.array(series.cases, dtype=float)[earlier], cases),
        periods,
    )
    people = sum(populations(scenario, reports.places))
    return Prediction(fit, np.minimum(model, people), np.minimum(statistical, people))
