"""What must hold for any plan, order and outbreak."""

from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import controlplan

TOWN = controlplan.load(Path(__file__).parents[1] / "cases" / "town.yaml", {"time.horizon": 140})
HUMANS = ["S_h", "E_h", "A_h", "I_h", "R_h"]
seeded = settings(max_examples=15, derandomize=True, deadline=None, database=None)
orders = st.floats(0.1, 1) | st.just(1.0)
biting = st.floats(0.1, 1.5)
seeds = st.integers(0, 10**6)


def random_plan(seed):
    rng = np.random.default_rng(seed)
    levels = {each.name: each.maximum * rng.random(20).round(1) ** 3 for each in TOWN.controls}
    return pd.DataFrame({"time": 7.0 * np.arange(20), **levels})


@seeded
@given(orders, biting, seeds)
def test_the_population_obeys_its_own_births_and_deaths(order, bites, seed):
    changes = {"memory.order": order, "parameters.delta_v": bites, "parameters.mu_h": 0.01}
    scenario = controlplan.load(TOWN, changes | {"parameters.Lambda_h": 400})
    total = controlplan.simulate(scenario, plan=random_plan(seed)).trajectory[HUMANS].sum(axis=1)
    rate = 0.01 * 30 ** (1 - order)
    left = mpmath.invertlaplace(lambda s: s ** (order - 1) / (s**order + rate), 140)
    assert total.iloc[-1] == pytest.approx(40_000 + 60_000 * float(left), rel=1e-5)


@seeded
@given(orders, biting, seeds)
def test_counts_never_fall_or_exceed_those_who_could_be_counted(order, bites, seed):
    changes = {"memory.order": order, "parameters.delta_v": bites, "parameters.Lambda_h": 0}
    result = controlplan.simulate(controlplan.load(TOWN, changes), plan=random_plan(seed))
    assert (result.trajectory >= 0).all(axis=None)
    for name, increases in result.data["periods"]["new"].items():
        resolved = [each for each in increases if each is not None]
        assert min(resolved) >= 0
        assert sum(resolved) == pytest.approx(result.counts[name], rel=1e-12)
    assert result.counts["infections"] <= 99_900 * (1 + 1e-6)
    assert result.counts["cases"] <= 0.2 * (result.counts["infections"] + 50) * (1 + 1e-6)


@seeded
@given(orders, biting, seeds)
def test_weeks_give_what_days_give(order, bites, seed):
    days = controlplan.load(TOWN, {"memory.order": order, "parameters.delta_v": bites})
    rates = ("mu_h", "mu_v", "alpha_h", "alpha_v", "kappa_h", "gamma_h", "delta_v")
    weekly = {f"parameters.{name}": f"7 * ({days.parameters[name].text})" for name in rates}
    weekly |= {"time": {"unit": "week", "horizon": 20, "period": 1}, "memory.time_scale": 30 / 7}
    weekly |= {"costs.illness": "7 * (100 * I_h + 20 * A_h)"}
    plan = random_plan(seed)
    in_weeks = plan * pd.Series({"time": 1 / 7, "prevention": 1, "education": 7, "insecticide": 7})
    one = controlplan.simulate(days, plan=plan)
    other = controlplan.simulate(controlplan.load(days, weekly), plan=in_weeks)
    assert other.burden == pytest.approx(one.burden, rel=1e-7)
    assert other.counts == pytest.approx(one.counts, rel=1e-7)
