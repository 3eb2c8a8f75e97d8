"""Slopes along parameters, starting values and the order, against differences of whole marches."""

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.march import march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.sensitivities import state_slopes
from controlplan.dynamics.weights import Weights

LEVELS = np.array([[0.1, 0.001, 0.05], [0.3, 0.0, 0.1], [0.0, 0.002, 0.0], [0.2, 0.0, 0.0]])


@pytest.mark.parametrize(
    ("order", "memory"),
    [
        (0.7, {"time_scale": 30}),
        (0.3, {"time_scale": 30}),
        (1.0, {"time_scale": 30}),
        (0.9, {"raise_to_order": "all"}),
        (0.9, {"derivative": "atangana-baleanu"}),
        (0.9, {"derivative": "caputo-fabrizio"}),
    ],
)
def test_slopes_match_differences(cases, order, memory):
    scenario = controlplan.load(cases / "girardot.yaml", {"memory": memory})
    mesh = Mesh.of([0, 7, 14, 17, 24]).halved
    # `mosquitoes` is derived itself; it and `seeded` reach both the rates and the start.
    values = {"mosquitoes": 3e5, "seeded": 1e-3, "mu_v": 0.08, "I_h": 40.0, "order": order}

    def run_at(name="order", factor=1.0):
        outbreak = Outbreak(scenario, values | {name: values[name] * factor})
        weights = Weights(outbreak.memory, mesh, exponent=max(order, 0.5))
        return march(outbreak, weights, outbreak.forcing(LEVELS, mesh.periods))

    run, step = run_at(), 2e-6
    slopes = state_slopes(run, list(values), LEVELS)
    for column, name in enumerate(values):
        near, far = (run_at(name, 1 - k * step).states for k in (1, 2))
        difference = (3 * run.states - 4 * near + far) / (2 * step)
        gap = np.abs(slopes[..., column] * values[name] - difference)
        assert (gap <= 1e-6 * np.abs(run.states).max(axis=(0, 1))).all(), name
