"""Programmes, series and an order per compartment, against closed forms and reference cases."""

import math

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.march import march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.refinement import refined_run
from controlplan.dynamics.sensitivities import state_slopes
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem

WORK = {
    "model": {"equations": {"x": "gain - loss * x"}},
    "time": {"horizon": 70, "period": 7, "follow_up": 35},
    "parameters": {"gain": "1 + rain", "loss": 0.1, "life": 10, "size": 0.5},
    "series": {"rain": {"time": [-7, 14, 70], "values": [1, 4, 0]}},
    "initial": {"x": 3},
    "programmes": {
        "spraying": {
            "unit": "house",
            "target": 1000,
            "unit_cost": 1,
            "half_life": "life",
            "covered": 0.2,
            "reachable": 0.6,
            "lead_time": 10,
            "delay": 8,
            "cuts": {"gain": "size"},
            "adds": {"loss": 0.2},
        }
    },
}


def run_of(scenario, levels, values=None):
    outbreak, mesh = Outbreak(scenario, values), Mesh.of(scenario.time.edges)
    return march(outbreak, outbreak.weights(mesh), outbreak.forcing(levels, mesh))


def test_cover_follows_its_equation_after_the_lead_time_and_the_delay():
    run = run_of(controlplan.load(WORK), np.full((10, 1), 20.0))
    t, k = run.mesh.edges, math.log(2) / 10
    # Work runs from day 14 to 70, and acts 14 days later.
    built = 0.02 / k * (np.exp(-k * np.maximum(t - 84, 0)) - np.exp(-k * np.maximum(t - 28, 0)))
    assert run.cover[:, 0] == pytest.approx(0.2 * np.exp(-k * t) + built, rel=1e-12)
    assert run.forcing[:, 0].tolist() == [0] * 2 + [20] * 8 + [0] * 5


def test_work_past_what_can_be_reached_is_paid_for_and_wasted():
    run = run_of(controlplan.load(WORK), np.full((10, 1), 500.0))
    assert run.cover[5:13, 0] == pytest.approx(0.6, rel=1e-8)
    assert run.forcing[5, 0] == 500


def test_the_solver_s_map_is_the_forcing_and_pull_is_its_transpose():
    scenario, random = controlplan.load(WORK, {"time.horizon": 67}), np.random.default_rng(0)
    outbreak, mesh = Outbreak(scenario), Mesh.of(scenario.time.edges)
    levels, forcing = 20 * random.random((15, 1)), outbreak.forcing_map(mesh)
    assert forcing(levels) == pytest.approx(outbreak.forcing(levels, mesh), abs=1e-14)
    pushed = forcing.push(levels[..., None])
    assert pushed[..., 0] == pytest.approx(forcing(levels) - forcing(0 * levels), abs=1e-14)
    slopes = random.random(pushed.shape)
    assert (forcing.pull(slopes)[..., 0] * levels).sum() == pytest.approx((slopes * pushed).sum())


def test_a_series_is_straight_between_its_points_and_level_beyond():
    changes = {"programmes": None, "parameters.loss": 0}
    run = run_of(controlplan.load(WORK, changes), np.empty((0, 0)))
    assert run.at_edges[-1, 0] == pytest.approx(3 + 105 + 14 * (2 + 4) / 2 + 56 * 4 / 2)


def test_slopes_along_a_series_and_a_half_life_match_differences():
    scenario, levels = controlplan.load(WORK, {"memory.order": 0.8}), np.full((15, 1), 15.0)
    slopes = state_slopes(run_of(scenario, levels), ["life", "rain", "size"], levels)
    rain = np.array([1.0, 4, 0])
    moves = [("life", 10, 1), *(("rain", rain, each) for each in np.eye(3)), ("size", 0.5, 1)]
    for column, (name, value, direction) in enumerate(moves):
        above, below = (
            run_of(scenario, levels, {name: value + step * direction}).states
            for step in (1e-5, -1e-5)
        )
        assert slopes[..., column] == pytest.approx((above - below) / 2e-5, abs=1e-6)


def test_garrappa_s_system_with_an_order_per_compartment():
    equations = {
        "x": "(abs((y - 0.5) * (z - 0.3))^(1/6) + sqrt(t)) / sqrt(pi)",
        "y": "gamma(2.2) * (x - 1)",
        "z": "gamma(2.8) * (y - 0.5) / gamma(2.2)",
    }
    scenario = controlplan.load(
        {
            "model": {"equations": equations},
            "memory": {"order": 0.5, "orders": {"y": 0.2, "z": 0.6}},
            "time": {"horizon": 5, "period": 0.5},
            "initial": {"x": 1, "y": 0.5, "z": 0.3},
        }
    )
    run = refined_run(Outbreak(scenario), np.empty((0, 0))).fine
    t = run.mesh.edges
    assert run.at_edges == pytest.approx(np.c_[t + 1, t**1.2 + 0.5, t**1.8 + 0.3], rel=1e-4)


def test_slopes_with_mixed_orders_match_differences(cases):
    scenario = controlplan.load(cases / "town-rains.yaml", {"time.horizon": 70})
    levels = np.tile([0.1, 100.0], (5, 1))
    slopes = state_slopes(run_of(scenario, levels), ["delta_v"], levels)[..., 0]
    above, below = (run_of(scenario, levels, {"delta_v": 0.5 + h}).states for h in (1e-6, -1e-6))
    assert slopes == pytest.approx((above - below) / 2e-6, rel=1e-5, abs=1e-2)


@pytest.mark.parametrize(
    ("file", "changes", "held", "objective"),
    [
        ("town", {"memory.orders": dict.fromkeys(["S_v", "E_v", "I_v"], 1)}, {}, 30_361_666),
        ("town-rains", {}, {}, 25_758_696),
        ("town-rains", {}, {"spraying": 400}, 4_791_080),
        ("town-rains", {"memory.orders": None}, {}, 26_134_798),
        ("town-programmes", {}, {}, 6_909_277),
        ("town-programmes", {}, {"spraying": 500, "larviciding": 300, "wolbachia": 500}, 5_727_507),
    ],
)
def test_reference_simulations(cases, file, changes, held, objective):
    problem = Problem(controlplan.load(cases / f"{file}.yaml", changes))
    found = evaluate(problem, problem.held(problem.levels_from(held)))
    assert found.objective == pytest.approx(objective, rel=1e-4)
