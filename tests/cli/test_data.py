import json
from pathlib import Path

import pytest

import controlplan

WEEKS = "Semana;Evento;Casos\n1;Zika;5\n2;Zika;1.200\n4;Zika;7\n1;Dengue;9\n"
OPTIONS = ["--year", "2016", "--where", "evento=zika"]
SERIES = "date,cases\n2016-01-03,5\n2016-01-10,1200\n2016-01-17,\n2016-01-24,7\n"


@pytest.fixture(autouse=True)
def case_file(cli):
    Path("cases.csv").write_text(WEEKS, encoding="utf-8")


def test_standard_output_is_only_the_series_and_reads_back(cli):
    ran = cli("data", "cases.csv", *OPTIONS)
    assert (ran.status, ran.out) == (0, SERIES)
    assert "1,212 cases in 4 weeks" in ran.err
    assert "Warning: Missing" in ran.err
    Path("again.csv").write_text(ran.out, encoding="utf-8")
    assert cli("data", "again.csv").out == SERIES


def test_json_is_what_python_gives(cli):
    printed = cli("data", "cases.csv", *OPTIONS, "--json").json
    result = controlplan.data("cases.csv", year=2016, where={"evento": "zika"})
    assert printed == result.data
    assert (printed["date"][0], printed["cases"]) == ("2016-01-03", [5, 1200, None, 7])


def test_the_report_leaves_the_case_file_alone_and_reopens(cli):
    assert cli("data", "cases.csv", *OPTIONS, "--out", ".").status == 0
    assert Path("cases.csv").read_text(encoding="utf-8") == WEEKS
    assert Path("case-series.csv").read_text(encoding="utf-8") == SERIES
    assert json.loads(Path("result.json").read_bytes())["total"] == 1212
    assert "What was understood" in controlplan.load_result(".").summary()


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        ([], "--year"),
        (["--where", "zika"], "COLUMN=VALUE"),
        (["--weeks", "cdc"], "'iso' or 'calendar'"),
    ],
)
def test_refusals_name_the_cure(cli, words, cure):
    ran = cli("data", "cases.csv", *words)
    assert (ran.status, ran.out) == (2, "")
    assert cure in ran.err
