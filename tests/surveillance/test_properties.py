"""A known series reads back equal from any layout or is refused, and nothing else is raised."""

import csv
import io
import pickle
import re
import shlex
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import accumulate

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controlplan.errors import InputError
from controlplan.surveillance import (
    QuestionError,
    ReadingOptions,
    read_cases,
    read_regions,
    read_series,
)

SEEDED = settings(max_examples=200, derandomize=True, database=None, deadline=None)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "cases"


def epi_week(sunday):
    """Week 1 holds 4 January, so a week belongs to the year of its Wednesday."""
    wednesday = sunday + timedelta(3)
    return wednesday.year, (wednesday.timetuple().tm_yday - 1) // 7 + 1


DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d", "%d %b %Y"]
WEEK_FORMS = ["{0}{1:02}", "{0}-W{1:02}", "SE {1}/{0}", "SE {1:02}"]


@st.composite
def written_series(draw):
    """A file's content, the options that a user would give, and the series that it holds."""

    def pick(*choices):
        return draw(st.sampled_from(choices))

    step = pick(1, 7)
    first = date(2012, 1, 1) + timedelta(step * draw(st.integers(0, 700)))
    cases = draw(st.lists(st.integers(0, 30) | st.integers(0, 10**5), min_size=2, max_size=20))
    days = [first + timedelta(step * at) for at in range(len(cases))]
    form = pick(*DATE_FORMS, *(WEEK_FORMS if step == 7 else ()))
    times = [day.strftime(form) if "%" in form else form.format(*epi_week(day)) for day in days]
    options = {"year": epi_week(first)[0]} if form == "SE {1:02}" else {}
    options["cumulative"] = cumulative = pick(None, None, False, True)
    mark = pick("", ",", ".", "\u00a0")

    def number(count):
        return f"{count:,}".replace(",", mark)

    counts = [number(count) for count in (accumulate(cases) if cumulative else cases)]
    pairs = list(zip(times, counts, strict=True))[:: pick(1, -1)]
    heading = pick("Date", "FECHA", "data") if "%" in form else pick("Week", "Semana", "SE")
    layout = pick("plain", "long", "wide")
    if layout == "plain":
        rows = [[heading, pick("Cases", "Nº de casos")], *pairs]
        rows += pick([], [["Total", number(sum(cases))]])
    elif layout == "long":
        rows = [["Região", heading, "casos"], *(["São Luís", *pair] for pair in pairs)]
        rows += [["Outra", time, "1"] for time, _ in pairs]
    else:
        rows = [["Município", *(time for time, _ in pairs)], ["Outra", *["1"] * len(pairs)]]
        rows.append(["São Luís", *(count for _, count in pairs)])
    if layout != "plain":
        options["region"] = "sao luis"
    rows = pick([], [["Boletín semanal"], []], [["Exported", "2020-05-01"]]) + rows
    rows += pick([], [[], ["Fuente: vigilancia"]])
    text = io.StringIO()
    csv.writer(text, delimiter=pick(",", ";", "\t", "|")).writerows(rows)
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"))
    return content, ReadingOptions(**options), days, cases


@settings(SEEDED, max_examples=400)
@given(written_series())
def test_a_series_reads_back_equal_or_is_refused_as_ambiguous(path, written):
    content, options, days, cases = written
    path.write_bytes(content)
    try:
        series = read_cases(path, options)
    except InputError as refusal:
        settling = ("--dates", "--decimal", "--cumulative", "--each week or --each month")
        assert any(option in str(refusal) for option in settling)
    else:
        assert (list(series.dates), list(series.cases)) == (days, cases)


NAMES = ["date", "week", "year", "mes", "day", "cases", "acumulados", "city", "sex", "Total", ""]
NAMES += ["SE 1", "SE 53", "2016", "2016-01-03", "2016-01-10", "1", "2", "3", "id", "disease"]
NAMES += ["Data", "Value", "period", "rain", "temp", "DOY", "Ign"]
VALUES = ["", "-", "0", "1", "2", "53", "1.063", "1,5", "-1", "1e999", "2016", "201601", "A", "B"]
VALUES += ["2016-01-03", "2016-01-04", "2016-01-10", "29/02", "01/02/16", "2016-W53", "Total", "٣"]
VALUES += ["2016SunW2", "201753", "2016-01-03/2016-01-09", "-999", "Ign"]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "column": st.sampled_from(["cases", "1", "2"]),
        "region": st.sampled_from(["A", "all"]),
        "year": st.sampled_from([1900, 2016, 2200]),
        "per": st.just("week"),
        "each": st.sampled_from(["case", "day", "week", "month"]),
        "cumulative": st.booleans(),
        "gaps": st.sampled_from(["zero", "missing"]),
        "weeks": st.sampled_from(["iso", "calendar"]),
        "date_column": st.just("1"),
        "where": st.just({"2": "A"}),
    },
)


@st.composite
def muddled_tables(draw):
    """Each column keeps to a few values, so that many tables get past the first checks."""
    header = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=5))
    cell = st.sampled_from(VALUES) | st.sampled_from(VALUES) | st.text(max_size=4)
    pools = [st.sampled_from(draw(st.lists(cell, min_size=1, max_size=3))) for _ in header]
    rows = draw(st.lists(st.tuples(*pools), max_size=5))
    return "\n".join(";".join(row) for row in [header, *rows]).encode()


def read_or_refuse(path, content, options):
    path.write_bytes(content)
    with suppress(InputError):
        read_regions(path, options)
    with suppress(InputError):
        assert None not in read_series(path, options).values
    with suppress(InputError):
        series = read_cases(path, options)
        ends = [day + timedelta(n) for day, n in zip(series.dates, series.days, strict=True)]
        assert list(series.dates[1:]) == ends[:-1]
        assert all(count is None or count >= 0 for count in series.cases)


@SEEDED
@given(muddled_tables() | st.binary(max_size=60), OPTIONS)
def test_any_table_is_read_or_refused(path, content, options):
    read_or_refuse(path, content, ReadingOptions(**options))


def suggested(message, options):
    """Each offer in the message, typed as a user would and added to the options."""
    offers = re.findall(r"""(?:--[a-z-]+(?: (?:"[^"]*"|[\w.,-]*\w|[.,](?= \()))? ?)+""", message)
    for offer in offers:
        changes = {}
        for flag, value in re.findall(r'--([a-z-]+)(?: ("[^"]*"|\S+))?', offer):
            name, value = flag.replace("-", "_"), "".join(shlex.split(value))
            if name.endswith("cumulative"):
                changes["cumulative"] = name == "cumulative"
            elif name == "where":
                changes[name] = {**(options.where or {}), **dict([value.split("=", 1)])}
            else:
                changes[name] = int(value) if name == "year" else value
        yield replace(options, **changes)


def leads_to_a_series(path, options, questions=5):
    try:
        return bool(read_cases(path, options))
    except QuestionError as question:
        onward = suggested(question.problem, options)
        return questions and any(leads_to_a_series(path, each, questions - 1) for each in onward)
    except InputError:
        return False


@st.composite
def doubtful_tables(draw):
    """Tables of counts with several things left open at once."""

    def column(*kinds):
        name, *values = draw(st.sampled_from(kinds)).split("|")
        return [name, *values]

    times = (
        "week|51|52|53|1",
        "week|201552|201553|201601|201602",
        "period|2016-01|2016-02|2016-03|2016-03",
        "week|201752|201753|201801|201802",
        "date|01/02/16|02/02/16|03/02/16|04/02/16",
        "date|2016-01-02|2016-01-09|2016-01-16|2016-01-23",
        "x|2016-01-03|2016-01-17|2016-01-31|2016-01-31",
    )
    others = (
        "cases|5|3|8|1",
        "total cases|1|4|9|20",
        "cumulative|5|9|8|12",
        "Value|1.063|2.500|1.200|3.100",
        "confirmed|1|2|1|2",
        "Data|Zika cases|Zika cases|Rain|Rain",
        "disease|A b|A b|C|C",
        "rain|3|0|2|1",
        "age|30|41|5|30",
        "city|A|A|A|B",
        "Huila|1|0|2|1",
        "onset|2016-01-01|2016-01-02|2016-01-02|2016-01-04",
    )
    columns = [column(*times), *(column(*others) for _ in range(draw(st.integers(1, 3))))]
    return "\n".join(map(";".join, zip(*columns, strict=True))).encode()


@settings(SEEDED, max_examples=120)
@given(doubtful_tables())
def test_every_option_that_a_message_suggests_works(path, content):
    path.write_bytes(content)
    options = ReadingOptions()
    for _ in range(6):
        try:
            warnings = read_cases(path, options).warnings
        except QuestionError as question:
            offers = list(suggested(question.problem, options))
            answers = [replace(options, **each.options) for each in question.answers]
            assert offers == (answers[:1] if question.option == "year" else answers)
            assert all(leads_to_a_series(path, each) for each in answers)
            assert pickle.loads(pickle.dumps(question)).answers == question.answers
            options = answers[0]
        except InputError as refusal:
            assert not options.given()
            assert "--" not in refusal.problem
            return
        else:
            assert all(
                leads_to_a_series(path, each) for each in suggested(" ".join(warnings), options)
            )
            return
    pytest.fail("the questions do not end")


@SEEDED
@given(written_series(), st.data())
def test_a_damaged_file_is_read_or_refused(path, written, data):
    content, options, _, _ = written
    at = data.draw(st.integers(0, len(content)))
    damaged = content[:at] + data.draw(st.binary(max_size=3)) + content[at + 2 :]
    read_or_refuse(path, damaged, options)


@settings(SEEDED, max_examples=40)
@given(st.integers(0, 5000), st.binary(max_size=8))
def test_a_damaged_workbook_is_read_or_refused(path, at, patch):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["week", "cases"])
    book.active.append([201601, 5])
    book.save(stream)
    content = stream.getvalue()
    read_or_refuse(path, content[:at] + patch + content[at + len(patch) :], ReadingOptions())
