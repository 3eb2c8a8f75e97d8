import math

import numpy as np
import pandas as pd
import pytest

import controlplan
from controlplan import InputError, NoPlanError
from controlplan.decisions import continuation
from tests.decisions.made_up import one_period


def decay(cost="100 * u", **keys):
    """The burden of a budget B is 1000 exp(−B / 20), up to B = 100."""
    return one_period("1000 * exp(-5 * u)", {"u": {"max": 1, "cost": cost}}, **keys)


def jumping():
    """Nets help at once but little; spraying helps a lot, but only past a threshold."""
    rate = "1000 * (0.7 + 0.3 * exp(-4 * nets)) * (0.05 + 1 / (1 + exp(40 * (spray - 0.6))))"
    return one_period(rate, {name: {"max": 1, "cost": name} for name in ("nets", "spray")})


def least_by_exhaustion(budget):
    spray = np.linspace(0, min(budget, 1), 20_001)
    nets = np.minimum(budget - spray, 1)
    return min(
        1000 * (0.7 + 0.3 * np.exp(-4 * nets)) * (0.05 + 1 / (1 + np.exp(40 * (spray - 0.6))))
    )


JUMP_BUDGETS = [round(0.1 * k, 1) for k in range(12)]


@pytest.fixture(scope="module")
def across_a_jump():
    return controlplan.frontier(jumping(), budgets=JUMP_BUDGETS)


def test_burdens_and_marginals_follow_the_formula():
    rows = controlplan.frontier(decay(), budgets=[50, 0, 10, 10, 500]).data["frontier"]
    assert [row["budget"] for row in rows] == [0, 10, 50, 500]
    assert [row["spend"] for row in rows] == pytest.approx([0, 10, 50, 100])
    assert all(row["spend"] <= row["budget"] and row["status"] == "optimal" for row in rows)
    burdens = [1000 * math.exp(-spend / 20) for spend in (0, 10, 50, 100)]
    assert [row["burden"] for row in rows] == pytest.approx(burdens, rel=1e-4)
    marginals = [burdens[1] / 20, burdens[2] / 20, 0]
    assert [row["marginal"] for row in rows[1:]] == pytest.approx(marginals, rel=1e-3)


def test_the_best_branch_is_found_on_both_sides_of_a_jump(across_a_jump):
    expected = [least_by_exhaustion(budget) for budget in JUMP_BUDGETS]
    assert list(across_a_jump.frontier.burden) == pytest.approx(expected, rel=1e-4)
    assert any("different local optima" in warning for warning in across_a_jump.warnings)


def test_workers_give_the_same_numbers(across_a_jump):
    assert controlplan.frontier(jumping(), budgets=JUMP_BUDGETS, workers=2) == across_a_jump


def test_usual_budgets_span_the_range_where_money_matters():
    table = controlplan.frontier(decay()).frontier
    assert len(table) == 20
    assert table.budget[0] == 0
    assert 20 * math.log(1 / (0.01 + 0.99 * math.exp(-5))) <= table.budget[19] <= 150
    assert table.burden.is_monotonic_decreasing


def test_a_control_without_a_maximum_still_has_usual_budgets():
    scenario = one_period("1000 / (1 + u)", {"u": {"max": math.inf, "cost": "10 * u"}})
    table = controlplan.frontier(scenario).frontier
    assert list(table.burden) == pytest.approx(list(1000 / (1 + table.budget / 10)), rel=1e-3)
    assert table.budget.max() >= 90  # Where spend and burden together are least.


@pytest.mark.parametrize(
    ("scenario", "least"),
    [
        (decay("30 + 100 * u"), 30),
        (decay(limits={"at_end": ["cases <= 100"], "budget": 1}), 20 * math.log(10)),
    ],
    ids=["idle spend", "limit"],
)
def test_budgets_that_are_too_small_have_no_plan(scenario, least):
    result = controlplan.frontier(scenario, budgets=[0, 29, 60])
    rows = result.data["frontier"]
    assert result.least_budget == pytest.approx(least, rel=1e-4)
    assert [row["status"] for row in rows] == ["infeasible", "infeasible", "optimal"]
    assert rows[0]["burden"] is rows[0]["plan"] is None
    assert "these budgets have no plan: 0; 29" in " ".join(result.summary().split())
    first = controlplan.frontier(scenario, budgets=[result.least_budget]).data["frontier"][0]
    assert (first["status"], first["spend"]) == ("optimal", pytest.approx(least, rel=1e-4))
    with pytest.raises(NoPlanError, match="No budget given is enough"):
        controlplan.frontier(scenario, budgets=[29])


def test_a_control_that_saves_money_lowers_the_least_budget():
    result = controlplan.frontier(decay("30 - 40 * u + 100 * u^2"), budgets=[25, 27])
    assert result.least_budget == pytest.approx(26, rel=1e-4)
    assert result.frontier.burden[1] == pytest.approx(1000 * math.exp(-1.5), rel=1e-4)


def test_a_failed_budget_takes_a_cheaper_plan_and_says_so(monkeypatch):
    real = continuation.solve

    def solve(planner, *more, **options):
        if planner.problem.scenario.limits.budget == 20:
            raise NoPlanError("not converged", "No plan passed the check.")
        return real(planner, *more, **options)

    monkeypatch.setattr(continuation, "solve", solve)
    result = controlplan.frontier(decay(), budgets=[10, 20, 30])
    assert list(result.frontier.status) == ["optimal", "feasible", "optimal"]
    assert list(result.frontier.spend) == pytest.approx([10, 10, 30])
    assert "ended worse: 20" in result.warnings[0]


@pytest.mark.parametrize("target", ["cases=50", "cases <= 50", "burden=50", 50])
@pytest.mark.parametrize("budgets", [[0], [10, 80]])
def test_the_smallest_budget_for_a_target(target, budgets):
    found = controlplan.frontier(decay(), budgets=budgets, target=target).data["target"]
    assert found["met"]
    assert found["reached"] <= 50
    assert found["budget"] == pytest.approx(20 * math.log(20), rel=1e-4)


def test_a_target_beyond_a_jump():
    found = controlplan.frontier(jumping(), budgets=[0.2, 1.5], target=600).data["target"]
    assert least_by_exhaustion(found["budget"] * (1 - 2e-4)) > 600 >= found["burden"]


def test_a_count_is_met_by_the_control_that_lowers_it_not_the_burden():
    scenario = controlplan.load(
        {
            "model": {"equations": {"x": "1000 * exp(-b)"}, "counts": {"cases": "100 * exp(-a)"}},
            "time": {"horizon": 1, "period": 1},
            "controls": {name: {"max": 5, "cost": name} for name in "ab"},
            "costs": {"final": "x"},
        }
    )
    found = controlplan.frontier(scenario, budgets=[1, 3], target="cases=10").data["target"]
    assert (found["budget"], found["burden"]) == pytest.approx((math.log(10), 1000), rel=1e-4)


def test_targets_that_need_nothing_or_are_out_of_reach():
    assert controlplan.frontier(decay(), budgets=[10], target=2000).data["target"]["budget"] == 0
    result = controlplan.frontier(decay(), budgets=[10], target="cases=1")
    found = result.data["target"]
    assert (found["met"], found["budget"]) == (False, None)
    assert found["reached"] == pytest.approx(1000 * math.exp(-5), rel=1e-4)
    assert "No budget brings cases down to 1" in result.summary()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"budgets": []}, "--budgets"),
        ({"budgets": 5}, "--budgets"),
        ({"budgets": [1, -1]}, "--budgets"),
        ({"budgets": [math.nan]}, "--budgets"),
        ({"target": "casse=5"}, "Did you mean 'cases'"),
        ({"target": "cases>=5"}, "NAME=NUMBER"),
        ({"target": "cases"}, "NAME=NUMBER"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        controlplan.frontier(decay(), **options)


def test_a_scenario_without_a_burden_is_refused():
    with pytest.raises(InputError, match="no burden"):
        controlplan.frontier(decay(costs={}, minimize="peak(x)"))


def test_the_town_on_400_000_and_its_plan_carried_out(cases):
    town = controlplan.load(cases / "town.yaml")
    nothing, row = controlplan.frontier(town, budgets=[0, 400_000]).data["frontier"]
    assert nothing["burden"] == pytest.approx(30_819_619, rel=1e-4)
    assert row["burden"] == pytest.approx(1_597_800.8, rel=1e-4)
    again = controlplan.simulate(town, plan=pd.DataFrame(row["plan"]))
    assert (again.spend, again.burden) == pytest.approx((row["spend"], row["burden"]), rel=1e-4)
    assert again.spend <= 400_000
