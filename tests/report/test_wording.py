from datetime import date

import pytest

from controlplan.language import wording
from controlplan.language.dates import days_text
from controlplan.report.cells import column_texts
from controlplan.report.dates import Calendar, epi_week
from controlplan.report.document import Column


@pytest.mark.parametrize(
    ("value", "whole", "rounded"),
    [
        (433017.6, "433,018", "433,000"),
        (1896891, "1,896,891", "1.9 million"),
        (999_960, "999,960", "1 million"),
        (2.2351308, "2.24", "2.24"),
        (0.99996, "1", "1"),
        (1.459657e-4, "0.000146", "0.000146"),
        (-4e-6, "-4e-6", "-4e-6"),
        (3e20, "3e20", "3e20"),
        (-0.0, "0", "0"),
        (100, "100", "100"),
        (None, "–", "–"),
        (float("inf"), "–", "–"),
    ],
)
def test_numbers(value, whole, rounded):
    assert (wording.number(value), wording.rounded(value)) == (whole, rounded)


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.0294, "2.9%"),
        (0.9892, "99%"),
        (0.9962, "99.6%"),
        (0.999999, "over 99.99%"),
        (1, "100%"),
        (1e-7, "under 0.01%"),
        (0, "0%"),
    ],
)
def test_a_share_reads_as_all_or_nothing_only_when_it_is(share, text):
    assert wording.percent(share) == text


def test_symbols_keep_their_case():
    texts = ["cases averted", "u", "beta_h", "β", "a budget"]
    assert [*map(wording.capitalised, texts)] == ["Cases averted", "u", "beta_h", "β", "A budget"]


def test_amounts_share_their_decimals():
    column = Column("level", [0.15, 0.0804, -1e-12, None], "amount")
    assert column_texts(column) == ["0.150", "0.080", "0.000", "–"]


def test_epidemiological_weeks_start_on_sunday_and_know_week_53():
    # The CDC's MMWR calendars: 2014 has 53 weeks, and 2016's first starts on 3 January.
    days = ["2015-01-03", "2015-01-04", "2016-01-02", "2016-01-03"]
    assert [*map(epi_week, days)] == ["2014-W53", "2015-W01", "2015-W52", "2016-W01"]


def test_spans_of_days_say_month_and_year_once():
    assert days_text("2016-01-04", "2016-01-24") == "4–24 Jan 2016"
    assert days_text("2015-10-18", "2015-12-05") == "18 Oct – 5 Dec 2015"
    assert days_text("2015-12-27", "2016-01-02") == "27 Dec 2015 – 2 Jan 2016"


def test_spans_in_every_unit():
    start = date(2015, 10, 18)
    assert Calendar("day", 7, start).span(0, 10) == "18–27 Oct 2015"
    assert Calendar("week", 1, start).span(1, 2) == "25–31 Oct 2015"
    assert Calendar("year", 1, start).day(4) == date(2019, 10, 18)
    assert Calendar("day", 7).span(14, 31) == "weeks 3–5"
    assert Calendar("year", 0.05).span(0.5, 2) == "year 0.5 to 2"
    assert Calendar("day", 0.25, start).span(0, 0.5) == "day 0 to 0.5"


def test_money():
    sums = [(433017.6, "USD"), (13.746, "$"), (40, "€"), (13.746, None), (None, "USD")]
    texts = ["USD 433,000", "$13.75", "€40", "13.7", "–"]
    assert [wording.money(*each) for each in sums] == texts


def test_units_of_work_guess_no_plural():
    amounts = [(1, "house"), (1234, "house"), (2.5e6, "person"), (20, "workers"), (3, "canal")]
    texts = ["1 house", "1,230 houses", "2,500,000 people", "20 workers", "3 × canal"]
    assert [wording.units(*each) for each in amounts] == texts
