"""The built-in models against their papers' closed forms and independently computed values."""

import numpy as np
import pytest

import controlplan
from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.sensitivity import parameter_values, reproduction_with


@pytest.fixture
def paper(repository):
    return lambda name, changes=None: controlplan.load(
        repository / f"scenarios/{name}.yaml", changes
    )


def rezapour(v):
    spared, death = 1 - v["prevention"], v["k_2"] + v["insecticide"]
    direct = (1 - v["safe_sex"]) * v["beta_1"] * death * v["Lambda_h"]
    relayed = 4 * (v["k_1"] * spared) ** 2 * v["beta_2"] * v["mu"] * v["Lambda_h"] * v["Lambda_m"]
    return (direct + np.sqrt(direct**2 + relayed)) / (2 * death * v["k_1"] ** 2)


def khan(v):
    product = (
        v["Lambda_h"] * v["Lambda_m"] * v["beta_1"] * v["beta_2"] * v["gamma_1"] * v["gamma_2"]
    )
    return (1 - v["prevention"]) * np.sqrt(product) / v["d_1"] / (v["d_2"] + v["insecticide"])


def abboubakar(v):
    bites, leaving = (1 - v["prevention"]) * v["a"], v["gamma"] + v["mu_h"]
    mosquitoes = v["M"] * v["mu_v"] / (v["mu_v"] + v["insecticide"])
    one = (1 - v["safe_sex"]) * v["beta"] / leaving
    two = bites * v["b"] / ((1 - v["theta"]) * v["mu_v"] + v["insecticide"])
    three = bites * v["c"] * mosquitoes / (v["H"] * leaving)
    return (np.sqrt(4 * two * three + one**2) + one) / 2


def table1(plain):
    v = {name: value**0.5 for name, value in plain.items()}
    mu, death = v["mu_h"], v["mu_v"] + v["insecticide"]
    unseen, ill = v["kappa_h"] + mu, v["gamma_h"] + mu
    top = v["beta_v"] * v["beta_h"] * v["Lambda_v"] * v["Lambda_h"] * v["alpha_v"] * v["alpha_h"]
    top *= v["omega_h"] * unseen + v["tau_h"] * (1 - v["omega_h"]) * ill
    bottom = (v["alpha_h"] + mu) * (mu + v["education"]) * unseen * ill * (death + v["alpha_v"])
    return (1 - v["prevention"]) * v["delta_v"] / death * np.sqrt(top / bottom)


@pytest.mark.parametrize("closed_form", [rezapour, khan, abboubakar, table1])
def test_r0_is_the_closed_form_over_random_values(closed_form, paper):
    scenario, generator = paper(closed_form.__name__), np.random.default_rng(1)
    values = {n: v * generator.uniform(0.1, 2, 300) for n, v in parameter_values(scenario).items()}
    values |= {c.name: generator.uniform(0, c.maximum, 300) for c in scenario.controls}
    found = reproduction_with(scenario, values).per_generation
    assert found == pytest.approx(closed_form(values), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "changes", "number"),
    [
        ("rezapour", {}, 2.018217),
        ("khan", {}, 0.371154),
        ("abboubakar", {}, 1.634967),
        ("abboubakar", {"parameters.a": 0.225}, 0.922974),
    ],
)
def test_r0_at_the_papers_values(name, changes, number, paper):
    assert controlplan.simulate(paper(name, changes)).data["R0"] == pytest.approx(number, abs=5e-7)


@pytest.mark.parametrize(
    ("name", "order", "end"),
    [
        ("rezapour", 1, {"S_h": 45.878, "I_h": 395.450, "S_m": 190.105, "I_m": 415.867}),
        ("rezapour", 0.9, {"S_h": 63.633, "I_h": 530.866, "S_m": 292.032, "I_m": 423.154}),
        ("abboubakar", 0.8, {"I_h": 39.4822, "R_h": 60139.998, "I_v": 87.1405}),
    ],
)
def test_the_state_at_the_end(name, order, end, paper):
    trajectory = controlplan.simulate(paper(name, {"memory.order": order})).data["trajectory"]
    assert {key: trajectory[key][-1] for key in end} == pytest.approx(end, rel=2e-5)


@pytest.mark.parametrize(
    ("name", "state"),
    [
        ("rezapour", {"S_h": 129.3715, "I_h": 170.6285, "S_m": 135.7168, "I_m": 78.5689}),
        ("abboubakar", {"I_h": 16.8852, "R_h": 59098.32, "I_v": 36.5876}),
    ],
)
def test_the_endemic_state(name, state, paper):
    free, endemic = equilibria(paper(name))
    assert (free.stable, endemic.stable) == (False, True)
    assert {key: endemic.state[key] for key in state} == pytest.approx(state, rel=3e-6)


@pytest.mark.parametrize("name", ["rezapour", "khan", "abboubakar"])
def test_each_can_be_planned_with_controls_marked_as_ours(name, paper):
    scenario = paper(name)
    assert scenario.costs.illustrative
    assert all("our addition" in scenario.model.descriptions[c] for c in scenario.model.controls)
    result = controlplan.optimize(scenario).data
    objectives = {row["name"]: row["objective"] for row in result["comparison"]}
    assert objectives["optimal"] < objectives["best constant"] < objectives["no action"]
