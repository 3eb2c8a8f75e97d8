"""Quadratic programs against their optimality conditions, and what happens when a solver fails."""

from dataclasses import replace

import casadi as ca
import numpy as np
import pytest

import controlplan
from controlplan.solvers.quadratic import QuadraticProgram, QuadraticSolver


def random_program(size, count):
    """Its rows are nearly parallel, as those of a limit along a path are."""
    rng = np.random.default_rng(size)
    root, ones = rng.normal(size=(size, size)) / size**0.5, np.ones(size)
    rows = np.exp(-((np.linspace(0, 1, count)[:, None] - np.linspace(0, 1, size)) ** 2) * 9)
    hessian, gradient = root @ root.T + np.eye(size), rng.normal(size=size) - 1
    return QuadraticProgram(hessian, gradient, 0 * ones, ones, rows, rows.sum(axis=1) / 5)


@pytest.fixture(params=[True, False], ids=["with DAQP", "without"])
def solver(request, monkeypatch):
    if not request.param:
        monkeypatch.setattr(ca, "has_conic", lambda _: False)
    return QuadraticSolver()


@pytest.mark.parametrize(("size", "count"), [(12, 3), (60, 40), (240, 20)])
def test_an_answer_meets_the_optimality_conditions(solver, size, count):
    program = random_program(size, count)
    point, multipliers = solver(program)
    slope = program.gradient + program.hessian @ point + multipliers @ program.rows
    assert np.clip(point - slope, 0, 1) == pytest.approx(point, abs=1e-7)
    room = program.caps - program.rows @ point
    assert np.minimum(room, multipliers) == pytest.approx(0, abs=1e-7)
    assert multipliers.any()


@pytest.mark.parametrize("size", [12, 240])
def test_an_infeasible_program_has_no_answer(solver, size):
    assert solver(replace(random_program(size, 3), caps=-np.ones(3))) is None


def test_a_budget_far_too_small_is_named_and_every_step_is_sound(repository, monkeypatch):
    solve, excesses = QuadraticSolver.__call__, []

    def watched(self, program):
        if found := solve(self, program):
            excess = (program.rows @ found[0] - program.caps).max(initial=0.0)
            excesses.append(excess / (1 + np.abs(found[0]).max()))
        return found

    monkeypatch.setattr(QuadraticSolver, "__call__", watched)
    scenario = controlplan.load(
        repository / "scenarios/town-budget.yaml", {"limits.budget": 20_000}
    )
    with pytest.raises(controlplan.NoPlanError, match="budget of 20,000 is too small") as caught:
        controlplan.optimize(scenario)
    assert caught.value.status == "infeasible"
    assert max(excesses) < 1e-6


def test_ipopt_takes_over_where_no_step_can_be_found(cases, monkeypatch):
    monkeypatch.setattr(QuadraticSolver, "__call__", lambda *_: None)
    result = controlplan.optimize(controlplan.load(cases / "agrawal.yaml"))
    assert result.check["solver"] == "ipopt"
    assert result.objective == pytest.approx(0.1670775, rel=1e-4)


def test_an_unknown_solver_is_refused(cases):
    with pytest.raises(controlplan.InputError, match=r"no solver 'ipotp'.*ipopt"):
        controlplan.optimize(cases / "agrawal.yaml", solver="ipotp")
