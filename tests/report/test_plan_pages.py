"""What the pages of `optimize` and `simulate` say, for real results of unlike models."""

import re
import sys
from types import SimpleNamespace

import pytest

import controlplan
from controlplan import Result
from controlplan.report.charts import Chart, Shade
from controlplan.report.document import Paragraph, Section, Table
from controlplan.report.folder import render
from controlplan.report.pages import document_for


def words(result):
    return " ".join(str(result).split())


def part(result, kind, name):
    return next(each for each in document_for(result.data).parts(kind) if each.name == name)


def test_girardots_first_screen(girardot):
    # The known objectives: optimal 433,017.6, best constant 446,183.8, no action 1,896,891.
    text = words(girardot)
    assert "The plan uses insecticide from 18 Oct 2015 to 16 Apr 2016, for USD 305,000." in text
    assert "Total cost USD 433,000" in text
    assert "3% better total cost USD 13,200 lower" in text
    assert "Prevention Not used Education Not used" in text
    assert "cases with symptoms, reported or not" in text
    assert "as field studies count it, it is 6.98" in text
    assert text.count("prices are illustrative. Put") == 1
    assert girardot.notes[0] in text
    assert max(map(len, str(girardot).splitlines())) <= 80


def test_a_threshold_that_does_nothing_for_this_outbreak_says_so(girardot):
    assert re.search(r"Education Hold it at [^%]+ postpones 0\.\d+% of the cases", words(girardot))


def test_the_plan_stays_visible_beside_no_action(girardot):
    infected, cases, _ = part(girardot, Chart, "epidemic").panels
    assert infected.y.log
    assert cases.y.log


def test_each_control_and_alternative_keeps_its_colour(girardot):
    (bars,) = part(girardot, Chart, "comparison").panels[0].marks
    colour = dict(zip(bars.names, bars.colour, strict=True))
    lines = part(girardot, Chart, "epidemic").panels[0].marks
    assert len(set(colour.values())) == len(colour)
    assert all(line.colour == colour[line.label] for line in lines)
    assert part(girardot, Chart, "plan").panels[0].marks[0].colour == colour["insecticide alone"]


def test_jupyter_shows_the_comparison_as_a_table(girardot):
    assert re.search(r"<table>.*best constant.*433,018", girardot._repr_html_(), re.DOTALL)


def test_advice_starts_where_the_past_ends(girardot):
    result = Result(girardot.data | {"planned_from": 56, "past_spend": girardot.spend - 200_000})
    text = words(result)
    assert "uses insecticide from 13 Dec 2015 to 16 Apr 2016, for USD 200,000 more" in text
    assert "What to do Insecticide 13 Dec 2015" in text
    assert list(part(result, Table, "periods").muted) == list(range(8))
    for name in ("plan", "epidemic"):
        shade = part(result, Chart, name).panels[0].marks[0]
        assert (type(shade), shade.start, shade.end) == (Shade, 0, 56)


def test_uncertainty_brings_its_own_sections(girardot, monkeypatch):
    section = Section("How sure", [Paragraph("Fairly.")])
    module = SimpleNamespace(sections=lambda data: [section])
    monkeypatch.setitem(sys.modules, "controlplan.report.pages.uncertainty", module)
    assert section in document_for(girardot.data | {"uncertainty": {"samples": 1}}).sections
    assert section not in document_for(girardot.data).sections


CAPPED = {"always": ["I <= 0.08"]}


@pytest.mark.parametrize(
    ("case", "changes", "expected"),
    [
        ("lockdown", {}, ["at its maximum, 0.5", "Burden 0.595", "uses the whole budget"]),
        ("lockdown", {"minimize": "peak(I)"}, ["lowest peak of I", "Peak of I"]),
        ("lockdown", {"minimize": "spend", "limits": CAPPED}, ["right up to the limit I <= 0.08"]),
        ("lockdown", {"limits": CAPPED | {"budget": 10}}, ["no constant levels were found"]),
        ("lockdown", {"limits.budget": 0}, ["Use none of the controls", "No gain"]),
        ("lockdown", {"initial": {"S": 1}}, ["Use none of the controls", "0 of 0 expected"]),
        ("agrawal", {}, ["Total cost 0.167", "lowers the burden", "rising from -0."]),
        ("tuberculosis", {}, ["5 years", "Total cost 5,150", "at its minimum, 0.05"]),
        ("relaxation", {}, ["no controls"]),
    ],
)
def test_any_model_reads_well(cases, case, changes, expected):
    result = controlplan.optimize(controlplan.load(cases / f"{case}.yaml", changes))
    text = words(result)
    assert [phrase for phrase in expected if phrase not in text] == []
    assert max(map(len, str(result).splitlines())) <= 80
    page = render(document_for(result.data))["report.html"].decode()
    assert not re.search(r"\b(None|nan|inf|USD)\b(?! \(order)", re.sub(r"<img[^>]*>", "", page))


def test_a_simulation_names_its_counts_and_the_limit_it_breaks(cases):
    scenario = controlplan.load(cases / "town.yaml", {"limits.budget": 1e6})
    idle = words(controlplan.simulate(scenario))
    assert "every control idle, the model gives 88,000 infections and 17,300 cases" in idle
    held = words(controlplan.simulate(scenario, hold={"insecticide": 0.1}))
    assert "Weeks 1–52: at 0.1 (67% of its maximum)" in held
    assert "Spend on controls USD 1.46 million" in held
    assert len(re.findall("breaks the (limit|budget)", held)) == 1


def test_ten_years_of_weeks_fit_a_page(cases):
    scenario = controlplan.load(cases / "girardot.yaml", {"time.horizon": 3640, "memory.order": 1})
    page = render(document_for(controlplan.simulate(scenario).data))["report.html"]
    assert len(page) < 2e6
    assert b"2025-W40" in page
