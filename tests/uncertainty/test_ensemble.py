"""Draws, the accuracy of their simulations, and the statistics made of them."""

import math

import numpy as np
import pytest

import controlplan
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.uncertainty.draws import draw
from controlplan.uncertainty.ensemble import simulate_draws
from controlplan.uncertainty.ensemble_statistics import chances_of_best, gain
from controlplan.uncertainty.validity import surely_valid, why_invalid


def idle_in_draws(scenario, count):
    problem, draws = Problem(scenario), draw(scenario, count, 0)
    return draws, simulate_draws([evaluate(problem, problem.held())], draws)


def test_each_slice_of_a_range_is_drawn_once_and_names_are_independent(cases):
    uncertain = {"delta_v": [0, 1], "tau_h": [0, 1]}
    columns = draw(controlplan.load(cases / "town.yaml", {"uncertain": uncertain}), 200, 5).columns
    for values in columns.values():
        assert sorted((values * 200).astype(int)) == list(range(200))
    assert abs(np.corrcoef(*columns.values())[0, 1]) < 0.25


def test_draws_that_loading_would_refuse_are_invalid(cases):
    uncertain = {"omega_h": [0.5, 1.25], "mu_v": [-0.02, 0.1], "population": [0, 1000]}
    draws = draw(controlplan.load(cases / "town.yaml", {"uncertain": uncertain}), 60, 0)
    got = draws.columns
    impossible = (got["omega_h"] > 1) | (got["mu_v"] < 0) | (got["population"] < 100)
    assert sorted(draws.invalid) == list(np.flatnonzero(impossible))


def test_a_draw_is_invalid_if_a_later_season_makes_a_rate_negative(cases):
    season = "mu_v * mosquitoes * (1 - swing * sin(pi * t / 364))"
    changes = {"parameters.Lambda_v": season, "parameters.swing": 0.5, "uncertain.swing": [0, 2]}
    draws = draw(controlplan.load(cases / "town.yaml", changes), 20, 0)
    assert sorted(draws.invalid) == list(np.flatnonzero(draws.columns["swing"] > 1))


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        (
            "town-rains",
            {"uncertain.delta_v": [0.4, 0.6], "costs.discount": 0.05, "costs.final": "I_h"},
        ),
        ("three-towns", {"uncertain.mosquitoes_per_person": [1, 4], "minimize": "peak(I_h)"}),
        (
            "town-programmes",
            {
                "parameters.wear": 30,
                "parameters.price": 1,
                "programmes.larviciding.half_life": "wear",
                "programmes.larviciding.unit_cost": "price",
                "uncertain": {"wear": [10, 90], "price": [0.5, 2]},
            },
        ),
    ],
)
def test_draws_marched_together_are_those_simulated_alone(cases, case, changes):
    limits = {"always": ["R_e <= 2.2"], "at_end": ["cases <= 4000"], "budget": 400_000}
    changes = changes | {"time.horizon": 84, "time.follow_up": 14, "limits": limits}
    scenario = controlplan.load(cases / f"{case}.yaml", changes)
    problem, draws = Problem(scenario), draw(scenario, 40, 0)
    plan = problem.held(0.6 * problem.work_limits.holdable)
    (found,) = simulate_draws([evaluate(problem, plan)], draws).figures
    for at in np.flatnonzero(~found.checked)[:6]:
        alone = evaluate(Problem(scenario, draws.values(at)), plan)
        for name in ("objective", "burden", "spend", "outcome"):
            assert getattr(found, name)[at] == pytest.approx(getattr(alone, name), rel=1e-4)
        assert found.counts[at] == pytest.approx(list(alone.counts.values()), rel=1e-4)
        assert found.peak_curve[at] == pytest.approx(alone.peak_curve, abs=1e-3 * alone.peak)
        own = (each for each in alone.limit_statuses if each.kind in ("always", "at_end", "budget"))
        assert list(found.kept[at]) == [each.kept for each in own]
    assert (~found.checked).sum() >= 6


def test_draws_that_outgrow_the_nominal_mesh_are_still_accurate():
    keys = {
        "model": {"equations": {"x": "r * x"}},
        "time": {"horizon": 4, "period": 1},
        "parameters": {"r": 0.1},
        "initial": {"x": 1},
        "costs": {"illness": "x"},
        "uncertain": {"r": {"distribution": "loguniform", "low": 0.01, "high": 10}},
    }
    draws, ensemble = idle_in_draws(controlplan.load(keys), 60)
    rates, figures = draws.columns["r"], ensemble.figures[0]
    assert figures.objective == pytest.approx(np.expm1(4 * rates) / rates, rel=1e-4)
    assert figures.checked[rates > 2].all()
    assert not figures.checked.all()


def test_draws_that_need_finer_meshes_get_them_together(monkeypatch):
    keys = {
        "model": {"equations": {"x": "r * x"}},
        "time": {"horizon": 4, "period": 1},
        "parameters": {"r": 0.1},
        "initial": {"x": 1},
        "costs": {"illness": "x"},
        "uncertain": {"r": [2.5, 3]},
    }
    monkeypatch.setattr("controlplan.uncertainty.draw_runs.evaluate", None)
    monkeypatch.setattr("controlplan.uncertainty.audit._PASSES_IN_A_ROW", 50)
    monkeypatch.setattr("controlplan.uncertainty.draw_runs.MOST_NUMBERS", 1000)
    draws, ensemble = idle_in_draws(controlplan.load(keys), 50)
    rates, figures = draws.columns["r"], ensemble.figures[0]
    assert figures.objective == pytest.approx(np.expm1(4 * rates) / rates, rel=1e-5)
    assert figures.checked.all()


@pytest.mark.parametrize("order", [1, 0.6])
def test_unchecked_draws_of_the_town_are_as_accurate_as_checked_ones(cases, order):
    uncertain = {"delta_v": [0.2, 1.2], "mu_v": [0.03, 0.3]}
    changes = {"uncertain": uncertain, "memory.order": order, "time.horizon": 140}
    town = controlplan.load(cases / "town.yaml", changes)
    draws, ensemble = idle_in_draws(town, 30)
    problems = [Problem(town, draws.values(at)) for at in range(30)]
    checked = [evaluate(problem, problem.held()).objective for problem in problems]
    assert ensemble.figures[0].objective == pytest.approx(checked, rel=1e-4)


def test_the_best_must_keep_the_limits_and_ties_share():
    objectives = np.array([[1, 1, -5, 1], [2, 2, -5.00001, 2], [3, 3, 0, 3]])
    feasible = np.array([[1, 0, 1, 0], [1, 1, 1, 0], [1, 1, 1, 0]], dtype=bool)
    assert list(chances_of_best(objectives, feasible)) == [1.5 / 4, 1.5 / 4, 0]


def test_a_tail_of_one_draw_gives_a_gain_without_an_interval():
    assert gain(np.arange(10.0), np.zeros(10), 0.1) == {"value": 9, "low": None, "high": None}


@pytest.mark.parametrize(("tail", "truth"), [(1.0, 0.5), (0.1, 0.5 * (1 + math.log(10)))])
def test_the_gains_interval_covers_the_truth_nine_times_in_ten(tail, truth):
    # The worst tenth of a unit exponential has the mean 1 + ln 10.
    samples = np.random.default_rng(0).exponential(size=(400, 200))
    gains = [gain(each, each / 2, tail) for each in samples]
    assert 0.85 <= np.mean([each["low"] <= truth <= each["high"] for each in gains]) <= 0.95


@pytest.mark.parametrize(
    ("case", "changes", "ranges"),
    [
        ("town", {}, {"omega_h": [0.7, 1.2], "tau_h": [-0.2, 1], "population": [0, 500]}),
        ("table1", {}, {"omega_h": [-0.1, 1.1], "order": [0.5, 1.1], "S_h": [-10, 50]}),
        ("three-towns", {}, {"seeded[Port]": [-0.2, 1.2], "mu_v": [-0.02, 0.1]}),
        ("town-rains", {}, {"mosquitoes": [-1e5, 3e5]}),
        (
            "town-programmes",
            {
                "parameters.cut": 0.5,
                "parameters.most": 0.5,
                "parameters.add": 0.5,
                "programmes.larviciding.cuts.Lambda_v": "cut * (1 + t / 546)",
                "programmes.spraying.reachable": "most",
                "programmes.spraying.adds.prevention": "add",
            },
            {"cut": [-0.05, 0.6], "most": [0, 1.1], "add": [0, 2], "houses": [-2e3, 3e4]},
        ),
    ],
)
def test_screening_many_draws_agrees_with_loading_each(cases, case, changes, ranges):
    scenario, generator = (
        controlplan.load(cases / f"{case}.yaml", changes),
        np.random.default_rng(0),
    )
    columns = {name: generator.uniform(*ends, 40) for name, ends in ranges.items()}
    values = ({name: each[at] for name, each in columns.items()} for at in range(40))
    loads = [why_invalid(scenario, each) is None for each in values]
    assert list(surely_valid(scenario, columns)) == loads
    assert 5 < sum(loads) < 35
