"""A result says its sentences again in another language, whatever is wrong with their recipes."""

import csv
import gettext
import json
import re

import openpyxl
import pytest

import controlplan
from controlplan import InputError, Result, load_result
from controlplan.language import messages
from controlplan.language.messages import speaking, tr
from controlplan.language.wording import money
from controlplan.results.messages import with_messages


class Marked(gettext.NullTranslations):
    """Every template in «», so that these tests do not depend on a translator's words."""

    def gettext(self, message):
        return f"«{message}»"

    def ngettext(self, singular, plural, count):
        return f"«{singular if count == 1 else plural}»"


@pytest.fixture(autouse=True)
def marked(monkeypatch):
    catalogues = {"en": gettext.NullTranslations(), "es": Marked(), "pt": Marked()}
    monkeypatch.setattr(messages, "catalogue", catalogues.get)


@pytest.fixture(scope="module")
def simulated(cases):
    return controlplan.simulate(controlplan.load(cases / "lockdown.yaml"))


@pytest.fixture
def warned(simulated):
    return Result(simulated.data | {"warnings": [tr("It costs {sum}.", sum=money(1250, "USD"))]})


def test_a_saved_warning_is_said_again_with_its_numbers(warned, tmp_path):
    (tmp_path / "result.json").write_text(warned.to_json())
    reopened = load_result(tmp_path)
    assert "It costs USD 1,250." in reopened.summary()
    assert "«It costs USD 1.250.»" in reopened.summary("es")
    with speaking("pt"):
        retold = load_result(tmp_path)
    assert (retold.language, retold.warnings) == ("pt", ["«It costs USD 1.250.»"])
    assert "«It costs" in retold.summary()
    assert retold.summary("en") == warned.summary()


def test_a_result_keeps_its_language_against_the_environment(warned, monkeypatch):
    monkeypatch.setenv("CONTROLPLAN_LANGUAGE", "es")
    assert "«" not in warned.summary()
    with pytest.raises(InputError, match="no language 'fr'"):
        warned.summary("fr")


def test_a_users_name_is_not_taken_for_a_sentence():
    data = Result({"name": "none", "warnings": [tr("none")]}).data
    with speaking("es"):
        assert with_messages(data) == {"name": "none", "warnings": ["«none»"], "language": "es"}


@pytest.mark.parametrize(
    "recipe",
    [
        None,
        "text",
        [1],
        {},
        {"phrase": "eval", "arguments": [], "fields": {}},
        {"phrase": "tr", "arguments": ["{lost}"], "fields": {}},
        {"phrase": "tr", "arguments": ["{n:,.0f}"], "fields": {"n": "many"}},
        {"phrase": "day_text", "arguments": ["never"], "fields": []},
        {"phrase": "number", "arguments": [1.5, 10**9], "fields": {}},
    ],
)
def test_a_damaged_recipe_leaves_the_sentence_as_it_was_saved(warned, recipe):
    data = warned.data
    data["messages"][0]["recipe"] = recipe
    assert "It costs USD 1,250." in Result(data).summary("es")


@pytest.mark.parametrize("rows", [7, "text", {"a": 1}, [None, {"key": [], "text": 1}]])
def test_damaged_messages_are_no_reason_to_refuse_a_result(warned, rows, tmp_path):
    (tmp_path / "result.json").write_text(json.dumps(warned.data | {"messages": rows}))
    assert "It costs USD 1,250." in load_result(tmp_path).summary("es")


def test_files_for_people_are_translated_and_files_for_programs_are_not(warned, tmp_path):
    english, spanish = (warned.save(tmp_path / each, each) for each in ("en", "es"))
    for file in english.rglob("*.csv"):
        assert (spanish / file.relative_to(english)).read_bytes() == file.read_bytes()
    assert re.search(
        r'<html lang="es">.*«It costs', (spanish / "report.html").read_text("utf-8"), re.S
    )
    assert "«Size»" in (spanish / "figures/compartments.svg").read_text("utf-8")
    with (english / "tables/periods.csv").open() as stream:
        first = [float(cell) for cell in list(csv.reader(stream))[1]]
    sheet = openpyxl.load_workbook(spanish / "report.xlsx").worksheets[1]
    assert [cell.value for cell in sheet[2]] == pytest.approx(first)
    assert load_result(spanish).language == "es"
