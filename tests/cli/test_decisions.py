import csv
import json
from pathlib import Path

import pytest

import controlplan
from tests.decisions.made_up import towns


@pytest.fixture
def files(cli):
    Path("towns.yaml").write_text(json.dumps(towns().document), encoding="utf-8")
    places = "name,population\n=1+1,1000\n<b>Sur</b>,2000\n"
    Path("places.csv").write_text(places, encoding="utf-8")
    return {"towns.yaml", "places.csv"}


def table(path):
    with Path(path).open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize(
    ("words", "plan"),
    [
        (["strategies", "--wtp", "2"], "plan-1-spray.csv"),
        (["frontier", "--budgets", "0,6e1", "--target", "cases=500"], "plan-60.csv"),
    ],
)
def test_a_saved_plan_can_be_carried_out(cli, files, words, plan):
    command = words[0]
    ran = cli(*words, "towns.yaml", "--out", "out", "--json")
    assert ran.status == 0
    assert controlplan.load_result("out").data == ran.json
    row = ran.json[command][1]
    assert float(table(f"out/{command}.csv")[1]["burden"]) == row["burden"]
    again = cli("simulate", "towns.yaml", "--plan", f"out/{plan}", "--json").json
    assert (again["spend"], again["burden"]) == pytest.approx((row["spend"], row["burden"]))


def test_allocate_writes_only_under_out(cli, files):
    words = ("allocate", "towns.yaml", "places.csv", "--budget", "80")
    assert "by population" in cli(*words).out
    assert {path.name for path in Path().iterdir()} == files
    ran = cli(*words, "--out", "out", "--json")
    assert controlplan.load_result("out").data == ran.json
    assert len(list(Path("out/finished").iterdir())) >= 2
    assert [row["name"] for row in table("out/regions.csv")] == ["'=1+1", "<b>Sur</b>"]
    assert [float(row["spray"]) for row in table("out/plans.csv")] == pytest.approx([0, 0.8])
    assert "<b>Sur" not in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("budgets", ["100,000", "a,b", "", "1,,2", "-5", "nan"])
def test_budgets_are_plain_numbers(cli, files, budgets):
    ran = cli("frontier", "towns.yaml", f"--budgets={budgets}")
    assert ran.status == 2
    assert "--budgets" in ran.err
