"""Expected figures come from a separate implementation, or from the papers' formulas."""

import math
from datetime import date, timedelta

import numpy as np
import pytest

import controlplan
from controlplan.analysis.sensitivity import parameter_values
from controlplan.papers.abboubakar import endemic_quadratic
from controlplan.papers.findings import CONDITIONAL, FAILS, HOLDS, UNTESTABLE
from controlplan.papers.helikumi.best_order import ljung_box


@pytest.fixture(scope="module")
def result():
    return controlplan.reproduce()


def by_id(result, key):
    return {(row["paper"], row["id"]): row for row in result.data[key]}


@pytest.fixture(scope="module")
def numbers(result):
    rows = by_id(result, "claims") | by_id(result, "misprints")
    return {key: row["numbers"] for key, row in rows.items()}


def test_the_verdicts(result):
    expected = {
        "helikumi": {
            HOLDS: "prevention-cuts-cases prcc-signs plane-insecticide-prevention "
            "plane-prevention-delta_v",
            CONDITIONAL: "insecticide-ends-it education-ends-it prevention-ends-it "
            "lower-orders-peak-sooner gone-after-10-days",
            FAILS: "persists lower-orders-settle-sooner plane-insecticide-delta_v",
            UNTESTABLE: "best-order residuals",
        },
        "rezapour": {
            HOLDS: "more-susceptible",
            CONDITIONAL: "more-infected mosquitoes",
            FAILS: "peak-within-100-days",
        },
        "khan": {
            HOLDS: "disease-free-stable endemic-stable more-susceptible-people "
            "more-susceptible-mosquitoes",
            CONDITIONAL: "fewer-infected-people",
            FAILS: "fewer-infected-mosquitoes",
        },
        "abboubakar": {
            HOLDS: "R0 R0-fewer-bites delays-the-approach damps-the-oscillations",
            FAILS: "extra-endemic-states",
        },
    }
    assert {key: row["verdict"] for key, row in by_id(result, "claims").items()} == {
        (paper, name): verdict
        for paper, verdicts in expected.items()
        for verdict, names in verdicts.items()
        for name in names.split()
    }


def test_table_1_sustains_nothing(numbers):
    found = numbers["helikumi", "persists"]
    assert found["highest_R0"] == pytest.approx(0.035, abs=5e-4)
    assert found["highest_R0_at_order_1"] == pytest.approx(0.0013, abs=5e-5)


def test_the_window_in_which_the_thresholds_hold(numbers, result):
    window = numbers["helikumi", "mortalities"]["delta_v_window"]
    assert window == pytest.approx([1.63e-5, 9.79e-5], abs=5e-8)
    levels = result.published_levels
    assert levels.groupby("reading", sort=False).ends_transmission.sum().tolist() == [0, 0, 3, 3]


def test_what_the_misprints_of_helikumi_change(numbers):
    # In Girardot a mosquito lives 14 days, bites 0.5 times a day and infects with a chance of 0.4.
    printed = numbers["helikumi", "infectious-mosquitoes"]["R0_printed"]
    assert printed == pytest.approx(math.sqrt(14 * 0.5 * 0.4), rel=1e-3)
    share, rate = 0.5**0.5, 27.9113**0.5 + 0.004**0.5
    ratio = (share * (rate - share) + share) / (rate * share * (2 - share))
    expected = [0.01984158 * math.sqrt(ratio), 0.01984158]
    assert numbers["helikumi", "R0-numerator"]["R0_printed_and_right"][0] == pytest.approx(expected)
    free = numbers["helikumi", "disease-free-state"]
    assert free["R_h"] / free["S_h"] == pytest.approx((0.9 / 27.9113) ** 0.5)
    assert numbers["helikumi", "biting-as-mortality"]["elasticity"] == pytest.approx(1)


def test_rezapours_peak_and_misprints(numbers):
    days = numbers["rezapour", "peak-within-100-days"]["peak_days"]
    assert days[0] == pytest.approx(102.408, abs=0.02)  # The zero of dI_h/dt, by Runge-Kutta.
    assert days[-1] == pytest.approx(163, abs=0.5)
    assert numbers["rezapour", "scaled-start"]["factor"] == pytest.approx(0.99**0.1)
    infections = np.array([[0.125e-4 * 300, 0.4e-4 * 1.2 / 0.0014], [0.475e-5 * 0.3 / 0.0014, 0]])
    printed = np.linalg.eigvals(infections / [0.004, 0.0014]).max()
    assert numbers["rezapour", "matrix-entry"]["R0_printed"] == pytest.approx(printed)
    scale = numbers["rezapour", "stray-two"]["stable_until_R0"] / 2.018217
    lost = 0.0014 * 0.125e-4 * 300 * scale + 0.475e-5 * 0.4e-4 * 300 * 0.3 / 0.0014 * scale**2
    assert lost == pytest.approx(2 * 0.004 * 0.0014, rel=1e-5)


def test_khans_infected_at_days_100_and_400(numbers):
    def is_lower(claim):
        return [low < high for high, low in numbers["khan", claim]["by_day"].values()]

    assert is_lower("fewer-infected-people") == [True, False]
    assert is_lower("fewer-infected-mosquitoes") == [False, False]


def test_the_quadratic_of_theorem_3_is_the_printed_one(repository, numbers):
    v = parameter_values(controlplan.load(repository / "scenarios/abboubakar.yaml"))
    a, b, c, people, mu = (v[name] for name in ("a", "b", "c", "H", "mu_h"))
    k, dying = v["gamma"] + mu, (1 - v["theta"]) * v["mu_v"]
    r0, r1 = 1.6349666, v["beta"] / k
    inner = dying * k * ((r0 - 1) * r1 - r0**2) + a * c * mu * (2 * r0 * r1 - 2 * r0**2 - r1 + 1)
    printed = [
        a**3 * b**2 * c * (dying * k + a * c * mu),
        k * dying * people * a * b * inner,
        r0 * (r0 - 1) * (r1 - r0 - 1) * (r1 - r0) * (k * dying * people) ** 2 * mu,
    ]
    assert endemic_quadratic(v) == pytest.approx(printed, rel=1e-6)
    assert numbers["abboubakar", "roots-halved"]["roots"][0] == pytest.approx(36.5876, abs=5e-5)


def test_the_summary_states_every_claim_and_misprint(result):
    text = " ".join(result.summary().split())
    assert all(row["claim"] in text and row["evidence"] in text for row in result.data["claims"])
    assert all(row["effect"] in text for row in result.data["misprints"])


def test_the_best_order_on_the_colombian_series(shared_data):
    result = controlplan.reproduce("helikumi", data=shared_data / "colombia-weekly.csv")
    claims = by_id(result, "claims")
    best = claims["helikumi", "best-order"]
    count, rate = best["numbers"]["rmse"].values()
    assert list(best["numbers"]["best"].values()) == [1, 0.7]
    assert [count[-1], count[0], rate[2], rate[0]] == pytest.approx([646, 719, 588, 860], abs=1)
    assert best["verdict"] == claims["helikumi", "residuals"]["verdict"] == FAILS
    assert not result.warnings


def test_ljung_box_on_an_alternating_series():
    # Its autocorrelations are -(n - 1)/n and (n - 2)/n, and chi-square(2) has the tail exp(-q/2).
    statistic = 10 * 12 * (0.9**2 / 9 + 0.8**2 / 8)
    assert ljung_box((-1.0) ** np.arange(10), 2) == pytest.approx((-0.9, math.exp(-statistic / 2)))


def test_bad_requests(tmp_path):
    with pytest.raises(controlplan.InputError, match="Did you mean 'khan'"):
        controlplan.reproduce("kahn")
    with pytest.raises(controlplan.InputError, match="only helikumi"):
        controlplan.reproduce("khan", data="cases.csv")
    weeks = [f"{date(2016, 1, 3) + timedelta(weeks=k)},{10 + k % 5}" for k in range(20)]
    (tmp_path / "short.csv").write_text("\n".join(["date,cases", *weeks]), encoding="utf-8")
    with pytest.raises(controlplan.InputError, match="36 weeks in a row"):
        controlplan.reproduce(data=tmp_path / "short.csv")
