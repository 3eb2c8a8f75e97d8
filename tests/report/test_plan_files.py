"""The files of a real plan."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

import controlplan
from controlplan.report.pages import document_for
from controlplan.report.workbook import as_workbook


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_folder_holds_what_the_contract_names(girardot_folder):
    names = {path.relative_to(girardot_folder).as_posix() for path in girardot_folder.rglob("*")}
    assert names >= {
        *("result.json", "plan.csv", "trajectory.csv", "comparison.csv"),
        *("report.html", "report.xlsx", "tables/costs.md", "tables/thresholds.tex"),
        *(f"figures/{name}.{kind}" for name in ("plan", "epidemic") for kind in ("png", "svg")),
    }
    assert (girardot_folder / "report.html").stat().st_size < 2e6


@pytest.mark.parametrize("key", ["plan", "trajectory"])
def test_series_are_saved_to_the_last_digit(girardot, girardot_folder, key):
    saved, series = rows(girardot_folder / f"{key}.csv"), girardot.data[key]
    assert list(saved[0]) == ["time", "date", *list(series)[1:]]
    assert [row["date"] for row in saved[:3]] == ["2015-10-18", "2015-10-25", "2015-11-01"]
    assert {name: [float(row[name]) for row in saved] for name in series} == series


def test_the_comparison_is_saved_with_its_counts(girardot, girardot_folder):
    saved = rows(girardot_folder / "comparison.csv")
    assert [(row["name"], float(row["objective"]), float(row["cases"])) for row in saved] == [
        (row["name"], row["objective"], row["counts"]["cases"])
        for row in girardot.data["comparison"]
    ]


def test_the_saved_plan_simulates_to_the_known_optimum(cases, girardot_folder):
    scenario = controlplan.load(cases / "girardot.yaml")
    again = controlplan.simulate(scenario, plan=girardot_folder / "plan.csv")
    assert again.objective == pytest.approx(433_017.6, rel=1e-4)


def test_weekly_rows_add_up_with_a_short_week_and_a_follow_up(cases):
    changes = {"time.horizon": 45, "time.follow_up": 10, "costs.discount": 0.03}
    scenario = controlplan.load(cases / "girardot.yaml", changes)
    result = controlplan.simulate(scenario, hold={"insecticide": 0.02})
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(document_for(result.data))))
    sheet = book["Periods"]
    columns = {column[0].value: column[1:11] for column in sheet.columns}
    daily_price = 102_225 * (0.05 * 0.02 + 1.5 * 0.02**2)
    totals = {
        "Spend (USD)": 45 * daily_price,
        "Burden (USD)": result.burden,
        "Cases (new)": result.counts["cases"],
    }
    for heading, expected in totals.items():
        *weeks, total = (cell.value for cell in columns[heading])
        assert [sum(weeks), total] == pytest.approx([expected] * 2, rel=1e-9)
    assert [cell.value for cell in columns["Epi week"][::9]] == ["2015-W42", "Total"]
    assert columns["To"][6].value == datetime(2015, 12, 1)
    assert columns["Spend (USD)"][0].number_format == "#,##0"
    assert all(sheet.freeze_panes == "B2" for sheet in book.worksheets[1:])
