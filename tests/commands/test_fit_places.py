"""`fit` with places, programmes, orders by compartment and periods of unequal length."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.special import erfcx

import controlplan
from controlplan.errors import InputError

FIRST = date(2027, 1, 3)
DAYS = 7 * np.arange(11)
SIZES = {"Port": 1e6, "St. Ann": 3e5}


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr("controlplan.calibration.fit_study.DRAWS", 4)
    monkeypatch.setattr("controlplan.calibration.fit_study._POSTERIOR_DRAWS", 10)
    monkeypatch.setattr("controlplan.commands.fit._ORIGINS", 1)


def decay(**changes):
    scenario = {
        "model": {"compartments": ["I"], "flows": [{"from": "I", "rate": "k*I", "count": "cases"}]},
        "time": {"horizon": 140, "period": 7},
        "parameters": {"k": 0.1, "size": 100},
        "initial": {"I": "size"},
        "fit": {"observes": "cases", "estimate": {"k": [1e-3, 1], "size": [1e3, 1e8]}},
    }
    return controlplan.load(scenario, {key.replace("__", "."): v for key, v in changes.items()})


def towns(**changes):
    return decay(places={"table": [{"name": name, "size": 1} for name in SIZES]}, **changes)


def rows(left, days=DAYS, **more):
    """The fall of `left`, which is given on these days."""
    dates = [FIRST + timedelta(int(day)) for day in days[:-1]]
    return pd.DataFrame({"date": dates, **more, "cases": np.rint(-np.diff(left)).astype(int)})


@pytest.fixture
def file_of(tmp_path):
    def write(*frames):
        pd.concat(frames).to_csv(tmp_path / "cases.csv", index=False)
        return tmp_path / "cases.csv"

    return write


def by_place(sizes):
    return [rows(size * np.exp(-0.02 * DAYS), region=name) for name, size in sizes.items()]


def test_values_by_place_and_in_common(file_of, tmp_path):
    file = file_of(*by_place({"ST. ANN": 3e5, "Port": 1e6, "Elsewhere": 5e4}))
    result = controlplan.fit(towns(), data=file)
    truth = {"k": 0.02} | {f"size[{name}]": size for name, size in SIZES.items()}
    assert result.estimates == pytest.approx(truth, rel=2e-3)
    assert any("Elsewhere" in warning for warning in result.warnings)

    result.save(tmp_path / "out")
    fitted = controlplan.load(tmp_path / "out/fitted.yaml")
    assert controlplan.simulate(fitted).counts["cases"] == pytest.approx(
        1.3e6 * (1 - np.exp(-2.8)), rel=2e-3
    )
    ahead = controlplan.forecast(fitted, periods=1).data["model_quantiles"][0][11]
    assert ahead == pytest.approx(1.3e6 * (np.exp(-1.4) - np.exp(-1.54)), rel=5e-3)


def test_a_file_without_places_is_their_total(file_of):
    scenario = towns(fit__estimate={"k": [1e-3, 1], "size[Port]": [1e3, 1e8]})
    result = controlplan.fit(scenario, data=file_of(rows(1e6 * np.exp(-0.02 * DAYS))))
    assert result.estimates == pytest.approx({"k": 0.02, "size[Port]": 1e6}, rel=1e-4)
    assert any("fitted as the total" in warning for warning in result.warnings)


def test_what_places_cannot_take(file_of):
    with pytest.raises(InputError, match="none of the scenario's places"):
        controlplan.fit(towns(), data=file_of(*by_place({"A": 1e4, "B": 1e4})))
    with pytest.raises(InputError, match="common to all places"):
        controlplan.fit(towns(fit__drift="size"), data=file_of(*by_place(SIZES)))


def test_work_orders_are_not_mistaken_for_the_disease(file_of):
    # Half the houses are done in the third week, for good. Full cover adds 0.04 to the rate.
    programme = {"unit": "house", "target": 1000, "unit_cost": 1, "adds": {"k": 0.04}}
    orders = pd.DataFrame(
        {"start": ["2027-01-17"], "end": ["2027-01-23"], "programme": ["visits"], "units": [500]}
    )
    covered_days = 0.5 * np.maximum(DAYS - 17.5, 0)
    file = file_of(rows(1e6 * np.exp(-0.02 * DAYS - 0.04 * covered_days)))
    result = controlplan.fit(decay(programmes={"visits": programme}), data=file, plan=orders)
    assert result.estimates == pytest.approx({"k": 0.02, "size": 1e6}, rel=1e-4)
    assert any("--plan" in note for note in result.scenario["notes"])


def test_a_compartment_with_an_order_of_its_own(file_of):
    # At order 1/2, I = size × erfcx(k √t). The count keeps order 1, so it is the integral of k I.
    root = 0.2 * np.sqrt(DAYS)
    counted = 1e6 / 0.2 * (erfcx(root) - 1 + 2 * root / np.sqrt(np.pi))
    result = controlplan.fit(decay(memory={"orders": {"I": 0.5}}), data=file_of(rows(-counted)))
    assert result.estimates == pytest.approx({"k": 0.2, "size": 1e6}, rel=2e-3)


@pytest.mark.parametrize(
    ("days", "options"),
    [(np.arange(3, 60), {"per": "week"}), (np.array([29, 57, 88, 118, 149, 179]), {})],
    ids=["weeks covered in part", "months"],
)
def test_periods_are_fitted_over_their_true_days(file_of, days, options):
    file = file_of(rows(1e6 * np.exp(-0.02 * days), days))
    result = controlplan.fit(decay(time__start=FIRST, time__horizon=182), data=file, **options)
    assert result.estimates == pytest.approx({"k": 0.02, "size": 1e6}, rel=1e-4)
    assert sum(result.data["periods"]["days"]) == days[-1] - days[0]
