import datetime
import json
import math
import pickle
import random
from pathlib import Path

import numpy as np
import pytest

from controlplan import InputError, load
from controlplan.scenario.scenario import Campaign, Distribution, Memory, Time
from controlplan.scenario.values import evaluated
from controlplan.scenario.writing import to_yaml

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.yaml"))
DECAY = {"model": {"equations": {"y": "-y"}}, "time": {"horizon": 1, "period": 1}}
EVERY_KEY = {
    "format": 1,
    "notes": ["Made up: #1, 'in quotes'", "no", "1e3", "two\nlines"],
    "model.descriptions": {"bites": ":-", "cases": "a (b", "infections": "? c\td"},
    "time.start": datetime.date(2016, 1, 3),
    "time.follow_up": "4 * 7",
    "parameters.reporting": 0.1,
    "parameters.delta_v": "0.5 + 0.1 * cos(2 * pi * t / 365)",
    "controls.insecticide.max": math.inf,
    "controls.insecticide.campaign": {"levels": [0.1, 0.05], "min_run": 2, "start_cost": 9},
    "costs.per_count": {"cases": "96 * reporting", "infections": 19},
    "costs.final": "min(I_h, 5)",
    "costs.discount": 0.03,
    "costs.illustrative": True,
    "minimize": "peak(I_h + A_h)",
    "limits": {"budget": 4e5, "always": "I_h <= 500", "at_end": ["R_e <= 1", "900 >= cases"]},
    "uncertain": {"tau_h": [0.1, 0.9], "mu_v": {"distribution": "gamma", "mean": 1, "sd": 0.5}},
    "fit": {
        "data": "data/cases.csv",
        "observes": "reporting * cases",
        "estimate": {"reporting": [1e-4, 1], "order": [0.5, 1]},
    },
}


@pytest.fixture(scope="module", params=[*CASES, "every key"], ids=lambda case: Path(case).stem)
def scenario(request, town_scenario):
    return load(town_scenario, EVERY_KEY) if request.param == "every key" else load(request.param)


def test_the_town_is_read_as_written(town_scenario):
    town = town_scenario
    values = evaluated(town.parameters, {})
    assert (town.memory, town.time) == (Memory(0.8, 30), Time(364, 7))
    assert values["Lambda_v"] == pytest.approx(300_000 / 14)
    assert town.initial["S_h"].evaluate(values) == 99_900
    assert town.initial["R_h"].evaluate(values) == 0
    assert [(c.name, c.minimum, c.maximum) for c in town.controls] == [
        ("prevention", 0, 0.5),
        ("education", 0, 0.005),
        ("insecticide", 0, 0.15),
    ]
    assert town.compare["steady spraying"] == {"insecticide": 0.1}
    assert "population" not in town.model.parameters


def test_every_key_reaches_the_scenario(town_scenario, cases):
    scenario = load(town_scenario, EVERY_KEY)
    assert scenario.time == Time(364, 7, "day", datetime.date(2016, 1, 3), 28)
    assert scenario.controls[2].maximum == math.inf
    assert scenario.controls[2].campaign == Campaign((0.05, 0.1), 2, 1, None, 9)
    assert (scenario.costs.discount, scenario.costs.illustrative) == (0.03, True)
    assert (scenario.goal.kind, scenario.goal.peak_of.text) == ("peak", "I_h + A_h")
    assert (scenario.limits.budget, scenario.limits.always[0].text) == (4e5, "I_h <= 500")
    turned = scenario.limits.at_end[1]
    assert (turned.quantity.text, turned.bound.text, turned.at_most) == ("cases", "900", True)
    assert scenario.uncertain["tau_h"] == Distribution("uniform", {"low": 0.1, "high": 0.9})
    assert scenario.fit.data == cases / "data" / "cases.csv"
    assert scenario.fit.estimate == {"order": (0.5, 1), "reporting": (1e-4, 1)}
    assert scenario.fit.error == "negative-binomial"


def test_the_document_is_strict_json_and_loads_as_the_scenario(scenario):
    assert not scenario.warnings
    assert load(json.loads(json.dumps(scenario.document, allow_nan=False))) == scenario


def test_a_scenario_pickles(scenario):
    copy = pickle.loads(pickle.dumps(scenario))
    assert (copy, copy.locations, copy.document) == (
        scenario,
        scenario.locations,
        scenario.document,
    )


def test_a_written_scenario_loads_as_the_same(scenario, load_text):
    text = to_yaml(scenario.document, "Fitted\nname: not a key")
    assert text.startswith("# Fitted\n# name: not a key\n")
    assert load_text(text) == scenario


def test_only_an_unchanged_builtin_model_is_written_by_name(town_scenario, load_text):
    assert "\nmodel: zika-seair-sei\n" in to_yaml(town_scenario.document)
    changed = load(town_scenario, {"model.outcome": "infections"})
    assert load_text(to_yaml(changed.document)).model.outcome == "infections"


def shuffled(value, chance):
    if isinstance(value, list):
        return [shuffled(item, chance) for item in value]
    if isinstance(value, dict):
        return {key: shuffled(value[key], chance) for key in chance.sample(list(value), len(value))}
    return value


def test_the_order_of_keys_changes_nothing(scenario):
    def spelled(s):  # Unlike ==, repr sees the order of a mapping.
        return repr((s.model, s.parameters, s.initial, s.controls, s.costs, s.uncertain, s.fit))

    for seed in range(3):
        other = load(shuffled(scenario.document, random.Random(seed)))
        assert other == scenario
        assert spelled(other) == spelled(scenario)


def test_the_outcome_is_cases_or_else_the_first_count_as_written():
    first = load(DECAY, {"model.counts": {"z": "y", "a": "y"}})
    assert (first.model.outcome, list(first.model.counts)) == ("z", ["a", "z"])
    assert load(json.loads(json.dumps(first.document, sort_keys=True))).model.outcome == "z"
    assert load(DECAY, {"model.counts": {"z": "y", "cases": "y"}}).model.outcome == "cases"
    assert load(DECAY).model.outcome is None


def test_equations_are_in_alphabetical_order_unless_compartments_lists_them():
    both = load(DECAY, {"model.equations.x": "y", "initial": {"x": -1}})
    assert both.model.compartments == ("x", "y")
    assert load(both, {"model.compartments": ["y", "x"]}).model.compartments == ("y", "x")


def test_a_model_file_is_found_beside_the_scenario_and_owns_its_mistakes(tmp_path, load_text):
    model = tmp_path / "models" / "decay.yaml"
    model.parent.mkdir()
    model.write_text("equations:\n  y: -k * y\n", encoding="utf-8")
    text = "model: models\\decay.yaml\ntime: {horizon: 1, period: 1}\nparameters: {k: 1}\n"
    scenario = load_text(text)
    assert (scenario.name, scenario.model.name, scenario.folder) == ("s", "decay", tmp_path)
    with pytest.raises(InputError, match=r"decay\.yaml, line 2, model\.equations\.y: unknown"):
        load_text(text.replace("k: 1", "c: 1"))
    with pytest.raises(InputError, match="a model, not a scenario"):
        load(model)
    with pytest.raises(InputError, match="expected a model file"):
        load_text(text, {"model": "s.yaml"})
    model.unlink()
    assert load(scenario, {"parameters.k": 2}).model == scenario.model


def test_a_control_that_is_left_out_stays_in_the_model(town_scenario):
    scenario = load(town_scenario, {"controls.education": None, "compare": None})
    assert [control.name for control in scenario.controls] == ["prevention", "insecticide"]
    assert "education" in scenario.model.controls
    with pytest.raises(InputError, match="bounds and a cost"):
        load(scenario, {"compare.taught.education": 0.1})


def test_all_raises_the_models_own_parameters_and_controls(town_scenario, lockdown_scenario):
    town = load(town_scenario, {"memory": {"order": 0.5, "raise_to_order": "all"}})
    helpers = {"population", "mosquitoes"}
    assert town.memory.raised == {*town.parameters, *town.model.controls} - helpers
    sized = {"model.disease_free.S": "N", "parameters.N": 1, "memory.raise_to_order": "all"}
    assert load(lockdown_scenario, sized).memory.raised == {"lockdown"}


def test_a_dict_may_hold_pythons_and_numpys_values_and_is_not_kept():
    given = DECAY | {
        "parameters": {"a": np.float32(0.5), "b": np.int64(2)},
        "initial": {"y": "a * b"},
        "uncertain": {"a": np.array([0.0, 1.0]), "b": (1, 3)},
    }
    scenario = load(given, {"time.start": datetime.datetime(2016, 1, 3)})
    assert "start" not in given["time"]
    assert scenario.document["time"]["start"] == "2016-01-03"
    assert json.dumps(scenario.document["parameters"]) == '{"a": 0.5, "b": 2}'


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "path of a scenario file or a dict"),
        ("no-such-file.yaml", "no such file"),
        (".", "cannot be read"),
        ({}, "model: this key is missing"),
        (DECAY | {"parameters": {"a": math.nan}}, "parameters.a: .*NaN"),
        (DECAY | {"parameters": {"a": 10**400}}, "parameters.a: .*1e308"),
        (DECAY | {"parameters": {"a": len}}, "parameters.a: expected text, a number"),
    ],
)
def test_what_is_no_scenario_is_refused(source, words):
    with pytest.raises(InputError, match=words):
        load(source)


@pytest.mark.parametrize(
    "changes",
    [
        {"initial": {}},
        {"limits.budget": 0},
        {"controls.prevention.min": 0.5},
        {"initial.R_h": "1 - 0.9 - 0.1"},
        {"parameters.trend": -0.01, "parameters.delta_v": "0.5 * exp(trend * t)"},
        {"model.definitions.bites": "(1 - prevention) * delta_v * I_v / I_v", "initial": {}},
        {"limits.at_end": ["(infections + 2 * cases) / population + I_h <= 1", "-cases >= -5"]},
    ],
)
def test_unusual_but_sound_values_are_accepted(town_scenario, changes):
    assert load(town_scenario, changes) != town_scenario


@pytest.mark.parametrize(
    "changes",
    [
        {"uncertain": {"delta_v": [0, 1]}},
        {"fit": {"observes": "cases", "estimate": {"delta_v": [0, 1]}}},
        {"costs.per_count": {"cases": "delta_v"}},
    ],
)
def test_a_season_is_never_silently_flattened(town_scenario, changes):
    with pytest.raises(InputError, match="'delta_v' changes with t"):
        load(town_scenario, {"parameters.delta_v": "1 + sin(t)", **changes})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameters.delta_vv": 1}, "nothing uses 'delta_vv', so it has no effect. Did you mean"),
        ({"parameters.Ih": 1}, "Did you mean 'I_h'?"),
        ({"model.definitions.N": "S_h + R_h"}, "nothing uses 'N'"),
        ({"model.compartments.Q": "Isolated"}, "no flow enters or leaves 'Q'"),
        ({"model.controls.nets": "", "controls.nets.max": 1}, "none of the model's rates uses"),
        ({"compare.heavy.insecticide": 0.2}, "outside its bounds (0 to 0.15)"),
        ({"costs.discount": 3}, "write 0.03"),
        ({"parameters.gamma": 1, "costs.final": "gamma * gamma (1 + I_h)"}, "as the function"),
        ({"uncertain.tau_h": {"distribution": "normal", "mean": 1, "sd": 1}}, "negative"),
    ],
)
def test_a_likely_slip_gets_one_warning(town_scenario, changes, words):
    (warning,) = load(town_scenario, changes).warnings
    assert words in warning


def test_a_disease_free_state_that_ignores_a_control_gets_a_warning(town_scenario):
    people = "Lambda_h / (mu_h + education)"
    stated = load(town_scenario, {"model.disease_free": {"S_h": people, "S_v": "mosquitoes"}})
    (warning,) = stated.warnings
    assert "with insecticide at 0.15, S_v does not stay at 300000" in warning
    assert not load(stated, {"model.disease_free.S_v": "Lambda_v / (mu_v + insecticide)"}).warnings
