"""Limits and goals, on problems whose optimum is known in closed form."""

import math

import numpy as np
import pytest

import controlplan


def tank(**changes):
    """y' = 1 − u from 0, for 10 days, at a cost of u²."""
    document = {
        "model": {"equations": {"y": "1 - u"}, "counts": {"gained": "1 - u"}},
        "time": {"horizon": 10, "period": 1},
        "controls": {"u": {"max": 2, "cost": "u^2"}},
    }
    return controlplan.load(document, {key.replace("__", "."): v for key, v in changes.items()})


def refusal(scenario):
    with pytest.raises(controlplan.NoPlanError) as caught:
        controlplan.optimize(scenario)
    assert caught.value.status == "infeasible"
    return caught.value


@pytest.mark.parametrize(
    "limits", [{"always": ["y <= 4"]}, {"at_end": ["4 >= y"]}, {"at_end": ["y <= 4", "y >= 4"]}]
)
def test_a_cap_spreads_the_effort_evenly(limits):
    result = controlplan.optimize(tank(minimize="spend", limits=limits))
    assert result.plan["u"].tolist() == pytest.approx([0.6] * 10, rel=1e-4)
    assert all(row["binding"] for row in result.check["limits"])


def test_one_more_unit_of_budget_buys_the_slope_of_the_optimum():
    # The burden is 10 − √(10 B), whose slope at B = 2.5 is −1.
    result = controlplan.optimize(tank(minimize="burden", costs__final="y", limits__budget=2.5))
    assert result.objective == pytest.approx(5, rel=1e-6)
    assert result.spend <= 2.5
    assert result.check["budget_marginal"] == pytest.approx(1, rel=1e-3)


def test_a_budget_that_does_not_bind_buys_nothing_more():
    result = controlplan.optimize(tank(costs__final="y", limits__budget=50))
    assert result.plan["u"].tolist() == pytest.approx([0.5] * 10, rel=1e-5)
    assert result.check["budget_marginal"] == 0
    assert result.check["limits"][0]["slack"] == pytest.approx(47.5, rel=1e-5)


def test_the_lowest_peak_under_a_budget():
    result = controlplan.optimize(tank(minimize="peak(y)", limits__budget=2.5))
    assert (result.objective, result.peak_time) == pytest.approx((5, 10), rel=1e-5)


def test_a_peak_that_is_already_lowest_wastes_no_money():
    result = controlplan.optimize(tank(minimize="peak(y)", initial__y=3))
    assert result.objective == pytest.approx(3, rel=1e-5)
    assert result.spend == pytest.approx(10, rel=1e-2)


def test_a_peak_between_nodes_is_found():
    scenario = tank(
        model={"equations": {"y": "cos(t) + 0 * u"}}, minimize="peak(y)", time__period=2.5
    )
    assert controlplan.simulate(scenario).objective == pytest.approx(1, rel=1e-4)


def test_a_count_cannot_be_bought_back():
    # Were the raw integral priced, u = 2 would pay; the highest so far stops falling at u = 1.
    result = controlplan.optimize(tank(costs__per_count={"gained": 100}))
    assert result.plan["u"].tolist() == pytest.approx([1] * 10, rel=1e-4)
    assert result.objective == pytest.approx(10, rel=1e-4)


def test_discounting_weighs_each_moment():
    scenario = tank(
        time={"horizon": 2, "period": 0.5, "unit": "year"},
        costs={"discount": 0.1, "illness": 3, "final": 5},
    )
    result = controlplan.simulate(scenario, hold={"u": 1})
    annuity = (1 - 1.1**-2) / math.log(1.1)
    assert (result.burden, result.spend) == pytest.approx((3 * annuity + 5 / 1.21, 2))
    assert result.objective == pytest.approx(4 * annuity + 5 / 1.21)


def test_an_optimum_on_the_corner_of_a_tiered_price():
    scenario = tank(controls__u__cost="0.5 * u + 5 * max(0, u - 0.3)", costs__final="y")
    result = controlplan.optimize(scenario)
    assert result.objective == pytest.approx(10 * (0.15 + 0.7), rel=1e-4)
    assert result.plan["u"].tolist() == pytest.approx([0.3] * 10, rel=1e-3)


def test_a_limit_that_no_plan_keeps_is_named_with_the_nearest_value():
    error = refusal(tank(controls__u__max=0.5, limits={"always": ["y <= 4"], "budget": 99}))
    assert "No plan keeps y <= 4: the nearest comes to 5." in error.message
    assert [row["reached"] for row in error.details["limits"]] == pytest.approx([5])


@pytest.mark.parametrize("budget", [0, 2])
def test_a_budget_too_small_for_a_cap_is_told_what_would_do(budget):
    error = refusal(tank(limits={"always": ["y <= 4"], "budget": budget}))
    assert "spends 3.6." in error.message


def test_limits_in_conflict_are_named():
    error = refusal(tank(limits={"at_end": ["y <= 4", "y >= 6"]}))
    assert "y <= 4" in error.message
    assert "y >= 6" in error.message


def test_r_e_is_held_under_its_cap_from_each_periods_first_moment(cases):
    changes = {"time.horizon": 70, "minimize": "spend", "limits.always": ["R_e <= 1.5"]}
    result = controlplan.optimize(controlplan.load(cases / "town.yaml", changes))
    assert max(result.data["periods"]["R_e"]) == pytest.approx(1.5, rel=1e-5)


@pytest.mark.parametrize(
    "changes",
    [
        {"limits.budget": 0},
        {"initial": {"S_h": 1e5, "S_v": 3e5}, "memory.order": 1, "parameters.delta_v": 3},
        {f"controls.{name}.max": 0 for name in ("prevention", "education", "insecticide")},
    ],
)
def test_nothing_to_spend_or_to_fight_is_an_ordinary_case(cases, changes):
    result = controlplan.optimize(controlplan.load(cases / "town.yaml", {"compare": {}, **changes}))
    assert (result.status, result.spend) == ("optimal", 0)
    assert result.objective == result.comparison["objective"][0]
    assert (result.counts["infections"] == 0) == ("initial" in changes)


def test_a_control_fixed_by_its_bounds_stays_there(cases):
    changes = {"time.horizon": 70, "controls.prevention.min": 0.2, "controls.prevention.max": 0.2}
    result = controlplan.optimize(controlplan.load(cases / "town.yaml", changes))
    assert (result.plan["prevention"] == 0.2).all()


def test_the_order_of_keys_changes_no_number(cases):
    def reversed_keys(value):
        if not isinstance(value, dict):
            return value
        return {key: reversed_keys(value[key]) for key in reversed(value)}

    scenario = controlplan.load(cases / "girardot.yaml")
    one = controlplan.optimize(scenario)
    other = controlplan.optimize(controlplan.load(reversed_keys(scenario.document)))
    assert one.objective == other.objective
    assert np.array_equal(one.plan["insecticide"], other.plan["insecticide"])


def test_a_problem_without_a_minimum_gives_no_plan():
    scenario = tank(controls__u={"max": ".inf", "cost": "u / 2"}, costs__final="y")
    with pytest.raises(controlplan.NoPlanError, match="finite bounds") as caught:
        controlplan.optimize(scenario)
    assert caught.value.status == "not converged"


def test_a_plan_too_large_to_solve_is_refused_at_once():
    with pytest.raises(controlplan.InputError, match=r"time\.period.*5,000"):
        controlplan.optimize(tank(time__horizon=5000))


def test_the_budget_that_a_refusal_names_is_enough():
    result = controlplan.optimize(tank(limits={"always": ["y <= 4"], "budget": 3.6}))
    assert result.plan["u"].tolist() == pytest.approx([0.6] * 10, rel=1e-3)


def test_nothing_is_planned_before_plan_from(cases):
    scenario = controlplan.load(cases / "town.yaml", {"time.horizon": 56})
    delayed = controlplan.load(scenario, {"time.plan_from": 21})
    late = controlplan.optimize(delayed)
    assert (late.plan["insecticide"] > 0).tolist() == [False] * 3 + [True] * 5
    assert late.objective == pytest.approx(controlplan.optimize(scenario, from_=21).objective)
    assert late.data["planned_from"] == 21
    held = controlplan.simulate(delayed, hold={"insecticide": 0.1})
    assert held.spend == pytest.approx(35 * 4e5 * 0.1**2)
    assert not [warning for warning in late.warnings if "idle" in warning]
