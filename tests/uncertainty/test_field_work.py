"""Programmes and a fit's drift over draws, where every draw has a closed form."""

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim
from controlplan.uncertainty.draws import draw
from controlplan.uncertainty.wasted_work import WastefulProgram
from controlplan.uncertainty.work_in_draws import ceilings_of


def screening(**changes):
    """Work u, done in one unit of time, cuts a final cost of 100 by its cover u / houses."""
    screens = {"unit": "house", "target": "houses", "reachable": 0.8, "unit_cost": "price"}
    keys = {
        "model": {"equations": {"x": "danger"}, "definitions": {"danger": "risk"}},
        "time": {"horizon": 1, "period": 1},
        "parameters": {"houses": 100, "price": 0.3, "risk": 100, "crew": 1000},
        "resources": {"workers": "crew"},
        "programmes": {"screens": screens | {"cuts": {"risk": 1}, "uses": {"workers": 1}}},
        "costs": {"final": "danger"},
    }
    return controlplan.load(keys, changes)


def cost(work, houses, price=0.3):
    return price * work + 100 * (1 - np.minimum(work / houses, 0.8))


@pytest.mark.parametrize("samples", [10, 60])
def test_work_past_what_a_draw_can_reach_is_wasted_and_breaks_no_limit(samples):
    scenario = screening(uncertain={"houses": [50, 150], "price": [0.2, 0.4], "crew": [60, 160]})
    plan = controlplan.optimize(scenario, samples=samples).data["uncertainty"]["comparison"][-1]
    drawn = draw(scenario, samples, 0).columns
    expected = cost(80, drawn["houses"], drawn["price"])
    assert plan["objective"]["mean"] == pytest.approx(expected.mean(), rel=1e-6)
    assert plan["limits"] == [{"limit": "workers <= 1000", "chance_kept": pytest.approx(0.8)}]


def test_a_robust_plan_wastes_work_in_some_draws_where_that_pays():
    scenario = screening(uncertain={"houses": [40, 100]})
    result = controlplan.optimize(scenario, samples=12, robust=True)
    houses = draw(scenario, 12, 0, stream=1).columns["houses"]
    work = min(0.8 * houses, key=lambda each: cost(each, houses).mean())
    assert 0.8 * houses.min() < work < 0.8 * houses.max()
    assert result.plan["screens"][0] == pytest.approx(work, rel=1e-3)
    objective = result.data["uncertainty"]["robust"]["objective"]
    assert objective == pytest.approx(cost(work, houses).mean(), rel=1e-4)


def test_a_robust_plan_has_the_crews_in_every_draw():
    scenario = screening(uncertain={"crew": [50, 100]})
    result = controlplan.optimize(scenario, samples=10, robust=True)
    assert result.plan["screens"][0] == pytest.approx(
        draw(scenario, 10, 0, 1).columns["crew"].min()
    )


def test_the_derivatives_through_wasted_work_are_exact(cases):
    changes = {"time": {"horizon": 42, "period": 7}, "parameters.wear": 7, "resources": None}
    changes["programmes"] = {
        "spraying": {"unit": "house", "target": 1000, "reachable": 0.5, "unit_cost": 3, "delay": 7}
        | {"half_life": "wear", "covered": 0.3, "adds": {"insecticide": 0.25}}
    }
    scenario = controlplan.load(cases / "town-programmes.yaml", changes)
    problem = Problem(scenario, {"wear": 20})
    ceilings, problem.work_limits.limits = ceilings_of(problem, Problem(scenario)), []
    weights = problem.outbreak.weights(Mesh.of(scenario.time.edges))
    program = WastefulProgram(
        ceilings, 0.1, problem, DecisionVariables.per_period(problem), weights, Aim([])
    )
    work = np.array([45.0, 20, 60, 5, 25, 10])
    multipliers = program.shape.plain_multipliers(program.at(work).rows)
    jacobian, hessian = program.derivatives(program.at(work)).second_order(multipliers)
    for at, nudge in enumerate(1e-2 * np.eye(6)):
        above, below = program.at(work + nudge), program.at(work - nudge)
        assert jacobian[:, at] == pytest.approx(
            (above.rows - below.rows) / 2e-2, rel=1e-4, abs=1e-6
        )
        slopes = [program.derivatives(each).gradient(multipliers) for each in (above, below)]
        assert hessian[:, at] == pytest.approx((slopes[0] - slopes[1]) / 2e-2, rel=1e-4, abs=1e-6)


def test_what_stays_averted_is_told_from_what_comes_back():
    # Of 100, the share exp(-rate t) is left. A shield of 0.9 for one unit of time shifts that.
    flows = [{"from": "S", "rate": "rate * (1 - shield) * S", "count": "cases"}]
    keys = {
        "model": {"compartments": ["S"], "flows": flows},
        "time": {"horizon": 1, "period": 1},
        "parameters": {"rate": 1},
        "initial": {"S": 100},
        "controls": {"shield": {"max": 0.9, "cost": "shield"}},
        "costs": {"per_count": {"cases": 1}},
        "uncertain": {"rate": [0.2, 2]},
    }
    result, rates = (
        controlplan.optimize(keys, samples=50),
        draw(controlplan.load(keys), 50, 0).columns,
    )
    left, lasting = np.exp(-rates["rate"]), result.data["uncertainty"]["lasting"]
    averted = 100 * (left**1.1 - left**2)
    postponed = 100 * (left**0.1 - left) - averted
    assert lasting["averted"]["mean"] == pytest.approx(averted.mean(), rel=1e-4)
    assert lasting["postponed"]["mean"] == pytest.approx(postponed.mean(), rel=1e-4)
    assert lasting["chance_most_returns"] == (postponed > averted).mean()
    assert lasting["spend_per_averted"] == pytest.approx(0.9 / averted.mean(), rel=1e-4)
    assert f"the plan averts {averted.mean():.0f} cases for good" in " ".join(
        result.summary().split()
    )


def shielded(**changes):
    """Cases come at `rate`, and a shield that is worth its price stops 90% of them."""
    keys = {
        "model": {"equations": {"x": "0"}, "counts": {"cases": "rate * (1 - shield)"}},
        "time": {"horizon": 10, "period": 1, "plan_from": 8},
        "parameters": {"rate": 100},
        "controls": {"shield": {"max": 0.9, "cost": "10 * shield"}},
        "costs": {"per_count": {"cases": 1}},
        "uncertain": {"rate": [50, 150]},
    }
    return controlplan.load(keys, changes)


def test_a_history_is_left_out_of_the_figures_that_are_shown():
    result = controlplan.optimize(shielded(), samples=20)
    found, rate = result.data["uncertainty"], draw(shielded(), 20, 0).columns["rate"].mean()
    whole, ahead = found["comparison"][-1], found["comparison_ahead"][-1]
    assert whole["objective"]["mean"] == pytest.approx(8.2 * rate + 18)
    assert ahead["objective"]["mean"] == pytest.approx(0.2 * rate + 18)
    assert ahead["counts"]["cases"]["mean"] == pytest.approx(0.2 * rate)
    assert ahead["curves"]["outcome"]["mean"] == pytest.approx([0] * 9 + [0.1 * rate, 0.2 * rate])
    words = " ".join(result.summary().split())
    assert "on average (38 at the nominal values)" in words
    # Two constant alternatives are the plan itself, so their wins are its own.
    assert whole["chance_best"] == pytest.approx(1 / 3)
    assert "best of these alternatives in 100% of draws" in words


def test_draws_in_which_the_plan_does_harm_count_against_it():
    changes = {"model.counts.cases": "100 - rate * shield", "uncertain.rate": [-50, 100]}
    found = controlplan.optimize(shielded(**changes), samples=20).data["uncertainty"]["lasting"]
    rates = draw(shielded(**changes), 20, 0).columns["rate"]
    assert found["averted"]["mean"] == pytest.approx(1.8 * rates.mean())
    assert found["averted"]["low"] < 0


@pytest.mark.parametrize("samples", [8, 50])
def test_a_fit_s_drift_goes_with_its_draw(samples):
    # In each row the drift ends at 2 a, so x ends at a + a.
    scale = np.linspace(0.5, 2, 10).tolist()
    fit = {"observes": "x", "estimate": {"a": [0, 3]}, "draws": {"a": scale}}
    keys = {
        "model": {"equations": {"x": "a + drift"}},
        "time": {"horizon": 1, "period": 0.5},
        "parameters": {"a": 1},
        "series": {"drift": {"time": [0, 1], "values": [0, 2]}},
        "costs": {"final": "x"},
        "fit": fit | {"series_draws": {"drift": [f"0 {2 * a}" for a in scale]}},
    }
    found = controlplan.optimize(keys, samples=samples).data["uncertainty"]
    (drawn,), objective = found["parameters"], found["comparison"][-1]["objective"]
    assert (objective["low"], objective["high"]) == pytest.approx(
        (2 * drawn["low"], 2 * drawn["high"])
    )
    assert found["series"] == ["drift"]
