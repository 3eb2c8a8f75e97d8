"""Estimates against known values and reference fits; intervals and draws against closed forms."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import controlplan
from controlplan.calibration.estimation import estimate
from controlplan.calibration.intervals import Uncertainty
from controlplan.calibration.simulated_series import expected_weeks
from controlplan.surveillance import CaseSeries, ReadingOptions, read_cases

RANGES = {"mosquitoes_per_person": [0.02, 33], "seeded": [1e-6, 0.2], "reporting": [1e-4, 1]}
COLOMBIA = {"parameters.population": 48.7e6, "time.start": "2016-01-03", "time.horizon": 252}
COUNT, FLOW = "reporting * cases", "7 * reporting * omega_h * alpha_h * E_h"


def weekly(counts):
    dates = tuple(date(2027, 1, 3) + timedelta(weeks=week) for week in range(len(counts)))
    return CaseSeries(dates, (7,) * len(counts), tuple(counts), "week")


def least_squares(cases, ranges=RANGES, observes=COUNT, changes=None):
    fit = {"observes": observes, "error": "least-squares", "estimate": ranges}
    # Far from the answer, which the case file holds.
    guesses = {"parameters.mosquitoes_per_person": 0.05, "parameters.seeded": 1e-6}
    return controlplan.load(cases / "girardot.yaml", {"fit": fit, **guesses, **(changes or {})})


@pytest.mark.parametrize(("order", "at_most"), [(1, 43.7), (0.7, 33.0), (None, 29.3)])
def test_girardot(cases, shared_data, order, at_most):
    series = read_cases(shared_data / "girardot-daily.csv", ReadingOptions(per="week"))
    series = replace(series, span=None)  # The reference fits take each week as whole.
    scenario = least_squares(cases, RANGES | {"order": [0.5, 1]})
    found = estimate(scenario, series, hold=order and {"order": order}, starts=6)
    assert found.observed.sum() == 1936
    assert 0.99 * at_most < found.rmse <= at_most


@pytest.mark.parametrize(
    ("observes", "order", "reference"),
    [(COUNT, 1, 646), (COUNT, 0.5, 719), (FLOW, 0.7, 588), (FLOW, 0.5, 860)],
)
def test_colombia(cases, shared_data, observes, order, reference):
    scenario = least_squares(cases, RANGES, observes, COLOMBIA | {"memory.order": order})
    found = estimate(scenario, read_cases(shared_data / "colombia-weekly.csv"), starts=4)
    assert len(found.observed) == 36
    assert round(found.rmse) == reference


@pytest.mark.parametrize("error", ["least-squares", "poisson", "negative-binomial"])
def test_known_values_are_recovered(repository, error):
    truth = {"mosquitoes_per_person": 3, "seeded": 2e-4, "reporting": 0.3, "order": 0.72}
    scenario = controlplan.load(repository / "scenarios" / "simulated.yaml", {"fit.error": error})
    found = estimate(scenario, weekly(expected_weeks(scenario, 22, truth)), starts=4)
    assert found.values == pytest.approx(truth, rel=2e-3)


def test_a_fast_model_is_fitted_on_a_mesh_that_resolves_it():
    # Logistic growth that is nearly over within a week: one element a week is far too coarse.
    model = {
        "compartments": ["S", "I"],
        "flows": [{"from": "S", "to": "I", "rate": "b * S * I / 1e6", "count": "cases"}],
    }
    scenario = controlplan.load(
        {
            "model": model,
            "time": {"horizon": 42, "period": 7},
            "parameters": {"b": 0.3},
            "initial": {"S": 1e6 - 1, "I": 1},
            "fit": {"observes": "cases", "error": "least-squares", "estimate": {"b": [0.1, 3]}},
        }
    )
    infected = 1e6 / (1 + (1e6 - 1) * np.exp(-7.0 * np.arange(7)))
    assert estimate(scenario, weekly(np.diff(infected))).values["b"] == pytest.approx(1, rel=1e-4)


def of_formula(observes, ranges, error="least-squares"):
    return controlplan.load(
        {
            "model": {"equations": {"x": 0}},
            "time": {"horizon": 700, "period": 7},
            "parameters": {name: high for name, (_, high) in ranges.items()},
            "fit": {"observes": observes, "error": error, "estimate": ranges},
        }
    )


def drawn(uncertainty, count):
    refits = list(uncertainty.refits(count, np.random.default_rng(0)))
    return {name: np.array([each.values[name] for each in refits]) for name in refits[0].values}


def test_a_straight_line_has_the_textbook_intervals_and_correlation():
    times = 3.5 + 7 * np.arange(12)
    counts = 100 + 2 * times + 6 * np.array([1, -1, -1, 1] * 3)
    scenario = of_formula("a + b * t", {"a": [-500, 500], "b": [-20, 20]})
    uncertainty = Uncertainty(estimate(scenario, weekly(counts), starts=1))
    line, quantile = stats.linregress(times, counts), stats.t.ppf(0.95, 10)
    draws = drawn(uncertainty, 400)
    for name, best, error in (("a", 100, line.intercept_stderr), ("b", 2, line.stderr)):
        interval, ends = uncertainty.intervals[name], np.array([-1, 1]) * quantile * error
        assert np.array([interval.low, interval.high]) - best == pytest.approx(ends, rel=0.02)
        assert np.quantile(draws[name], [0.05, 0.95]) - best == pytest.approx(ends, rel=0.2)
    correlation = -times.mean() / np.sqrt(np.mean(times**2))
    assert np.corrcoef(draws["a"], draws["b"])[0, 1] == pytest.approx(correlation, abs=0.05)


def test_overdispersed_poisson_counts_get_wider_intervals():
    counts = 1000 + 200 * np.array([1, -1] * 10)
    found = estimate(of_formula("a", {"a": [1, 1e5]}, "poisson"), weekly(counts), starts=1)
    interval = Uncertainty(found).intervals["a"]
    by_t_test = 2 * stats.t.ppf(0.95, 19) * stats.sem(counts)
    assert interval.high - interval.low == pytest.approx(by_t_test, rel=0.02)


def test_draws_follow_a_curved_ridge_that_the_data_leave_open():
    counts = 100 + np.array([1, -1] * 6)
    found = estimate(of_formula("a + b", {"a": [1, 200], "b": [1, 200]}), weekly(counts), starts=2)
    uncertainty = Uncertainty(found)
    assert not any(each.identified for each in uncertainty.intervals.values())
    assert uncertainty.intervals["a"].partner == "b"
    draws = drawn(uncertainty, 40)
    assert draws["a"] + draws["b"] == pytest.approx(100, abs=2)
    assert np.ptp(draws["a"]) > 60


def test_two_equally_good_optima_are_both_kept():
    counts = 100 + np.array([1, -1] * 6)
    uncertainty = Uncertainty(estimate(of_formula("a^2", {"a": [-20, 20]}), weekly(counts)))
    assert uncertainty.intervals["a"].low < -10 < 10 < uncertainty.intervals["a"].high
    draws = drawn(uncertainty, 40)["a"]
    assert np.abs(draws) == pytest.approx(10, abs=0.1)
    assert 0.2 < np.mean(draws > 0) < 0.8


def test_a_faint_slope_does_not_pile_the_draws_of_an_open_value_on_a_bound():
    counts = 100 + np.array([1, -1] * 6)
    scenario = of_formula("a + b * t / 1000", {"a": [50, 200], "b": [-1, 1]})
    uncertainty = Uncertainty(estimate(scenario, weekly(counts), starts=1))
    assert not uncertainty.intervals["b"].identified
    # The whole range moves the curve by a fraction of one error, so all of it is about as likely.
    quartiles = np.quantile(drawn(uncertainty, 60)["b"], [0.25, 0.5, 0.75])
    assert quartiles == pytest.approx([-0.5, 0, 0.5], abs=0.15)
