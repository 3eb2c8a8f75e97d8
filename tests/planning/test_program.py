"""Exact derivatives against differences."""

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim

LIMITS = {
    "budget": 1e5,
    "always": ["I_h <= 50", "R_e <= 1"],
    "at_end": ["cases <= 90", "S_h >= 9e4"],
}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"memory": {"order": 1}, "minimize": "peak(I_h + A_h)"},
        {"memory": {"order": 0.4, "raise_to_order": ["insecticide", "prevention"]}},
        {"memory.derivative": "atangana-baleanu", "time.follow_up": 20},
        {"costs": {"per_count": {"cases": 90}, "final": "I_h^2", "discount": 0.5}},
    ],
)
def test_gradient_jacobian_and_hessian_match_differences(cases, changes):
    scenario = controlplan.load(
        cases / "town.yaml", {"time.horizon": 170, "limits": LIMITS, **changes}
    )
    problem, rng = Problem(scenario), np.random.default_rng(5)
    variables = DecisionVariables.per_period(problem)
    weights = problem.outbreak.weights(Mesh.of(scenario.time.edges))
    program = NonlinearProgram(problem, variables, weights, Aim([50, 1, 90, 9e4, 1e5]))
    unknowns = variables.upper * rng.uniform(0.1, 0.5, len(variables))
    direction = 1e-5 * variables.upper * rng.normal(size=len(variables))
    point, ahead, behind = (program.at(unknowns + sign * direction) for sign in (0, 1, -1))
    multipliers = rng.random(len(point.rows)) / (np.abs(point.rows) + 1)

    jacobian, hessian = program.derivatives(point).second_order(multipliers)
    differences = (ahead.rows - behind.rows) / 2
    assert jacobian @ direction == pytest.approx(differences, rel=1e-5, abs=1e-10)
    assert program.derivatives(point).gradient(multipliers) == pytest.approx(multipliers @ jacobian)
    slopes = [program.derivatives(each).gradient(multipliers) for each in (ahead, behind)]
    expected = (slopes[0] - slopes[1]) / 2 * variables.upper
    assert hessian @ direction * variables.upper == pytest.approx(
        expected, abs=1e-5 * np.abs(expected).max()
    )
    assert program.shape.objective(point.rows) == pytest.approx(
        CostTotals(problem, point.run).objective
    )
