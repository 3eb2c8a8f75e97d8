"""Programmes and places, as a team reads them. The figures follow from the scenarios' prices."""

import csv
import io
import xml.etree.ElementTree as ET

import pytest
from ruamel.yaml import YAML

import controlplan
from controlplan import Result
from controlplan.report.charts import Chart
from controlplan.report.document import Table
from controlplan.report.drawing import svg
from controlplan.report.text_tables import as_csv

SHORT = {"time.horizon": 42, "time.follow_up": 0}


def words(result):
    return " ".join(str(result).split())


def part(result, kind, name):
    return next(each for each in result.document().parts(kind) if each.name == name)


def columns(table):
    return {column.heading: list(column.values) for column in table.columns}


@pytest.fixture(scope="module")
def held(cases):
    scenario = controlplan.load(cases / "town-programmes.yaml", SHORT)
    return controlplan.simulate(scenario, hold={"spraying": 500, "wolbachia": 500})


@pytest.fixture(scope="module")
def district(repository):
    changes = SHORT | {"initial.E_h": "0.02 * population"}
    return controlplan.load(repository / "scenarios/three-towns-programmes.yaml", changes)


@pytest.fixture(scope="module")
def towns(district):
    return controlplan.optimize(district)


def test_advice_is_in_houses_and_workers(held):
    # 500 houses a day, at 25 a worker and USD 3 each. Wolbachia waits out its 28 days.
    text = words(held)
    assert "Spraying 3 Jan – 13 Feb 2027: 3,500 houses per week, with 20 workers" in text
    assert "In all 21,000 houses, for USD 63,000." in text
    assert "Wolbachia 31 Jan – 13 Feb 2027: 3,500 residents per week In all" in text
    assert "Larviciding Not used" in text


def test_work_orders_reach_the_page_the_file_and_the_calendar(held):
    document, table = held.document(), columns(part(held, Table, "orders"))
    assert (table["Amount"], table["Workers"][0]) == ([3500] * 8, pytest.approx(20))
    assert sum(table["Spend"]) == 6 * 3500 * 3 + 2 * 3500 * 13
    file = as_csv(next(each for each in document.datasets if each.name == "work-orders"))
    header, first, *_ = csv.reader(io.StringIO(file.decode()))
    assert header == ["start", "end", "programme", "place", "units", "spend", "workers"]
    assert first[:5] == ["2027-01-03", "2027-01-09", "spraying", "", "3500"]
    (calendar,) = document.attachments
    assert calendar.content.count(b"SUMMARY:Spraying: 3\\,500 houses\\, with 20 workers") == 6
    assert list(held.work_orders["workers"][:1]) == pytest.approx([20])


def test_a_plan_without_work_still_has_its_table(held):
    idle = Result(held.data | {"work_orders": []})
    assert idle.work_orders["units"].sum() == 0
    assert not idle.document().attachments


def test_stock_values_are_marked_with_their_sources(cases):
    changes = {"programmes.spraying": {"from": "indoor-spraying", "unit_cost": 5}}
    result = controlplan.simulate(controlplan.load(cases / "town-programmes.yaml", SHORT | changes))
    rows = zip(*columns(part(result, Table, "programmes")).values(), strict=True)
    found = {what: (value, source) for name, what, value, source in rows if name == "Spraying"}
    assert found["Price"] == ("USD 5 per house", "This scenario")
    assert found["Work per worker"] == ("25 houses per day", "Stock value: illustrative")
    assert found["Highest cover"][1].startswith("Stock value: Ditsuwan")


def test_thresholds_and_break_even_are_in_a_teams_words(cases):
    # R0 is 1 at an insecticide rate of 0.0646253: a cover of 25.85% of 25,000, halving weekly.
    data = controlplan.optimize(controlplan.load(cases / "town-programmes.yaml", SHORT)).data
    text = words(Result(data | {"break_even": {"spraying": 0.4, "wolbachia": None}}))
    assert "Keep 26% covered: 4,480 houses a week, with 26 workers, for USD 701,000 a year" in text
    assert "Larviciding No reachable cover does it: at the most, 80%" in text
    assert text.count("This pays only if it does at least 40% of what you assumed.") == 1


def test_places_add_up_and_each_has_its_row_in_the_figures(towns):
    table = columns(part(towns, Table, "places"))
    assert sum(table["Spend"]) == pytest.approx(towns.spend)
    assert table["Spend"] == sorted(table["Spend"], reverse=True)
    for name in ("places", "map"):
        texts = ET.fromstring(svg(part(towns, Chart, name))).iterfind(".//{*}text")
        assert {"".join(node.itertext()).strip() for node in texts} >= set(table["Place"])
    assert "Sharing by population" in words(towns)


def test_orders_by_place_keep_the_shared_crew_and_go_back_in(towns, district, tmp_path):
    orders = towns.work_orders
    assert orders["place"].nunique() > 1
    pace = orders["units"] / 14 / orders["programme"].map({"spraying": 25, "larviciding": 30})
    assert pace.groupby(orders["start"]).sum().max() <= 50 + 1e-6
    table = next(each for each in towns.document().datasets if each.name == "work-orders")
    (tmp_path / "done.csv").write_bytes(as_csv(table))
    done = controlplan.simulate(district, plan=tmp_path / "done.csv")
    assert done.feasible
    assert done.objective == pytest.approx(towns.objective, rel=0.005)


def test_many_places_keep_the_summary_and_the_tables_small(cases):
    written = YAML(typ="safe").load(cases / "thirty-two-places.yaml")
    scenario = controlplan.load(written, {"time.horizon": 28})
    result = controlplan.simulate(scenario, hold={"insecticide": 0.01})
    assert "27 other places" in words(result)
    assert len(str(result).splitlines()) < 50
    assert max(len(table.columns) for table in result.document().parts(Table)) <= 12
    ((grid,),) = (panel.marks for panel in part(result, Chart, "places").panels)
    # Each pays 4 × 0.01² a day for every resident: 2.8 a week for a thousand.
    assert [cell for row in grid.values for cell in row] == pytest.approx([2.8] * 64)


def test_costates_and_multipliers_come_late_in_the_page(girardot):
    times = girardot.data["plan"]["time"]
    data = girardot.data | {"costates": {"time": times, "I_h": [-t for t in times]}}
    limit = {"limit": "I_h <= 5", "kind": "always", "reached": 5, "bound": 5, "slack": 1e-12}
    data["check"]["limits"] = [limit | {"binding": True, "kept": True, "multiplier": 12.5}]
    result = Result(data)
    assert columns(part(result, Table, "costate-ranges"))["Lowest"] == [-175]
    limits = columns(part(result, Table, "limits"))
    assert (limits["Multiplier"], limits["Room left"]) == ([12.5], [0])
    assert [chart.name for chart in result.document().parts(Chart)][-1] == "costates"
