"""R0 through the seasons, and what a constant mix averts for good."""

import numpy as np
import pytest

import controlplan
from controlplan.analysis.reproduction_number import basic_reproduction


def analysed(transmission, **changes):
    """R0 is `transmission` × (1 − cover) / 0.2."""
    nets = {"unit": "house", "target": 1000, "unit_cost": 2, "half_life": 70, "cuts": {"beta": 1}}
    flows = [
        {
            "from": "S",
            "to": "I",
            "rate": "beta * S * I / 1000",
            "infection": True,
            "count": "cases",
        },
        {"from": "I", "rate": "0.2 * I"},
    ]
    keys = {
        "model": {"compartments": ["S", "I"], "flows": flows, "infected": ["I"]},
        "time": {"horizon": 40, "period": 5},
        "parameters": {"beta": transmission},
        "initial": {"S": 999, "I": 1},
        "programmes": {"nets": nets},
    }
    scenario = controlplan.load(keys, {"model.disease_free": {"S": 1000}} | changes)
    return controlplan.analyze(scenario, samples=20, sweeps={}, contours=[])


def words(result):
    return " ".join(result.summary().split())


@pytest.mark.parametrize("given", ["in time", "as a series"])
def test_thresholds_are_also_given_where_r0_is_highest(given):
    if given == "in time":
        result = analysed("0.8 - 0.7 * abs(t - 20) / 20")
    else:
        result = analysed("wet", series={"wet": {"time": [0, 20, 40], "values": [0.1, 0.8, 0.1]}})
    season = result.data["season"]
    assert pytest.approx(0.5) == result.R0
    assert season["course"] == pytest.approx(4 - 3.5 * np.abs(np.arange(-4, 5)) / 4)
    assert (season["highest_at"], season["R0"]) == pytest.approx((20, 4))
    work = season["threshold_levels"][0]["work"]
    assert (work["cover"], work["units_per_week"]) == pytest.approx((0.75, 75 * np.log(2)))
    assert "R0 runs from 0.5 to 4" in words(result)
    assert "no control is needed" not in words(result)


def test_a_plan_s_page_gives_the_worst_season_too(cases):
    result = controlplan.optimize(controlplan.load(cases / "town-rains.yaml", {"time.horizon": 84}))
    season = result.data["season"]
    assert season["highest_at"] > 0
    # R0 is in proportion to the bites that are not prevented.
    needed = next(row for row in season["threshold_levels"] if row["control"] == "prevention")
    assert needed["level"] == pytest.approx(1 - 1 / season["R0"])
    assert f"It would take {needed['level']:.3f}" in words(result)


def test_a_history_is_no_part_of_the_time_planned():
    changes = {"time.plan_from": 20, "programmes.nets.half_life": None}
    changes["programmes.nets.capacity"] = 100
    season = analysed("1 - t / 100", **changes).data["season"]
    assert (season["highest_at"], season["R0"]) == pytest.approx((20, 4))
    assert season["threshold_levels"][0]["work"]["time_needed"] == pytest.approx(7.5)


def test_a_mix_tells_what_stays_averted_from_what_comes_back():
    control = {"shield": {"max": 0.9, "cost": "shield"}}
    changes = {"programmes": None, "controls": control, "time.horizon": 100}
    changes["model.flows.0.rate"] = "(1 - shield) * beta * S * I / 1000"
    result = analysed(0.8, **changes)
    mix = result.data["cheapest_mix"]
    assert result.data["season"] is None
    # Without action nearly all are infected, and so they are once the shield is gone.
    assert mix["averted"] > 950
    assert 0 < mix["lasting"]["averted"] < 10
    assert mix["lasting"]["postponed"] == pytest.approx(mix["averted"] - mix["lasting"]["averted"])
    assert words(result).index("only postpones") < words(result).index("What would stop")


def test_the_dengue_starter_has_its_closed_form_and_imports_infection(repository):
    scenario = controlplan.load(repository / "scenarios" / "endemic.yaml", {"time.horizon": 98})
    mu, death = 1 / (75 * 365), 1 / 14
    mosquitoes = 2 * (1 - death / 3.6)
    people = 0.625 / (0.2 + mu) / (1 + 5.9 * mu)
    expected = (0.25 * 0.2 * mosquitoes * people * 0.126 / (0.126 + death) / death) ** 0.5
    assert basic_reproduction(scenario).per_generation == pytest.approx(expected, rel=1e-4)
    result = controlplan.analyze(scenario, samples=60, sweeps={}, contours=[])
    season = np.exp(0.5 * np.sin(2 * np.pi * np.arange(0, 99, 7) / 365.25))
    assert result.data["season"]["course"] == pytest.approx(expected * season**0.5, rel=1e-4)
    assert "brings infection in from outside" in words(result)
