"""The stacked program against the draws' own tallies, and its derivatives against differences."""

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim
from controlplan.uncertainty.sample_average import SampleAverage

DRAWS = [{"order": 0.7 + 0.05 * n, "delta_v": 0.6 - 0.04 * n} for n in range(4)]
GOALS = {
    "smooth": {},
    "peak": {"minimize": "peak(I_h)"},
    "counts": {"costs.per_count": {"cases": 900, "infections": 30}, "costs.discount": 0.5},
}


@pytest.fixture(params=[(goal, tail) for goal in GOALS for tail in (1.0, 0.5)], ids=str)
def stack(request, cases):
    goal, tail = request.param
    changes = {
        "time.horizon": 28,
        "memory": {"order": 0.8, "raise_to_order": ["insecticide"]},
        "limits": {"budget": 1e5, "always": ["I_h <= 12"]},
    }
    scenario, programs = controlplan.load(cases / "town.yaml", changes | GOALS[goal]), []
    for values in DRAWS:
        problem = Problem(scenario, values)
        weights = problem.outbreak.weights(Mesh.of(scenario.time.edges))
        programs.append(
            NonlinearProgram(
                problem, DecisionVariables.per_period(problem), weights, Aim([12, 1e5])
            )
        )
    return SampleAverage(programs, programs[0].variables, tail, 100.0)


@pytest.fixture
def plan():
    return np.random.default_rng(0).uniform(0.2, 0.8, (4, 3)) * [0.5, 0.005, 0.15]


def test_the_objective_is_the_mean_of_the_worst_and_the_limits_are_everyones(stack, plan):
    point = stack.start(plan)
    tallies = [
        CostTotals(a.problem, b.run) for a, b in zip(stack.programs, point.draws, strict=True)
    ]
    for cost_totals in tallies:
        assert cost_totals.run.forcing == pytest.approx(
            cost_totals.problem.outbreak.forcing(plan, 4)
        )
    worst = sorted(cost_totals.objective for cost_totals in tallies)[-round(4 * stack.tail) :]
    assert stack.shape.objective(point.rows) == pytest.approx(np.mean(worst), rel=1e-10)
    excess = max(cost_totals.rank[0] for cost_totals in tallies)
    assert stack.shape.violation(point.rows) == pytest.approx(excess, abs=1e-7)


def test_derivatives_are_exact(stack, plan):
    rng, point = np.random.default_rng(1), stack.start(plan)
    multipliers = rng.random(stack.shape.size)
    step = 1e-5 * point.unknowns * rng.normal(size=len(point.unknowns))
    up, down = (stack.at(point.unknowns + sign * step) for sign in (1, -1))
    jacobian, hessian = stack.derivatives(point).second_order(multipliers)
    slopes = [stack.derivatives(each).gradient(multipliers) for each in (up, point, down)]
    assert jacobian @ step == pytest.approx((up.rows - down.rows) / 2, rel=1e-5, abs=1e-10)
    assert slopes[1] == pytest.approx(multipliers @ jacobian, rel=1e-9)
    assert hessian @ step == pytest.approx((slopes[0] - slopes[2]) / 2, rel=1e-4, abs=1e-9)
