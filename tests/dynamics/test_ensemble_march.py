"""Many draws at once give what each gives alone."""

import casadi as ca
import numpy as np
import pytest

import controlplan
from controlplan.dynamics.ensemble_march import march_many
from controlplan.dynamics.march import march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.vectorised import Vectorised
from controlplan.model.expression import FUNCTIONS
from controlplan.model.parsing import parse
from controlplan.model.symbolic import Batch, symbolic_algebra


@pytest.mark.parametrize("file", ["town", "town-rains", "town-programmes", "three-towns"])
def test_each_draw_is_its_own_march(cases, file):
    scenario, random = controlplan.load(cases / f"{file}.yaml"), np.random.default_rng(0)
    outbreak, mesh = Outbreak(scenario), Mesh.of(scenario.time.edges)
    values = {"delta_v": random.uniform(0.3, 0.7, 5), "mu_v": random.uniform(0.05, 0.1, 5)}
    most = [0.1 * control.maximum for control in scenario.controls]
    forcing = outbreak.forcing(most * random.random((scenario.time.periods, len(most))), mesh)
    weights, inputs = outbreak.weights(mesh), outbreak.system.inputs_for(scenario, values)
    moments = outbreak.moments(weights.times)[..., None]
    states, solved = march_many(outbreak.system, weights, forcing[..., None], moments, inputs)
    assert solved.all()
    for draw, found in enumerate(np.moveaxis(states, -1, 0)):
        alone = Outbreak(scenario, {name: each[draw] for name, each in values.items()})
        expected = march(alone, weights, forcing).states
        assert (np.abs(found - expected) <= 2e-6 * np.abs(expected).max(axis=(0, 1))).all()


def test_a_draw_that_blows_up_fails_alone():
    scenario = controlplan.load(
        {
            "model": {"equations": {"x": "a * x^2"}},
            "time": {"horizon": 2, "period": 0.1},
            "parameters": {"a": 1},
            "initial": {"x": 1},
        }
    )
    outbreak, mesh = Outbreak(scenario), Mesh.of(scenario.time.edges)
    weights, inputs = outbreak.weights(mesh), outbreak.system.inputs_for(scenario, {"a": [-1, 1]})
    moments, forcing = outbreak.moments(weights.times)[..., None], np.empty((20, 0, 1))
    states, solved = march_many(outbreak.system, weights, forcing, moments, inputs)
    assert solved.tolist() == [True, False]
    assert states[-1, -1, 0, 0] == pytest.approx(1 / 3, rel=1e-6)


@pytest.mark.parametrize("function", [*FUNCTIONS, "2^", "1/", "-"])
def test_every_function_and_its_slope_run_on_arrays(function):
    x, rounding = ca.SX.sym("x"), ca.SX.sym("rounding")
    text = f"{function}(x, 1)" if function in ("min", "max") else f"{function}(x) + x^1.5 + x^x"
    value = parse(text).evaluate({"x": x}, symbolic_algebra(x, rounding))
    both, points = ca.vertcat(value, ca.jacobian(value, x)), np.array([0.2, 0.7, 1.3])
    found = Vectorised([x, rounding], both)([points], [np.float64(0.1)])
    expected = Batch([x, rounding], both)(points[:, None], [0.1])
    assert np.transpose(found) == pytest.approx(expected, rel=1e-12)
