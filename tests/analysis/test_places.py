import numpy as np
import pytest

import controlplan
from controlplan.analysis.next_generation import next_generation
from controlplan.analysis.reproduction_number import basic_reproduction
from controlplan.analysis.sensitivity import elasticities
from controlplan.analysis.thresholds import thresholds
from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Batch, column


def crossings(scenario, insecticide=0.0):
    """Mosquitoes infected in each place by a resident of each, and residents by a mosquito."""
    names = [place.name for place in scenario.places]
    people, per_person = (
        np.array([scenario.parameters[f"{key}[{name}]"].constant for name in names])
        for key in ("population", "mosquitoes_per_person")
    )
    shares = np.array([[scenario.travel.get((a, b), 0.0) for b in names] for a in names])
    shares += np.diag(1 - shares.sum(axis=1))
    mu, death = 1 / (75 * 365), 1 / 14 + insecticide
    infectious = (0.2 + 0.6 * 0.8) / 6 / (1 / 6 + mu) ** 2
    to_mosquitoes = 0.25 * (per_person / 14 / death)[:, None] * shares.T * infectious
    return to_mosquitoes, 0.2 * people[:, None] * shares / people * 0.1 / (0.1 + death) / death


def closed_form(scenario, insecticide=0.0):
    return np.abs(np.linalg.eigvals(np.matmul(*crossings(scenario, insecticide)))).max() ** 0.5


@pytest.fixture(scope="module", params=["three-towns", "thirty-two-places"])
def linked(request, cases):
    return controlplan.load(cases / f"{request.param}.yaml")


def test_r0_is_that_of_the_linked_system(linked):
    found, expected = basic_reproduction(linked), closed_form(linked)
    assert (found.per_generation, found.human_to_human) == pytest.approx(
        (expected, expected**2), 1e-10
    )
    assert len(linked.places) > 3 or expected == pytest.approx(2.3339829)


def test_arnoldi_s_method_agrees(cases, monkeypatch):
    monkeypatch.setattr("controlplan.analysis.spectral_radius._FEWEST_FOR_ARNOLDI", 2)
    scenario = controlplan.load(cases / "thirty-two-places.yaml")
    found, expected = (
        basic_reproduction(scenario, values={"delta_v": [0.5, 0]}),
        closed_form(scenario),
    )
    assert found.per_generation == pytest.approx([expected, 0], 1e-10)
    assert found.human_to_human == pytest.approx([expected**2, 0], 1e-10)


def test_a_threshold_is_one_level_in_all_places(linked):
    found = thresholds(linked)
    assert found["prevention"].level == pytest.approx(1 - 1 / closed_form(linked), 1e-7)
    assert closed_form(linked, found["insecticide"].level) == pytest.approx(1, 1e-8)


def test_no_bites_and_no_way_out(linked):
    assert basic_reproduction(linked, values={"delta_v": 0}).per_generation == pytest.approx(0)
    assert np.isnan(basic_reproduction(linked, values={"gamma_h": -1}).per_generation)


def test_elasticities_change_a_parameter_everywhere(linked):
    found = elasticities(linked)
    assert (found["mosquitoes_per_person"], found["delta_v"]) == pytest.approx((0.5, 1), abs=1e-7)


def test_r_e_of_a_place_counts_what_its_infected_cause_anywhere(linked):
    outbreak = Outbreak(linked, dict.fromkeys(linked.named_everywhere("seeded"), 0))
    system, graph = outbreak.system, next_generation(outbreak.system)
    numbers = column([graph.effective_number(place.name) for place in linked.places])
    found = Batch(system.arguments, numbers)(outbreak.start, outbreak.idle, [0], outbreak.inputs)
    to_mosquitoes, to_people = crossings(linked)
    assert found == pytest.approx(np.sqrt(to_mosquitoes.sum(axis=0) * to_people.sum(axis=0)))


def test_the_infected_may_move_between_many_places():
    # All places are alike, so moving changes nothing: R0 is 3.
    infection, names = "0.6 * S * I", [f"P{at}" for at in range(45)]
    equations = {"S": f"1 - S - {infection}", "I": f"{infection} - 0.2 * I + present(I) - I"}
    ring = [
        {"from": a, "to": b, "share": 0.3}
        for a, b in zip(names, np.roll(names, 1).tolist(), strict=True)
    ]
    scenario = {
        "model": {"equations": equations, "infected": ["I"], "new_infections": {"I": infection}},
        "time": {"horizon": 2, "period": 1},
        "places": {"table": [{"name": name} for name in names], "travel": ring},
    }
    result = controlplan.analyze(scenario, sweeps={})
    assert result.data["R0"] == pytest.approx(3)
    assert {"equilibria", "cheapest_mix"} < set(result.data["left_out"])
    assert "up to 64 compartments" in " ".join(result.summary().split())


def test_analyze_three_towns(cases):
    options = {"samples": 40, "sweeps": {"insecticide[Port]": [0.05], "insecticide": [0.05]}}
    scenario = controlplan.load(cases / "three-towns.yaml")
    data = controlplan.analyze(scenario, **options).data
    assert [row["stable"] for row in data["equilibria"]] == [False, True]
    assert data["sweeps"][0]["burden"] == pytest.approx(5_220_269, 1e-4)
    assert data["sweeps"][1]["R0"] == pytest.approx(closed_form(scenario, 0.05))
    levels = data["cheapest_mix"]["levels"]
    number = (1 - levels["prevention[City]"]) * closed_form(scenario, levels["insecticide[Port]"])
    assert number == pytest.approx(1)
