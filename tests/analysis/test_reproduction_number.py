import math

import numpy as np
import pytest

import controlplan
from controlplan.analysis.next_generation import next_generation
from controlplan.analysis.reproduction_number import basic_reproduction, why_no_reproduction_number
from controlplan.analysis.thresholds import thresholds
from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Batch

TIME = {"horizon": 10, "period": 1}


def sir(**model):
    flows = [
        {"from": "S", "to": "I", "rate": "0.6 * S * I / (S + I + R)", "infection": True},
        {"from": "I", "to": "R", "rate": "0.2 * I"},
    ]
    model = {"compartments": ["S", "I", "R"], "infected": ["I"], "flows": flows, **model}
    return controlplan.load({"model": model, "time": TIME, "initial": {"S": 600, "I": 400}})


def test_r0_is_the_closed_form_under_any_constant_levels(cases):
    rng = np.random.default_rng(1)
    scenario = controlplan.load(cases / "town.yaml")
    names = ("mu_h", "mu_v", "alpha_h", "alpha_v", "kappa_h", "gamma_h", "tau_h", "omega_h")
    values = dict(zip(names, rng.uniform(0.01, 0.9, (len(names), 200)), strict=True))
    mu_h, mu_v, alpha_h, alpha_v, kappa, gamma, tau, omega = values.values()
    named = {each.name: rng.uniform(0, each.maximum, 200) for each in scenario.controls}
    death, bites = mu_v + named["insecticide"], 0.5 * (1 - named["prevention"])
    people, mosquitoes = 1e5 * mu_h / (mu_h + named["education"]), 3e5 * mu_v / death
    infectious = omega / (gamma + mu_h) + tau * (1 - omega) / (kappa + mu_h)
    to_mosquitoes = bites * 5e-6 * mosquitoes * infectious * alpha_h / (alpha_h + mu_h)
    to_people = bites * 4e-6 * people * alpha_v / (alpha_v + death) / death

    found = basic_reproduction(scenario, np.column_stack(list(named.values())), values)
    assert found.human_to_human == pytest.approx(to_mosquitoes * to_people, rel=1e-10)
    assert found.per_generation == pytest.approx(np.sqrt(to_mosquitoes * to_people), rel=1e-10)


def test_a_threshold_past_its_bound_is_still_found(cases):
    found = thresholds(controlplan.load(cases / "town.yaml"))["prevention"]
    assert found.level == pytest.approx(1 - 1 / 2.2351308, rel=1e-7)
    assert not found.within_bounds


def test_a_narrow_window_of_control_is_not_missed(cases):
    scenario = controlplan.load(cases / "town.yaml", {"parameters.delta_v": 50})
    assert thresholds(scenario)["prevention"].level == pytest.approx(1 - 1 / 223.51308, rel=1e-7)


def test_thresholds_of_raised_controls_are_plain_levels(cases):
    raised = {"order": 0.5, "raise_to_order": ["insecticide"]}
    found = thresholds(controlplan.load(cases / "town.yaml", {"memory": raised}))
    assert found["insecticide"].level == pytest.approx(0.0646253**2, rel=1e-5)


def test_r_e_counts_the_infected_in_the_total():
    result = controlplan.simulate(sir(disease_free={"S": 1000}))
    assert pytest.approx(3) == result.R0
    assert result.data["periods"]["R_e"][0] == pytest.approx(3 * 0.6)


def test_a_closed_population_is_told_what_to_add():
    assert "disease_free" in str(why_no_reproduction_number(sir()))
    result = controlplan.simulate(sir())
    assert result.R0 is None
    assert any("disease_free" in warning for warning in result.warnings)


def test_logistic_hosts_settle_at_their_capacity_not_at_extinction():
    equations = {"S": "0.1 * S * (1 - S / 5000) - 1e-4 * S * I", "I": "1e-4 * S * I - 0.2 * I"}
    model = {"equations": equations, "infected": ["I"], "new_infections": {"I": "1e-4 * S * I"}}
    scenario = controlplan.load({"model": model, "time": TIME, "initial": {"S": 3, "I": 1}})
    assert basic_reproduction(scenario).per_generation == pytest.approx(2.5)


def test_the_graph_of_r_e_handles_a_cycle_of_three():
    new = {"A": "2 * C", "B": "3 * A", "C": "5 * B"}
    equations = {name: f"{term} - {name}" for name, term in new.items()}
    model = {"equations": equations, "infected": list(new), "new_infections": new}
    outbreak = Outbreak(controlplan.load({"model": model, "time": TIME}))
    graph = Batch(outbreak.system.arguments, next_generation(outbreak.system).spectral_radius)
    assert graph(outbreak.start, [], [0], outbreak.inputs)[0] == pytest.approx(math.cbrt(30))
