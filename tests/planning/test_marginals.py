"""Costates and multipliers, against closed forms and differences of optima."""

import numpy as np
import pytest

import controlplan
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.solvers import SOLVERS

each_solver = pytest.mark.parametrize("solver", SOLVERS)


def slope(scenario, changes, step):
    """Of the optimum, along the scenarios that `changes` makes of a number."""
    problems = (Problem(controlplan.load(scenario, changes(sign * step))) for sign in (1, -1))
    ahead, behind = (optimal_plan(Planner(each)).evaluation.objective for each in problems)
    return (ahead - behind) / (2 * step)


@each_solver
def test_the_costate_at_order_1_is_pontryagins(cases, solver):
    scenario = controlplan.load(cases / "agrawal.yaml", {"memory.order": 1})
    result = controlplan.optimize(scenario, solver=solver)
    costates, root = result.data["costates"], np.sqrt(2)
    left = root * (1 - np.array(costates["time"]))
    exact = np.sinh(left) / (root * np.cosh(root) + np.sinh(root))
    assert costates["x"] == pytest.approx(exact, abs=2e-5)
    assert result.check["solver"] == solver


def test_a_costate_with_memory_prices_an_inflow(cases):
    scenario = controlplan.load(cases / "town.yaml", {"time.horizon": 84, "costs.discount": 0.3})
    costates = controlplan.optimize(scenario).data["costates"]

    def more_mosquitoes(rate):
        return {"parameters.Lambda_v": f"mu_v * mosquitoes + {rate}"}

    assert 7 * sum(costates["S_v"]) == pytest.approx(slope(scenario, more_mosquitoes, 50), rel=1e-3)


@pytest.mark.parametrize(
    ("limits", "bound"),
    [
        (lambda bound: {"budget": bound}, 30_000),
        (lambda bound: {"always": [f"I_h <= {bound}"]}, 30),
        (lambda bound: {"at_end": [f"cases <= {bound}"]}, 150),
    ],
)
def test_a_multiplier_is_the_fall_of_the_optimum(cases, limits, bound):
    changes = {"time.horizon": 84, "costs.illness": "30 * I_h", "limits": limits(bound)}
    scenario = controlplan.load(cases / "town.yaml", changes)
    fall = -slope(scenario, lambda more: {"limits": limits(bound + more)}, 0.005 * bound)
    assert fall > 0
    for solver in SOLVERS:
        (limit,) = controlplan.optimize(scenario, solver=solver).check["limits"]
        assert limit["multiplier"] == pytest.approx(fall, rel=5e-3)


@each_solver
@pytest.mark.parametrize(("capacity", "crew"), [(20, 90), (90, 40)])
def test_the_limits_of_field_work_are_priced(solver, capacity, crew):
    """y' = 1 − cover. A house done at time t lowers y(10) by (10 − t)/100, each worth 1,000.

    At 20 a day, the 50 reachable houses take 20, 20 and 10. One more is done on the third day, and
    gains 75 for 1. One more a day moves two houses from the third day, and gains 20 + 10.
    """
    nets = {"unit": "house", "target": 100, "unit_cost": 1, "cuts": {"rate": 1}, "reachable": 0.5}
    document = {
        "model": {"equations": {"y": "rate"}},
        "time": {"horizon": 10, "period": 1},
        "parameters": {"rate": 1},
        "resources": {"crew": crew},
        "programmes": {"nets": nets | {"capacity": capacity, "uses": {"crew": 2}}},
        "costs": {"final": "1000 * y"},
    }
    limits = controlplan.optimize(document, solver=solver).check["limits"]
    expected = [7_400, 30, 0] if capacity == 20 else [7_400, 0, 15]
    assert [each["multiplier"] for each in limits] == pytest.approx(expected, rel=1e-4, abs=1e-3)


def test_with_nobody_infected_there_is_one_optimum_and_no_price_on_an_infection(cases):
    initial = {"S_h": "population", "S_v": "mosquitoes"}
    result = controlplan.optimize(controlplan.load(cases / "town.yaml", {"initial": initial}))
    assert [(each["objective"], each["spend"]) for each in result.check["optima"]] == [(0, 0)]
    assert not [warning for warning in result.warnings if "local optima" in warning]
    assert "S_h" in result.data["costates"] and "I_h" not in result.data["costates"]
