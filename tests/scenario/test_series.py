import datetime
import json
import math

import pytest

from controlplan import InputError, load
from controlplan.scenario.series_changes import series_changes
from controlplan.scenario.writing import to_yaml

DECAY = {
    "model": {"compartments": ["y"], "flows": [{"from": "y", "rate": "rain * y"}]},
    "time": {"horizon": 70, "period": 7, "start": "2020-01-05"},
    "initial": {"y": 1},
}
WEEKS = {"first": "2020-01-05", "days": 7, "values": [1, 3, 2]}


def with_rain(series, **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return load(DECAY, {"series.rain": series} | changes)


def daily_file(path, first, values):
    days = (first + datetime.timedelta(n) for n in range(len(values)))
    path.write_text(
        "date,rain\n" + "".join(f"{d},{v}\n" for d, v in zip(days, values, strict=True))
    )
    return {"file": path, "column": "rain"}


def test_a_list_is_straight_between_its_points_and_level_beyond():
    rain = with_rain({"time": [10, 20], "values": [1, 3]}).series["rain"]
    assert [rain.at(time) for time in (0, 10, 12.5, 20, 99)] == [1, 1, 1.5, 3, 3]


def test_a_dated_value_stands_at_the_middle_of_its_period():
    scenario = with_rain(WEEKS)
    assert scenario.series["rain"].time == (3.5, 10.5, 17.5)
    assert scenario.warnings == ("series.rain: after 25 Jan 2020, its last value stands in.",)
    later = load(scenario, {"time.start": "2020-01-12", "time.unit": "week"})
    assert later.series["rain"].time == (-0.5, 0.5, 1.5)


@pytest.mark.parametrize("start", ["2010-03-01", "2019-12-01", "2021-11-01", "2035-07-01"])
def test_outside_its_years_a_series_is_its_mean_for_the_time_of_year(start):
    def season(day):
        return 2 + math.sin(2 * math.pi * day / 365.25)

    values = [season(day + 0.5) * (1 if day < 365 else 3) for day in range(730)]
    rain = {"first": "2020-01-01", "values": values}
    scenario = with_rain(rain, time__start=start, time__horizon=400)
    offset = (datetime.date.fromisoformat(start) - datetime.date(2020, 1, 1)).days
    for day in range(offset + 10, offset + 800, 97):
        factor = 1 if 0 < day < 365 else 3 if 365 < day < 730 else 2
        assert scenario.series["rain"].at(day - offset) == pytest.approx(factor * season(day), 1e-3)
    assert "mean for the time of year" in scenario.warnings[-1]


def test_twelve_months_repeat():
    days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    months = {"first": "2019-01-01", "days": days, "values": list(range(1, 13))}
    rain = with_rain(months, time__start="2020-01-01").series["rain"]
    assert [rain.at(day) for day in (105.5, 197, 471)] == pytest.approx([4, 7, 4], abs=0.03)


def test_twenty_years_of_days_reopen_without_their_file(tmp_path, load_text):
    values = [n % 17 + 0.25 for n in range(7305)]
    values[100] = ""
    scenario = with_rain(daily_file(tmp_path / "r.csv", datetime.date(2005, 1, 1), values))
    (tmp_path / "r.csv").unlink()
    assert scenario.series["rain"].at(0.5) == values[5482]
    assert len(scenario.warnings) == 1  # The gap.
    assert load(scenario, {"time.horizon": 7}).warnings == scenario.warnings
    assert load(json.loads(json.dumps(scenario.document))).series == scenario.series
    assert load_text(to_yaml(scenario.document)).series == scenario.series


def test_each_place_may_read_its_own_rows(tmp_path):
    rows = (f"2020-01-{d:02},{p},{v}\n" for d in range(5, 15) for p, v in (("A", 1.5), ("B", 4.5)))
    (tmp_path / "r.csv").write_text("date,region,rain\n" + "".join(rows))
    series = {"file": tmp_path / "r.csv", "column": "rain", "by_place": True}
    scenario = with_rain(series, places__table=[{"name": "A"}, {"name": "B"}])
    assert {name: each.at(2) for name, each in scenario.series.items()} == {
        "rain[A]": 1.5,
        "rain[B]": 4.5,
    }


def test_a_series_as_it_was_known_earlier():
    dated, listed = with_rain(WEEKS), with_rain({"time": [0, 10, 20], "values": [1, 2, 3]})
    assert load(dated, series_changes(dated, until=20)).series["rain"].values == (1, 3)
    assert not series_changes(dated, shift=7, until=21)
    moved = load(listed, series_changes(listed, shift=4, until=15)).series["rain"]
    assert (moved.time, moved.values) == ((-4, 6), (1, 2))


@pytest.mark.parametrize(
    ("series", "changes", "words"),
    [
        ({"time": [0, 1], "values": [1]}, {}, "as many values as times"),
        ({"time": [0, 2, 2], "values": [1, 1, 1]}, {}, "time.2: times must rise"),
        ({"time": [0, 1], "values": [1, "x"]}, {}, "values.1: expected a number"),
        ({"values": [1]}, {}, "file: PATH"),
        ({"file": "absent.csv"}, {}, "there is no file"),
        (WEEKS | {"file": "r.csv"}, {}, "not both"),
        (WEEKS | {"column": "wet"}, {}, "goes with 'file'"),
        (WEEKS | {"days": [7, 7]}, {}, "days in every period"),
        (WEEKS, {"time__start": "2021-01-01"}, "5 Jan 2020 to 25 Jan 2020, and miss the plan"),
        (
            {"time": [0, 30, 30.1, 30.2], "values": [1, 1, -1, 1]},
            {},
            "series.rain: rain is -1 at t = 30.1",
        ),
        (WEEKS, {"parameters__k": "rain", "uncertain__k": [0, 1]}, "'k' changes with t"),
        (WEEKS, {"initial__y": "rain"}, "'rain' is a series"),
    ],
)
def test_mistakes(series, changes, words):
    with pytest.raises(InputError, match=words):
        with_rain(series, **changes)
