"""Calendars against exhaustive search, known answers and a second simulation."""

import json
from itertools import groupby

import numpy as np
import pytest

import controlplan
from benchmarks.small_calendars import exhaustive_objective, small_case
from controlplan.cli.main import main
from controlplan.decisions.calendars.scheduling import best_calendar
from controlplan.decisions.calendars.searching import Allowance
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem


def tank(campaign, changes=None):
    """x gains 1 a day and loses u. Over 6 days, x <= 2 needs pumping."""
    scenario = {
        "model": {"equations": {"x": "1 - u"}},
        "time": {"horizon": 6, "period": 1},
        "controls": {"u": {"max": 2, "cost": "10 * u", "campaign": campaign}},
        "minimize": "spend",
        "limits": {"always": ["x <= 2", "x >= -0.1"]},
    }
    return controlplan.load(scenario, changes)


@pytest.mark.parametrize("seed", [0, 1, 3, 14, 16, 17, 19])
def test_the_search_comes_within_a_percent_of_exhaustive_search(seed):
    scenario = small_case(seed)
    found = best_calendar(Problem(scenario), Allowance(for_all=0))
    best = exhaustive_objective(scenario)
    assert found.calendar.objective == pytest.approx(best, rel=0.01)
    assert found.relaxed.objective <= found.bound <= best * (1 + 1e-4)
    assert found.calendar.feasible
    assert not found.proved


def test_only_trying_every_calendar_with_nothing_continuous_proves_the_optimum():
    result = controlplan.schedule(small_case(1))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(exhaustive_objective(small_case(1)), rel=1e-4)
    assert controlplan.schedule(small_case(15)).status == "feasible"


def test_a_linear_budget_goes_to_one_block_at_full_strength_to_the_last_unit(cases):
    changes = {"controls.lockdown.campaign": {"levels": [0.25, 0.5]}, "time.period": 5}
    result = controlplan.schedule(controlplan.load(cases / "lockdown.yaml", changes))
    (block,) = result.data["rounds"]
    assert (block["level"], block["periods"], result.spend) == (0.5, 4, pytest.approx(10))


def test_start_costs_are_paid_when_they_fall_and_discounted_only_in_the_objective():
    # Four units must go: later is cheaper, but a second run would cost another start.
    changes = {"time.unit": "year", "costs.discount": 0.1}
    data = controlplan.schedule(tank({"levels": [2], "start_cost": 7}, changes)).data
    assert data["plan"]["u"] == [0, 0, 2, 2, 0, 0]
    assert data["periods"]["spend"] == pytest.approx([0, 0, 27, 20, 0, 0])
    assert (data["spend"], data["start_costs"]) == pytest.approx((47, 7))
    running = 20 * (1.1**-2 - 1.1**-4) / np.log(1.1)
    assert data["objective"] == pytest.approx(running + 7 * 1.1**-2)
    relaxed = 10 * (1.1**-2 - 1.1**-6) / np.log(1.1)
    assert data["relaxed_objective"] == pytest.approx(relaxed, rel=1e-4)
    assert data["gap"] == pytest.approx(data["objective"] / relaxed - 1, rel=1e-3)


@pytest.fixture(scope="module")
def town(repository):
    changes = {
        "time.horizon": 70,
        "minimize": "burden",
        "limits": {"budget": 240_000, "always": ["I_h <= 30"]},
    }
    scenario = controlplan.load(repository / "scenarios" / "town-campaign.yaml", changes)
    return scenario, controlplan.schedule(scenario).data


def test_a_calendar_keeps_its_rules_and_limits_when_simulated_again(town):
    scenario, data = town
    charges = 0
    for control in scenario.controls[1:]:
        levels, rules = data["plan"][control.name], control.campaign
        stretches = [(on, len(list(periods))) for on, periods in groupby(levels, bool)]
        runs = [length for on, length in stretches if on]
        assert set(levels) <= {0, *rules.levels}
        assert all(length >= rules.min_run for length in runs)
        assert all(length >= rules.min_rest for on, length in stretches[1:-1] if not on)
        assert len(runs) <= rules.max_starts
        charges += len(runs) * rules.start_cost
    problem = Problem(scenario)
    again = evaluate(problem, np.transpose([data["plan"][name] for name in problem.controls]))
    assert again.feasible
    assert data["start_costs"] == charges > 0
    assert data["spend"] == pytest.approx(again.spend + charges, rel=1e-9)
    # Prevention is continuous and always helps, so it takes whatever the rounds leave.
    assert 240_000 * (1 - 1e-4) < again.spend + charges <= 240_000
    assert data["relaxed_objective"] < data["objective"] == pytest.approx(again.burden, rel=1e-4)


def test_periods_and_rounds_add_up(town):
    data = town[1]
    by_control = data["periods"]["spend_by_control"]
    in_rounds = sum(each["spend"] for each in data["rounds"])
    assert sum(data["periods"]["spend"]) == pytest.approx(data["spend"])
    assert in_rounds + sum(by_control["prevention"]) == pytest.approx(data["spend"])
    budget = data["check"]["limits"][-1]
    assert budget["reached"] == pytest.approx(data["spend"])


def test_comparisons_pay_for_starts_and_say_which_rules_they_break(town):
    rows = {row["name"]: row for row in town[1]["comparison"]}
    own = rows["light spraying all year"]
    assert own["broken_rules"] == ["controls.insecticide.campaign.levels"]
    assert own["spend"] == pytest.approx(4e5 * 0.05**2 * 70 + 4000)
    assert rows["optimal"]["broken_rules"]
    assert rows["optimal"]["objective"] == town[1]["relaxed_objective"]
    for name in ("no action", "insecticide alone", "best constant", "calendar"):
        assert rows[name]["broken_rules"] == []


@pytest.mark.parametrize(
    ("campaign", "changes", "rules"),
    [
        ({"levels": [2], "max_starts": 0}, {}, ["max_starts"]),
        ({"levels": [2], "min_run": 5, "max_starts": 3}, {}, ["min_run"]),
        ({"levels": [2], "min_run": 9}, {}, ["min_run"]),
        ({"levels": [2], "min_rest": 3}, {"time.horizon": 9}, ["min_rest"]),
        ({"levels": [0.5], "min_run": 2}, {}, ["levels"]),
        ({"levels": [2], "start_cost": 9}, {"limits.budget": 45}, ["start_cost"]),
        ({"levels": [2], "min_run": 5, "max_starts": 0}, {}, ["min_run", "max_starts"]),
    ],
)
def test_rules_that_cannot_be_met_are_named(campaign, changes, rules):
    with pytest.raises(controlplan.NoPlanError, match="No calendar keeps") as raised:
        controlplan.schedule(tank(campaign, changes))
    keys = [f"controls.u.campaign.{rule}" for rule in rules]
    assert (raised.value.status, raised.value.details["rules"]) == ("infeasible", keys)
    assert all(key in str(raised.value) for key in keys)


def test_a_search_that_fails_claims_no_proof():
    problem = Problem(tank({"levels": [0.5]}))
    with pytest.raises(controlplan.NoPlanError, match="No calendar was found") as raised:
        best_calendar(problem, Allowance(for_all=0))
    assert raised.value.details["proved"] is False


def test_a_limit_that_no_plan_keeps_is_not_blamed_on_a_rule():
    with pytest.raises(controlplan.NoPlanError, match="budget of 30 is too small") as raised:
        controlplan.schedule(tank({"levels": [2]}, {"limits.budget": 30}))
    assert "rules" not in raised.value.details


def test_the_command_exits_with_3_and_names_the_rule(cases, capsys):
    settings = ["time.period=20", "controls.lockdown.campaign={max_starts: 0}"]
    settings += ["limits={always: [I <= 0.1]}"]
    words = ["schedule", str(cases / "lockdown.yaml"), "--json", *(f"--set={s}" for s in settings)]
    assert main(words) == 3
    assert json.loads(capsys.readouterr().out)["rules"] == ["controls.lockdown.campaign.max_starts"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"controls.u.campaign": None}, "no control has campaign rules"),
        ({"controls.u.max": 0}, "nothing to schedule"),
        ({"controls.u.max": float("inf")}, "no maximum to run at"),
    ],
)
def test_what_cannot_be_scheduled_is_bad_input(changes, words):
    with pytest.raises(controlplan.InputError, match=words):
        controlplan.schedule(tank({"min_run": 2}, changes))


@pytest.mark.parametrize(
    ("campaign", "level", "words"),
    [({"min_run": 2}, 2, "at its maximum or not at all"), ({"min_run": 7}, 0, "can never run")],
)
def test_rules_that_may_be_a_slip_get_a_warning(campaign, level, words):
    changes = {"limits": None, "minimize": "burden", "costs.illness": "x"}
    result = controlplan.schedule(tank(campaign, changes))
    assert result.data["plan"]["u"] == [level] * 6
    assert words in result.warnings[0]


def test_a_control_idles_at_its_minimum_and_may_enter_raised_to_the_order():
    changes = {"controls.u.min": 0.5, "memory": {"order": 0.9, "raise_to_order": ["u"]}}
    scenario = tank({"levels": [1.5], "min_run": 2, "start_cost": 1}, changes)
    found = best_calendar(Problem(scenario), Allowance(for_all=0)).calendar
    assert sorted(found.plan[:, 0]) == [0.5] * 4 + [1.5] * 2
    assert found.spend == pytest.approx(10 * (4 * 0.5 + 2 * 1.5) + 1)
