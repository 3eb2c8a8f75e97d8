"""The score against scoringrules, and the baseline, chances and usual range by arithmetic."""

from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from controlplan.calibration.error_models import Scatter
from controlplan.forecasting.count_quantiles import count_quantiles
from controlplan.forecasting.periods import coming_periods, usual_range
from controlplan.forecasting.scores import (
    LEVELS,
    at_level,
    baseline_quantiles,
    chance_above,
    weighted_interval_score,
)
from controlplan.forecasting.statistical import statistical_quantiles
from controlplan.surveillance import CaseSeries


def weekly(counts, first=date(2020, 1, 5)):
    dates = tuple(first + timedelta(weeks=week) for week in range(len(counts)))
    return CaseSeries(dates, (7,) * len(counts), tuple(counts), "week")


def test_the_score_is_that_of_scoringrules():
    import scoringrules

    rng = np.random.default_rng(0)
    quantiles, observed = np.sort(rng.gamma(2, 50, (40, 23))), rng.gamma(1, 150, 40)
    # Bracher et al. 2021, equation 1: the median's error and eleven central intervals.
    alphas = 2 * LEVELS[:11]
    intervals = scoringrules.interval_score(
        observed, quantiles[:, :11], quantiles[:, :11:-1], alphas, backend="numpy"
    )
    expected = (np.abs(observed - quantiles[:, 11]) / 2 + intervals @ alphas / 2) / 11.5
    assert weighted_interval_score(quantiles, observed) == pytest.approx(expected)
    crps = scoringrules.crps_quantile(observed, quantiles, LEVELS, backend="numpy")
    assert weighted_interval_score(quantiles, observed) == pytest.approx(crps)


def test_the_baseline_sums_past_changes_of_either_sign():
    # Every change is 10, so the sums are binomial. The last count is one period old.
    quantiles = baseline_quantiles(np.array([5, 15, 25, np.nan]), 2)
    assert [at_level(quantiles, level)[0] for level in (0.2, 0.3, 0.7, 0.8)] == [5, 25, 25, 45]
    assert [at_level(quantiles, level)[1] for level in (0.1, 0.15, 0.85, 0.9)] == [0, 15, 35, 55]


def test_a_known_mean_gives_the_negative_binomials_quantiles():
    found = count_quantiles(np.log([200.0]), np.zeros(1), Scatter("negative-binomial", 0.1))
    assert found[0] == pytest.approx(stats.nbinom.ppf(LEVELS, 10, 10 / 210), rel=0.04)


def test_the_chance_of_passing_a_threshold():
    quantiles = np.tile(1000 * LEVELS, (3, 1))
    assert chance_above(quantiles, np.array([-1, 730, 5000])).tolist() == [0.99, 0.27, 0.01]


def test_the_statistical_forecast_knows_the_season():
    means = 100 * np.exp(np.sin(2 * np.pi * 7 * np.arange(220) / 365.25))
    cases = np.append(np.random.default_rng(0).poisson(means[:208]), np.full(12, np.nan))
    quantiles = statistical_quantiles(np.arange(221.0), cases, 12)
    assert at_level(quantiles, 0.5) == pytest.approx(means[208:], rel=0.1)


def test_the_usual_range_is_the_quartiles_of_earlier_years():
    months = [date(year, month, 1) for year in range(2021, 2027) for month in range(1, 13)]
    dates, days = tuple(months[:60]), tuple((b - a).days for a, b in pairwise(months[:61]))
    series = CaseSeries(dates, days, tuple(100 * (d.year - 2020) + d.month for d in dates), "month")
    (january,) = coming_periods(series, 1)
    assert january == (date(2026, 1, 1), 31)
    whole = np.ones(60, bool)
    assert usual_range(series, whole, [january])[0] == pytest.approx([201, 301, 401])
    whole[:36] = False
    assert np.isnan(usual_range(series, whole, [january])).all()


def test_weeks_counted_from_new_year_go_on_in_that_way():
    dates = (date(2021, 12, 24), date(2022, 1, 1), date(2022, 12, 10))
    series = CaseSeries(dates, (8, 7, 7), (1, 1, 1), "week")
    assert [days for _, days in coming_periods(series, 3)] == [7, 8, 7]
    assert coming_periods(weekly([1, 2]), 1) == [(date(2020, 1, 19), 7)]
