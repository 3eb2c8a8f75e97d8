"""Reference values from a separate implementation, closed forms and publications.

`docs/validation.md` gives each one's source.
"""

import pytest

import controlplan
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem


def close(value):
    return pytest.approx(value, rel=1e-4)


def flat(value):
    """Optima are flat, so their spend and counts are less sharply defined."""
    return pytest.approx(value, rel=2e-3)


def rows(result):
    return {row["name"]: row for row in result.data["comparison"]}


def test_the_town(cases):
    result = controlplan.optimize(controlplan.load(cases / "town.yaml"))
    assert result.status == "optimal"
    assert result.objective == close(971_279.4)
    assert (result.spend, result.counts["cases"]) == (flat(671_755), flat(186.36))
    assert result.check["objective_error"] < 1e-4
    compared = rows(result)
    assert compared["best constant"]["objective"] == close(1_116_869.2)
    assert compared["steady spraying"]["objective"] == close(1_633_747.4)
    assert compared["half of everything"]["objective"] == close(2_757_779.0)
    assert compared["no action"]["objective"] == close(30_819_619)
    assert compared["no action"]["counts"] == close({"infections": 87_964.7, "cases": 17_284.7})
    assert compared["all at maximum"]["spend"] == close(364 * (1e4 + 1e4 + 9e3))
    assert pytest.approx(2.2351308, rel=1e-7) == result.R0
    assert result.thresholds == {
        "insecticide": pytest.approx(0.0646253, rel=1e-6),
        "education": pytest.approx(1.459657e-4, rel=1e-6),
        "prevention": None,
    }


@pytest.mark.parametrize(
    ("file", "changes", "objective"),
    [
        ("town", {"memory.order": 1}, 759_036.1),
        ("town", {"memory.order": 0.5}, 1_204_222.3),
        ("town", {"minimize": "burden", "limits.budget": 400_000}, 1_597_800.8),
        ("town", {"memory.orders": {"S_v": 1, "E_v": 1, "I_v": 1}}, 880_895.6),
        ("town-rains", {}, 664_398.6),
        ("town-rains", {"memory.orders": {}}, 741_424.1),
        ("agrawal", {}, 0.1670775),
        ("agrawal", {"memory.order": 1}, 0.192909),
        ("tuberculosis", {}, 5_152.14),
    ],
)
def test_optima(cases, file, changes, objective):
    problem = Problem(controlplan.load(cases / f"{file}.yaml", changes))
    assert optimal_plan(Planner(problem)).evaluation.objective == close(objective)


def test_ipopt_finds_both_optima_from_the_same_starts(cases):
    changes = {"memory.order": 1, "costs.illness": "4 * I_h"}
    result = controlplan.optimize(controlplan.load(cases / "town.yaml", changes), solver="ipopt")
    assert result.check["solver"] == "ipopt"
    assert [each["objective"] for each in result.check["optima"]] == close([402_661.8, 440_694])


def test_the_better_of_two_optima_is_found_and_the_other_is_named(cases):
    changes = {"memory.order": 1, "costs.illness": "4 * I_h"}
    result = controlplan.optimize(controlplan.load(cases / "town.yaml", changes))
    assert [each["objective"] for each in result.check["optima"]] == close([402_661.8, 440_694])
    assert any("local optima" in warning for warning in result.warnings)


def test_girardot(cases):
    result = controlplan.optimize(controlplan.load(cases / "girardot.yaml"))
    assert result.objective == close(433_017.6)
    assert rows(result)["best constant"]["objective"] == close(446_183.8)
    assert rows(result)["no action"]["objective"] == close(1_896_891)
    assert result.R0_human_to_human == pytest.approx(6.98, abs=0.005)
    assert (result.plan[["prevention", "education"]] == 0).all(axis=None)


def test_table_1(cases):
    scenario = controlplan.load(cases / "table1.yaml")
    idle = controlplan.simulate(scenario)
    assert pytest.approx(0.01984158, rel=1e-6) == idle.R0
    assert (idle.objective, idle.counts["infections"]) == (close(2_445.358), close(63.0847))
    assert idle.trajectory["S_h"].iloc[-1] == close(171.7588)
    assert controlplan.optimize(scenario).objective <= 2_020.18 * (1 + 1e-4)


def test_a_linear_budget_goes_into_one_block(cases):
    result = controlplan.optimize(controlplan.load(cases / "lockdown.yaml"))
    assert result.objective == close(0.594940)
    plan = result.plan
    assert plan["time"][plan["lockdown"] > 0.25].tolist() == list(range(14, 34))


def test_follow_up_and_discount(cases):
    changes = {"time.follow_up": 182, "costs.discount": 0.03}
    scenario = controlplan.load(cases / "town.yaml", changes)
    result = controlplan.simulate(scenario, hold={"insecticide": 0.1})
    assert (result.objective, result.spend) == (close(20_744_822), close(1_456_000))
    assert result.counts["cases"] == close(16_527.2)


def test_relaxation(cases):
    y = controlplan.simulate(controlplan.load(cases / "relaxation.yaml")).trajectory["y"]
    assert (y[2], y[10]) == (close(0.0249028198), close(0.0062249230))
