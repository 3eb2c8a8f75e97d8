"""`fit.draws` in a scenario, and fresh draws from it."""

import numpy as np
import pytest

import controlplan
from controlplan.errors import InputError
from controlplan.uncertainty.fit_draws import draws_from_fit

FIT = {"observes": "cases", "estimate": {"delta_v": [0.1, 1]}}


def with_draws(cases, draws):
    return controlplan.load(cases / "town.yaml", {"fit": FIT | {"draws": draws}})


def test_without_a_table_there_are_none(cases):
    for changes in ({}, {"fit": FIT}):
        scenario = controlplan.load(cases / "town.yaml", changes)
        assert draws_from_fit(scenario, 5, np.random.default_rng(0)) == {}


def test_draws_are_fresh_and_keep_the_tables_shape(cases):
    rng = np.random.default_rng(0)
    bites = rng.lognormal(np.log(0.5), 0.3, 200)
    table = {"delta_v": bites, "I_h": 5 / bites, "order": np.minimum(rng.normal(0.9, 0.1, 200), 1)}
    scenario = with_draws(cases, {name: column.tolist() for name, column in table.items()})
    drawn = draws_from_fit(scenario, 1000, rng)
    assert len(set(drawn["delta_v"])) == 1000
    assert drawn["delta_v"] * drawn["I_h"] == pytest.approx(5, rel=0.03)
    for name, column in table.items():
        assert column.min() <= drawn[name].min() < drawn[name].max() <= column.max()
        assert drawn[name].mean() == pytest.approx(column.mean(), rel=0.005)
        assert drawn[name].std() == pytest.approx(column.std(), rel=0.03)
    assert not set(draws_from_fit(scenario, 50, rng)["delta_v"]) & set(drawn["delta_v"])


@pytest.mark.parametrize(
    ("draws", "words"),
    [
        ({"delta_v": [0.4, 0.5], "mu_v": [0.1]}, "one value for each of the 2 draws"),
        ({"delta_v": []}, "at least one"),
        ({"delta": [0.4]}, "Did you mean 'delta_v'"),
        ({"order": [0.9, 1.2]}, "at most 1"),
    ],
)
def test_a_faulty_table_is_refused(cases, draws, words):
    with pytest.raises(InputError, match=words):
        with_draws(cases, draws)


def test_draws_that_no_longer_hold_the_scenarios_value_are_doubted(cases):
    assert not with_draws(cases, {"delta_v": [0.4, 0.6]}).warnings
    assert "Fit again" in with_draws(cases, {"delta_v": [0.2, 0.3]}).warnings[0]
