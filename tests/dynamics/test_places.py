"""Linked places in the march and in its derivatives."""

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.linearisation import Linearisation
from controlplan.dynamics.march import march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem


@pytest.mark.parametrize(
    ("file", "held", "objective"),
    [
        ("three-towns", {}, 36_674_137),
        ("three-towns", {"insecticide[Port]": 0.05}, 5_220_269),
        ("thirty-two-places", {}, 90_379_623),
    ],
)
def test_reference_simulations(cases, file, held, objective):
    problem = Problem(controlplan.load(cases / f"{file}.yaml"))
    found = evaluate(problem, problem.held(problem.levels_from(held)))
    assert found.objective == pytest.approx(objective, rel=1e-4)


@pytest.mark.parametrize("orders", [None, {"S_v": 1, "E_v": 1, "I_v": 1}])
def test_sweeps_through_travel_match_differences_and_each_other(cases, orders):
    scenario = controlplan.load(
        cases / "three-towns.yaml",
        {"time.horizon": 70} | ({"memory.orders": orders} if orders else {}),
    )
    outbreak, mesh = Outbreak(scenario), Mesh.of(scenario.time.edges)
    random = np.random.default_rng(0)
    levels, move = 0.05 * random.random((2, 5, 6))
    above, run, below = (
        march(outbreak, outbreak.weights(mesh), levels + step * move) for step in (1e-5, 0, -1e-5)
    )
    linear, moved = Linearisation(run, run.arguments), move[mesh.period][..., None]
    change = linear.forward(linear.push(moved))
    assert change[..., 0] == pytest.approx((above.states - below.states) / 2e-5, rel=1e-5, abs=1e-3)

    source = random.random(change.shape)
    pulled = linear.pull(linear.backward(source))
    assert (pulled * moved).sum() == pytest.approx((source * change).sum(), rel=1e-9)


def test_places_kept_apart_do_not_move_each_other(cases):
    scenario = controlplan.load(cases / "three-towns.yaml", {"time.horizon": 70})
    outbreak, mesh = Outbreak(scenario), Mesh.of(scenario.time.edges)
    run = march(outbreak, outbreak.weights(mesh), np.zeros((5, 6)))
    linear = Linearisation(run, run.arguments, by_place=True)
    in_first = np.zeros((len(mesh), 6, 1))
    in_first[:, :2] = 1
    change = linear.forward(linear.push(in_first, apart=True), apart=True)
    first, *others = outbreak.system.blocks
    assert change[:, :, first].any()
    assert not change[:, :, others].any()
