"""Planning from a later date: the past is frozen, and its memory is kept."""

import datetime
import json
import math

import numpy as np
import pytest

import controlplan
from controlplan.cli.main import main
from controlplan.errors import InputError, NoPlanError


def tank(**changes):
    """D^order x = u from 0, for four weeks; the final cost pulls x toward 100."""
    keys = {
        "model": {"equations": {"x": "u"}},
        "time": {"horizon": 28, "period": 7, "start": "2016-01-03"},
        "controls": {"u": {"max": 50, "cost": "u^2"}},
        "costs": {"final": "(x - 100)^2"},
    }
    return controlplan.load(keys, changes)


@pytest.fixture
def used(tmp_path):
    def write(*levels):
        rows = "".join(f"{7 * week},{level}\n" for week, level in enumerate(levels))
        (tmp_path / "used.csv").write_text(f"time,u\n{rows}", encoding="utf-8")
        return tmp_path / "used.csv"

    return write


def said(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize(
    "changes",
    [
        {"memory.order": 1},
        {"memory.order": 0.7, "costs.discount": 0.5},
        {"memory.order": 0.7, "minimize": "burden", "limits.budget": 150_000},
        {"memory.order": 0.7, "minimize": "spend", "limits.always": ["I_h <= 40"]},
    ],
)
def test_planning_from_midway_gives_the_rest_of_the_optimal_plan(cases, changes):
    town = controlplan.load(cases / "town.yaml", {"time.horizon": 112, "compare": None} | changes)
    whole = controlplan.optimize(town)
    # Only the past is given, so the rest has to be found again.
    rest = controlplan.optimize(town, from_=56, plan=whole.plan[:8])
    assert rest.objective == pytest.approx(whole.objective, rel=1e-4)
    for name, levels in whole.plan.items():
        assert list(rest.plan[name][:8]) == list(levels[:8])
        assert list(rest.plan[name]) == pytest.approx(list(levels), abs=2e-3 * levels.max())
    assert rest.planned_from == 56
    assert rest.past_spend == pytest.approx(whole.periods["spend"][:8].sum(), rel=1e-6)


def test_the_past_fades_as_memory_says_and_is_not_restarted(used):
    order, past = 0.7, np.array([6.0, 2.0])
    result = controlplan.optimize(tank(**{"memory.order": order}), from_=14, plan=used(*past))
    # x(28) = Σ weights · u, so the rest minimises 7 |u|² + (that − 100)².
    weights = -np.diff((28.0 - 7 * np.arange(5)) ** order) / math.gamma(1 + order)
    short, ahead = 100 - weights[:2] @ past, weights[2:]
    expected = [*past, *(ahead * short / (7 + ahead @ ahead))]
    assert list(result.plan["u"]) == pytest.approx(expected, rel=1e-5)
    assert result.past_spend == pytest.approx(7 * 40)


def test_every_programme_shares_the_past_and_the_previous_plan_is_one(used):
    result = controlplan.optimize(tank(), from_="2016-01-17", plan=used(1, 2, 3, 4))
    rows = {row["name"]: row for row in result.data["comparison"]}
    assert rows["no action"]["objective"] == pytest.approx(7 * 5 + (100 - 21) ** 2)
    assert rows["previous plan"]["objective"] == pytest.approx(7 * 30 + (100 - 70) ** 2)
    assert "idle" not in said(result)


@pytest.mark.parametrize(
    ("given", "start", "under_way"),
    [
        ("2016-01-03", 0, False),
        ("2016-01-04", 7, True),
        (datetime.date(2016, 1, 10), 7, False),
        (datetime.datetime(2016, 1, 10, 15, 30), 7, False),
        ("2016-1-16", 14, True),
        ("14", 14, False),
        (14.001, 14, False),
        (np.int64(15), 21, True),
    ],
)
def test_a_period_that_has_begun_is_past(given, start, under_way):
    result = controlplan.optimize(tank(), from_=given)
    assert result.planned_from == start
    assert [level == 0 for level in result.plan["u"]] == [time < start for time in (0, 7, 14, 21)]
    assert ("under way" in said(result)) == under_way
    assert ("been idle" in said(result)) == (start > 0)


def test_dates_count_in_the_scenarios_unit():
    weekly = tank(time={"unit": "week", "horizon": 4, "period": 1, "start": "2016-01-03"})
    assert controlplan.optimize(weekly, from_="2016-01-17").planned_from == 2


def test_today_is_recorded_as_a_date():
    today = datetime.date.today()
    scenario = tank(**{"time.start": str(today - datetime.timedelta(10))})
    result = controlplan.optimize(scenario, from_="today").data
    assert result["planned_from"] == 14
    assert datetime.date.fromisoformat(result["provenance"]["options"]["from"]) >= today


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("2015-12-31", "before the scenario starts"),
        (-1, "before the scenario starts"),
        ("2016-01-25", "Lengthen time.horizon"),
        ("2061-01-10", "Lengthen time.horizon"),
        (28, "Lengthen time.horizon"),
        *((bad, "year-month-day") for bad in ("10/01/2016", "2016-02-30", "nan", "", True, [7])),
    ],
)
def test_a_moment_that_cannot_be_planned_from_is_refused(given, words):
    with pytest.raises(InputError, match=f"--from.*{words}"):
        controlplan.optimize(tank(), from_=given)


def test_a_date_needs_a_dated_scenario_and_a_plan_needs_a_date(used):
    with pytest.raises(InputError, match=r"Set time\.start"):
        controlplan.optimize(tank(**{"time.start": None}), from_="2016-01-10")
    with pytest.raises(InputError, match="Add --from"):
        controlplan.optimize(tank(), plan=used(1))


def test_gaps_and_excesses_in_the_past_are_said(used):
    result = controlplan.optimize(tank(**{"controls.u.max": 5}), from_=21, plan=used(6))
    assert list(result.plan["u"]) == [6, 0, 0, 5]
    assert "idle from 2016-01-10 until 2016-01-24" in said(result)
    assert "outside its bounds" in said(result)
    assert result.feasible


@pytest.mark.parametrize(("budget", "level"), [(175 + 21 * 4, 2), (175, 0)])
def test_past_spend_counts_against_the_budget(used, budget, level):
    result = controlplan.optimize(tank(**{"limits.budget": budget}), from_=7, plan=used(5))
    assert list(result.plan["u"]) == pytest.approx([5, level, level, level], abs=1e-5)


def test_an_overspent_budget_is_named(used):
    with pytest.raises(NoPlanError, match="already overspent: the past cost 175") as caught:
        controlplan.optimize(tank(**{"limits.budget": 100}), from_=7, plan=used(5))
    assert caught.value.status == "infeasible"
    assert caught.value.details["limits"][0]["slack"] == pytest.approx(-75)


def test_a_limit_broken_only_in_the_past_does_not_bar_a_plan(used):
    result = controlplan.optimize(tank(**{"limits.always": ["u <= 2"]}), from_=7, plan=used(5))
    assert list(result.plan["u"]) == pytest.approx([5, 2, 2, 2], abs=1e-5)


def test_a_peak_in_the_past_is_said():
    scenario = tank(model={"equations": {"x": "-x / 7 - u"}}, initial={"x": 9}, minimize="peak(x)")
    assert "peak already lies in the past" in said(controlplan.optimize(scenario, from_=7))


def test_last_weeks_plan_file_feeds_this_weeks_run(tmp_path, capsys):
    scenario = tank(**{"limits.budget": 200})
    file, first = tmp_path / "tank.yaml", controlplan.optimize(scenario)
    file.write_text(json.dumps(scenario.document), encoding="utf-8")
    first.save(tmp_path)
    words = ["optimize", str(file), "--from", "2016-01-17", "--plan", str(tmp_path / "plan.csv")]
    assert main([*words, "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert again["plan"]["u"] == pytest.approx(first.data["plan"]["u"], rel=1e-6)
    assert again["past_spend"] == pytest.approx(100)
