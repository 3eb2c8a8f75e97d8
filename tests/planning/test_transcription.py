"""The exported program is the one that the planner solves."""

import casadi as ca
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import controlplan
from controlplan.commands.transcribe import transcribe
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem

SHORT = {"time.horizon": 56}
LIMITS = {"budget": 1e5, "always": ["I_h <= 50", "R_e <= 1"], "at_end": ["cases <= 90"]}
KINDS = {
    "limits": ("town", {"limits": LIMITS}),
    "a peak": ("town", {"memory": {"order": 1}, "minimize": "peak(I_h + A_h)"}),
    "raised": ("town", {"memory": {"order": 0.6, "raise_to_order": ["insecticide"]}}),
    "jumps": ("town", {"memory.derivative": "atangana-baleanu", "time.follow_up": 20}),
    "counts": ("town", {"costs": {"per_count": {"cases": 90}, "final": "I_h^2", "discount": 0.5}}),
    "corners": ("town", {"costs.illness": "100 * max(I_h - 20, 0)"}),
    "programmes": ("town-programmes", {"time.follow_up": 98, "limits.budget": 1e5}),
    "series and orders": ("town-rains", {}),
    "places": ("three-towns", {"limits.always": ["I_h <= 9"]}),
}
QUIET = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}


def solved(nlp, arguments):
    solver = ca.nlpsol("solver", "ipopt", nlp, QUIET)
    found = solver(**arguments)
    assert solver.stats()["success"]
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_the_graph_and_the_sweeps_agree_in_values_and_gradients(cases, kind):
    file, changes = KINDS[kind]
    scenario = controlplan.load(cases / f"{file}.yaml", SHORT | changes)
    past = 0.1 * np.array([[control.maximum for control in scenario.controls]])
    planner = Planner(Problem(scenario, past=past))
    problem, search, variables = planner.problem, planner.search, planner.variables
    weights = problem.outbreak.weights(search.mesh)
    program = NonlinearProgram(problem, variables, weights, search.aim, search.rounded(1e-3))
    graph = search.graph(program, program.at(0.1 * variables.upper))
    x, on_rows = ca.MX.sym("x", len(variables)), ca.MX.sym("on_rows", program.shape.size)
    rows = graph(x)[0]
    both = ca.Function("both", [x, on_rows], [rows, ca.gradient(ca.dot(on_rows, rows), x)])

    @settings(max_examples=5, deadline=None)
    @given(st.integers(0, 2**32), st.floats(0.01, 1))
    def agree(seed, strength):
        rng = np.random.default_rng(seed)
        point = program.at(strength * variables.upper * rng.random(len(variables)))
        multipliers = rng.normal(size=len(point.rows)) / (np.abs(point.rows) + 1)
        values, gradient = (each.full().ravel() for each in both(point.unknowns, multipliers))
        assert values == pytest.approx(point.rows, rel=1e-8, abs=1e-8)
        expected = program.derivatives(point).gradient(multipliers) * variables.upper
        assert gradient * variables.upper == pytest.approx(expected, abs=1e-7 * abs(expected).max())

    agree()


@pytest.mark.parametrize("kind", ["counts", "a peak", "programmes", "places"])
def test_a_saved_program_costs_its_start_as_a_simulation_does(cases, kind, tmp_path):
    file, changes = KINDS[kind]
    scenario = controlplan.load(cases / f"{file}.yaml", SHORT | changes | {"limits": {}})
    program = transcribe(scenario)
    results = [program.nlp["f"], program.trajectory[first := scenario.model.compartments[0]]]
    ca.Function("saved", [program.nlp["x"]], results).save(str(tmp_path / "program.casadi"))
    f, curve = ca.Function.load(str(tmp_path / "program.casadi"))(start := program.arguments["x0"])
    simulated = controlplan.simulate(scenario, plan=program.plan(start))
    assert program.scale * float(f) == pytest.approx(simulated.objective, rel=1e-4)
    assert curve.full().ravel() == pytest.approx(simulated.trajectory[first], rel=1e-3)


def test_plain_ipopt_reaches_agrawals_optimum(cases):
    program = transcribe(controlplan.load(cases / "agrawal.yaml", {"memory.order": 1}))
    found = solved(program.nlp, program.arguments)
    assert program.scale * float(found["f"]) == pytest.approx(0.192909, rel=1e-4)


def test_a_constraint_of_ones_own_does_what_the_same_limit_does(cases):
    scenario = controlplan.load(cases / "town.yaml", SHORT)
    program = transcribe(scenario, from_=14)
    levels = ca.Function("levels", [program.nlp["x"]], [program.levels["insecticide"]])
    nlp = program.nlp | {"g": program.levels["insecticide"]}
    found = solved(nlp, program.arguments | {"lbg": -np.inf, "ubg": 0.01})
    bounded = controlplan.load(scenario, {"controls.insecticide.max": 0.01, "compare": {}})
    expected = controlplan.optimize(bounded, from_=14)
    assert program.scale * float(found["f"]) == pytest.approx(expected.objective, rel=1e-4)
    plan = program.plan(found["x"])
    assert list(plan) == list(expected.plan)
    assert plan["insecticide"].tolist()[:4] == pytest.approx([0, 0, 0.01, 0.01], rel=1e-4)
    assert levels(found["x"]).full().ravel() == pytest.approx(plan["insecticide"], abs=1e-6)


def test_the_wrong_vector_is_refused(cases):
    program = transcribe(controlplan.load(cases / "town.yaml", SHORT))
    with pytest.raises(controlplan.InputError, match="x has 24 entries, not 2"):
        program.plan([0, 0])
