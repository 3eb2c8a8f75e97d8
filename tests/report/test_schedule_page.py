"""A calendar's rounds in words, in CSV and as iCalendar."""

import csv
import io
import re
from dataclasses import replace
from datetime import date

import pytest

import controlplan
from controlplan.report.charts import Chart
from controlplan.report.folder import render
from controlplan.report.icalendar import Event, as_icalendar
from controlplan.report.pages import document_for


@pytest.fixture(scope="module")
def result():
    """The cost is least at 1 for three weeks, at 2 for one, at 0 for two and at 2 for one."""
    wanted = "1 + min(max(1e9 * (t - 21), 0), 1) - 2 * min(max(1e9 * (t - 28), 0), 1)"
    wanted += " + 2 * min(max(1e9 * (t - 42), 0), 1)"
    campaign = {"levels": [1, 2], "start_cost": 0.5}
    scenario = {
        "name": "São Tomé; north, south",
        "model": {"equations": {"x": "spraying - x / 10"}},
        "time": {"horizon": 45, "period": 7, "start": "2027-01-04"},
        "controls": {"spraying": {"max": 2, "cost": "0.01 * spraying", "campaign": campaign}},
        "costs": {"illness": f"(spraying - ({wanted}))^2"},
    }
    return controlplan.schedule(scenario)


def files_of(data):
    document = document_for(data)
    assert any(document.parts(Chart))
    return render(replace(document, sections=()))


def events_in(content):
    text = content.decode().replace("\r\n ", "")
    blocks = re.findall(r"BEGIN:VEVENT\r\n(.*?)END:VEVENT", text, re.DOTALL)
    return [dict(line.split(":", 1) for line in block.split("\r\n")[:-1]) for block in blocks]


def words_of(data):
    return " ".join(controlplan.Result(data).summary().split())


def test_rounds_are_said_with_their_dates(result):
    words = words_of(result.data)
    assert "4–24 Jan 2027: at half strength (1), for 3 weeks" in words
    assert "15–17 Feb 2027: at full strength (2), for 3 days" in words
    assert "none that keeps the rules has a lower total cost" in words
    assert "not proved" in words_of(result.data | {"status": "feasible"})


def test_the_csv_includes_the_last_day_and_the_ics_ends_after_it(result):
    files = files_of(result.data)
    rows = csv.DictReader(io.StringIO(files["rounds.csv"].decode()))
    assert [(row["first_day"], row["last_day"], row["is_start"]) for row in rows] == [
        ("2027-01-04", "2027-01-24", "true"),
        ("2027-01-25", "2027-01-31", "false"),
        ("2027-02-15", "2027-02-17", "true"),
    ]
    events = events_in(files["calendar.ics"])
    assert [(each["DTSTART;VALUE=DATE"], each["DTEND;VALUE=DATE"]) for each in events] == [
        ("20270104", "20270125"),
        ("20270125", "20270201"),
        ("20270215", "20270218"),
    ]
    assert events[0]["DESCRIPTION"].startswith(r"São Tomé\; north\, south\nRound 1 of 3")


def test_a_round_that_moves_keeps_its_uid_and_another_place_has_others(result):
    def uids(data):
        return [event["UID"] for event in events_in(files_of(data)["calendar.ics"])]

    moved = result.data
    moved["rounds"][0]["start"] = 7
    assert uids(moved) == uids(result.data)
    assert len({*uids(result.data), *uids(result.data | {"name": "Elsewhere"})}) == 6


@pytest.mark.parametrize(
    ("time", "rounds", "words"),
    [
        ({"start": None}, None, "--set time.start="),
        ({"period": 0.5}, None, "Whole days cannot tell"),
        ({}, [], "There are no rounds"),
    ],
)
def test_a_missing_ics_is_explained(result, time, rounds, words):
    data = result.data | ({} if rounds is None else {"rounds": rounds})
    data["setting"]["time"] |= time
    assert words in words_of(data)
    assert files_of(data).keys() & {"calendar.ics", "rounds.csv"} == {"rounds.csv"}


def test_a_saved_calendar_opens_again(result, tmp_path):
    assert controlplan.load_result(result.save(tmp_path)) == result


def test_any_text_stays_text_in_lines_of_at_most_75_bytes():
    text = "a\\b;c,d\r\nEND:VEVENT\x00\u2028" + "é😀" * 40
    day = date(2028, 2, 29)
    content = as_icalendar(text, [Event("1", day, day, text, text)], day)
    lines = content.split(b"\r\n")
    assert (lines[0], lines[-2:]) == (b"BEGIN:VCALENDAR", [b"END:VCALENDAR", b""])
    assert all(len(line) <= 75 and line.decode().isprintable() for line in lines)
    assert lines.count(b"END:VEVENT") == 1
    event = dict(
        line.split(":", 1) for line in content.decode().replace("\r\n ", "").split("\r\n")[:-1]
    )
    assert event["DESCRIPTION"] == r"a\\b\;c\,d\nEND:VEVENT\n" + "é😀" * 40
    assert event["DTEND;VALUE=DATE"] == "20280301"
