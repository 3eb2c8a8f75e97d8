"""The quick part of the benchmark's corpus of random scenarios."""

import pytest

from benchmarks.judging import verdict


@pytest.mark.parametrize("seed", range(16))
def test_a_random_scenario_is_answered_and_the_answer_survives(seed):
    found = verdict({"seed": seed, "starts": 2})
    if found["status"] == "infeasible":
        assert not found["refuted"]
        return
    assert found["status"] == "optimal", found["message"]
    assert found["mesh_error"] <= 1e-3
    assert found["constant_gain"] <= 1e-6
    assert found["start_gain"] <= 1e-3
