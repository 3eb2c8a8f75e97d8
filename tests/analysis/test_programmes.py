import math

import numpy as np
import pytest
from scipy.optimize import brentq

import controlplan
from controlplan.analysis.sensitivity import reproduction_with
from controlplan.analysis.thresholds import thresholds

R0, HOUSES, WEAR = 2.2351308, 25_000, math.log(2) / 7


def closed_form(spraying=0.0, larviciding=0.0, wolbachia=0.0):
    death = 1 / 14 + 0.25 * spraying
    mosquitoes = (1 / 14 / death) ** 2 * (0.1 + 1 / 14) / (0.1 + death) * (1 - 0.5 * larviciding)
    return R0 * np.sqrt(mosquitoes * (1 - 0.8 * wolbachia))


@pytest.fixture
def town(cases):
    return lambda changes=None: controlplan.load(cases / "town-programmes.yaml", changes)


def test_r0_follows_cover_as_far_as_it_can_reach(town):
    covers = {"spraying": np.array([0.1, 0.9]), "larviciding": 0.3, "wolbachia": 0.5}
    expected = closed_form(np.array([0.1, 0.7]), 0.3, 0.5)
    assert reproduction_with(town(), covers).per_generation == pytest.approx(expected)


def test_starting_cover_counts_only_where_it_lasts(town):
    scenario = town({"programmes.wolbachia.covered": 0.4})
    assert reproduction_with(scenario, {}).per_generation == pytest.approx(
        closed_form(wolbachia=0.4)
    )


def test_a_threshold_in_houses_a_week_and_money_a_year(town):
    found, cover = thresholds(town())["spraying"], 0.0646253 / 0.25
    daily = cover * HOUSES * WEAR
    assert (found.level, found.within_bounds, found.work.obstacle) == (
        pytest.approx(daily),
        True,
        None,
    )
    figures = (found.work.cover, found.work.units_per_week, found.work.spend_per_year)
    assert figures == pytest.approx((cover, 7 * daily, 3 * 365.25 * daily))
    assert found.work.spend_once == pytest.approx(3 * cover * HOUSES)
    assert found.work.resources == pytest.approx({"workers": daily / 25})


@pytest.mark.parametrize(
    ("changes", "obstacle", "resource"),
    [
        ({"programmes.spraying.reachable": 0.2}, "reach", None),
        ({"programmes.spraying.capacity": 600}, "capacity", None),
        ({"resources.workers": 20}, "resource", "workers"),
        ({"resources.workers": 0}, "resource", "workers"),
    ],
)
def test_what_stands_in_the_way_of_a_threshold(town, changes, obstacle, resource):
    found = thresholds(town(changes))["spraying"]
    assert (found.within_bounds, found.work.obstacle, found.work.resource) == (
        False,
        obstacle,
        resource,
    )
    assert found.work.cover == pytest.approx(0.0646253 / 0.25)


def test_no_cover_will_do(town):
    found = thresholds(town())["larviciding"]
    assert (found.level, found.work.cover, found.work.obstacle) == (None, None, "no cover")
    assert found.work.R0_at_most_cover == pytest.approx(closed_form(larviciding=0.8))


@pytest.mark.parametrize(("capacity", "in_time"), [(1500, True), (100, False)])
def test_cover_that_lasts_is_paid_for_once(town, capacity, in_time):
    changes = {"cuts.beta_v": 0.9, "covered": 0.2, "capacity": capacity}
    found = thresholds(town({f"programmes.wolbachia.{k}": v for k, v in changes.items()}))[
        "wolbachia"
    ]
    residents = 1e5 * ((1 - R0**-2) / 0.9 - 0.2)
    assert (found.work.units_once, found.work.spend_once) == pytest.approx(
        (residents, 13 * residents)
    )
    assert (found.work.spend_per_year, found.work.obstacle) == (0, None)
    assert found.work.time_needed == pytest.approx(28 + residents / capacity + 84)
    assert (found.level, found.within_bounds) == (pytest.approx(residents / (182 - 28)), in_time)


def test_nothing_is_needed_below_one(town):
    found = thresholds(town({"parameters.delta_v": 0.1}))
    assert {(each.level, each.within_bounds, each.work.spend_once) for each in found.values()} == {
        (0, True, 0)
    }


def test_the_cheapest_mix_keeps_within_the_crews(town):
    # Spraying alone would take 25.6 workers. Larvae cost a worker more than spraying gives.
    scenario = town({"resources.workers": 20, "time.follow_up": 0})
    result = controlplan.analyze(scenario, samples=40, sweeps={"spraying": [400]})
    spraying = 20 * 25 / (HOUSES * WEAR)
    wolbachia = brentq(lambda cover: closed_form(spraying, 0, cover) - 1, 0, 1)
    mix = result.data["cheapest_mix"]
    expected = {"larviciding": 0, "spraying": spraying, "wolbachia": wolbachia}
    assert mix["cover"] == pytest.approx(expected, abs=1e-4)
    assert mix["spend"] == pytest.approx(3 * 500 * 182 + 13e5 * wolbachia, rel=1e-4)
    assert mix["levels"]["spraying"] <= 500
    assert result.data["sweeps"][0]["R0"] == pytest.approx(closed_form(400 / HOUSES / WEAR))
    assert result.data["sampling"]["ranges"]["wolbachia"]["high"] == 0.95
    plane = result.data["contours"][0]
    expected = closed_form(np.array(plane["y"])[:, None], np.array(plane["x"]))
    assert plane["R0"] == pytest.approx(expected)
    assert "spraying at 20% cover" in " ".join(result.summary().split())
