"""Linked places in the planner."""

import numpy as np
import pytest

import controlplan
from benchmarks.corpus import random_scenario
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.derivatives import Derivatives
from controlplan.planning.evaluation import evaluate
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.place_derivatives import PlaceDerivatives
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.program_functions import Aim

PRICED = {"costs.per_count": {"cases": 50}, "costs.final": "I_h", "costs.discount": 0.1}


def test_three_towns(cases):
    found = optimal_plan(Planner(Problem(controlplan.load(cases / "three-towns.yaml"))))
    assert found.evaluation.objective == pytest.approx(367_809.5, rel=1e-4)


def test_the_lowest_peak_over_five_places_needs_no_second_solver():
    problem = Problem(controlplan.load(random_scenario(30, "places"), {"time.period": 28}))
    start = [problem.held(0.3 * problem.highest)]
    (found,) = Planner(problem).local_optima(start, usual_starts=False)
    assert found.is_optimal


def test_solving_place_by_place_finds_the_same_optimum(cases, monkeypatch):
    problem = Problem(controlplan.load(cases / "three-towns.yaml", {"time.period": 91}))
    start = [problem.held(0.3 * problem.highest)]
    whole = optimal_plan(Planner(problem), start, usual_starts=False).evaluation
    for module in ("march", "system"):
        monkeypatch.setattr(f"controlplan.dynamics.{module}._FEW_STATES", 0)
    by_place = optimal_plan(Planner(problem), start, usual_starts=False).evaluation
    assert by_place.objective == pytest.approx(whole.objective, rel=1e-5)


def test_the_places_add_up_and_only_one_spends(cases):
    problem = Problem(controlplan.load(cases / "three-towns.yaml", PRICED))
    totals = evaluate(problem, problem.held(problem.levels_from({"insecticide[Port]": 0.05})))
    spends = {each.name: each.spend for each in totals.by_place}
    assert spends == pytest.approx({"Port": 182 * 4 * 40_000 * 0.05**2, "City": 0, "Farms": 0})
    assert sum(each.burden for each in totals.by_place) == pytest.approx(totals.burden)
    assert sum(each.counts["cases"] for each in totals.by_place) == pytest.approx(totals.outcome)
    assert totals.counts["cases"] == pytest.approx(totals.outcome)


@pytest.mark.parametrize("travel", [False, True])
def test_the_model_in_blocks_has_the_true_gradient_and_is_exact_without_travel(cases, travel):
    changes = PRICED | {"time.horizon": 56, "minimize": "cost", "limits.always": ["I_h <= 9"]}
    changes |= {} if travel else {"places.travel": []}
    problem = Problem(controlplan.load(cases / "three-towns.yaml", changes))
    variables, rng = DecisionVariables.per_period(problem), np.random.default_rng(1)
    weights = problem.outbreak.weights(Mesh.of(problem.scenario.time.edges))
    program = NonlinearProgram(problem, variables, weights, Aim([9, 9, 9, 1e5]))
    point = program.at(variables.upper * rng.random(len(variables)))
    derivatives = PlaceDerivatives(program, point)
    multipliers = program.shape.plain_multipliers(np.arange(program.shape.size))
    binding = [rows.stop - 1 for rows in program.rows.of_limit]
    multipliers[binding] = 1e3

    exact, whole = Derivatives(program, point).second_order(multipliers)
    assert derivatives.second_order(multipliers)[1] == pytest.approx(whole, rel=1e-5)
    jacobian, blocks = derivatives.by_blocks(multipliers)
    assert multipliers @ jacobian == pytest.approx(multipliers @ exact)
    assert jacobian.toarray()[binding] == pytest.approx(exact[binding])
    if not travel:
        assert jacobian.toarray() == pytest.approx(exact, abs=1e-6)
        assert blocks.sparse().toarray() == pytest.approx(whole)
