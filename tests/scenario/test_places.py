import json
import math

import numpy as np
import pytest

from controlplan import InputError, load
from controlplan.scenario.places import alone
from controlplan.scenario.values import evaluated, parameters_at

NAMES = ("Port", "City", "Farms")
SHARES = np.array([[0.9, 0.1, 0], [0.02, 0.98, 0], [0, 0.05, 0.95]])
SPRAYING = {"target": "population / 4", "unit_cost": 3, "cuts": {"delta_v": 0.5}}


@pytest.fixture(scope="module")
def towns(cases):
    return load(cases / "three-towns.yaml")


def each(values, name):
    return np.array([values[f"{name}[{place}]"] for place in NAMES])


def test_the_rates_are_those_of_the_matrix_form(towns):
    chance, model = np.random.default_rng(0), towns.model
    state = {name: chance.uniform(1, 900) for name in model.compartments}
    state |= {name: chance.uniform(0, 0.5) for name in model.controls}
    scope = evaluated(model.definitions, parameters_at(towns) | state)
    rates = {name: rate.evaluate(scope) for name, rate in model.new_infections.items()}
    bites, people = (1 - each(state, "prevention")) * 0.5, np.array([40_000, 200_000, 15_000])
    force = SHARES @ (bites * 0.4 / people * each(state, "I_v"))
    infectious = SHARES.T @ (each(state, "I_h") + 0.6 * each(state, "A_h"))
    assert each(rates, "E_h") == pytest.approx(each(state, "S_h") * force)
    assert each(rates, "E_v") == pytest.approx(
        bites * 0.5 / people * infectious * each(state, "S_v")
    )
    illness = 100 * each(state, "I_h") + 20 * each(state, "A_h")
    assert towns.costs.illness.evaluate(scope) == pytest.approx(illness.sum())
    assert [place.costs.illness.evaluate(scope) for place in towns.places] == pytest.approx(illness)


def test_only_what_differs_has_a_copy_for_each_place(towns):
    assert towns.named_everywhere("mu_v") == ("mu_v",)
    assert towns.named_everywhere("beta_h") == ("beta_h[Port]", "beta_h[City]", "beta_h[Farms]")
    assert [control.name for control in towns.controls[:3]] == [
        "prevention[Port]",
        "insecticide[Port]",
        "prevention[City]",
    ]
    assert (towns.model.outcome, towns.places[1].population) == ("cases", 200_000)


def test_parameters_may_look_across_places(towns):
    changes = {"parameters.share": "population / total(population)"}
    values = parameters_at(load(towns, changes | {"parameters.by_day": "present(population)"}))
    assert each(values, "share") == pytest.approx(np.array([40, 200, 15]) / 255)
    assert each(values, "by_day") == pytest.approx([40_000, 200_750, 14_250])


def test_without_places_each_function_is_its_argument(town_scenario):
    across, plain = (
        load(town_scenario, {"costs.illness": text})
        for text in ("total(2 * visited(present(I_h)))", "2 * I_h")
    )
    assert across.costs.illness.tree == plain.costs.illness.tree
    assert not any("visited" in flow.rate.functions for flow in across.model.flows)


def test_a_limit_holds_in_each_place_unless_it_is_on_a_total(towns):
    limits = load(
        towns, {"limits.always": ["1e-2 * population >= I_h", "total(I_h) <= 500"]}
    ).limits
    assert [limit.text for limit in limits.always] == [
        *(f"I_h[{place}] <= 1e-2 * population[{place}]" for place in NAMES),
        "total(I_h) <= 500",
    ]


def test_a_bare_name_means_every_place_that_is_not_named(towns):
    scenario = load(
        towns,
        {
            "compare.own": {"insecticide": 0.1, "insecticide[City]": 0},
            "uncertain": {"mu_v": [0.05, 0.1], "tau_h[Port]": [0.1, 0.9]},
            "fit": {"observes": "cases", "estimate": {"seeded": [0, 0.1], "delta_v": [0.1, 1]}},
            "memory.orders": {"I_v": 1},
            "series": {
                "rain": {"time": [0], "values": [1]},
                "rain[Farms]": {"time": 0, "values": 3},
            },
            "parameters.Lambda_v": "mu_v * mosquitoes * rain",
        },
    )
    assert list(each(scenario.compare["own"], "insecticide")) == [0.1, 0, 0.1]
    assert list(scenario.uncertain) == ["mu_v", "tau_h[Port]"]
    assert set(scenario.fit.estimate) == {"delta_v", *scenario.named_everywhere("seeded")}
    assert scenario.fit.observes_at["City"].names == {"cases[City]"}
    assert list(each(dict(scenario.memory.orders), "I_v")) == [1, 1, 1]
    assert list(each(parameters_at(scenario), "rain")) == [1, 1, 3]
    farms = alone(scenario, "Farms")
    assert (farms.series["rain"].values, list(farms.uncertain)) == ((3,), ["mu_v"])


def test_a_programme_acts_on_its_own_place_alone(towns):
    scenario = load(towns, {"programmes.nets": SPRAYING})
    nets = {control.name: control for control in scenario.controls}["nets[City]"]
    assert (list(nets.programme.cuts), nets.maximum) == (
        ["delta_v[City]"],
        pytest.approx(50_000 / 14),
    )
    assert scenario.model.definitions["bites[City]"].names == {"prevention[City]", "delta_v[City]"}
    assert scenario.parameters["delta_v[City]"].names == {"delta_v"}


def test_one_place_alone_is_an_ordinary_scenario(towns):
    changes = {"initial.R_h[Port]": 7, "places.table.0": towns.document["places"]["table"][0]}
    changes["places.table.0"] = changes["places.table.0"] | {"controls.prevention.max": 0.2}
    port = alone(load(towns, changes), "Port")
    assert (port.places, port.warnings, port.controls[0].maximum) == ((), (), 0.2)
    assert (parameters_at(port)["mosquitoes"], port.initial["R_h"].constant) == (160_000, 7)


def test_a_name_with_a_dot_can_be_changed(towns):
    renamed = {"places.travel": None, "places.table.0.name": "St. John's"}
    scenario = load(towns, renamed | {"parameters.seeded[St. John's]": 0.01})
    assert scenario.document["places"]["table"][0]["seeded"] == 0.01
    assert parameters_at(scenario)["seeded[St. John's]"] == 0.01


def test_gravity_shares_time_by_population_over_distance_squared(towns):
    changes = {"places.travel": None, "places.gravity.away": 0.06}
    for n, longitude in enumerate((0, 2, 1)):
        changes |= {f"places.table.{n}.latitude": 0, f"places.table.{n}.longitude": longitude}
    travel = load(towns, changes).travel
    pulls = {"City": 200_000 / 4, "Farms": 15_000}
    for place, pull in pulls.items():
        assert travel["Port", place] == pytest.approx(0.06 * pull / 65_000)
    nearest = load(towns, changes | {"places.gravity.destinations": 1}).travel
    assert nearest == {("Port", "City"): 0.06, ("City", "Farms"): 0.06, ("Farms", "City"): 0.06}


def test_files_give_the_same_scenario_which_then_opens_without_them(towns, tmp_path):
    table, travel = tmp_path / "places.csv", tmp_path / "travel.csv"
    table.write_text(
        "Municipio;Población;mosquitoes_per_person;seeded\n"
        "Port;40.000;4;0,002\nCity;200.000;1,5;0\nFarms;15.000;3;0\n",
        encoding="utf-8",
    )
    travel.write_text(
        "From,To,Share\nport,City,0.1\nCity,Port,0.02\nFárms,City,0.05\nCity,City,0.98\n", "utf-8"
    )
    read = load(towns, {"places": {"table": table, "travel": travel}})
    assert (parameters_at(read), read.model, read.travel) == (
        parameters_at(towns),
        towns.model,
        towns.travel,
    )
    travel.write_text("from,to,share\nPort,City,0.6\nPort,Farms,0.6\n")
    with pytest.raises(InputError, match=r"travel.csv, line 3.*add up to 1.2"):
        load(towns, {"places.travel": travel})
    table.unlink()
    travel.unlink()
    assert load(json.loads(json.dumps(read.document))) == read


def test_too_many_places_are_refused_before_their_cells_are_read(towns, tmp_path):
    (table := tmp_path / "places.csv").write_text("name,population\n" + "same,-1\n" * 501)
    with pytest.raises(InputError, match="501 places, and the limit for this model is 500"):
        load(towns, {"places.table": table})


def many(count):
    row = {"population": 1e4, "mosquitoes_per_person": 2, "seeded": 0}
    pairs = ((n, (n + step) % count) for n in range(count) for step in (1, 2, 7))
    return {
        "table": [row | {"name": f"P{n}"} for n in range(count)],
        "travel": [{"from": f"P{a}", "to": f"P{b}", "share": 0.01} for a, b in pairs],
    }


def test_hundreds_of_places_load_with_shallow_sums(towns):
    def depth(node):
        return 1 + max(map(depth, getattr(node, "operands", ())), default=0)

    scenario = load(towns, {"places": many(320)})
    assert len(scenario.model.compartments) == 320 * 8
    assert depth(scenario.costs.illness.tree) < 20 + math.log2(320)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"places.travel.0.to": "Cty"}, r"travel.0.to: there is no place 'Cty'.*mean 'City'"),
        ({"places.travel.2.from": "Port"}, r"from 'Port' to 'City' is also at .*line 12"),
        ({"places.travel.0.share": 10}, "a share from 0 to 1"),
        ({"places.travel.0.to": "Port"}, "spent at home, which for 'Port' is 1"),
        ({"places.table.2.name": "port"}, r"'port' is also at .*line 8"),
        ({"places.table.1.name": None}, "line 9.*has no name"),
        ({"places.table.1.seded": 0}, "Did you mean 'seeded'"),
        ({"places.table.1.seeded": None}, "line 9.*'City' has no value for seeded"),
        ({"places.table.1.seeded": 2}, r"line 30, initial.S_h\[City\].*0 or more"),
        ({"places.table.1.population": 0}, r"beta_h\[City\].*divides by zero"),
        ({"places.table.1.mosquitoes_per_person": -1}, r"mosquitoes_per_person\[City\]"),
        ({"places.table.1.latitude": 95}, "from -90 to 90"),
        ({"places.table.1.latitude": 5}, "both a latitude and a longitude"),
        ({"places.table": []}, "at least one place"),
        ({"places.table": "absent.csv"}, "there is no file"),
        ({"places": many(501)}, "501 places.*limit for this model is 500"),
        ({"places.gravity.away": 0.1}, "Keep one"),
        ({"places.travel": None, "places.gravity.away": 0.1}, "needs a latitude.*'Port'"),
        (
            {
                "model.flows.1.rate": "bites * beta_h * S_h * I_v",
                "model.flows.13.rate": "beta_v * tau_h",
            },
            "line 11.*cannot use travel",
        ),
        ({"parameters.seeded": 0.1}, r"change nothing.*parameters.seeded\[Port\]"),
        ({"parameters.seeded[Prt]": 0.1}, "Did you mean 'Port'"),
        ({"uncertain.seeded[Prt]": [0, 1]}, "Did you mean 'Port'"),
        ({"series.rain[Port]": {"time": 0, "values": 1}}, "'City' has no series 'rain'"),
        ({"parameters.tau_h[City]": "0.6 + t", "uncertain.tau_h": [0, 1]}, "changes with t"),
        ({"resources.workers": "population / 1000"}, r"write total\(population / 1000\)"),
        ({"controls.prevention.max": 2}, r"controls.prevention\[.*Lower the maximum"),
    ],
)
def test_mistakes(towns, changes, words):
    with pytest.raises(InputError, match=words):
        load(towns, changes)


def test_a_total_among_the_costs_is_pointed_out(towns):
    (warning,) = load(towns, {"costs.illness": "100 * total(I_h)"}).warnings
    assert "once for every place" in warning
