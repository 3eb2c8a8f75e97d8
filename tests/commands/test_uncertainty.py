"""Intervals, chances and robust plans, on a problem whose every draw has a closed form."""

import json
import math

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import controlplan
from controlplan.cli.main import main
from controlplan.errors import InputError, NoPlanError
from controlplan.uncertainty.draws import draw


def aiming(**changes):
    """A constant u ends at x = a u, and costs u² + 4 (a u − 1)²; at a = 1 the best is 0.8."""
    keys = {
        "model": {"equations": {"x": "a * u"}},
        "time": {"horizon": 1, "period": 0.5},
        "parameters": {"a": 1},
        "controls": {"u": {"max": 3, "cost": "u^2"}},
        "costs": {"final": "4 * (x - 1)^2"},
        "uncertain": {"a": [0.5, 2]},
    }
    return controlplan.load(keys, changes)


def cost(u, a):
    return u**2 + 4 * (a * u - 1) ** 2


def rows_of(result):
    return {row["name"]: row for row in result.data["uncertainty"]["comparison"]}


def planning_draws(scenario, count):
    return draw(scenario, count, 0, stream=1).columns


def least(function):
    return minimize_scalar(function, bounds=(0, 3), options={"xatol": 1e-10})


def test_intervals_and_chances_are_those_of_the_distribution():
    scenario = aiming(compare={"gentle": {"u": 0.5}}, limits={"at_end": ["x <= 1.4"]})
    result = controlplan.optimize(scenario, samples=400)
    rows, a = rows_of(result), np.linspace(0.5, 2, 100_001)
    assert list(rows) == list(result.comparison["name"])
    assert result.objective == pytest.approx(0.8)
    exact = np.sort(cost(0.8, a))
    expected = dict(zip(("low", "median", "high"), exact[[5000, 50_000, 95_000]], strict=True))
    expected |= {"mean": exact.mean(), "worst_tenth": exact[90_000:].mean()}
    assert rows["optimal"]["objective"] == pytest.approx(expected, rel=0.01)
    assert rows["optimal"]["averted"]["mean"] == pytest.approx(4 - (exact.mean() - 0.64), rel=1e-3)
    # 0.8 a <= 1.4 up to a = 1.75; and 3 a never is.
    assert rows["optimal"]["chance_feasible"] == pytest.approx(1.25 / 1.5, abs=0.003)
    assert rows["all at maximum"]["chance_feasible"] == 0
    assert "breaks x <= 1.4 in 17% of the draws" in " ".join(result.warnings)
    gentle = (cost(0.5, a) < cost(0.8, a)).mean()
    assert rows["gentle"]["chance_best"] == pytest.approx(gentle, abs=0.005)
    # The optimum is constant, so it ties with the best constant programme.
    assert rows["optimal"]["chance_best"] == pytest.approx((1 - gentle) / 2, abs=0.005)
    assert sum(row["chance_best"] for row in rows.values()) == pytest.approx(1)


def test_a_seed_fixes_the_numbers_however_the_work_is_shared():
    alone = controlplan.optimize(aiming(), samples=130, seed=3)
    assert controlplan.optimize(aiming(), samples=130, seed=3, workers=2) == alone
    assert rows_of(controlplan.optimize(aiming(), samples=130, seed=4)) != rows_of(alone)
    assert alone.data["provenance"]["seed"] == 3


def test_the_past_is_the_same_in_every_draw():
    result = controlplan.optimize(aiming(), from_=0.5, samples=20)
    a, u = draw(aiming(), 20, 0).columns["a"], 4 / 3  # u²/2 + 4 (u/2 − 1)² is least at 4/3.
    mean = (u**2 / 2 + 4 * (a * u / 2 - 1) ** 2).mean()
    assert rows_of(result)["optimal"]["objective"]["mean"] == pytest.approx(mean, rel=1e-5)


def test_impossible_draws_are_counted_and_said():
    changes = {"parameters.b": "sqrt(a - 0.8)", "model.equations.x": "b * u"}
    result = controlplan.optimize(aiming(**changes), samples=50)
    counts = {"drawn": 50, "used": 40, "invalid": 10, "failed": 0}
    assert result.data["uncertainty"]["draws"] == counts
    assert "10 of the 50 draws have impossible values" in " ".join(result.warnings)
    for ranged in ([0, 1], [0, 0.5]):
        with pytest.raises(InputError, match=r"uncertain.*Too few are left"):
            controlplan.optimize(aiming(**changes, uncertain={"a": ranged}), samples=20)


def test_draws_that_cannot_be_simulated_are_counted_and_said():
    # The cost has no value once x passes 2, which 'all at maximum' brings about above a = 4/3.
    changes = {"costs.illness": "1e-3 * sqrt(2 - x)", "controls.u.max": 1.5}
    result = controlplan.optimize(aiming(**changes, uncertain={"a": [0.5, 1.5]}), samples=24)
    assert result.data["uncertainty"]["draws"]["failed"] == 4
    assert "4 of the 24 draws could not be simulated" in " ".join(result.warnings)


def test_the_robust_plan_has_the_lowest_mean_and_is_judged_on_other_draws():
    result = controlplan.optimize(aiming(), samples=40, robust=True)
    a, fresh = planning_draws(aiming(), 40)["a"], draw(aiming(), 40, 0).columns["a"]
    u = 4 * a.mean() / (1 + 4 * (a**2).mean())
    robust = result.data["uncertainty"]["robust"]
    assert list(result.plan["u"]) == pytest.approx([u, u], rel=1e-5)
    assert result.objective == pytest.approx(cost(u, 1), rel=1e-5)
    assert robust["objective"] == pytest.approx(cost(u, a).mean(), rel=1e-6)
    assert robust["nominal_plan_objective"] == pytest.approx(cost(0.8, a).mean(), rel=1e-5)
    assert not set(a) & set(fresh)
    gains = cost(0.8, fresh) - cost(u, fresh)
    assert robust["gain"]["value"] == pytest.approx(gains.mean(), rel=1e-4)
    assert robust["chance_lower"] == (gains > 0).mean()
    assert list(result.comparison["name"][-2:]) == ["optimal", "robust"]
    assert result.check["optimality_residual"] <= 1e-4
    assert "nominal values" in result.warnings[0]


@pytest.mark.parametrize("samples", [5, 25, 40])
def test_the_worst_tenth(samples):
    scenario = aiming(uncertain={"a": [0.5, 4]})
    result = controlplan.optimize(scenario, samples=samples, robust=True, risk="worst-tenth")
    a = planning_draws(scenario, samples)["a"]
    # With each draw ten times over, a tenth is a whole number of them.
    best = least(lambda u: np.sort(np.repeat(cost(u, a), 10))[-samples:].mean())
    assert result.data["uncertainty"]["robust"]["objective"] == pytest.approx(best.fun, rel=1e-5)
    assert result.plan["u"].mean() == pytest.approx(best.x, rel=1e-4)


@pytest.mark.parametrize("risk", ["mean", "worst-tenth"])
@pytest.mark.parametrize("kind", ["at_end", "always"])
def test_a_robust_plan_keeps_the_limits_in_every_draw(kind, risk):
    scenario = aiming(limits={kind: ["x <= 0.9"]})
    result = controlplan.optimize(scenario, samples=20, robust=True, risk=risk)
    u = 0.9 / planning_draws(scenario, 20)["a"].max()
    assert list(result.plan["u"]) == pytest.approx([u, u], rel=1e-4)
    assert rows_of(result)["robust"]["chance_feasible"] >= 0.95


def test_a_robust_plan_prices_its_budget():
    result = controlplan.optimize(aiming(limits={"budget": 0.25}), samples=20, robust=True)
    a = planning_draws(aiming(), 20)["a"]
    assert list(result.plan["u"]) == pytest.approx([0.5, 0.5], rel=1e-5)
    # At u = 0.5 the budget u² rises as fast as u does.
    slope = 1 + (8 * a * (0.5 * a - 1)).mean()
    assert result.check["budget_marginal"] == pytest.approx(-slope, rel=1e-3)


def test_limits_that_no_plan_keeps_in_all_draws_are_named():
    with pytest.raises(NoPlanError, match=r"in all 10 draws.*x >= 2 in") as caught:
        controlplan.optimize(aiming(limits={"at_end": ["x >= 2"]}), samples=10, robust=True)
    assert caught.value.status == "infeasible"
    reached = 3 * planning_draws(aiming(), 10)["a"].min()
    assert caught.value.details["limits"][0]["reached"] == pytest.approx(reached)


def test_a_robust_plan_that_fails_its_check_is_not_called_optimal(monkeypatch):
    from controlplan.solvers.sqp import Effort
    from controlplan.uncertainty import robust_search

    hasty = Effort(residual=1e-5, iterations=0)
    monkeypatch.setattr(robust_search, "_SCREENING", hasty)
    monkeypatch.setattr(robust_search, "_FINAL", hasty)
    with pytest.raises(NoPlanError, match="No robust plan passed") as caught:
        controlplan.optimize(aiming(), samples=10, robust=True)
    assert caught.value.status == "not converged"


def test_a_fit_gives_draws_of_the_order_which_a_raised_control_follows():
    table = {"order": np.linspace(0.5, 1, 20).tolist(), "a": np.linspace(1.5, 0.7, 20).tolist()}
    fit = {"observes": "x", "estimate": {"order": [0.5, 1], "a": [0, 2]}, "draws": table}
    memory = {"order": 0.8, "raise_to_order": ["u"]}
    scenario = aiming(fit=fit, memory=memory, **{"time.period": 1})
    result = controlplan.optimize(scenario, samples=12, robust=True)
    drawn = planning_draws(scenario, 12)
    reach = drawn["a"] / np.array([math.gamma(1 + order) for order in drawn["order"]])
    best = least(lambda u: (u**2 + 4 * (reach * u ** drawn["order"] - 1) ** 2).mean())
    assert result.plan["u"][0] == pytest.approx(best.x, rel=1e-4)
    assert [each["source"] for each in result.data["uncertainty"]["parameters"]] == ["fit", "fit"]
    assert "replace the ranges under uncertain for a" in " ".join(result.warnings)


def test_with_next_to_no_uncertainty_the_robust_plan_is_the_better_of_the_two_optima(cases):
    changes = {"memory.order": 1, "costs.illness": "4*I_h", "compare": None}
    changes["uncertain"] = {"delta_v": [0.499999, 0.500001]}
    town = controlplan.load(cases / "town.yaml", changes)
    robust = controlplan.optimize(town, samples=2, robust=True).data["uncertainty"]["robust"]
    assert robust["objective"] == pytest.approx(402_661.8, rel=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        *(({"samples": bad}, "--samples") for bad in (0, 1, 2.5, True, "9", 10**6)),
        ({"samples": 9, "seed": -1}, "--seed"),
        ({"samples": 9, "workers": 0}, "--workers"),
        ({"risk": "worst-tenth"}, "Add --robust"),
        ({"robust": True, "risk": "worst"}, "Did you mean 'worst-tenth'"),
        ({"robust": "worst-tenth"}, "set by risk"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        controlplan.optimize(aiming(), **options)


def test_a_scenario_without_uncertainty_has_nothing_to_draw():
    with pytest.raises(InputError, match="nothing to draw"):
        controlplan.optimize(aiming(uncertain=None), samples=10)


def test_the_report_says_which_figures_are_over_draws(tmp_path, capsys):
    file, out = tmp_path / "aiming.yaml", tmp_path / "out"
    file.write_text(json.dumps(aiming(limits={"budget": 5}).document), encoding="utf-8")
    words = ["--samples", "20", "--robust", "--risk", "worst-tenth", "--out", str(out)]
    assert main(["optimize", str(file), *words]) == 0
    summary = " ".join(capsys.readouterr().out.split())
    assert "over 20 fresh draws of a; other sections are at the nominal values" in summary
    assert "lowest mean total cost in the worst tenth over 20 other draws" in summary
    assert (out / "figures" / "uncertainty.png").exists()
    assert "robust" in (out / "tables" / "chances.csv").read_text(encoding="utf-8")
    assert "20 fresh draws" in controlplan.load_result(out).summary()
