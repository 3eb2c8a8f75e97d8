import math

import numpy as np
import pytest

from controlplan import InputError, load
from controlplan.scenario.distributions import quantile, read_distribution

Z = 1.959963984540054  # The standard normal distribution's 97.5% point.


@pytest.mark.parametrize(
    ("name", "arguments", "probabilities", "values"),
    [
        ("uniform", {"low": -1, "high": 3}, [0, 0.25, 1], [-1, 0, 3]),
        ("loguniform", {"low": 1, "high": 100}, [0, 0.5, 1], [1, 10, 100]),
        ("triangular", {"low": 0, "mode": 1, "high": 4}, [1 / 16, 1 / 4, 2 / 3], [0.5, 1, 2]),
        ("triangular", {"low": 0, "mode": 0, "high": 1}, [0, 0.75, 1], [0, 0.5, 1]),
        ("normal", {"mean": 1, "sd": 2}, [0.025, 0.5], [1 - 2 * Z, 1]),
        ("normal", {"mean": 1, "sd": 2, "low": 1}, [0, 0.95], [1, 1 + 2 * Z]),
        ("lognormal", {"median": 3, "sigma": 0.5}, [0.5, 0.975], [3, 3 * math.exp(Z / 2)]),
        ("gamma", {"shape": 1, "scale": 2}, [0, 1 - math.exp(-3)], [0, 6]),
        ("beta", {"alpha": 2, "beta": 1}, [0.09, 0.25], [0.3, 0.5]),
    ],
)
def test_quantiles_match_closed_forms(name, arguments, probabilities, values):
    distribution = read_distribution({"distribution": name, **arguments})
    assert quantile(distribution, probabilities) == pytest.approx(values, rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("name", ["normal", "lognormal", "gamma", "beta"])
def test_a_mean_and_sd_are_those_of_the_parameter_itself(name):
    distribution = read_distribution({"distribution": name, "mean": 0.3, "sd": 0.1})
    values = quantile(distribution, (np.arange(20_000) + 0.5) / 20_000)
    assert (values.mean(), values.std()) == pytest.approx((0.3, 0.1), rel=1e-3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (0.5, r"tau_h: expected \[low, high\]"),
        ({"normal": [0, 1]}, r"tau_h: expected .*distribution: gamma"),
        ({"distribution": "gama"}, r"tau_h.distribution: .*Did you mean 'gamma'"),
        ({"distribution": "normal", "mean": 1}, "normal needs mean and sd"),
        ({"distribution": "normal", "mean": 1, "std": 1}, r"tau_h.std: .*Did you mean 'sd'"),
        ({"distribution": "normal", "mean": 1, "sd": 0}, "tau_h.sd: expected a number above 0"),
        ({"distribution": "gamma", "mean": 1, "scale": 1}, "shape and scale, or mean and sd"),
        ({"distribution": "loguniform", "low": 0, "high": 1}, "tau_h.low: .*above 0"),
        ({"distribution": "uniform", "low": 1, "high": 1}, "tau_h.low: .*below high"),
        ({"distribution": "triangular", "low": 0, "mode": 2, "high": 1}, "tau_h.mode"),
        ({"distribution": "beta", "mean": 2, "sd": 0.1}, "tau_h.mean: .*between 0 and 1"),
        ({"distribution": "beta", "mean": 0.5, "sd": 0.6}, "tau_h.sd: .*below 0.5"),
    ],
)
def test_an_impossible_distribution_is_refused(town_scenario, given, message):
    with pytest.raises(InputError, match=message):
        load(town_scenario, {"uncertain.tau_h": given})
