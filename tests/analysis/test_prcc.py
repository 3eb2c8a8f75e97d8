import numpy as np
import pytest

from controlplan.analysis.prcc import latin_hypercube, partial_rank_correlations


def test_the_case_with_ties_from_the_ppcor_manual():
    inputs = [
        [0, 0.964, 0, 0, 0.921, 0, 0, 1.006, 0, 1.011],
        [9, 2, 3, 4, 1, 3, 1, 3, 6, 1],
        [1.78e-2, 1.05e-6, 1.37e-5, 7.18e-3, 0, 0, 0, 4.48e-3, 2.1e-6, 0],
    ]
    output = np.array([7, 15, 19, 15, 21, 22, 57, 15, 20, 18])
    found = partial_rank_correlations(np.transpose(inputs), output)
    assert found.prcc == pytest.approx([-0.764734, -0.136760, -0.786065], abs=1e-6)
    assert found.p == pytest.approx([0.027081, 0.746755, 0.020719], abs=1e-6)
    # Fisher's interval, with 10 - 3 - 2 degrees of freedom.
    assert np.arctanh(found.high) - np.arctanh(found.low) == pytest.approx(3.92 / 5**0.5, 1e-4)


def test_an_input_that_explains_everything_leaves_the_others_undefined():
    inputs = latin_hypercube(50, 2, seed=0)
    found = partial_rank_correlations(inputs, -np.exp(inputs[:, 1]))
    assert np.isnan(found.prcc[0])
    assert (found.prcc[1], found.p[1]) == pytest.approx((-1, 0))


def test_the_hypercube_is_latin_and_seeded():
    cube = latin_hypercube(200, 3, seed=4)
    assert (np.sort(np.floor(200 * cube), axis=0) == np.arange(200)[:, None]).all()
    assert np.abs(np.corrcoef(cube.T) - np.eye(3)).max() < 0.25
    assert (cube == latin_hypercube(200, 3, seed=4)).all()
    assert (cube != latin_hypercube(200, 3, seed=5)).all()
