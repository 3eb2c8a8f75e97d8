"""The totals are those that the files' own README gives."""

from datetime import date

import pytest

from controlplan.surveillance import ReadingOptions, read_cases, read_regions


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
