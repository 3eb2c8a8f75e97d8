import copy

import pytest

from controlplan import InputError, load
from controlplan.errors import Location
from controlplan.scenario.changes import parse_settings


def test_values_are_yaml():
    assert parse_settings(["a.b=1e-3", "c = no", "d=[I_h <= 5]", "e={f: 1}", "g=null"]) == {
        "a.b": 0.001,
        "c": "no",
        "d": ["I_h <= 5"],
        "e": {"f": 1},
        "g": None,
    }


def test_a_derived_scenario_keeps_its_places_and_leaves_its_source_alone(town_scenario):
    before = copy.deepcopy(town_scenario.document)
    derived = load(town_scenario, {"memory.order": 1, "limits.budget": 5})
    assert (derived.memory.order, derived.memory.time_scale, derived.limits.budget) == (1, 30, 5)
    assert town_scenario.document == before
    assert derived.folder == town_scenario.folder
    assert derived.error("parameters.mu_v", "").place.line == 12
    assert derived.error("memory.order", "").place == Location(key="memory.order")


def test_settings_apply_in_order(town_scenario):
    settings = ["limits.budget=1", "limits={always: [I_h <= 5]}", "limits.budget=2"]
    limits = load(town_scenario, parse_settings([*settings, "limits.always.0=A_h <= 9"])).limits
    assert (limits.budget, [limit.text for limit in limits.always]) == (2, ["A_h <= 9"])


def test_null_removes_a_key(town_scenario):
    settings = ["memory.time_scale=null", "memory.raise_to_order=all", "time.start=null"]
    scenario = load(town_scenario, parse_settings([*settings, "limits.budget=null"]))
    assert (scenario.memory.time_scale, scenario.time.start) == (1, None)


def test_a_label_may_hold_dots(town_scenario):
    scenario = load(town_scenario, {"compare": {"at 0.1": {}}, "compare.at 0.1.insecticide": 0.1})
    assert scenario.compare == {"at 0.1": {"insecticide": 0.1}}


def test_a_builtin_model_can_be_changed_for_one_scenario(cases, town_scenario):
    changed = load(cases / "town.yaml", {"model.flows.0.rate": "2 * Lambda_h"})
    assert changed.model.flows[0].rate.text == "2 * Lambda_h"
    assert load(cases / "town.yaml") == town_scenario


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("memory.order", "--set: expected KEY=VALUE"),
        ("memory.order=", "--set: expected KEY=VALUE"),
        ("memory.order=2", "--set, memory.order: expected a number above 0"),
        ("memory.order=0,5", "--set, memory.order: in '0,5', a comma"),
        ("memory.order=[1", "--set, memory.order: this is not valid YAML"),
        ("memory.oder=1", "--set, memory.oder: unknown key. Did you mean 'order'?"),
        ("memory.oder=null", "--set, memory.oder: unknown key. Did you mean 'order'?"),
        ("limts.budget=1", "--set, limts: unknown key. Did you mean 'limits'?"),
        ("memory..order=1", "--set, memory..order: expected names joined by dots"),
        ("memory.order.x=1", "--set, memory.order.x: memory.order is a single value"),
        ("model.flows.99.rate=1", "--set, model.flows.99.rate: model.flows is a list of 18"),
        ("parameters.mu_v=-1", "--set, parameters.mu_v: mu_v is -1"),
        ("model=zika", "--set, model: 'zika' is neither"),
    ],
)
def test_a_mistake_is_reported_at_the_option(town_scenario, setting, message):
    with pytest.raises(InputError) as refusal:
        load(town_scenario, parse_settings([setting]))
    assert str(refusal.value).startswith(message)
