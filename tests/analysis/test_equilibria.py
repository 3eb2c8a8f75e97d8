import math

import numpy as np
import pytest

import controlplan
from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.feasible_region import feasible_region
from controlplan.analysis.sensitivity import parameter_values, reproduction_with
from controlplan.analysis.stability import is_stable, is_stable_with_orders
from controlplan.scenario.scenario import Memory


def model_of(equations, infection, initial, **keys):
    model = {"equations": equations, "infected": ["I"], "new_infections": {"I": infection}, **keys}
    return controlplan.load(
        {"model": model, "time": {"horizon": 365, "period": 73}, "initial": initial}
    )


def bounds(scenario):
    return {" ".join(each.compartments): each.bound for each in feasible_region(scenario)}


@pytest.mark.parametrize("name", ["town", "rezapour", "abboubakar"])
def test_there_is_one_endemic_state_just_where_r0_is_above_one(name, repository):
    scenario = controlplan.load(repository / f"scenarios/{name}.yaml")
    plain = {
        n: v for n, v in parameter_values(scenario).items() if not scenario.parameters[n].names
    }
    generator = np.random.default_rng(0)
    for _ in range(8):
        values = {n: v * 10 ** generator.uniform(-0.6, 0.3) for n, v in plain.items()}
        spreads = reproduction_with(scenario, values).per_generation > 1
        assert [each.stable for each in equilibria(scenario, values)] == [[True], [False, True]][
            int(spreads)
        ]


@pytest.mark.parametrize("population", [1e-3, 1e3, 5e9])
@pytest.mark.parametrize("number", [1.0001, 3, 2000])
def test_sir_with_births_at_any_size(population, number):
    mu, gamma = 4e-5, 0.2
    infection = f"{number * (gamma + mu) / population} * S * I"
    equations = {
        "S": f"{mu * population} - {infection} - {mu} * S",
        "I": f"{infection} - {gamma + mu} * I",
        "R": f"{gamma} * I - {mu} * R",
    }
    scenario = model_of(equations, infection, {"S": population})
    _, endemic = equilibria(scenario)
    infected = population * (1 - 1 / number) * mu / (gamma + mu)
    expected = {"S": population / number, "I": infected, "R": gamma / mu * infected}
    assert endemic.state == pytest.approx(expected, rel=1e-7)
    assert bounds(scenario) == pytest.approx({"I R S": population})


def test_a_closed_population_keeps_its_total():
    infection = "0.5 * S * I / (S + I + R)"
    equations = {
        "S": f"0.1 * R - {infection}",
        "I": f"{infection} - 0.2 * I",
        "R": "0.2 * I - 0.1 * R",
    }
    scenario = model_of(equations, infection, {"S": 990, "I": 10}, disease_free={"S": 1000})
    free, endemic = equilibria(scenario)
    assert (free.stable, endemic.stable) == (False, True)
    assert endemic.state == pytest.approx({"S": 400, "I": 200, "R": 400})
    assert bounds(scenario) == {"I R S": 1000}


@pytest.mark.parametrize(("beta", "stable"), [(1e-4, True), (2e-4, None), (4e-4, False)])
def test_an_epidemic_without_births_has_no_endemic_state(beta, stable):
    infection = f"{beta} * S * I"
    equations = {"S": f"-{infection}", "I": f"{infection} - 0.2 * I", "R": "0.2 * I"}
    scenario = model_of(equations, infection, {"S": 990, "I": 10}, disease_free={"S": 1000})
    assert [each.stable for each in equilibria(scenario)] == [stable]


def test_the_dead_never_come_to_rest_and_hide_nothing():
    equations = {"S": "10 - 0.01 * S * I - 0.1 * S", "I": "0.01 * S * I - 0.5 * I", "D": "0.4 * I"}
    scenario = model_of(equations, "0.01 * S * I", {"S": 100, "I": 1}, disease_free={"S": 100})
    _, endemic = equilibria(scenario)
    assert endemic.state == pytest.approx({"S": 50, "I": 10, "D": math.nan}, nan_ok=True)
    assert bounds(scenario) == pytest.approx({"I S": 101, "D": math.inf})


def test_both_branches_of_a_backward_bifurcation_are_found_and_warned_of():
    # R0 is 1/2, and (1 + 10 I)(1 - I) = 2 at I = (9 ± √41) / 20.
    infection = "(1 + 10 * I) * I * S"
    equations = {"S": f"2 - 2 * S - {infection}", "I": f"{infection} - 2 * I"}
    result = controlplan.analyze(model_of(equations, infection, {"S": 0.5, "I": 0.5}), sweeps={})
    assert result.equilibria.stable.tolist() == [True, True, False]
    infected = [state["I"] for state in result.equilibria.state]
    assert infected == pytest.approx([0, (9 + 41**0.5) / 20, (9 - 41**0.5) / 20])
    assert any("stable endemic state" in warning for warning in result.warnings)


def test_memory_stabilises_a_spiral():
    spiral = np.array([1 + 1j, 1 - 1j, -3])
    found = [is_stable(spiral, Memory(order)) for order in (0.49, 0.5, 0.51, 1)]
    assert found == [True, None, False, False]


@pytest.mark.parametrize(("second", "stable"), [(0.59, True), (0.6, None), (0.61, False)])
def test_two_orders_at_their_known_edge(second, stable):
    # s^0.2 (s^0.6 - p) + q has the root s = i for these p and q.
    root = np.exp(0.1j * math.pi)
    p = (root**4).imag / root.imag
    q = (p * root - root**4).real
    jacobian = np.array([[0, 1], [-q, p]])
    assert is_stable_with_orders(jacobian, np.array([0.2, second]), 1.0) is stable


def test_rational_orders_agree_with_matignon_on_the_expanded_system():
    # With orders k / 4, a chain of k states of order 1/4 stands for each compartment.
    generator, seen = np.random.default_rng(0), set()
    for _ in range(30):
        jacobian, lengths = generator.normal(size=(3, 3)) - np.eye(3), generator.integers(1, 5, 3)
        ends = np.cumsum(lengths)
        expanded = np.eye(ends[-1], k=1)
        expanded[ends - 1] = 0
        expanded[np.ix_(ends - 1, ends - lengths)] = 30 * jacobian
        expected = is_stable(np.linalg.eigvals(expanded), Memory(0.25))
        assert is_stable_with_orders(jacobian, lengths / 4, 30) is expected
        # Twins have every root twice.
        assert (
            is_stable_with_orders(np.kron(np.eye(2), jacobian), np.tile(lengths / 4, 2), 30)
            is expected
        )
        seen.add(expected)
    assert seen == {True, False}


@pytest.mark.parametrize(("bites", "stable"), [(0.5, [False, True]), (0.2, [True])])
def test_mosquitoes_without_memory(cases, bites, stable):
    changes = {"memory.orders": {"S_v": 1, "E_v": 1, "I_v": 1}, "parameters.delta_v": bites}
    found = equilibria(controlplan.load(cases / "town.yaml", changes))
    assert [each.stable for each in found] == stable


def test_stability_under_the_other_derivatives():
    # At order 1/2, λ / (1 - λ/2) is -1.46 + 1.08i for 0.1 + 3i: it fades under both.
    for derivative in ("atangana-baleanu", "caputo-fabrizio"):
        memory = Memory(0.5, derivative=derivative)
        found = [is_stable(np.array([rate]), memory) for rate in (0.1 + 3j, -5, 1, 3)]
        assert found == [True, True, False, None]


def test_the_feasible_region_of_the_papers(repository):
    def region(name):
        found = feasible_region(controlplan.load(repository / f"scenarios/{name}.yaml"))
        return [size for each in found for size in (each.capacity, each.bound)]

    assert region("rezapour") == pytest.approx([1.2 / 0.004, 1000, 0.3 / 0.0014, 900])
    assert region("abboubakar") == pytest.approx([1e5, 1e5, 1.5e5, 1.5e5])
    people, mosquitoes = (287460 / 27.9113) ** 0.5, (400 / 27.9113) ** 0.5
    assert region("table1") == pytest.approx([people, 6115, mosquitoes, 112])


def test_a_compartment_of_the_dead_leaves_the_living_bounded():
    flows = [{"to": "L", "rate": 10}, {"from": "L", "to": "D", "rate": "0.1 * L"}]
    model = {"compartments": ["L", "D"], "flows": flows}
    scenario = controlplan.load({"model": model, "time": {"horizon": 10, "period": 5}})
    assert bounds(scenario) == pytest.approx({"L": 100, "D": math.inf})


def test_the_bound_allows_for_the_best_season(cases):
    season = {"parameters.Lambda_v": "mu_v * mosquitoes * (1 + 0.5 * sin(2 * pi * t / 364))"}
    assert bounds(controlplan.load(cases / "town.yaml", season))["S_v E_v I_v"] == pytest.approx(
        4.5e5
    )
