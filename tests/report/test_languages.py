"""A report in another language, with a catalogue that marks and lengthens every sentence."""

import gettext
import io
import re

import openpyxl
import pytest

import controlplan
from controlplan.language import messages
from controlplan.report.charts import Chart
from controlplan.report.drawing import svg
from controlplan.report.html import as_page
from controlplan.report.workbook import as_workbook


class Marked(gettext.NullTranslations):
    def gettext(self, text):
        return re.sub(r"\{[^}]*\}|([A-Za-z]+)", lambda found: found[0] + "ñ" * bool(found[1]), text)

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


@pytest.fixture(autouse=True)
def marked(monkeypatch):
    real = messages.catalogue
    monkeypatch.setattr(
        messages, "catalogue", lambda code: real(code) if code == "en" else Marked()
    )


@pytest.mark.parametrize("name", ["optimize", "simulate"])
def test_a_result_of_the_first_release_is_said_again(repository, name):
    saved = controlplan.load_result(repository / f"tests/released/format-1/results/{name}.json")
    page = as_page(saved.document("pt"), {})
    assert '<html lang="pt">' in page
    words = re.sub(r"<style>.*?</style>|<[^>]+>", " ", page, flags=re.DOTALL)
    assert not re.findall(r"\b(?:the|The|is|by|per|cases|Spend)\b", words)


def test_numbers_and_dates_follow_the_language_but_cells_stay_numbers(girardot):
    document = girardot.document("es")
    lead = document.summary[0].text
    assert "USD 305.000" in lead
    assert "abr 2016" in lead
    with messages.speaking("es"):
        plan = svg(next(each for each in document.parts(Chart) if each.name == "plan")).decode()
        book = openpyxl.load_workbook(io.BytesIO(as_workbook(document)))
    assert ">0,1<" in plan
    assert ">ene<" in plan
    assert all(len(name) <= 31 and not set(name) & set("[]:*?/\\") for name in book.sheetnames)
    assert book["Costsñ"].cell(book["Costsñ"].max_row - 2, 2).value == pytest.approx(girardot.spend)
