"""Programmes in the planner: reference optima, and limits whose effect is known in closed form."""

import math

import numpy as np
import pytest

import controlplan
from controlplan.planning.evaluation import evaluate
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem


def best(scenario, past=None):
    return optimal_plan(Planner(Problem(scenario, past=past))).evaluation


def leak(resources=None, **programmes):
    """y' = 1 less the effects, for 10 days, at 1,000 for each unit of y at the end."""
    plain = {"unit": "house", "target": 100, "unit_cost": 1, "cuts": {"rate": 1}}
    document = {
        "model": {"equations": {"y": "rate"}},
        "time": {"horizon": 10, "period": 1},
        "parameters": {"rate": 1},
        "programmes": {name: plain | keys for name, keys in programmes.items()},
        "costs": {"final": "1000 * y"},
    }
    return controlplan.load(document | ({"resources": resources} if resources else {}))


def test_the_town_with_programmes(cases):
    found = best(controlplan.load(cases / "town-programmes.yaml"))
    assert found.objective == pytest.approx(1_782_857.0, rel=1e-4)
    assert (found.spend, found.counts["cases"]) == pytest.approx((1_607_933, 437.3), rel=2e-3)
    assert 7 * found.plan[:, 2].sum() == pytest.approx(95_000)
    assert not found.plan[:4, 2].any()


def test_linear_costs_put_the_optimum_on_corners(cases):
    document = dict(controlplan.load(cases / "town-programmes.yaml").document)
    document["programmes"] = {k: v for k, v in document["programmes"].items() if k != "wolbachia"}
    assert best(controlplan.load(document)).objective <= 6_677_139


def test_the_town_with_programmes_and_a_budget(cases):
    changes = {"minimize": "burden", "limits.budget": 1_000_000}
    found = best(controlplan.load(cases / "town-programmes.yaml", changes))
    assert found.objective == pytest.approx(4_974_788, rel=1e-4)
    assert found.spend <= 1_000_000


def test_work_starts_after_its_lead_time_and_runs_at_capacity_until_all_is_reached():
    found = best(leak(nets={"capacity": 20, "reachable": 0.5, "lead_time": 1.5, "delay": 1}))
    assert found.plan[:, 0] == pytest.approx([0, 0, 20, 20, 10, 0, 0, 0, 0, 0], abs=1e-6)
    assert [(each.kind, each.binding) for each in found.limit_statuses] == [
        ("reachable", True),
        ("capacity", True),
    ]


def test_a_shared_crew_goes_to_the_work_that_does_more():
    light = {"uses": {"crew": 1}, "target": 1000}
    found = best(leak({"crew": 5}, light=light, heavy=light | {"uses": {"crew": 4}}))
    assert found.plan[:8] == pytest.approx(np.tile([0, 5], (8, 1)), abs=1e-6)


def test_a_level_that_cannot_be_held_is_infeasible():
    problem = Problem(leak(spray={"half_life": 2, "reachable": 0.6}))
    most = 100 * 0.6 * (math.log(2) / 2) / (1 - 2**-5)
    assert problem.work_limits.holdable == pytest.approx([most])
    assert evaluate(problem, problem.held([0.999 * most])).feasible
    assert not evaluate(problem, problem.held([1.001 * most])).feasible


def test_work_wasted_in_the_past_neither_covers_nor_blocks():
    # The past fills the cover to 0.6 and no further; keeping it there takes 0.6 k of 100 a day.
    found = best(leak(spray={"half_life": 2, "reachable": 0.6}), np.array([[500.0], [500.0]]))
    assert found.feasible
    assert found.plan[2:9, 0] == pytest.approx(60 * math.log(2) / 2)


def test_a_cap_beyond_the_teams_is_refused_with_what_they_can_reach():
    scenario = leak(nets={"capacity": 10, "reachable": 0.5})
    with pytest.raises(controlplan.NoPlanError, match=r"y <= 5: the nearest comes to 6\.25"):
        best(controlplan.load(scenario, {"limits.at_end": ["y <= 5"]}))
