"""`advise` is the other commands in a row: each of its figures is checked against one of them."""

import json
import shutil
from datetime import date, timedelta

import pytest

import controlplan
from controlplan.cli.main import main
from controlplan.commands.advise import planned_again
from controlplan.commands.stock_scenario import disease_of
from controlplan.surveillance import CaseSeries

FEWER = ("outdoor_spraying", "clean_up", "screens", "larviciding")
SHORT = {"time.horizon": 56, "time.follow_up": 84} | {f"programmes.{n}": None for n in FEWER}
BUDGET, WORKERS = 90_000, 50


@pytest.fixture(scope="module")
def early(repository):
    return repository / "scenarios" / "early-cases.csv"


@pytest.fixture(scope="module")
def advice(early):
    return controlplan.advise(
        early, 100_000, disease="Zika", budget=BUDGET, workers_available=WORKERS, changes=SHORT
    )


@pytest.fixture(scope="module")
def scenario(advice):
    return controlplan.load(advice.provenance["scenario"])


def words(result):
    return " ".join(result.summary().split())


def test_work_begins_after_the_last_report_and_keeps_the_limits(advice):
    orders = advice.work_orders
    assert advice.planned_from == 12 * 7 <= orders.start.min()
    assert orders.end.max() <= 12 * 7 + 56
    assert 0 < orders.spend.sum() <= BUDGET
    days = orders.units * orders.programme.map({"indoor_spraying": 1 / 25, "repellents": 1 / 60})
    assert 0 < days.groupby(orders.start).sum().max() / 7 <= WORKERS


def test_lead_times_count_from_the_plans_first_day(scenario):
    held = controlplan.simulate(scenario, hold={"wolbachia": 100})
    assert held.work_orders.start.min() == 12 * 7 + 28


def test_the_first_page_answers_the_five_questions(advice):
    text = words(advice)
    questions = ("Where it stands", "What comes next", "What to do this month", "What it costs")
    places = [text.index(each) for each in (*questions, "How far to trust it")]
    assert places == sorted(places)
    assert "Cases reported for 21–27 Mar 2027: 86. Since 3 Jan 2027: 365." in text
    assert "cannot separate the share of cases that is reported" in text
    month = advice.work_orders.query("programme == 'indoor_spraying' and start < 112")
    assert f"{month.units.sum():,} houses" in text[places[2] : places[3]]


def test_the_folder_can_be_sent_on_and_gives_the_same_numbers(advice, tmp_path, capsys):
    moved = shutil.move(advice.save(tmp_path / "here"), tmp_path / "there")
    file = moved / "scenario.yaml"
    assert main(["optimize", str(file), "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert again["objective"] == pytest.approx(advice.objective, rel=1e-9)
    assert again["work_orders"] == advice.data["work_orders"]
    ahead = controlplan.forecast(controlplan.load(file)).data
    assert ahead["date"] == advice.data["forecast"]["date"]
    assert ahead["date"][0] == "2027-03-28"
    assert {"forecast.csv", "work-orders.csv", "calendar.ics"} <= {f.name for f in moved.iterdir()}
    assert controlplan.load_result(moved) == advice


def test_at_its_switching_price_a_programme_only_just_pays(advice, scenario):
    rows = [r for r in advice.data["stock_values"] if r["kind"] == "price" and r["used"]]
    assert rows
    for row in rows:
        name = row["programme"]
        price = advice.setting["programmes"][name]["unit_cost"] * row["factor"]
        dearer = controlplan.load(scenario, {row["key"]: price, "limits": None})
        working, without = (
            controlplan.simulate(dearer, plan=plan).objective
            for plan in (advice.plan, advice.plan.assign(**{name: 0.0}))
        )
        assert working == pytest.approx(without, rel=1e-4)


def test_just_below_its_switching_price_an_unused_programme_is_taken_up(advice, scenario):
    others = {"programmes.indoor_spraying": None, "programmes.wolbachia": None, "limits": None}
    dear = controlplan.load(scenario, others | {"programmes.repellents.unit_cost": 4.61})
    dear = controlplan.load(dear, {"costs.per_count": {"infections": 0.5}})
    idle = planned_again(advice, dear)
    assert not idle.data["work_orders"]
    assert idle.odds["trial_of"] == "repellents"
    assert "No programme saves more than it costs" in words(idle)
    (row,) = idle.data["stock_values"]  # The cost of illness is the user's now.
    cheap = controlplan.load(dear, {row["key"]: 0.95 * 4.61 * row["factor"]})
    assert controlplan.optimize(cheap).data["work_orders"]


def test_the_odds_are_those_of_optimize_with_samples(advice, scenario):
    rows = controlplan.optimize(scenario, samples=100).data["uncertainty"]["comparison"]
    saving = rows[0]["burden"]["mean"] - rows[-1]["burden"]["mean"]
    assert advice.odds["saving"]["mean"] == pytest.approx(saving, rel=1e-3)


@pytest.mark.parametrize(
    ("weeks", "file", "weather", "disease"),
    [
        (30, "cases.csv", False, "zika"),
        (110, "cases.csv", False, "dengue"),
        (30, "cases.csv", True, "dengue"),
        (30, "sao-paulo-InfoDengue.csv", False, "dengue"),
        (110, "zika.csv", False, "zika"),
        (30, "zika-and-dengue.csv", False, "zika"),
    ],
)
def test_a_disease_that_is_not_given_is_guessed_aloud(weeks, file, weather, disease):
    dates = tuple(date(2020, 1, 5) + timedelta(weeks=week) for week in range(weeks))
    series = CaseSeries(dates, (7,) * weeks, (1,) * weeks, "week")
    found, (warning,) = disease_of(None, series, [file], weather)
    assert found == disease
    assert "add --disease" in warning


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--population 100.000", "--population: expected a number in plain digits"),
        ("--population 0", "--population: expected a number, 1 or more"),
        ("--population 1e5 --budget 50,000", "--budget: expected a number in plain digits"),
        ("--population 1e5 --workers-available -3", "--workers-available: expected"),
        ("--population 1e5 --disease dengeu", "Did you mean 'dengue'?"),
        ("--population 200", "population"),
    ],
)
def test_bad_options_are_refused_with_their_cure(early, options, said, capsys):
    assert main(["advise", str(early), *options.split()]) == 2
    assert said in " ".join(capsys.readouterr().err.split())


def test_the_drift_is_not_taken_for_a_season_that_ends(advice):
    assert not [each for each in advice.warnings if "_drift" in each]


def test_the_stock_title_follows_the_reports_language(advice):
    assert advice.summary("es").startswith("Recomendaciones sobre Zika")
