"""Where cases fall in proportion to cover, a programme breaks even at its cost over its gain."""

import math

import pytest

import controlplan
from controlplan.planning.break_even import break_even
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem

NETS = {"unit": "house", "target": 1000, "unit_cost": 2, "cuts": {"risk": 0.5}}
STEADY = {
    "model": {"compartments": ["X"], "flows": [{"to": "X", "rate": "risk", "count": "cases"}]},
    "time": {"horizon": 100, "period": 10},
    "parameters": {"risk": 10},
    "programmes": {"nets": NETS, "screens": NETS},
    "costs": {"per_count": {"cases": 20}},
}


def shares(changes, work=5):
    problem = Problem(controlplan.load(STEADY, changes))
    return break_even(evaluate(problem, problem.held([work, 0])))


@pytest.mark.parametrize("covered", [0, 0.3])
def test_it_is_cost_over_gain_whatever_was_covered_before(covered):
    cost, gain = 2 * 5 * 100, 20 * 10 * 0.5 * (5 / 1000) * 100**2 / 2
    found = shares({"programmes.nets.covered": covered})
    assert found == {"nets": pytest.approx(cost / gain, abs=1e-3), "screens": None}


def test_it_follows_an_effect_that_saturates():
    changes = {"model.flows": [{"to": "X", "rate": "10 * exp(-4 * shield)", "count": "cases"}]}
    changes |= {"parameters": {"shield": 0}}
    nets = {"unit": "house", "target": 1000, "unit_cost": 2, "adds": {"shield": 2}}
    share = shares(changes | {"programmes": {"nets": nets, "screens": nets}})["nets"]
    rate = 4 * 2 * share * 5 / 1000
    assert 200 * (100 + math.expm1(-100 * rate) / rate) == pytest.approx(1000, rel=5e-3)


@pytest.mark.parametrize("changes", [{"programmes.nets.unit_cost": 50}, {"minimize": "burden"}])
def test_there_is_none_where_it_never_pays_or_money_is_no_part_of_the_goal(changes):
    assert shares(changes)["nets"] is None
