"""Work orders are whole, keep the limits, and do what the plan does."""

import math

import numpy as np
import pandas as pd
import pytest

import controlplan
from controlplan.errors import InputError


@pytest.fixture(scope="module")
def town(cases):
    return controlplan.load(cases / "town-programmes.yaml")


def assert_within_the_towns_limits(orders, targets=(25_000, 25_000, 100_000)):
    weekly = orders.pivot(index="start", columns="programme", values="units")
    names = ["spraying", "larviciding", "wolbachia"]
    weekly = weekly.reindex(index=np.arange(0.0, 182, 7), columns=names).fillna(0)
    assert (weekly["spraying"] / 25 + weekly["larviciding"] / 30).max() <= 60 * 7 + 1e-6
    assert weekly["wolbachia"].max() <= 1500 * 7 and weekly["wolbachia"].loc[:21].sum() == 0
    assert weekly["wolbachia"].sum() <= 0.95 * targets[2]
    for name, cover, half_life, reach in (("spraying", 0, 7, 0.7), ("larviciding", 0.1, 30, 0.8)):
        decay = math.log(2) / half_life
        for units in weekly[name]:
            steady = units / 7 / targets[0] / decay
            cover = steady + (cover - steady) * math.exp(-7 * decay)
            assert cover <= reach * (1 + 1e-6)


def test_the_optimums_orders_keep_every_limit_and_read_back(town, tmp_path):
    limited = controlplan.load(town, {"limits.budget": 1_500_000})
    result = controlplan.optimize(limited)
    orders = pd.DataFrame(result.data["work_orders"])
    assert orders["units"].dtype.kind == "i"
    assert orders["spend"].sum() <= 1_500_000
    assert_within_the_towns_limits(orders)
    file = tmp_path / "done.csv"
    orders[["start", "end", "programme", "place", "units"]].to_csv(file, index=False)
    done = controlplan.simulate(limited, plan=file)
    assert done.feasible
    assert done.objective == pytest.approx(result.objective, rel=0.005)
    assert done.objective == pytest.approx(result.data["work_orders_check"]["objective"], rel=1e-4)


VILLAGES = {
    "model": {"compartments": ["X"], "flows": [{"to": "X", "rate": "risk", "count": "cases"}]},
    "time": {"horizon": 70, "period": 7},
    "parameters": {"risk": 10},
    "programmes": {
        "visits": {"unit": "village", "target": 20, "unit_cost": 100, "capacity": 0.3}
        | {"cuts": {"risk": 0.9}}
    },
    "costs": {"per_count": {"cases": 20}},
}


def test_rounding_up_keeps_a_limit_on_cases():
    changes = {"minimize": "spend", "limits.at_end": ["cases <= 500"]}
    result = controlplan.optimize(controlplan.load(VILLAGES, changes)).data
    assert result["work_orders_check"]["feasible"]
    averted = sum(
        10 * 0.9 / 20 * row["units"] * (70 - row["start"] - 3.5) for row in result["work_orders"]
    )
    assert 700 - averted <= 500 * (1 + 1e-6)


def test_units_too_large_for_the_plan_get_a_warning():
    result = controlplan.optimize(controlplan.load(VILLAGES, {"programmes.visits.capacity": 0.2}))
    assert set(result.work_orders["units"]) == {1}
    assert "Count the work in smaller units" in result.warnings[0]


def test_remainders_are_carried_on():
    result = controlplan.simulate(VILLAGES, hold={"visits": 0.4 / 7})
    assert list(result.work_orders["start"]) == [7, 21, 42, 56]


def test_held_programmes_meet_the_reference_and_wait_for_their_lead_time(town):
    result = controlplan.simulate(
        town, hold={"spraying": 500, "larviciding": 300, "wolbachia": 500}
    )
    assert result.objective == pytest.approx(5_727_507, rel=1e-4)
    assert result.spend == pytest.approx(1_328_600) == result.work_orders["spend"].sum()
    assert result.data["plan"]["wolbachia"][3:5] == [0, 500]
    assert result.data["work_orders"][0]["resources"] == {"workers": pytest.approx(10)}
    assert result.data["cover"]["wolbachia"][-1] == pytest.approx(500 * 154 / 100_000)
    assert [each for each in result.warnings if "wolbachia" in each and "31 Jan 2027" in each]


def test_a_plan_beyond_the_teams_means_is_told_so(town):
    short = controlplan.load(town, {"time.follow_up": 0})
    result = controlplan.simulate(short, hold={"larviciding": 2400, "wolbachia": 2000})
    said = " ".join(result.warnings)
    assert not result.feasible
    for words in ("only 80% can be reached", "workers <= 60, and comes to 80", "wolbachia <= 1500"):
        assert words in said
    assert max(result.data["cover"]["larviciding"]) == pytest.approx(0.8)
    with pytest.raises(InputError, match="below 0"):
        controlplan.simulate(short, hold={"spraying": -1})
