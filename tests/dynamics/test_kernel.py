import math

import mpmath
import numpy as np
import pytest

from controlplan.dynamics.kernel import exponential_sum, faded_powers


@pytest.mark.parametrize("order", [0.01, 0.1, 0.5, 0.8, 0.999, 1 - 1e-10])
def test_the_exponentials_add_up_to_the_kernel(order):
    times = np.geomspace(1e-9, 3640, 400)
    rates, weights = exponential_sum(order, times[0], times[-1], 0.6)
    summed = np.exp(-np.outer(times, rates)) @ weights
    assert summed == pytest.approx(times ** (order - 1) / math.gamma(order), rel=3e-6)
    assert len(rates) < 60


@pytest.mark.parametrize("fading", [0, 1e-9, 0.3, 7, 35.9, 36.1, 500, 1e9])
def test_faded_powers_are_kummers_function(fading):
    exponents = np.array([0, 0.5, 1.4, 3])
    exact = [float(mpmath.hyp1f1(1, e + 2, -fading)) / (e + 1) for e in exponents]
    assert faded_powers(np.array([fading], dtype=float), exponents)[0] == pytest.approx(
        exact, rel=1e-11
    )
