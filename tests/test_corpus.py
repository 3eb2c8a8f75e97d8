"""The quick part of the benchmark's corpus of random scenarios."""

import pytest

from benchmarks.judging import verdict

SEEDS = {"controls": range(4), "programmes": range(2), "places": [0]}


@pytest.mark.parametrize(("kind", "seed"), [(kind, s) for kind in SEEDS for s in SEEDS[kind]])
def test_a_random_scenario_is_answered_and_the_answer_survives(kind, seed):
    found = verdict({"kind": kind, "seed": seed, "starts": 1})
    if found["status"] == "infeasible":
        assert not found["refuted"]
        return
    assert found["status"] == "optimal", found["message"]
    assert found["mesh_error"] <= 1e-3
    assert found["constant_gain"] <= 1e-6
    assert found["start_gain"] <= 1e-3
