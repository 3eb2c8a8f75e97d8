"""HiGHS on programs whose answers are plain."""

from itertools import product

import numpy as np
import pyomo.environ as pyo
import pytest

from controlplan.decisions.highs import solve


def knapsack(worths, weights, room):
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(len(worths)), domain=pyo.Binary)
    taken = list(model.take.values())
    model.room = pyo.Constraint(expr=np.dot(weights, taken) <= room)
    model.worth = pyo.Objective(expr=5 + np.dot(worths, taken), sense=pyo.maximize)
    return model


def test_a_knapsack_is_solved_in_silence_without_any_program_on_the_path(
    capfd, caplog, monkeypatch
):
    monkeypatch.setenv("PATH", "")
    worths, weights = np.random.default_rng(0).uniform(1, 9, (2, 10))
    fitting = [each for each in product((0, 1), repeat=10) if weights @ each <= 20]
    best = max(fitting, key=lambda each: worths @ each)
    model = knapsack(worths, weights, 20)
    solution = solve(model)
    assert solution.status == "optimal"
    assert tuple(each.value for each in model.take.values()) == best
    assert [solution.objective, solution.bound] == pytest.approx([5 + worths @ best] * 2)
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_a_program_without_integers_keeps_its_ranges_and_equalities():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(), pyo.Var(bounds=(0, None))
    model.between = pyo.Constraint(expr=(1.5, model.x + model.y, 4))
    model.tied = pyo.Constraint(expr=model.x == 2 * model.y)
    model.aim = pyo.Objective(expr=model.x)
    assert solve(model).bound == pytest.approx(1)
    assert model.y.value == pytest.approx(0.5)


@pytest.mark.parametrize("fixed", [False, True])
def test_what_cannot_be_met_is_infeasible(fixed):
    model = knapsack([1.0, 2.0], [1.0, 1.0], -1)
    if fixed:
        model.take.fix(1)
    solution = solve(model)
    assert (solution.status, solution.found, solution.objective) == ("infeasible", False, None)


def test_a_search_that_is_cut_short_is_not_called_optimal():
    # Splitting a market evenly is hard to prove, and any split with slack is a solution.
    shares = np.random.default_rng(1).integers(0, 100, (4, 30))
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(30), domain=pyo.Binary)
    model.miss = pyo.Var(bounds=(0, None))
    model.even = pyo.ConstraintList()
    for row in shares:
        excess = np.dot(row, list(model.take.values())) - row.sum() // 2
        model.even.add(excess <= model.miss)
        model.even.add(-excess <= model.miss)
    model.aim = pyo.Objective(expr=model.miss)
    solution = solve(model, nodes=1)
    assert solution.status == "feasible"
    assert solution.bound < solution.objective
