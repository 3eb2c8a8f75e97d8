"""Orders of convergence, on uniform meshes and against exact solutions."""

import math

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.march import march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import Weights

DIETHELM = (
    "40320 * t^(8 - a) / gamma(9 - a) - 3 * gamma(5 + a/2) / gamma(5 - a/2) * t^(4 - a/2)"
    " + 9/4 * gamma(a + 1) + (1.5 * t^(a/2) - t^4)^3 - abs(y)^1.5"
)


def largest_error(exact, equation, order, start, elements, nodes, parameters=None):
    scenario = controlplan.load(
        {
            "model": {"equations": {"y": equation}},
            "memory": {"order": order},
            "time": {"horizon": 1, "period": 1},
            "parameters": parameters or {},
            "initial": {"y": start},
        }
    )
    edges = np.linspace(0, 1, elements + 1)
    weights = Weights(scenario.memory, Mesh(edges, np.arange(elements), np.diff(edges)), nodes)
    run = march(Outbreak(scenario), weights, np.empty((elements, 0)))
    return np.abs(run.at_edges[:, 0] - exact(edges)).max()


@pytest.mark.parametrize("nodes", [2, 3, 4])
def test_at_order_1_it_has_the_order_of_radau_iia(nodes):
    def exact(t):
        return 1 / (1 + 9 * np.exp(-4 * t))

    errors = [largest_error(exact, "4 * y * (1 - y)", 1, 0.1, n, nodes) for n in (8, 16)]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2 * nodes - 1, abs=0.3)


@pytest.mark.parametrize(("order", "rate"), [(0.25, 2), (0.5, 2), (0.75, 1), (0.9, 1)])
def test_diethelms_equation_converges_at_the_rate_of_its_basis(order, rate):
    """Up to order 1/2 the basis holds linear functions. Above, it only comes near them."""

    def exact(t):
        return t**8 - 3 * t ** (4 + order / 2) + 9 / 4 * t**order

    errors = [largest_error(exact, DIETHELM, order, 0, n, 4, {"a": order}) for n in (32, 128)]
    assert math.log2(errors[0] / errors[1]) / 2 > rate - 0.1
    assert errors[1] < 1e-5


def test_an_element_far_below_the_rounding_of_its_start_is_exact():
    mesh = Mesh.of([0, 1000, 2000])
    graded = mesh.split(80 * (mesh.period == 1))
    assert graded.lengths[graded.first[1]] == 1000 / 2**80
    assert graded.lengths.sum() == pytest.approx(2000, rel=1e-15)
