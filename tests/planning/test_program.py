"""Exact derivatives against differences."""

import numpy as np
import pytest

import controlplan
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import weights_for
from controlplan.planning.choices import Choices
from controlplan.planning.problem import Problem
from controlplan.planning.program import Program
from controlplan.planning.rows import Aim
from controlplan.planning.tally import Tally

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
    choices = Choices.per_period(problem)
    weights = weights_for(scenario.memory, Mesh.of(scenario.time.edges))
    program = Program(problem, choices, weights, Aim([50, 1, 90, 9e4, 1e5]))
    unknowns = choices.upper * rng.uniform(0.1, 0.5, len(choices))
    direction = 1e-5 * choices.upper * rng.normal(size=len(choices))
    point, ahead, behind = (program.at(unknowns + sign * direction) for sign in (0, 1, -1))
    multipliers = rng.random(len(point.rows)) / (np.abs(point.rows) + 1)

    jacobian, hessian = program.derivatives(point).second_order(multipliers)
    differences = (ahead.rows - behind.rows) / 2
    assert jacobian @ direction == pytest.approx(differences, rel=1e-5, abs=1e-10)
    assert program.derivatives(point).gradient(multipliers) == pytest.approx(multipliers @ jacobian)
    slopes = [program.derivatives(each).gradient(multipliers) for each in (ahead, behind)]
    expected = (slopes[0] - slopes[1]) / 2 * choices.upper
    assert hessian @ direction * choices.upper == pytest.approx(
        expected, abs=1e-5 * np.abs(expected).max()
    )
    assert program.shape.objective(point.rows) == pytest.approx(Tally(problem, point.run).objective)
