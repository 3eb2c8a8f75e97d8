"""The benchmarks' baselines solve the same problem as `town.yaml`, and reach its optimum."""

import pytest

from benchmarks.baselines import plain_solve, scipy_march, sweep, textbook
from benchmarks.planners import true_cost


@pytest.mark.parametrize(
    ("planner", "order", "optimum"),
    [
        (plain_solve, 0.8, 971_279.4),
        (plain_solve, 1.0, 759_036.1),
        (sweep, 0.8, 971_279.4),
    ],
)
def test_a_planner_reaches_the_known_optimum(planner, order, optimum):
    found = planner.solve(order, 52)
    assert found.objective == pytest.approx(optimum, rel=1e-5)
    assert true_cost(found.plan, order) == pytest.approx(optimum, rel=1e-5)


def test_the_textbook_program_agrees_with_the_plain_solve_on_a_short_horizon():
    optimum = plain_solve.solve(0.8, 8).objective
    found = textbook.solve(0.8, 8)
    assert found.objective == pytest.approx(optimum, rel=1e-4)
    assert true_cost(found.plan) == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("method", ["Radau", "LSODA"])
def test_scipy_gives_the_known_cost_of_the_optimal_plan(method):
    plan = plain_solve.solve(1.0, 52).plan
    assert scipy_march.cost(1, plan, method, 1e-6) == pytest.approx(759_036.1, rel=1e-5)
