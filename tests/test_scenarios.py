"""The scenarios that we ship say what their comments say."""

from dataclasses import replace

import pytest

import controlplan
from controlplan.commands.init import EXAMPLES, examples


def problem(scenario):
    """All that decides the numbers."""
    document = {key: value for key, value in scenario.document.items() if key != "notes"}
    costs = {key: value for key, value in document["costs"].items() if key != "illustrative"}
    return document | {
        "costs": costs,
        "name": None,
        "compare": None,
        "uncertain": None,
        "fit": None,
    }


@pytest.mark.parametrize("name", examples())
def test_every_example_loads_cleanly_from_a_new_folder(name, tmp_path):
    scenario = controlplan.load(controlplan.init(name, to=tmp_path / "mine.yaml"))
    assert scenario.name == examples()[name]
    assert not scenario.warnings


@pytest.mark.parametrize("name", ["girardot", "town", "table1"])
def test_examples_are_the_cases_with_known_answers(name, cases):
    shipped = controlplan.load(EXAMPLES / f"{name}.yaml")
    assert problem(shipped) == problem(controlplan.load(cases / f"{name}.yaml"))
    assert shipped.costs.illustrative
    assert shipped.notes


@pytest.mark.parametrize("name", ["town-programmes", "three-towns"])
def test_examples_differ_from_their_cases_only_in_words_and_coordinates(name, cases):
    shipped, case = (controlplan.load(folder / f"{name}.yaml") for folder in (EXAMPLES, cases))
    for part in ("model", "memory", "time", "parameters", "initial", "resources", "goal", "limits"):
        assert getattr(shipped, part) == getattr(case, part)
    assert replace(shipped.costs, illustrative=False) == case.costs
    assert case.controls == tuple(
        replace(each, programme=each.programme and replace(each.programme, description=""))
        for each in shipped.controls
    )


def test_girardot_has_the_same_outbreak_with_programmes():
    plain, other = (controlplan.load(EXAMPLES / f"girardot{n}.yaml") for n in ("", "-programmes"))
    assert plain.parameters.items() <= other.parameters.items()
    for part in ("memory", "initial", "costs", "fit"):
        assert getattr(plain, part) == getattr(other, part)
    assert {len(draws) for draws in plain.fit.draws.values()} == {200}


def test_girardot_states_its_own_reproduction_number():
    result = controlplan.simulate(controlplan.load(EXAMPLES / "girardot.yaml"))
    assert f"R0 is {result.R0_human_to_human:.2f}, above the 4.61" in result.notes[0]


def test_both_limits_of_the_town_on_a_budget_bind(cases):
    scenario = controlplan.load(EXAMPLES / "town-budget.yaml")
    limits = {"minimize": "burden", "limits": scenario.document["limits"]}
    assert problem(scenario) == problem(controlplan.load(cases / "town.yaml", limits))
    checked = controlplan.optimize(scenario).data["check"]["limits"]
    assert {row["kind"] for row in checked if row["binding"] and row["kept"]} == {
        "budget",
        "always",
    }
