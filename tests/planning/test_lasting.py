"""What lasts, and the effort that holds it, mostly on an infection that grows exponentially."""

import math

import numpy as np
import pytest

import controlplan
from controlplan.planning.evaluation import evaluate
from controlplan.planning.holding import holding
from controlplan.planning.lasting import Sequel, no_action_as_good
from controlplan.planning.problem import Problem

RATE = 0.05
GROWTH = {
    "model": {
        "compartments": ["I"],
        "infected": ["I"],
        "controls": {"u": "", "v": ""},
        "flows": [
            {"to": "I", "rate": "beta * I", "infection": True, "count": "cases"},
            {"from": "I", "rate": "(0.1 + u + v) * I"},
        ],
    },
    "time": {"horizon": 140, "period": 7},
    "parameters": {"beta": 0.1 + RATE},
    "initial": {"I": 10},
    "controls": {"u": {"max": 0.2, "cost": "1e4 * u^2"}, "v": {"max": 0.2, "cost": "3e4 * v^2"}},
    "costs": {"per_count": {"cases": 1}},
}


def held(scenario, levels, changes=None):
    problem = Problem(controlplan.load(scenario, changes))
    plan, sequel = (
        evaluate(problem, problem.held(levels)),
        Sequel(evaluate(problem, problem.held())),
    )
    return plan, sequel.lasting(plan), sequel


def test_what_stays_averted_is_the_closed_form():
    _, found, _ = held(GROWTH, [RATE, 0])
    grown = math.expm1(RATE * 140) / RATE
    assert found.within_run == pytest.approx(1.5 * (grown - 140), rel=1e-4)
    stays = 1.5 * (math.expm1(RATE * 280) / RATE - 140 - grown)
    assert (found.until, found.averted) == (280, pytest.approx(stays, rel=1e-4))
    assert found.postponed == 0
    assert found.spend_per_averted == pytest.approx(1e4 * RATE**2 * 140 / stays, rel=1e-4)


def test_holding_shares_the_growth_rate_in_inverse_proportion_to_the_prices():
    found = holding(*held(GROWTH, [0.01, 0.04]))
    assert found.levels == pytest.approx([0.75 * RATE, 0.25 * RATE], rel=0.03)
    assert found.levels.sum() >= RATE
    assert found.spend_per_year == pytest.approx(0.75e4 * RATE**2 * 365.25, rel=0.02)


def test_holding_is_out_of_reach_where_the_bounds_are_below_the_growth_rate():
    bounds = {"controls.u.max": 0.02, "controls.v.max": 0.02}
    assert holding(*held(GROWTH, [0.02, 0.02], bounds)) == "out of reach"


def test_an_infection_that_fades_by_itself_needs_no_holding_and_no_follow_up():
    plan, found, sequel = held(GROWTH, [0.1, 0], {"parameters.beta": 0.05})
    assert holding(plan, found, sequel) == "not needed"
    assert sequel.follow_up(plan, found) is None


@pytest.mark.parametrize(("workers", "possible"), [(10, True), (2, False)])
def test_a_programme_holds_at_the_work_that_makes_up_for_wear(workers, possible):
    spraying = {"unit": "house", "target": 1000, "unit_cost": 2, "half_life": 7}
    spraying |= {"uses": {"workers": 0.1}, "adds": {"u": 0.2}}
    changes = {"controls": {}, "programmes": {"spraying": spraying}, "resources.workers": workers}
    needed = 1000 * RATE / 0.2 * math.log(2) / 7
    found = holding(*held(GROWTH, [min(needed, 10 * workers)], changes))
    if possible:
        assert found.levels == pytest.approx([needed], rel=0.02)
        assert found.spend_per_year == pytest.approx(2 * found.levels[0] * 365.25)
    else:
        assert found == "out of reach"


def test_girardot_mostly_postpones_and_education_is_no_way_to_hold_it(cases):
    result = controlplan.optimize(cases / "girardot.yaml").data
    lasting, levels = result["lasting"], result["lasting"]["holding"]["levels"]
    assert lasting["averted"] + lasting["postponed"] == pytest.approx(result["rebound"]["averted"])
    assert lasting["follow_up"] == 182
    assert lasting["warning"] in result["warnings"]

    longer = controlplan.load(cases / "girardot.yaml", {"time.horizon": 364})
    problem = Problem(longer)
    plan = np.array([result["plan"][name] + 26 * [levels[name]] for name in problem.controls]).T
    kept, idle = evaluate(problem, plan), evaluate(problem, problem.held())
    weekly = np.diff(kept.outcome_curve)
    assert weekly[30:].max() <= weekly[26:30].max()
    assert lasting["holding"]["averted"] == pytest.approx(idle.outcome - kept.outcome, rel=1e-4)
    plan[26:] *= 0.8
    weekly = np.diff(evaluate(problem, plan).outcome_curve)
    assert weekly[-1] > 1.2 * weekly[26:30].max()
    plan[26:] = problem.idle
    assert lasting["averted"] == pytest.approx(
        idle.outcome - evaluate(problem, plan).outcome, rel=5e-3
    )


def test_a_count_that_is_still_falling_is_taken_again_later():
    # S falls at 1% a day, but not while it is shielded: the plan puts its course off by 50 days.
    flow = {"from": "S", "rate": "0.01 * (1 - shield) * S", "count": "cases"}
    scenario = {
        "model": {"compartments": ["S"], "flows": [flow]},
        "time": {"horizon": 50, "period": 5},
        "initial": {"S": 100},
        "controls": {"shield": {"max": 1, "cost": "shield"}},
    }
    plan, found, sequel = held(scenario, [1])
    assert found.averted == pytest.approx(100 * (math.exp(-0.5) - math.exp(-1)), rel=1e-4)
    assert sequel.expected == pytest.approx(100 * (1 - math.exp(-1)), rel=1e-4)
    later = sequel.later(plan, found)
    assert later.until == 250
    assert later.averted == pytest.approx(100 * (math.exp(-2) - math.exp(-2.5)), rel=1e-3)


@pytest.mark.parametrize(("last", "warned"), [(140, True), (280, False)])
def test_a_season_that_is_written_only_once_is_named(last, warned):
    flow = {"to": "X", "rate": "rain * (1 - shield)", "count": "cases"}
    scenario = {
        "model": {"compartments": ["X"], "flows": [flow]},
        "time": {"horizon": 140, "period": 70},
        "series": {"rain": {"time": [0, 70, last], "values": [0, 10, 0]}},
        "controls": {"shield": {"max": 0.5, "cost": "shield"}},
        "costs": {"per_count": {"cases": 1}},
    }
    said = " ".join(controlplan.optimize(scenario).warnings)
    assert ("rain is taken to stay level from day 140" in said) == warned


def test_a_long_follow_up_is_enough_though_births_bring_some_cases_back(cases):
    problem = Problem(controlplan.load(cases / "town-programmes.yaml"))
    levels = problem.levels_from({"spraying": 900, "larviciding": 300, "wolbachia": 615})
    plan, found, sequel = held(problem.scenario, levels)
    assert 0.05 < found.share < 1 / 3
    assert sequel.follow_up(plan, found) is None


def test_a_seed_that_is_still_growing_at_the_end_asks_for_a_follow_up(cases):
    changes = {"memory.order": 1, "time.horizon": 56, "time.period": 14}
    changes |= {f"initial.{name}": 0 for name in ("E_h", "A_h", "E_v", "I_v")}
    changes |= {"initial.I_h": 100, "controls.prevention.max": 1, "controls.insecticide.max": 3}
    plan, found, sequel = held(cases / "town.yaml", [1, 0, 3], changes)
    assert found.share == 0
    assert sequel.follow_up(plan, found) is not None


def test_no_action_is_not_as_good_where_it_breaks_a_limit():
    changes = {"costs.per_count.cases": 0, "limits.always": ["I <= 20"]}
    plan, _, sequel = held(GROWTH, [RATE, 0], changes)
    assert not no_action_as_good(plan, sequel.no_action)


def test_with_nobody_infected_rounding_is_no_finding(cases):
    changes = {"parameters.seeded": 0, "time.horizon": 56}
    result = controlplan.optimize(controlplan.load(cases / "girardot.yaml", changes)).data
    assert (result["lasting"], result["no_action_as_good"], result["warnings"]) == (None, True, [])
    assert len(result["check"]["optima"]) == 1
    assert result["spend"] == 0
    repeats = {row["kind"] for row in result["comparison"] if row["repeats_no_action"]}
    assert repeats == {"alone", "best constant"}


def test_a_control_that_stops_every_case_can_hold():
    scenario = {
        "model": {
            "compartments": ["S"],
            "flows": [{"from": "S", "rate": "(1 - shield) * S", "count": "cases"}],
        },
        "time": {"horizon": 1, "period": 1},
        "initial": {"S": 100},
        "controls": {"shield": {"max": 1, "cost": "shield"}},
    }
    assert holding(*held(scenario, [1])).levels == pytest.approx([1], abs=1e-3)
