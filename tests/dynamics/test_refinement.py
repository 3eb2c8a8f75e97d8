import math

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp

import controlplan


def mittag_leffler(order, rate, time):
    """E(−rate · time^order), from its Laplace transform."""
    return float(mpmath.invertlaplace(lambda s: s ** (order - 1) / (s**order + rate), time))


def one_equation(equation, start=1, horizon=5, period=0.5, **memory):
    time = {"horizon": horizon, "period": period}
    model = {"equations": {"y": equation}}
    return {"model": model, "memory": memory, "time": time, "initial": {"y": start}}


def path(document):
    trajectory = controlplan.simulate(document).data["trajectory"]
    return trajectory["time"][1:], trajectory["y"][1:]


@pytest.mark.parametrize("order", [0.05, 0.3, 0.8, 0.99])
@pytest.mark.parametrize("rate", [0.1, 10, 1e6])
def test_relaxation_follows_the_mittag_leffler_function(order, rate):
    times, values = path(one_equation(f"-{rate} * y", order=order))
    exact = [mittag_leffler(order, rate, time) for time in times[::3]]
    assert values[::3] == pytest.approx(exact, abs=1e-4)


def test_time_scale_multiplies_the_rates():
    times, values = path(one_equation("-y", order=0.6, time_scale=30))
    assert values[-1] == pytest.approx(mittag_leffler(0.6, 30**0.4, times[-1]), rel=1e-4)


@pytest.mark.parametrize("derivative", ["atangana-baleanu", "caputo-fabrizio"])
def test_the_non_singular_derivatives_match_their_closed_forms(derivative):
    order, rate = 0.7, 2
    times, values = path(one_equation(f"-{rate} * y", order=order, derivative=derivative))
    jump = 1 / (1 + (1 - order) * rate)
    decay = order * rate * jump
    exact = [
        jump
        * (mittag_leffler(order, decay, t) if "baleanu" in derivative else math.exp(-decay * t))
        for t in times
    ]
    assert values == pytest.approx(exact, rel=1e-4)


def test_they_are_refused_where_they_have_no_meaning():
    with pytest.raises(controlplan.InputError, match=r"memory\.derivative.*is 1\.2.*below 1"):
        path(one_equation("4 * y", order=0.7, derivative="caputo-fabrizio"))


def test_growth_within_one_period_is_not_damped_away():
    _, values = path(one_equation("1e5 * y * (1 - y)", start=1e-9, horizon=2, period=1))
    assert values == pytest.approx([1, 1], rel=1e-6)


def test_a_solution_that_blows_up_gives_no_numbers():
    with pytest.raises(controlplan.NoPlanError, match=r"near day (1|0\.99\d*)\.") as caught:
        path(one_equation("y^2", horizon=2))
    assert caught.value.status == "not converged"


def test_a_root_of_an_empty_compartment_does_no_harm():
    _, values = path(one_equation("1 - sqrt(y)", start=0, horizon=1, period=1))
    root = math.sqrt(values[0])
    assert -2 * (root + math.log(1 - root)) == pytest.approx(1, rel=1e-3)


def test_a_rate_that_is_no_number_is_named():
    with pytest.raises(controlplan.InputError, match="y"):
        path(one_equation("sqrt(y - 2)"))


def test_a_flow_out_of_an_empty_compartment_is_refused():
    model = {"compartments": ["y"], "flows": [{"from": "y", "rate": 1}]}
    with pytest.raises(controlplan.InputError, match=r"y falls below zero by day 1\.5"):
        path({**one_equation(""), "model": model})


def test_seasons_and_stiff_rates_match_scipy():
    document = one_equation("")
    document["model"] = {"equations": {"y": "-1e4 * (y - z^2)", "z": "season * z * (1 - y)"}}
    document |= {"parameters": {"season": "1 + sin(2 * pi * t)"}, "initial": {"y": 1, "z": 0.01}}
    times, values = path(document)

    def rates(t, x):
        return [-1e4 * (x[0] - x[1] ** 2), (1 + np.sin(2 * np.pi * t)) * x[1] * (1 - x[0])]

    exact = solve_ivp(rates, (0, 5), [1, 0.01], "Radau", times, rtol=1e-9, atol=1e-12).y[0]
    assert values == pytest.approx(exact, abs=1e-4)
