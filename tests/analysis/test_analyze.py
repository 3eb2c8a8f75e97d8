import math

import numpy as np
import pytest

import controlplan
from controlplan import InputError


def sir(**keys):
    """R0 = 4 (1 - u) (1 - v)."""
    flows = [
        {
            "from": "S",
            "to": "I",
            "rate": "(1-u) * (1-v) * beta * S * I / N",
            "infection": True,
            "count": "cases",
        },
        {"from": "I", "rate": "gamma * I"},
    ]
    return {
        "model": {
            "compartments": ["S", "I"],
            "flows": flows,
            "infected": ["I"],
            "disease_free": {"S": "N"},
        },
        "time": {"horizon": 10, "period": 5},
        "parameters": {"N": 1000, "beta": 0.8, "gamma": 0.2},
        "initial": {"S": "N", "I": 1},
        "controls": {"u": {"max": 0.9, "cost": "u^2"}, "v": {"max": 0.9, "cost": "v^2"}},
    } | keys


@pytest.fixture(scope="module")
def town(cases):
    return controlplan.analyze(cases / "town.yaml")


def test_r0_and_thresholds(town):
    assert town.data["R0"] == pytest.approx(2.2351308)
    expected = {"insecticide": 0.0646253, "education": 1.459657e-4, "prevention": None}
    assert town.thresholds == pytest.approx(expected)


def test_elasticities_carry_into_derived_parameters(town):
    incubation = (1 / 14) / (1 / 14 + 1 / 10) / 2
    # Births are mu_v * mosquitoes, and both betas are divided by the population.
    expected = {"delta_v": 1, "beta_h": 0.5, "mosquitoes": 0.5, "population": 0}
    expected |= {"alpha_v": incubation, "mu_v": -0.5 - incubation}
    assert {name: town.elasticities[name] for name in expected} == pytest.approx(expected, abs=1e-8)


def test_elasticities_are_of_plain_values_where_they_are_raised(cases):
    result = controlplan.analyze(cases / "table1.yaml", samples=30, sweeps={})
    assert (result.elasticities["delta_v"], result.elasticities["beta_h"]) == pytest.approx(
        (0.5, 0.25)
    )
    assert result.cheapest_mix["spend"] == 0


def test_a_mix_that_takes_decades_is_exposed(town):
    lasting, prompt = town.cheapest_mix, town.cheapest_mix_at_start
    assert lasting["spend"] < 364 * 4e8 * 1.459657e-4**2
    assert (lasting["R0"], prompt["R_e_at_start"]) == pytest.approx((1, 1))
    assert lasting["R_e_at_start"] > 2
    assert "works only in the long run" in " ".join(town.summary().split())


@pytest.mark.parametrize(
    ("u", "v", "levels"),
    [
        ({"max": 0.9, "cost": "u^4"}, {"max": 0.9, "cost": "v^4"}, [0.5, 0.5]),
        ({"max": 0.9, "cost": "sqrt(u)"}, {"max": 0.9, "cost": "1.1 * sqrt(v)"}, [0.75, 0]),
        ({"max": 0.6, "cost": "u"}, {"max": 0.6, "cost": "9 * v"}, [0.6, 0.375]),
        ({"max": 0.9, "cost": "u^4 * S"}, {"max": 0.9, "cost": "v^4 * S"}, [0.5, 0.5]),
        ({"max": math.inf, "cost": "u^4"}, {"min": 0.2, "max": 0.2}, [0.6875, 0.2]),
        ({"max": 0.4}, {"max": 0.4}, None),
    ],
)
def test_the_cheapest_mix(u, v, levels):
    mix = controlplan.analyze(sir(controls={"u": u, "v": v}), sweeps={}).cheapest_mix
    assert (mix and list(mix["levels"].values())) == (levels and pytest.approx(levels, abs=1e-4))
    assert mix is None or mix["R0"] <= 1


def test_the_prcc_varies_numbers_and_controls_unless_told_otherwise(town, cases):
    ranges = town.data["sampling"]["ranges"]
    assert "Lambda_v" not in ranges
    assert (ranges["mu_v"]["low"], ranges["mu_v"]["high"]) == pytest.approx((0.75 / 14, 1.25 / 14))
    assert (ranges["insecticide"]["low"], ranges["insecticide"]["high"]) == (0, 0.15)
    uncertain = {"uncertain": {"mosquitoes": [1e5, 9e5], "delta_v": [0.3, 1]}}
    data = controlplan.analyze(controlplan.load(cases / "town.yaml", uncertain), sweeps={}).data
    inputs = {name: np.array(values) for name, values in data["sampling"]["inputs"].items()}
    expected = 2.2351308 * inputs["delta_v"] / 0.5 * np.sqrt(inputs["mosquitoes"] / 3e5)
    assert data["sampling"]["output"] == pytest.approx(expected)
    assert [row["low"] > 0.9 for row in data["prcc"]] == [True, True]


def test_a_simulated_outcome_and_sweeps_are_the_same_on_workers():
    options = {"outcome": "cases", "samples": 40, "seed": 3, "sweeps": {"order": [1, 0.6]}}
    alone = controlplan.analyze(sir(), **options)
    assert alone == controlplan.analyze(sir(), workers=2, **options)
    signs = dict(zip(alone.prcc.name, np.sign(alone.prcc.prcc), strict=True))
    assert (signs["u"], signs["v"], signs["beta"]) == (-1, -1, 1)


def test_samples_without_an_r0_are_counted_and_a_constant_has_no_prcc():
    result = controlplan.analyze(sir(uncertain={"N": [500, 2000]}), sweeps={})
    assert result.data["prcc"][0]["prcc"] is None
    assert "same in every sample" in result.summary()
    flows = [*sir()["model"]["flows"], {"to": "I", "rate": "k * I"}]
    scenario = controlplan.load(
        sir(), {"model.flows": flows, "parameters.k": 0, "uncertain.k": [0, 0.4]}
    )
    result = controlplan.analyze(scenario, samples=100, sweeps={})
    assert result.data["sampling"]["used"] == 50
    assert "50 of the 100 samples have no R0" in result.warnings[0]


def test_contours_and_sweeps_of_any_value():
    sweeps = {"u": [0.5], "beta": [0.4], "I": [7], "memory.order": [0.7], "time.horizon": [20]}
    data = controlplan.analyze(sir(), contours=[{"beta": (0.1, 1), "u": None}], sweeps=sweeps).data
    (plane,) = data["contours"]
    assert (plane["x"][0], plane["y"][-1]) == (0.1, 0.9)
    assert plane["R0"] == pytest.approx(np.outer(1 - np.array(plane["y"]), plane["x"]) / 0.2)
    held, halved, seeded, slow, long = data["sweeps"]
    assert (held["R0"], held["spend"]) == pytest.approx((2, 2.5))
    assert held["trajectory"]["I"] == pytest.approx(halved["trajectory"]["I"])
    assert (seeded["trajectory"]["I"][0], long["trajectory"]["time"][-1]) == (7, 20)
    simulated = controlplan.simulate(sir(memory={"order": 0.7}))
    assert slow["counts"] == pytest.approx(simulated.counts, rel=1e-4)


def test_a_run_that_fails_is_reported_and_spoils_no_other():
    scenario = sir(memory={"order": 0.5, "derivative": "caputo-fabrizio"})
    result = controlplan.analyze(scenario, sweeps={"beta": [0.3, 9]})
    good, bad = result.data["sweeps"]
    assert (good["error"], bad["trajectory"]) == (None, None)
    assert "beta = 9 has no numbers" in result.summary()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"model.infected": None, "model.flows.0.infection": False},
            "under the model's `infected`",
        ),
        ({"model.flows.0.infection": False}, "`infection: true`"),
        ({"model.disease_free": None}, "under the model's `disease_free`"),
        ({"parameters.gamma": 0}, "Give each one a way out"),
    ],
)
def test_a_model_without_r0_is_told_what_to_add_and_can_still_be_swept(changes, words):
    scenario = controlplan.load(sir(), changes)
    with pytest.raises(InputError, match=words):
        controlplan.analyze(scenario)
    result = controlplan.analyze(scenario, sweeps={"order": [0.8]})
    assert result.R0 is None
    assert words in result.warnings[0]
    assert "Outcomes by order" in result.summary()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"outcome": "case"}, "Did you mean 'cases'"),
        ({"samples": 5}, "from 9 to"),
        ({"seed": -1}, "--seed"),
        ({"contours": [("beta", "gama")]}, "Did you mean 'gamma'"),
        ({"contours": [("beta", "beta")]}, "two different names"),
        ({"contours": ("beta", "gamma")}, "two different names"),
        ({"contours": [{"beta": (2, 1), "u": None}]}, "from low to high"),
        ({"sweeps": {"bta": [1]}}, "Did you mean 'beta'"),
        ({"sweeps": {"order": [0.5, 1.5]}}, "--sweep order"),
        ({"sweeps": {"beta": []}}, "finite numbers"),
        ({"sweeps": {"u": [-1]}}, "0 or more"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        controlplan.analyze(sir(), **options)
