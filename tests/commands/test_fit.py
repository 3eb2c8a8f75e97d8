"""`fit` as users meet it: dates and gaps, warnings, and the scenario that it writes."""

import json
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

import numpy as np
import pandas as pd
import pytest

import controlplan
from controlplan.calibration import simulated_series
from controlplan.calibration.estimation import estimate
from controlplan.cli.main import main
from controlplan.errors import InputError
from controlplan.report.sections.fit_files import DATA_FILE
from controlplan.surveillance import ReadingOptions, read_cases

FIRST = date(2027, 1, 3)
TRUTH = {"mosquitoes_per_person": 2, "seeded": 5e-4, "reporting": 0.15, "order": 0.8}


@pytest.fixture(scope="module")
def example(repository):
    return controlplan.fit(controlplan.load(repository / "scenarios" / "simulated.yaml"))


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr("controlplan.calibration.fit_study.estimate", partial(estimate, starts=2))
    monkeypatch.setattr("controlplan.calibration.orders._FRESH_STARTS", 0)
    monkeypatch.setattr("controlplan.calibration.fit_study.DRAWS", 10)


def decay(**changes):
    flow = {"from": "I", "rate": "(k + u) * I", "count": "cases"}
    scenario = {
        "model": {"compartments": ["I"], "flows": [flow]},
        "time": {"horizon": 200, "period": 10},
        "parameters": {"k": 0.1, "share": 1},
        "initial": {"I": 100},
        "controls": {"u": {"max": 1}},
        "fit": {"observes": "share * cases", "estimate": {"k": [1e-3, 1], "I": [0, 1e7]}},
    }
    return controlplan.load(scenario, {key.replace("__", "."): v for key, v in changes.items()})


def decayed(weeks=10, since=0):
    """Weekly cases as 1e6 people leave at 0.02 a day, from `since` days before the first week."""
    return np.rint(-np.diff(1e6 * np.exp(-0.02 * (since + 7 * np.arange(weeks + 1))))).tolist()


@pytest.fixture
def file_of(tmp_path):
    def write(counts):
        rows = (
            f"{FIRST + timedelta(weeks=week)},{'' if count is None else int(count)}"
            for week, count in enumerate(counts)
        )
        (tmp_path / "cases.csv").write_text("\n".join(["date,cases", *rows]), encoding="utf-8")
        return tmp_path / "cases.csv"

    return write


def test_the_examples_reports_are_what_its_command_makes(repository, capsys):
    source = repository / "scenarios" / "simulated.yaml"
    command = source.read_text("utf-8").partition("scenarios/simulated.yaml")[2].partition(">")[0]
    simulated_series.main([str(source), *command.replace("#", "").split()])
    assert capsys.readouterr().out == source.with_name("simulated-cases.csv").read_text("utf-8")
    assert all(f"{name}=" in command for name in TRUTH)


def test_the_example_comes_near_its_truth(example):
    data = example.data
    for name, true in TRUTH.items():
        # One 90% interval in ten misses by design; one twice as wide, about one in 300.
        best = data["estimates"][name]
        low, high = np.log(np.array(data["intervals"][name]) / best)
        assert 2 * low <= np.log(true / best) <= 2 * high
    errors = np.subtract(data["observed"], data["fitted"])
    assert data["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert data["aic"] == pytest.approx(2 * 5 - 2 * data["log_likelihood"])
    assert data["order_1"]["aic"] == pytest.approx(2 * 4 - 2 * data["order_1"]["log_likelihood"])
    assert max(row["log_likelihood"] for row in data["orders"]) == data["log_likelihood"]
    missed = np.subtract(data["observed"][-5:], data["held_out"]["forecast"])
    assert data["held_out"]["rmse"] == pytest.approx(np.sqrt(np.mean(missed**2)))


def test_the_written_scenario_gives_the_fitted_curve_from_any_folder(example, tmp_path):
    example.save(tmp_path)
    scenario = controlplan.load(tmp_path / "fitted.yaml")
    assert scenario == controlplan.load(example.scenario, {"fit.data": str(tmp_path / DATA_FILE)})
    assert len(scenario.fit.draws["order"]) == 200
    new = controlplan.simulate(scenario).data["periods"]["new"]["cases"][:26]
    reported = example.estimates["reporting"] * np.array(new)
    assert reported == pytest.approx(example.fitted, rel=1e-3)
    assert {file.stem for file in tmp_path.glob("figures/*.png")} == {"fit", "residuals", "orders"}
    assert controlplan.load_result(tmp_path) == example


@pytest.mark.parametrize(("since", "first_fitted"), [(0, 0), (17, 0), (-10, 2)])
def test_time_0_may_precede_or_follow_the_first_date(file_of, since, first_fitted):
    scenario = decay(time__start=FIRST - timedelta(since) if since else None)
    result = controlplan.fit(scenario, data=file_of(decayed(since=since)))
    assert result.estimates == pytest.approx({"k": 0.02, "I": 1e6}, rel=1e-4)
    assert result.date[0] == str(FIRST + timedelta(weeks=first_fitted))
    assert result.scenario["time"]["start"] == str(FIRST - timedelta(since))
    assert result.scenario["initial"]["I"] == result.estimates["I"]


def test_rates_come_out_in_the_scenarios_unit(file_of):
    scenario = decay(time={"unit": "year", "horizon": 1, "period": 0.1}, fit__estimate__k=[1, 50])
    result = controlplan.fit(scenario, data=file_of(decayed()))
    assert result.estimates["k"] == pytest.approx(0.02 * 365.25, rel=1e-4)


def test_missing_dropped_and_late_weeks_are_not_fitted(file_of):
    counts = decayed()
    counts[3], counts[-1] = None, 5
    for changes, weeks in (({"fit__drop_last": 1}, 8), ({"time__horizon": 62}, 7)):
        result = controlplan.fit(decay(**changes), data=file_of(counts))
        assert result.estimates == pytest.approx({"k": 0.02, "I": 1e6}, rel=1e-4)
        assert len(result.observed) == len(result.fitted) == weeks
        assert "drop_last" not in " ".join(result.warnings)
    warnings = controlplan.fit(decay(), data=file_of(counts)).warnings
    assert any("set fit.drop_last to 1" in warning for warning in warnings)


def test_controls_in_use_are_not_mistaken_for_the_disease(file_of):
    days = 7 * np.arange(11)
    counts = -np.diff(1e6 * np.exp(-0.02 * days - 0.03 * np.clip(days - 10, 0, 20)))
    dates = [FIRST + timedelta(day) for day in (0, 10, 20)]
    plan = pd.DataFrame({"date": dates, "u": [0, 0.03, 0.03]})
    result = controlplan.fit(decay(), data=file_of(np.rint(counts)), plan=plan)
    assert result.estimates == pytest.approx({"k": 0.02, "I": 1e6}, rel=1e-4)
    assert any("The plan ends after 30 days" in warning for warning in result.warnings)


def test_bounds_and_open_values_are_named(file_of):
    ranges = {"k": [0.021, 1], "I": [1e5, 1e9], "share": [0.01, 1]}
    result = controlplan.fit(decay(fit__estimate=ranges), data=file_of(decayed()))
    assert result.estimates["k"] == 0.021
    assert "k" in result.on_bound
    assert result.not_identified == ["I", "share"]
    for said in (result.warnings, result.scenario["notes"]):
        assert any("k lies on its lower bound" in words for words in said)
        assert any("I is not identified" in words for words in said)


def test_the_order_alone_can_be_estimated(file_of):
    scenario = decay(fit__estimate={"order": [0.6, 1]}, parameters__k=0.02, initial__I=1e6)
    result = controlplan.fit(scenario, data=file_of(decayed()))
    assert result.estimates["order"] == pytest.approx(1, abs=1e-5)
    assert result.order_1["aic"] == pytest.approx(result.aic - 2, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "counts", "words"),
    [
        ({"fit": None}, [5, 4, 3], "does not say what to fit"),
        ({"time__start": "2020-01-01"}, [5, 4, 3], "Change time.start or time.horizon"),
        ({"fit__drop_last": 9}, [5, 4, 3], "lower fit.drop_last"),
        ({}, [0, 0, 0], "no outbreak to fit"),
        ({"fit__observes": "log(-cases)"}, [5, 4, 3], "no finite value"),
        ({"fit__estimate": {"I": [-9, -1]}}, [5, 4, 3], "Narrow the ranges"),
    ],
)
def test_what_cannot_be_fitted_is_refused(file_of, changes, counts, words):
    with pytest.raises(InputError, match=words):
        controlplan.fit(decay(**changes), data=file_of(counts))


def test_the_command_repeats_itself_and_feeds_optimize(file_of, tmp_path, capsys):
    source = tmp_path / "decay.yaml"
    source.write_text(json.dumps(decay(costs__illness="I").document), encoding="utf-8")
    assert main(["fit", str(source)]) == 2
    assert "--data FILE" in capsys.readouterr().err
    words = ["fit", str(source), "--data", str(file_of(decayed())), "--json"]
    assert main(words) == 0
    first = capsys.readouterr().out
    assert main(words) == 0
    assert capsys.readouterr().out == first
    fitted = controlplan.load(json.loads(first)["scenario"], {"time.horizon": 20})
    assert controlplan.optimize(fitted).status == "optimal"


def test_the_shipped_girardot_holds_its_own_fit(repository, shared_data):
    scenario = controlplan.load(repository / "scenarios" / "girardot.yaml")
    series = read_cases(shared_data / "girardot-daily.csv", ReadingOptions(per="week"))
    series = replace(series, span=None)  # The published fits take each week as whole.
    for name, value in estimate(scenario, series, starts=2).values.items():
        assert scenario.document["parameters"][name] == pytest.approx(value, rel=2e-3)
        assert np.median(scenario.fit.draws[name]) == pytest.approx(value, rel=0.05)
