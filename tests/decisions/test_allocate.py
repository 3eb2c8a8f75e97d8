import math

import numpy as np
import pandas as pd
import pytest

import controlplan
from controlplan import InputError, NoPlanError, progress
from controlplan.decisions import place_curves
from tests.decisions.made_up import town_burden, towns

THREE = pd.DataFrame(
    {
        "name": ["North", "Middle", "South"],
        "population": [1000, 3000, 2000],
        "threshold": [0.3, 0.7, 0.5],
        "cases": [30, 10, 60],
    }
)


def least_by_exhaustion(places, budget, steps=2000):
    """Every division into whole steps, by dynamic programming."""
    spends = np.linspace(0, budget, steps + 1)
    best = np.zeros(steps + 1)
    for place in places.to_dict("records"):
        allowed = (spends >= place["floor"]) & (spends <= place["cap"])
        own = np.where(allowed, town_burden(spends, **place), np.inf)
        best = np.array([(best[total::-1] + own[: total + 1]).min() for total in range(steps + 1)])
    return best[-1]


@pytest.fixture(scope="module")
def result():
    return controlplan.allocate(towns(), THREE, 140)


@pytest.mark.parametrize("seed", range(3))
def test_within_a_thousandth_of_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    price = random.uniform(30, 300, 4)
    places = pd.DataFrame(
        {
            "name": list("ABCD"),
            "population": random.uniform(200, 5000, 4),
            "threshold": random.uniform(0.1, 0.8, 4),
            "price": price,
            "floor": price * [0.1, 0, 0, 0],
            "cap": price * [np.inf, 0.6, np.inf, np.inf],
        }
    )
    budget = price.sum() * (0.15 + 0.25 * seed)
    data = controlplan.allocate(towns(), places, budget).data
    assert data["burden"] <= 1.001 * least_by_exhaustion(places, budget)
    assert data["spend"] <= math.fsum(row["budget"] for row in data["regions"]) <= budget
    for row, place in zip(data["regions"], places.to_dict("records"), strict=True):
        assert place["floor"] <= row["budget"] <= place["cap"]
        assert row["status"] == "optimal"
        assert row["spend"] == pytest.approx(place["price"] * row["plan"]["spray"][0])
        assert row["burden"] == pytest.approx(town_burden(row["spend"], **place), rel=1e-8)
    assert all(data["burden"] <= row["burden"] for row in data["comparison"] if row["feasible"])


def test_simple_rules_are_solved_too(result):
    rows = {row["name"]: row for row in result.data["comparison"]}
    for rule in ("population", "cases"):
        shares = 140 * THREE[rule] / THREE[rule].sum()
        expected = town_burden(shares, THREE.population, THREE.threshold).sum()
        assert rows[f"by {rule}"]["burden"] == pytest.approx(expected, rel=1e-5)
        assert result.burden < expected
    assert result.burden == rows["optimal"]["burden"] == pytest.approx(result.regions.burden.sum())
    assert "not infecting each other" in " ".join(result.summary().split())


def test_without_reported_cases_the_modelled_ones_are_shared_by():
    two = THREE[:2].drop(columns="cases")
    shares = controlplan.allocate(towns(), two, 50).data["comparison"][2]["curves"]["budget"]
    cases = town_burden(0, two.population, two.threshold)
    assert shares == pytest.approx(list(50 * cases / cases.sum()))


def test_workers_give_the_same_numbers(result):
    assert controlplan.allocate(towns(), THREE, 140, workers=2) == result


def test_a_cluster_gives_the_same_numbers(result):
    from tests.parallel.test_cluster import local_cluster  # Skips where Dask is absent.

    with local_cluster(1, processes=False) as cluster:
        address = cluster.scheduler_address
        assert controlplan.allocate(towns(), THREE, 140, scheduler=address) == result


def test_an_interrupted_run_goes_on_and_changed_places_are_solved_anew(
    result, tmp_path, monkeypatch
):
    traced, real = [], place_curves.cheapest_plan

    def noting(planner):
        traced.append(planner.problem.scenario.parameters["threshold"].evaluate({}))
        return real(planner)

    def interrupt(activity, done, total):
        if done == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(place_curves, "cheapest_plan", noting)
    with pytest.raises(KeyboardInterrupt), progress.listening(interrupt):
        controlplan.allocate(towns(), THREE, 140, keep_in=tmp_path)
    assert traced == [0.3, 0.7]
    assert controlplan.allocate(towns(), THREE, 140, keep_in=tmp_path) == result
    controlplan.allocate(towns(), THREE.assign(threshold=[0.3, 0.6, 0.5]), 140, keep_in=tmp_path)
    assert traced == [0.3, 0.7, 0.5, 0.6]


def test_failing_places_are_reported_and_lose_no_other(result):
    bad = pd.DataFrame({"name": ["Odd"], "population": [5], "order": [7], "floor": [10]})
    found = controlplan.allocate(towns(), pd.concat([THREE, bad], ignore_index=True), 150)
    (failed,) = found.data["failed"]
    assert (failed["name"], failed["line"], failed["status"]) == ("Odd", 5, "bad input")
    assert "memory.order" in failed["message"]
    assert found.warnings[0].startswith("'Odd' (line 5) has no plan")
    assert found.burden == pytest.approx(result.burden, rel=1e-3)  # Its floor is set aside.
    assert found.spend <= 140
    assert "no plan (bad input)" in " ".join(found.summary().split())


def test_when_every_place_fails_the_first_says_why():
    with pytest.raises(InputError, match=r"line 2.*No place has a plan.*North.*memory\.order"):
        controlplan.allocate(towns(), THREE.assign(order=7), 100)


def test_limits_hold_in_every_place():
    scenario = towns(limits={"at_end": ["cases <= 0.52 * population"]})  # Spray to the threshold.
    places = THREE.assign(cap=[None, None, 40])
    data = controlplan.allocate(scenario, places, 101).data
    assert [(row["name"], row["status"]) for row in data["failed"]] == [("South", "infeasible")]
    assert [row["spend"] for row in data["regions"]] == pytest.approx([30, 71], rel=1e-3)
    by_population = data["comparison"][1]
    assert (by_population["burden"], by_population["broken_in"]) == (None, ["North"])
    with pytest.raises(NoPlanError, match="Raise --budget") as raised:
        controlplan.allocate(scenario, THREE[:2], 99)
    assert raised.value.details["least_budget"] == pytest.approx(100, rel=1e-4)


def test_floors_above_the_budget():
    with pytest.raises(NoPlanError, match="The floors add up to 150"):
        controlplan.allocate(towns(), THREE.assign(floor=50), 140)


@pytest.mark.parametrize(
    ("budget", "floor", "spends"), [(0, 0, [0, 0]), (20, 10, [10, 10]), (1e6, 150, [100, 100])]
)
def test_budgets_that_leave_no_choice(budget, floor, spends):
    found = controlplan.allocate(towns(), THREE[:2].assign(floor=floor), budget)
    assert list(found.regions.spend) == pytest.approx(spends)
    assert list(found.regions.status) == ["optimal"] * 2
    assert list(found.regions.budget) == [floor] * 2
    assert ("floor goes unspent" in " ".join(found.summary().split())) == (floor == 150)
