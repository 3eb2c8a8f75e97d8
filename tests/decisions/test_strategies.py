import math
from itertools import permutations

import pandas as pd
import pytest

import controlplan
from controlplan import InputError, NoPlanError
from controlplan.decisions import strategies as search
from tests.decisions.made_up import one_period

GAINS = {"a": 100, "b": 60, "c": 20}
PRICES = {"a": 100, "b": 100, "c": 10}


def additive(**keys):
    """Alone or not, a control's best level is gain / (2 price), or its maximum."""
    controls = {name: {"max": 0.8, "cost": f"{price} * {name}^2"} for name, price in PRICES.items()}
    return one_period("1000 - 100 * a - 60 * b - 20 * c", controls, **keys)


def by_name(result):
    return {row["name"]: row for row in result.data["strategies"]}


@pytest.fixture(scope="module")
def result():
    return controlplan.strategies(additive(), willingness_to_pay=0.45)


def test_every_subset_has_its_optimum(result):
    rows = by_name(result)
    assert list(rows) == ["no action", "a", "b", "c", "a + b", "a + c", "b + c", "a + b + c"]
    for row in rows.values():
        levels = {name: min(GAINS[name] / (2 * PRICES[name]), 0.8) for name in row["controls"]}
        spend = sum(PRICES[name] * level**2 for name, level in levels.items())
        averted = sum(GAINS[name] * level for name, level in levels.items())
        assert (row["spend"], row["averted"]) == pytest.approx((spend, averted), rel=2e-3)
        assert row["net_benefit"] == pytest.approx(0.45 * averted - spend, abs=0.02)
        assert row["acer"] == (pytest.approx(spend / averted, rel=2e-3) if levels else None)
        assert all(row["plan"][name] == [0] for name in GAINS.keys() - levels.keys())


def test_the_ranking_is_that_of_icer(result):
    table = result.strategies
    expected = controlplan.icer(
        pd.DataFrame({"name": table.name, "cost": table.spend, "effect": table.averted})
    )
    pd.testing.assert_series_equal(table.icer, expected.icer)
    assert list(table.dominance) == list(expected.dominance)
    rows = by_name(result)
    assert rows["c"]["icer"] == pytest.approx(0.4, rel=1e-3)
    assert rows["a"]["dominance"] == rows["b"]["dominance"] == "extended"
    assert result.preferred == "c"  # The next step costs 0.5 a case.


def test_workers_give_the_same_numbers(result):
    assert controlplan.strategies(additive(), willingness_to_pay=0.45, workers=2) == result


def test_a_control_that_adds_nothing_ties_exactly():
    controls = {"a": {"max": 1, "cost": "100 * a^2"}, "dear": {"max": 1, "cost": "50 * dear"}}
    rows = by_name(controlplan.strategies(one_period("1000 - 100 * a - dear", controls)))
    for name, smaller in (("dear", "no action"), ("a + dear", "a")):
        assert rows[name]["same_as"] == smaller
        assert (rows[name]["dominance"], rows[name]["icer"]) == ("dominated", None)
        assert rows[name]["plan"] == rows[smaller]["plan"]
        assert rows[smaller]["dominance"] == "frontier"
    assert rows["dear"]["acer"] is None


def test_reaching_the_same_peak_for_less_is_no_tie():
    controls = {name: {"max": 2, "cost": f"{name}^2"} for name in "ab"}
    model = {"equations": {"x": "1 - a - b"}, "counts": {"cases": "10 - a - b"}}
    scenario = one_period("", controls, model=model, initial={"x": 1}, minimize="peak(x)")
    rows = by_name(controlplan.strategies(scenario))
    assert [rows[name]["spend"] for name in ("a", "a + b")] == pytest.approx([1, 0.5], rel=1e-2)


def test_strategies_that_break_a_limit_are_not_ranked():
    result = controlplan.strategies(additive(limits={"at_end": ["cases <= 930"], "budget": 60}))
    rows = by_name(result)
    # b and c together avert 64 at most.
    unranked = [name for name, row in rows.items() if row["dominance"] is None]
    assert unranked == ["no action", "b", "c", "b + c"]
    assert all(rows[name]["status"] == "infeasible" for name in unranked)
    assert all("cases <= 930" in rows[name]["message"] for name in unranked)
    assert rows["a"]["spend"] == pytest.approx(49, rel=1e-3)
    assert "Not ranked" in result.summary()


def test_limits_that_nothing_keeps():
    with pytest.raises(NoPlanError, match="cases <= 10") as raised:
        controlplan.strategies(additive(limits={"at_end": ["cases <= 10"]}))
    assert raised.value.status == "infeasible"


def test_a_failed_search_is_reported_and_loses_no_other(monkeypatch):
    real = search.solve

    def solve(planner, *more, **options):
        if list(planner.problem.highest > 0) == [True, True, False]:
            raise NoPlanError("not converged", "No plan passed the check.")
        return real(planner, *more, **options)

    monkeypatch.setattr(search, "solve", solve)
    result = controlplan.strategies(additive())
    failed = [row for row in by_name(result).values() if row["status"] != "optimal"]
    assert [(row["name"], row["spend"], row["plan"]) for row in failed] == [("a + b", None, None)]
    assert "'a + b' is left out of the ranking" in result.warnings[0]


@pytest.mark.parametrize("worth", [-1, math.nan, math.inf, "much", True])
def test_willingness_to_pay_is_a_sum_of_money(worth):
    with pytest.raises(InputError, match="--willingness-to-pay"):
        controlplan.strategies(additive(), willingness_to_pay=worth)


@pytest.mark.parametrize(("count", "words"), [(0, "no control"), (11, "2,047 strategies")])
def test_too_few_or_too_many_controls(count, words):
    controls = {f"u{k}": {"max": 1} for k in range(count)}
    with pytest.raises(InputError, match=words):
        controlplan.strategies(one_period(" - ".join(["20", *controls]), controls))


def test_girardot_needs_insecticide_alone(cases):
    rows = by_name(controlplan.strategies(controlplan.load(cases / "girardot.yaml")))
    everything = rows["prevention + education + insecticide"]
    assert everything["objective"] == pytest.approx(433_017.6, rel=1e-4)
    assert everything["same_as"] == "insecticide"
    assert rows["no action"]["objective"] == pytest.approx(1_896_891, rel=1e-4)
    for small, large in permutations(rows.values(), 2):
        if set(small["controls"]) < set(large["controls"]):
            assert large["objective"] <= small["objective"]
