import math
import re

import mpmath
import numpy as np
import pytest

import controlplan
from controlplan.dynamics.convolution import Convolution


def diethelm(order):
    """Diethelm, Ford and Freed's equation, whose solution is t^8 - 3 t^(4 + a/2) + 9/4 t^a."""
    rate = (
        "40320 * t^(8 - a) / gamma(9 - a) - 3 * gamma(5 + a/2) / gamma(5 - a/2) * t^(4 - a/2)"
        " + 9/4 * gamma(a + 1) + (1.5 * t^(a/2) - t^4)^3 - abs(y)^1.5"
    )
    return {
        "model": {"equations": {"y": rate}},
        "memory": {"order": order},
        "parameters": {"a": order},
        "time": {"horizon": 1, "period": 1 / 8},
    }


def measured_order(scenario, scheme, exact):
    runs = [controlplan.simulate(scenario, scheme=scheme, step=1 / n) for n in (512, 1024)]
    # The worst error along the way: at any one time, two terms of it may cancel.
    coarse, fine = (np.abs(run.data["trajectory"]["y"][1:] - exact).max() for run in runs)
    return math.log2(coarse / fine)


@pytest.mark.parametrize("order", [0.5, 0.8, 1])
def test_orders_of_convergence(order):
    t = np.arange(1, 9) / 8
    exact = t**8 - 3 * t ** (4 + order / 2) + 9 / 4 * t**order
    assert measured_order(diethelm(order), "euler", exact) == pytest.approx(1, abs=0.05)
    assert measured_order(diethelm(order), "abm", exact) == pytest.approx(1 + order, abs=0.1)


@pytest.mark.parametrize("order", [0.5, 0.8])
def test_the_atangana_baleanu_rule_is_of_first_order(order):
    scenario = {
        "model": {"equations": {"y": "-y"}},
        "memory": {"order": order, "derivative": "atangana-baleanu", "time_scale": 2},
        "initial": {"y": 1},
        "time": {"horizon": 1, "period": 1},
    }
    gain = 2 ** (1 - order)
    jump = 1 + gain * (1 - order)
    z = -gain * order / jump
    exact = float(mpmath.nsum(lambda k: z**k / mpmath.gamma(order * k + 1), [0, 60])) / jump
    assert measured_order(scenario, "ab-euler", np.array([exact])) == pytest.approx(1, abs=0.05)


def test_at_order_one_they_are_eulers_and_the_trapezoid_predictor_corrector():
    decay = {"model": {"equations": {"y": "-y"}}, "initial": {"y": 1}}
    decay["time"] = {"horizon": 0.1, "period": 0.1}
    for scheme, value in (("euler", 0.9), ("ab-euler", 0.9), ("abm", 0.905)):
        run = controlplan.simulate(decay, scheme=scheme, step=0.1).data
        assert run["trajectory"]["y"][-1] == pytest.approx(value, rel=1e-12)
        assert run["check"]["trajectory_error"] == pytest.approx(abs(value - math.exp(-0.1)), 1e-5)


@pytest.mark.parametrize("length", [1, 128, 129, 1100])
def test_the_fast_history_is_the_plain_sum(length):
    kernel, values = np.random.default_rng(0).random((2, length))
    history = Convolution(kernel, np.zeros(1))
    sums = [history.add(value)[0] for value in values[:, None]]
    assert sums == pytest.approx(np.convolve(kernel, values)[:length], rel=1e-12)


def test_a_scheme_follows_a_changing_plan_and_states_its_difference(cases):
    changes = {"time.horizon": 70, "time.follow_up": 30, "costs.discount": 0.03}
    scenario, hold = controlplan.load(cases / "town.yaml", changes), {"insecticide": 0.1}
    checked = controlplan.simulate(scenario, hold=hold).data
    rough = controlplan.simulate(scenario, hold=hold, scheme="euler", step=1).data
    close = controlplan.simulate(scenario, hold=hold, scheme="abm").data
    assert rough.keys() - {"messages"} == checked.keys() - {"messages"} | {"scheme"}
    assert rough["spend"] == pytest.approx(4e5 * 0.1**2 * 70)
    assert rough["scheme"]["checked_objective"] == checked["objective"]
    difference = abs(rough["objective"] / checked["objective"] - 1)
    assert rough["check"]["objective_error"] == pytest.approx(difference)
    assert any("off by up to" in warning for warning in rough["warnings"])
    assert close["counts"] == pytest.approx(checked["counts"], rel=1e-4)


@pytest.mark.parametrize("scheme", ["euler", "abm"])
def test_an_unstable_run_gives_no_numbers_and_a_step_that_works(scheme, cases):
    scenario = controlplan.load(cases / "relaxation.yaml")
    with pytest.raises(controlplan.NoPlanError, match="is unstable at a step") as refusal:
        controlplan.simulate(scenario, scheme=scheme, step=0.25)
    step = float(re.search(r"--step ([\d.e-]+),", str(refusal.value))[1])
    end = controlplan.simulate(scenario, scheme=scheme, step=step).data["trajectory"]["y"][-1]
    assert end == pytest.approx(0.0062249230, rel=0.01)


def test_a_stable_run_that_goes_negative_gives_no_numbers():
    scenario = {
        "model": {"compartments": ["y"], "flows": [{"from": "y", "rate": "1.5 * y"}]},
        "initial": {"y": 1},
        "time": {"horizon": 10, "period": 2},
    }
    with pytest.raises(controlplan.NoPlanError, match="y goes negative at day 1"):
        controlplan.simulate(scenario, scheme="euler", step=1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scheme": "rk4"}, "Choose from: euler"),
        ({"step": 0.1}, "Add --scheme"),
        ({"scheme": "ab-euler"}, "memory.derivative=atangana-baleanu"),
        *(({"scheme": "euler", "step": s}, "expected a number") for s in (0, 1e-9, 6, math.nan)),
    ],
)
def test_bad_options(options, words, cases):
    with pytest.raises(controlplan.InputError, match=words):
        controlplan.simulate(cases / "relaxation.yaml", **options)
