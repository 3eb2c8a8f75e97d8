"""What is rearranged for speed gives what its plain definition gives."""

import casadi as ca
import numpy as np
import pytest

import controlplan
from controlplan.analysis.disease_free import is_regular
from controlplan.dynamics.history import History
from controlplan.dynamics.march import march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Batch


@pytest.mark.parametrize(("elements", "first"), [(1, 0), (6, 0), (20, 0), (20, 6), (20, 11)])
def test_a_history_in_blocks_is_the_recurrence(elements, first):
    random = np.random.default_rng(elements + first)
    shapes = [(3, 5), (5,), (5, 3), (3, 2)]
    recall, fade, store, parts = (random.random((elements, *shape)) for shape in shapes)
    modes = np.zeros((5, 2))
    modes[0] = start = [0.0, 0.0] if first else [1.0, 2.0]
    sweep = History(recall, fade, store).sweep(2, start, first)
    for at, (recalled, own_part) in zip(range(first, elements), sweep, strict=True):
        assert recalled == pytest.approx(recall[at] @ modes, rel=1e-13)
        own_part[:] = parts[at]
        modes = fade[at, :, None] * modes + store[at] @ parts[at]


@pytest.mark.parametrize("seed", range(20))
def test_growth_is_exact_where_it_matters_and_never_understated(seed):
    random = np.random.default_rng(seed)
    units = 10 ** random.uniform(-4, 4, 3)
    matrix = (random.normal(size=(3, 3)) - 1.5 * np.eye(3)) * units[:, None] / units
    equations = {
        name: " + ".join(
            f"({entry:.17g}) * {other}" for entry, other in zip(row, "xyz", strict=True)
        )
        for name, row in zip("xyz", matrix, strict=True)
    }
    scenario = {
        "model": {"equations": equations},
        "time": {"horizon": 1, "period": 1},
        "initial": dict.fromkeys("xyz", 1),
    }
    limits = np.array([0, 0.1, 0.5, 1, 2, 5])
    outbreak = Outbreak(controlplan.load(scenario))
    found = outbreak.growth(np.ones((6, 3)), np.empty(0), np.zeros(6), limits)
    exact = np.linalg.eigvals(matrix).real.max()
    assert (found >= exact - 1e-9).all()
    assert (found <= np.maximum(limits, exact) + 1e-9).all()


@pytest.mark.parametrize("rows", [1, 200, 201, 300, 1001])
def test_a_batch_of_any_size_gives_every_row(rows):
    x, y = ca.SX.sym("x", 2), ca.SX.sym("y")
    first, second = np.arange(2.0 * rows).reshape(rows, 1, 2), np.arange(3.0)[:, None]
    assert (Batch([x, y], x * y + 1)(first, second) == first * second + 1).all()


def test_regularity_does_not_depend_on_units():
    nearly, hilbert = [[1, 1], [1, 1 + 1e-15]], 1 / np.add.outer(np.arange(8), np.arange(1, 9))
    matrices = [[[1e-200, 0], [1, 1e200]], [[1, 2], [2, 4]], nearly, [[0, 0], [1, 2]]]
    assert is_regular(np.array(matrices)).tolist() == [True, False, False, False]
    assert is_regular(hilbert)


@pytest.mark.parametrize("order", [1, 0.7])
def test_a_past_is_shared_only_by_marches_that_have_it_in_common(cases, order):
    changes = {"memory.order": order, "time.horizon": 70, "time.plan_from": 35}
    scenario, random = controlplan.load(cases / "town.yaml", changes), np.random.default_rng(0)
    shared, plain = Outbreak(scenario), Mesh.of(scenario.time.edges)
    for mesh in (plain, plain, plain.extended([77, 700]), plain.halved, plain):
        for first, settled in ((5, 1e-3), (5, 1e-12), (4, 1e-12)):
            levels = 1e-3 * random.random((10, 3)) * (np.arange(10) >= first)[:, None]
            given = shared.weights(mesh), shared.forcing(levels, mesh), None, settled
            found, fresh = (march(each, *given).at_edges for each in (shared, Outbreak(scenario)))
            assert found[:11] == pytest.approx(fresh[:11], rel=100 * settled)
    assert shared.pasts
