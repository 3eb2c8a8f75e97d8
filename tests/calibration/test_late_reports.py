"""Last counts that are still to be filled in, and falls that are the outbreak's own."""

import numpy as np
import pytest

from controlplan.calibration.late_reports import incomplete_periods
from controlplan.surveillance import read_cases

OUTBREAK = 600 / np.cosh((np.arange(26) - 12) / 4) ** 2


@pytest.mark.parametrize("end", [10, 14, 18])
@pytest.mark.parametrize("arrived", [[0.1], [0.4, 0.05]])
def test_late_reports_are_seen(end, arrived):
    cases = OUTBREAK[:end].copy()
    cases[-len(arrived) :] *= arrived
    assert 1 <= incomplete_periods(cases, "week") <= len(arrived) + 1


def test_complete_series_are_rarely_doubted():
    rng = np.random.default_rng(0)
    series = [rng.poisson(OUTBREAK * rng.gamma(25, 1 / 25, 26)) for _ in range(20)]
    doubted = [incomplete_periods(each[:end], "week") > 0 for each in series for end in range(27)]
    assert np.mean(doubted) < 0.05


def test_a_weekend_is_not_late():
    assert not incomplete_periods(np.tile([50.0, 50, 50, 50, 50, 5, 0], 8), "day")


def test_sao_paulo(shared_data):
    cases = np.array(read_cases(shared_data / "sao-paulo-infodengue.csv").cases)
    assert incomplete_periods(cases, "week") >= 1
    assert not incomplete_periods(cases[:-4], "week")
