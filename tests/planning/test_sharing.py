"""A joint plan for linked places, beside simpler ways to share the money."""

import pytest

import controlplan
from controlplan.errors import InputError


@pytest.fixture(scope="module")
def towns(cases):
    return controlplan.load(cases / "three-towns.yaml")


@pytest.fixture(scope="module")
def short(towns):
    return controlplan.load(towns, {"time.horizon": 84, "time.period": 28, "limits.budget": 15_000})


@pytest.fixture(scope="module")
def joint(short):
    return controlplan.optimize(short).data


def test_the_places_add_up(joint):
    rows = joint["places"]
    assert [row["name"] for row in rows] == ["Port", "City", "Farms"]
    for key in ("spend", "burden"):
        assert sum(row[key] for row in rows) == pytest.approx(joint[key])
    assert sum(row["counts"]["cases"] for row in rows) == pytest.approx(joint["counts"]["cases"])
    assert sum(row["averted"] for row in rows) == pytest.approx(joint["rebound"]["averted"])


def test_each_rule_shares_as_it_says_and_none_beats_the_joint_plan(short, joint):
    rules = {row["rule"]: row for row in joint["sharing"]}
    assert all(row["feasible"] and row["excess"] > 0 for row in rules.values())
    by_head = [15_000 * people / 255_000 for people in (40_000, 200_000, 15_000)]
    assert [*rules["population"]["spend_by_place"].values()] == pytest.approx(by_head, rel=1e-3)
    cases = controlplan.simulate(short).places["cases"]
    by_case = list(15_000 * cases / cases.sum())
    assert [*rules["cases"]["spend_by_place"].values()] == pytest.approx(by_case, rel=1e-3)
    # Without travel, only the port sees an outbreak to spend on.
    alone = [*rules["alone"]["spend_by_place"].values()]
    assert alone == pytest.approx([by_head[0], 0, 0], rel=1e-3)


def test_a_level_is_held_in_one_place_or_in_all(towns):
    port = controlplan.simulate(towns, hold={"insecticide[Port]": 0.05})
    assert port.objective == pytest.approx(5_220_269, rel=1e-4)
    plan = controlplan.simulate(towns, hold={"insecticide[City]": 0, "insecticide": 0.05}).plan
    assert list(plan.filter(like="insecticide").iloc[0]) == [0.05, 0, 0.05]
    with pytest.raises(InputError, match=r"insecticide\[Port\]"):
        controlplan.simulate(towns, hold={"insecticide[Prot]": 0.05})
