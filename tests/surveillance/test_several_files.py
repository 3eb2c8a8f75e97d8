from datetime import date

import pytest

from controlplan.errors import InputError
from controlplan.surveillance import ReadingOptions, read_cases


@pytest.fixture
def joined(tmp_path):
    def read(files, **options):
        for name, text in files.items():
            (tmp_path / name).write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return read_cases([tmp_path / name for name in files], ReadingOptions(**options))

    return read


def test_yearly_files_join_in_any_order_and_layout(joined):
    files = {"b": "Dengue 2019 / place,SE 01,SE 02 / A,3,4", "a_2018": "week,place,cases / 52,A,5"}
    series = joined(files)
    assert (series.dates[0], series.cases) == (date(2018, 12, 23), (5, 3, 4))


def test_tabnet_omits_a_place_and_weeks_without_cases(joined):
    files = {
        "a": "Período:2018 / Município;Semana 48;Semana 51;Total / ALTA;2;1;3 / BOA;1;-;1",
        "b": "Período:2019 / Município;Semana 01;Semana 02;Total / BOA;4;6;10",
    }
    assert joined(files, region="Alta").cases == (2, 0, 0, 1, 0, 0, 0)
    assert joined(files, region="all").cases == (3, 0, 0, 1, 0, 4, 6)


def test_a_week_split_between_files_and_a_running_total_carry_on(joined):
    files = {
        "a": "date,cumulative / 2016-01-03,1 / 2016-01-04,3",
        "b": "date,cumulative / 2016-01-05,6 / 2016-01-06,7",
    }
    assert joined(files, per="week").cases == (7,)


def test_a_lacking_file_is_missing_and_not_zero(joined):
    files = {
        "a": "date,cases / 2016-01-03,1 / 2016-01-04,3",
        "c": "date,cases / 2016-01-07,6 / 2016-01-08,2",
    }
    assert joined(files).cases == (1, 3, None, None, 6, 2)


def test_overlapping_counts_count_once_and_lists_of_cases_add_up(joined):
    files = {"new": "week,cases / 201602,4 / 201603,1", "old": "week,cases / 201601,5 / 201602,4"}
    assert joined(files).cases == (5, 4, 1)
    files["old"] = files["old"].replace(",4", ",2")
    with pytest.raises(InputError, match="--revisions later"):
        joined(files)
    assert joined(files, revisions="later").cases == (5, 4, 1)
    lists = joined({"a": "id,date / 1,2016-01-03 / 2,2016-01-04", "b": "id,date / 3,2016-01-04"})
    assert lists.cases == (1, 2)
    assert "no case is in both" in lists.warnings[0]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ("month,cases / Feb 2016,3", "periods differ"),
        ("period,cases / 2016W2,3", "periods differ"),
        ("week,cumulative / 201602,3", "another way"),
        ("week,cases / 2,3", "year in the file's name"),
    ],
)
def test_files_that_do_not_go_together_are_refused(joined, other, words):
    with pytest.raises(InputError, match=words):
        joined({"a": "week,cases / 201601,5", "b": other})
