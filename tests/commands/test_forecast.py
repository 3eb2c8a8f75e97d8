"""`forecast`, `backtest` and fits that drift, on the two starters."""

import csv
from datetime import date, timedelta

import numpy as np
import pytest

import controlplan
from controlplan.errors import InputError

FIRST = date(2027, 1, 3)
RISE = [3, 6, 9, 17, 24, 41, 60, 95, 130, 190, 240, 300, 350, 340]


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr("controlplan.calibration.fit_study._POSTERIOR_DRAWS", 20)
    monkeypatch.setattr("controlplan.commands.fit._ORIGINS", 6)


@pytest.fixture
def starter(repository):
    def load(name="outbreak", population=100_000, **changes):
        changes = {key.replace("__", "."): value for key, value in changes.items()}
        file = repository / "scenarios" / f"{name}.yaml"
        return controlplan.load(file, {"parameters.population": population, **changes})

    return load


@pytest.fixture
def weekly(tmp_path):
    def write(name="cases", first=FIRST, **columns):
        rows = enumerate(zip(*columns.values(), strict=True))
        lines = [",".join(map(str, [first + timedelta(weeks=at), *row])) for at, row in rows]
        (tmp_path / f"{name}.csv").write_text("\n".join([",".join(["date", *columns]), *lines]))
        return tmp_path / f"{name}.csv"

    return write


def seasons(weeks):
    wave = np.sin(2 * np.pi * np.arange(weeks) / 52.18)
    cases = np.random.default_rng(0).poisson(40 * np.exp(wave))
    return cases, (27 + 2 * np.roll(wave, -6)).round(1), (30 + 20 * wave).round(1)


def test_a_forecast_and_its_file_for_the_hubs(starter, weekly, tmp_path):
    result = controlplan.forecast(starter(time__horizon=7), data=weekly(cases=RISE), threshold=400)
    quantiles, levels = np.array(result.data["quantiles"]), result.data["levels"]
    assert result.data["date"] == [str(FIRST + timedelta(weeks=14 + h)) for h in range(4)]
    assert quantiles.shape == (4, 23)
    assert (np.diff(quantiles) >= 0).all()
    assert quantiles[0, levels.index(0.05)] < RISE[-1] < quantiles[0, levels.index(0.95)]
    above = (quantiles > 400) @ np.gradient(levels)
    assert result.data["threshold"]["chance"] == pytest.approx(above, abs=0.05)
    assert result.data["usual"] is None

    result.save(tmp_path / "out")
    rows = list(csv.DictReader((tmp_path / "out/forecast.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["value"]) for row in rows] == quantiles.ravel().tolist()
    assert rows[0] | {"value": ""} == {
        "reference_date": "2027-04-10",
        "target": "wk inc case",
        "horizon": "1",
        "location": "all",
        "target_end_date": "2027-04-17",
        "output_type": "quantile",
        "output_type_id": "0.01",
        "value": "",
    }
    assert "a blend" in (tmp_path / "out/report.html").read_text("utf-8")


def test_nothing_after_an_origin_reaches_its_forecast(starter, weekly):
    def at_origin(cases, temperature, rain):
        weather = weekly("weather", temperature_c=temperature, rain_mm=rain)
        result = controlplan.backtest(
            starter("endemic"), data=weekly(cases=cases), weather=weather, first=60, every=99
        )
        return [[row[key] for key in ("low", "median", "high")] for row in result.data["forecasts"]]

    cases, temperature, rain = seasons(70)
    later, made = np.arange(70) >= 60, at_origin(cases, temperature, rain)
    assert at_origin(cases + 900 * later, temperature - 9 * later, rain + 200 * later) == made
    assert at_origin(cases, temperature - 9 * np.roll(later, -10), rain) != made
    # It is the forecast that the files would have given on that day.
    weather = weekly("weather", temperature_c=temperature[:60], rain_mm=rain[:60])
    then = controlplan.forecast(starter("endemic"), data=weekly(cases=cases[:60]), weather=weather)
    assert np.array(then.data["quantiles"])[:, [2, 11, 20]] == pytest.approx(np.array(made), abs=1)


def test_a_backtest_adds_up_and_is_the_same_in_parallel(starter, weekly, tmp_path):
    options = {"data": weekly(cases=RISE), "first": 8, "every": 2, "periods": 2}
    result = controlplan.backtest(starter(), **options)
    data, rows = result.data, result.data["forecasts"]
    assert data["origins"] == 3
    assert [row["reported"] for row in rows] == RISE[8:]
    baseline = sum(row["baseline_wis"] for row in rows)
    for key, scores in (("wis", data), ("model_wis", data["model"])):
        assert scores["relative_wis"] == pytest.approx(sum(row[key] for row in rows) / baseline)
    assert data["coverage_90"] == np.mean([r["low"] <= r["reported"] <= r["high"] for r in rows])
    assert controlplan.backtest(starter(), workers=2, **options).data["forecasts"] == rows
    result.save(tmp_path / "out")
    assert (tmp_path / "out/figures/backtest.png").exists()


def test_weeks_that_are_filling_up_are_no_decline(starter, weekly):
    late = weekly(cases=[*RISE[:10], 110, 25])
    result = controlplan.forecast(starter(), data=late)
    assert result.data["recent"]["whole"][-3:] == [True, False, False]
    assert result.data["quantiles"][0][11] > RISE[9]
    assert any("not read as a decline" in warning for warning in result.warnings)
    assert controlplan.forecast(starter(fit__drop_last=0), data=late).data["quantiles"][0][11] < 110


def test_sao_paulo_is_forecast_from_what_its_last_weeks_will_come_to(starter, shared_data):
    file = shared_data / "sao-paulo-infodengue.csv"
    newest = next(csv.DictReader(file.read_text("utf-8-sig").splitlines()))
    result = controlplan.forecast(starter("endemic", 12.2e6), data=file)
    median, expected = result.data["quantiles"][0][11], float(newest["casos_est"])
    assert float(newest["casos"]) < expected / 2 < median < 2 * expected


def test_the_fitted_scenario_plans_from_the_state_that_the_reports_show(starter, weekly, tmp_path):
    cases, temperature, rain = seasons(60)
    cases[-12:] = cases[-12:] * np.linspace(1, 4, 12)  # What no constant explains.
    weather = weekly("weather", temperature_c=temperature, rain_mm=rain)
    scenario = starter("endemic", time__horizon=56)
    fit = controlplan.fit(scenario, data=weekly(cases=cases), weather=weather)
    fit.save(tmp_path / "out")
    for file in tmp_path.glob("*.csv"):
        file.unlink()
    sent = (tmp_path / "out").rename(tmp_path / "sent")
    assert str(tmp_path) not in (sent / "fitted.yaml").read_text("utf-8")

    fitted = controlplan.load(sent / "fitted.yaml")
    walk, paths = fitted.series["beta_h_drift"], np.array(fitted.fit.series_draws["beta_h_drift"])
    assert {"temperature", "rain"} < fitted.series.keys()
    assert abs(walk.values[-1]) < abs(walk.at(420)) / 2
    assert paths[:, -1].std() > paths[:, walk.time.index(420 - 28)].std()

    plan = controlplan.optimize(fitted, from_=fit.data["next_period"])
    reported = fit.estimates["reporting"] * np.array(plan.data["periods"]["new"]["cases"])
    assert len(reported) == 68
    assert reported[:60] == pytest.approx(fit.data["fitted"], rel=0.01)
    assert reported[56:60].sum() == pytest.approx(cases[-4:].sum(), rel=0.1)
    score = f"relative WIS {fit.data['backtest']['model']['relative_wis']:.2f}"
    assert score in " ".join(plan.data["notes"])

    again = controlplan.forecast(fitted)
    assert again.data["date"][0] == fit.data["next_period"]
    assert again.data["estimates"] == pytest.approx(fit.estimates, rel=0.1)


def test_a_refit_to_newer_counts_looks_as_far_ahead_and_replaces_the_notes(starter, weekly):
    early = controlplan.fit(starter(), data=weekly(cases=RISE[:7]))
    notes = " ".join(early.scenario["notes"])
    assert "too short to tell" in notes
    assert "cannot separate the share of cases that is reported" in notes
    later = controlplan.fit(controlplan.load(early.scenario), data=weekly(cases=RISE))
    time = controlplan.load(later.scenario).time
    assert (time.start, time.plan_from, time.horizon) == (FIRST, 98, 98 + 182)
    assert "too short to tell" not in " ".join(later.scenario["notes"])


@pytest.mark.parametrize("command", ["fit", "forecast", "backtest"])
@pytest.mark.parametrize(
    ("cases", "words"),
    [([4, 9], "too short"), ([0] * 20, "no outbreak to fit"), ([90_000] * 20, "more than the 100")],
)
def test_files_that_cannot_be_fitted(starter, weekly, command, cases, words):
    with pytest.raises(InputError, match=words):
        getattr(controlplan, command)(starter(), data=weekly(cases=cases))


def test_weather_that_cannot_be_used(starter, weekly):
    cases = weekly(cases=RISE)
    weather = weekly("weather", date(2019, 1, 6), temperature_c=[27.5, 28] * 9, rain_mm=[3, 9] * 9)
    with pytest.raises(InputError, match="misses the cases"):
        controlplan.forecast(starter("endemic"), data=cases, weather=weather)
    with pytest.raises(InputError, match="no use for the file's weather"):
        controlplan.forecast(starter(), data=cases, weather=weather)
