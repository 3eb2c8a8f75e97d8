"""The totals are those that the files' own README gives."""

import csv
from datetime import date

import pytest

from controlplan.surveillance import (
    QuestionError,
    ReadingOptions,
    read_cases,
    read_regions,
    read_series,
    weather_columns,
)


@pytest.mark.parametrize(
    ("name", "options", "total", "first"),
    [
        ("girardot-daily", {}, 1936, date(2015, 10, 19)),
        ("girardot-daily", {"per": "week"}, 1936, date(2015, 10, 18)),
        ("san-andres-daily", {}, 928, date(2015, 9, 6)),
        ("colombia-weekly", {}, 106_033, date(2015, 8, 9)),
        ("colombia-departments-weekly", {}, 106_033, date(2015, 8, 9)),
        ("sao-paulo-infodengue", {}, 778_223, date(2023, 1, 1)),
        ("sao-paulo-infodengue", {"date_column": "SE"}, 778_223, date(2023, 1, 1)),
        ("sao-paulo-wide", {"year": 2023}, 321_289, date(2023, 1, 1)),
        (
            "sao-paulo-wide",
            {"year": 2023, "region": "Presidente Prudente"},
            35_852,
            date(2023, 1, 1),
        ),
    ],
)
def test_totals(shared_data, name, options, total, first):
    series = read_cases(shared_data / f"{name}.csv", ReadingOptions(**options))
    assert (sum(series.cases), series.dates[0]) == (total, first)


def test_departments_add_up_to_the_country(shared_data):
    departments = read_regions(shared_data / "colombia-departments-weekly.csv")
    country = read_cases(shared_data / "colombia-weekly.csv")
    assert (len(departments), len(country)) == (32, 97)
    weeks = zip(*(series.cases for series in departments.values()), strict=True)
    assert tuple(map(sum, weeks)) == country.cases


def test_san_juan_is_dated_as_its_weather_is(shared_data):
    with pytest.raises(QuestionError) as caught:
        read_cases(shared_data / "san-juan-cases.csv")
    (answer,) = caught.value.answers
    series = read_cases(shared_data / "san-juan-cases.csv", ReadingOptions(**answer.options))
    cases, weather = (
        list(csv.DictReader((shared_data / f"san-juan-{name}.csv").read_text().splitlines()))
        for name in ("cases", "weather")
    )
    assert list(series.cases) == [int(row["total_cases"]) for row in cases]
    assert list(map(str, series.dates)) == [row["week_start_date"] for row in weather]
    file = shared_data / "san-juan-weather.csv"
    assert weather_columns(file) == ("station_avg_temp_c", "station_precip_mm")
    rain = read_series(file, ReadingOptions(column="station_precip_mm"), "mm/day")
    assert (rain.dates, rain.days, rain.values[0]) == (series.dates, series.days, 16 / 7)


def test_an_unedited_tabnet_export(shared_data):
    options = ReadingOptions(region="Pinhalzinho")
    series = read_cases(shared_data / "santa-catarina-tabnet.csv", options)
    assert (len(series), series.dates[0], sum(series.cases)) == (52, date(2016, 1, 3), 2471)
    assert not series.warnings
