"""Expected reports against closed forms, and their slopes against differences."""

import numpy as np
import pytest

import controlplan
from controlplan.calibration.observer import Observer
from controlplan.model.parsing import parse

DECAY = {
    "model": {
        "compartments": ["I"],
        "flows": [{"from": "I", "rate": "(k + u) * I", "count": "cases"}],
    },
    "time": {"horizon": 100, "period": 10},
    "parameters": {"k": 0.05},
    "initial": {"I": 1000},
    "controls": {"u": {"max": 1}},
}
EDGES = np.array([3.0, 10, 17, 48])


def expected(observes, plan=None):
    observer = Observer(controlplan.load(DECAY), parse(observes), EDGES, plan)
    return observer.expected(observer.checked_run({}).fine)


def test_a_count_is_its_increase_and_anything_else_its_mean():
    left = -np.diff(1000 * np.exp(-0.05 * EDGES))
    assert expected("0.5 * cases") == pytest.approx(left / 2, rel=1e-6)
    assert expected("k * I") == pytest.approx(left / np.diff(EDGES), rel=1e-6)
    assert expected("t") == pytest.approx([6.5, 13.5, 32.5])


def test_a_plan_changes_level_within_a_reporting_period_and_is_idle_after_its_end():
    plan = np.array([[0.0], [0.1], [0.02]])
    applied = np.array([0, 0, 0.7, 1.2])
    remaining = 1000 * np.exp(-0.05 * EDGES - applied)
    assert expected("cases", plan) == pytest.approx(-np.diff(remaining), rel=1e-5)
    assert expected("u", plan) == pytest.approx(np.diff(applied) / np.diff(EDGES))


@pytest.mark.parametrize("observes", ["reporting * cases", "sqrt(infections) * E_h / mosquitoes"])
def test_slopes_match_differences_also_where_the_raw_count_falls(cases, observes):
    scenario = controlplan.load(cases / "girardot.yaml")
    plan = np.zeros((26, 3))
    plan[7:16, 0], plan[7:16, 2] = 1.0, 0.5
    observer = Observer(scenario, parse(observes), np.arange(10.0, 180, 14), plan)
    values = {"mosquitoes_per_person": 4.0, "reporting": 0.1, "E_h": 300.0, "order": 0.45}
    run = observer.run(values, observer.mesh)
    unresolved = observer.unresolved(run)
    assert unresolved.sum() > 1
    assert (observer.expected(run)[unresolved][1:] == 0).all()

    slopes = observer.slopes(run, list(values))
    for column, (name, value) in enumerate(values.items()):
        up, down = (
            observer.expected(observer.run(values | {name: value * factor}, observer.mesh))
            for factor in (1 + 1e-5, 1 - 1e-5)
        )
        margin = 1e-6 * observer.expected(run).max()
        assert slopes[:, column] * value == pytest.approx((up - down) / 2e-5, abs=margin)


def test_many_runs_at_once_are_those_made_alone(cases):
    scenario = controlplan.load(cases / "town.yaml")
    observer = Observer(scenario, parse("cases"), 7.0 * np.arange(9))
    values = [{"delta_v": bites} for bites in np.linspace(0.2, 0.9, 20)] + [{"S_v": -1}]
    *together, impossible = observer.runs(values, observer.mesh, 4)
    assert impossible is None
    for each, run in zip(values, together, strict=False):
        alone = observer.run(each, observer.mesh)
        assert observer.expected(run) == pytest.approx(observer.expected(alone), rel=1e-5)
