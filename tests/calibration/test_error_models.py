"""The error models against scipy's distributions."""

import numpy as np
import pytest
from scipy import stats

from controlplan.calibration.error_models import Scatter

OBSERVED = np.array([0.0, 3, 40, 500, 500, 12])
MEANS = np.array([2.0, 0.5, 55, 500.001, 430, 12])


@pytest.mark.parametrize(
    ("scatter", "log_chance"),
    [
        (Scatter("poisson"), lambda mean: stats.poisson.logpmf(OBSERVED, mean)),
        (
            Scatter("negative-binomial", 0.2),
            lambda mean: stats.nbinom.logpmf(OBSERVED, 5, 5 / (5 + mean)),
        ),
    ],
)
def test_likelihood_deviance_and_slopes(scatter, log_chance):
    chances = log_chance(scatter.mean(MEANS))
    assert scatter.log_likelihood(OBSERVED, MEANS) == pytest.approx(chances.sum())
    residuals, slopes = scatter.residuals(OBSERVED, MEANS)
    assert residuals**2 == pytest.approx(2 * (log_chance(OBSERVED) - chances), abs=1e-9)
    up, down = (scatter.residuals(OBSERVED, MEANS * factor)[0] for factor in (1.001, 0.999))
    assert slopes == pytest.approx((up - down) / (0.002 * MEANS), rel=1e-5)


def test_cases_where_none_are_expected_are_unlikely_but_possible():
    scatter = Scatter("poisson")
    assert np.isfinite(scatter.log_likelihood(OBSERVED, np.zeros(6)))
    assert np.isfinite(scatter.residuals(OBSERVED, np.zeros(6))).all()


def test_the_dispersion_is_recovered():
    means = np.full(5000, 80.0)
    counts = np.random.default_rng(0).negative_binomial(4, 4 / 84, 5000)
    suited = Scatter.of("negative-binomial").suited_to(counts, means)
    assert suited.dispersion == pytest.approx(0.25, rel=0.06)
