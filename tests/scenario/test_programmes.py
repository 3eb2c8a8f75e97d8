import math

import pytest

from controlplan import InputError, load, models
from controlplan.scenario import programme_library
from controlplan.scenario.programme_library import library
from controlplan.scenario.values import parameters_at

EVERY_ONE = {name.replace("-", "_"): {} for name in library()}


@pytest.fixture(scope="module")
def town(cases):
    return load(cases / "town-programmes.yaml")


def named(scenario, name):
    return next(control for control in scenario.controls if control.name == name)


def test_a_programme_is_a_column_after_the_controls(town):
    scenario = load(town, {"controls.prevention.max": 0.5})
    names = ["prevention", "larviciding", "spraying", "wolbachia"]
    assert [control.name for control in scenario.controls] == names
    assert named(scenario, "wolbachia").cost.evaluate({"wolbachia": 10}) == 130
    assert "spraying" not in scenario.model.controls


def test_the_maximum_is_the_least_of_capacity_resources_and_reach(town):
    assert [control.maximum for control in town.controls] == pytest.approx([1800, 1500, 1500])
    # A week is one half-life, so steady work reaches half of the cover that it would settle at.
    free = load(town, {"resources.workers": 1e6, "programmes.wolbachia.capacity": None})
    assert named(free, "spraying").maximum == pytest.approx(2 * 17_500 * math.log(2) / 7)
    assert named(load(free, {"time.horizon": 177}), "wolbachia").maximum == pytest.approx(
        95_000 / 2
    )


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("spraying.adds", {"insecticid": 1}, "not a parameter or control.*mean 'insecticide'"),
        ("larviciding.cuts", {"mosquitoes": 0.5}, "would change nothing"),
        ("larviciding.cuts.Lambda_v", 50, "from 0 to 1, not 50. Write 80% as 0.8"),
        ("larviciding.cuts.Lambda_v", "0.5 + t / 500", r"from 0 to 1.*\(with t = 25"),
        ("larviciding.cuts", None, "has no effect"),
        ("larviciding.covered", 0.9, r"covered \(0.9\) is above reachable \(0.8\)"),
        ("larviciding.reachable", 80, "Write 70% as 0.7"),
        ("spraying.uses", {"worker": 1}, "no resource 'worker'. Did you mean 'workers'"),
        ("wolbachia.lead_time", 176, "last period starts 175 after"),
        ("wolbachia.target", 0, "above 0"),
        ("wolbachia.unit_cost", -1, "0 or more"),
        ("wolbachia.unit_cost", "13 + t", "'t' is the time"),
        ("spraying.half_life", "mu_v - 1", r"above 0.*with mu_v"),
        ("spraying.adds", {"prevention": 2}, "prevention can come to 1.4.*use cuts"),
        ("spraying.campaign", {"levels": [2000]}, "more than the 1500 units"),
        ("other", "screen", "no programme 'screen'. Did you mean 'screens'"),
        ("mu_v", "screens", "already a parameter"),
    ],
)
def test_mistakes(town, key, value, words):
    with pytest.raises(InputError, match=words) as raised:
        load(town, {f"programmes.{key}": value})
    assert raised.value.place.key.startswith(f"programmes.{key.partition('.')[0]}")


def test_a_mistake_names_its_line(cases, load_text):
    text = (cases / "town-programmes.yaml").read_text()
    line = text[: text.index("Lambda_v: 0.5")].count("\n") + 1
    with pytest.raises(InputError, match=rf"line {line}, programmes\.larviciding\.cuts\.Lambda_v"):
        load_text(text.replace("Lambda_v: 0.5", "Lambda_v: 1.5"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"memory": {"raise_to_order": "all"}}, "cannot be used with raise_to_order"),
        ({"parameters.houses": "25000 + t"}, "'houses' changes with t"),
        ({"memory.orders": {"Sv": 1}}, "Did you mean 'S_v'"),
        ({"memory.orders": {"S_v": 1}, "memory.derivative": "caputo-fabrizio"}, "needs the Caputo"),
    ],
)
def test_what_does_not_go_together(town, changes, words):
    with pytest.raises(InputError, match=words):
        load(town, changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"resources.trucks": 2}, "no programme uses 'trucks'"),
        ({"programmes.wolbachia.delay": 600}, "no work would take effect"),
        ({"programmes.nets": "screens", "costs.currency": "COP"}, "in US dollars"),
    ],
)
def test_warnings(town, changes, words):
    (warning,) = load(town, changes).warnings
    assert words in warning


@pytest.mark.parametrize("example", ["town", "endemic", "three-towns"])
def test_the_library_needs_only_a_population(repository, example):
    changes = {"programmes": EVERY_ONE, "parameters.houses": None}
    scenario = load(repository / "scenarios" / f"{example}.yaml", changes)
    assert not scenario.warnings
    programmes = [control for control in scenario.controls if control.programme]
    assert len(programmes) == 7 * max(len(scenario.places), 1)
    assert all(0 < each.maximum < math.inf and not each.programme.uses for each in programmes)


def test_a_changed_value_loses_its_source(town):
    taken = load(town, {"programmes.spraying": {"from": "indoor-spraying", "reachable": 0.6}})
    programme = named(load(taken, {"programmes.spraying.half_life": None}), "spraying").programme
    assert (programme.target.text, programme.half_life, list(programme.uses)) == (
        "houses",
        None,
        ["workers"],
    )
    assert programme.sources.keys() == {"unit_cost", "uses", "adds"}
    assert ("Ditsuwan" in programme.sources["unit_cost"], programme.sources["uses"]) == (True, "")


def test_a_later_library_leaves_a_saved_scenario_as_it_was(town, monkeypatch):
    saved = load(town, {"programmes.nets": "screens"}).document
    monkeypatch.setitem(programme_library.library()["screens"], "unit_cost", 1)
    assert named(load(saved), "nets").programme.unit_cost.constant == 100


def test_the_library_follows_the_unit_of_time(town):
    changes = {"programmes": {"a": "indoor-spraying", "b": "wolbachia"}, "time.unit": "week"}
    scenario = load(town, changes | {"time.period": 1})
    spraying, wolbachia = (control.programme for control in scenario.controls)
    assert (spraying.half_life.constant, spraying.adds["insecticide"].constant) == (1, 1.75)
    assert scenario.controls[0].maximum == pytest.approx(60 * 25 * 7)
    assert (wolbachia.lead_time, wolbachia.delay) == (4, 12)
    assert wolbachia.capacity.evaluate(parameters_at(scenario)) == pytest.approx(7e5 / 90)


def test_the_library_is_listed_with_its_sources():
    assert [each["name"] for each in models().data["programmes"]] == list(library())
    summary = " ".join(models("wolbachia").summary().split())
    assert "Utarini" in summary
    assert "0.95 illustrative" in summary


@pytest.mark.parametrize(("given", "time"), [(14, 14), (15, 21), ("2016-01-17", 14), (0, 0)])
def test_lead_times_count_from_where_the_plan_starts(town, given, time):
    changes = {"time.start": "2016-01-03", "programmes.wolbachia.lead_time": 10}
    scenario = load(town, changes | {"time.plan_from": given})
    assert scenario.time.plan_from == time
    assert named(load(scenario.document), "wolbachia").programme.lead_time == time + 10


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"time.plan_from": "2016-01-17", "time.start": None}, "needs time.start"),
        ({"time.plan_from": "17/01/2016"}, "year-month-day"),
        ({"time.plan_from": -1}, "before time 0"),
        ({"time.plan_from": 176, "time.horizon": 182}, "no period starts"),
        ({"time.plan_from": 175, "time.horizon": 182}, "lead_time: no work could be done"),
    ],
)
def test_a_plan_must_start_within_the_horizon(town, changes, words):
    with pytest.raises(InputError, match=words):
        load(town, changes)
