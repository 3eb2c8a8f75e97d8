"""Every statement of the campaign rules allows the same calendars."""

from itertools import product

import numpy as np
import pytest

import controlplan
from controlplan.decisions.calendars.audit import broken_rules
from controlplan.decisions.calendars.moves import combined, neighbours
from controlplan.decisions.calendars.rounding import rounded
from controlplan.decisions.calendars.rules import Campaigns
from controlplan.decisions.calendars.surrogate import Surrogate
from controlplan.decisions.calendars.trials import Trials
from controlplan.planning.problem import Problem
from controlplan.planning.search import Search

RULES = [
    {},
    {"min_run": 3},
    {"min_rest": 3},
    {"min_run": 2, "min_rest": 2, "max_starts": 2},
    {"max_starts": 1},
    {"max_starts": 0},
    {"min_run": 7},
    {"min_run": 8},
    {"min_rest": 30},
]


def problem_with(rules, periods=7, cost="sqrt(u) * (1 + 0.1 * t) + cos(2.3 * t) * 4 * u"):
    """x is linear in u, and the objective quadratic but for u's own cost."""
    control = {"max": 1, "cost": cost, "campaign": {"levels": [0.5, 1], **rules}}
    scenario = {
        "model": {"equations": {"x": "u - 0.2 * x"}},
        "time": {"horizon": periods, "period": 1},
        "controls": {"u": control},
        "costs": {"illness": "0.05 * (x - 2)^2"},
    }
    return Problem(controlplan.load(scenario))


@pytest.mark.parametrize(
    ("levels", "broken"),
    [
        ("0000000", []),
        ("2200000", []),  # No rest is owed before the first run,
        ("0000220", []),  # nor after the last.
        ("1200210", []),  # A change of level is neither a start nor the end of a run.
        ("2000000", ["min_run"]),
        ("0000002", ["min_run"]),  # The horizon does not excuse a short run.
        ("2202200", ["min_rest"]),
        ("2002002", ["min_run", "max_starts"]),
        ("2300000", ["levels"]),
    ],
)
def test_the_audit_reads_the_rules_as_documented(levels, broken):
    scenario = problem_with({"min_run": 2, "min_rest": 2, "max_starts": 2}).scenario
    plan = np.array([[(0, 0.5, 1, 0.7)[int(digit)]] for digit in levels])
    assert broken_rules(scenario, plan) == [f"controls.u.campaign.{rule}" for rule in broken]


@pytest.mark.parametrize("rules", RULES)
def test_the_search_and_the_audit_allow_the_same_calendars(rules):
    problem = problem_with(rules)
    campaigns, every = Campaigns(problem), np.array(list(product(range(3), repeat=7)))[..., None]
    allowed = [not broken_rules(problem.scenario, each / 2) for each in every]
    assert campaigns.kept_by(every).tolist() == allowed
    assert sorted(campaigns.every_calendar(sum(allowed)).tolist()) == every[allowed].tolist()
    assert campaigns.every_calendar(sum(allowed) - 1) is None


def test_counting_the_calendars_of_a_long_horizon_stops_early():
    assert Campaigns(problem_with({}, periods=3000)).every_calendar(50) is None


def test_moves_keep_the_rules():
    problem = problem_with({"min_run": 3, "min_rest": 2, "max_starts": 2}, periods=14)
    campaigns, random = Campaigns(problem), np.random.default_rng(0)
    calendar = campaigns.idle
    for _ in range(6):
        near = neighbours(campaigns, calendar, random)
        both = combined(campaigns, calendar, near[::9], near[::7])
        assert not any(broken_rules(problem.scenario, each / 2) for each in [*near, *both])
        calendar = random.choice(near)


@pytest.mark.parametrize("rules", RULES)
def test_on_a_quadratic_problem_forecasts_are_exact_and_rounding_finds_the_best(rules):
    problem = problem_with(rules | {"start_cost": 0.3})
    campaigns, search = Campaigns(problem), Search(problem)
    trials = Trials(search, campaigns, search.mesh, search.no_action)
    surrogate = Surrogate(trials, trials.point(np.linspace(0, 0.8, 7)[:, None]))
    every = campaigns.every_calendar(3**7)
    predicted = surrogate.of(every).objectives
    some = slice(None, None, 1 + len(every) // 20)
    true = [trials.attempt(each, problem.held()).rank[1] for each in every[some]]
    assert predicted[some] == pytest.approx(true, abs=1e-5)

    calendar = rounded(surrogate, np.empty(0), 1.0, 0.0)
    assert not broken_rules(problem.scenario, calendar / 2)
    assert trials.attempt(calendar, problem.held()).rank[1] == pytest.approx(
        predicted.min(), rel=0.05
    )
