"""A verdict on the product's answer to one random scenario."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

import controlplan
from benchmarks.corpus import random_scenario
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.search import Candidate
from controlplan.solvers import SOLVERS, ipopt
from controlplan.solvers.sqp import Effort

_ROUGHLY = Effort(residual=1e-3, gain=1e-4, violation=1e-3, iterations=40)


def verdict(task: dict[str, Any]) -> dict[str, Any]:
    """For a `kind`, a `seed` and a number of random `starts`. Gains are shares of the objective.

    `mesh_error` is the objective's change on a fresh and finer mesh; `constant_gain` and
    `start_gain` are by how much a constant plan or a random start did better.
    """
    scenario = controlplan.load(random_scenario(task["seed"], task["kind"]))
    began = time.process_time()
    try:
        result = controlplan.optimize(scenario).data
    except controlplan.NoPlanError as error:
        result = {"status": error.status, "message": error.message}
    found = {"status": result["status"], "message": result.get("message")}
    found["seconds"] = time.process_time() - began
    if result["status"] == "not converged":
        return found

    problem, rng = Problem(scenario), np.random.default_rng(task["seed"])
    planner = Planner(problem)
    shares = rng.random((task["starts"], len(problem.controls))) ** 2
    held = map(problem.work_limits.held_together, planner.search.strongest * shares)
    constants = [evaluate(problem, problem.held(levels)) for levels in held]
    started = _from_random_starts(planner, rng, task["starts"])
    if result["status"] == "infeasible":
        return found | {"refuted": any(each.feasible for each in constants + started)}

    plan = np.column_stack([result["plan"][name] for name in problem.controls])
    graded = Mesh.of(scenario.time.edges)
    graded = graded.split(3 * np.isin(np.arange(len(graded)), graded.first))
    finer, objective = evaluate(problem, plan, graded.halved), result["objective"]
    size = abs(objective) or 1.0
    listed = [row["objective"] for row in result["comparison"] if row["feasible"]]
    others = listed + [each.objective for each in constants if each.feasible]
    descended = [each.objective for each in started if each.feasible]
    return found | {
        "mesh_error": max(abs(finer.objective - objective) / size, finer.rank[0]),
        "constant_gain": (objective - min(others)) / size,
        "start_gain": (objective - min(descended, default=objective)) / size,
    }


def contest(task: dict[str, Any]) -> dict[str, tuple[float, float]]:
    """Each solver's seconds and objective, which is infinite without a plan."""
    document, found = random_scenario(task["seed"], task["kind"]), {}
    for solver in SOLVERS[::-1]:
        planner = Planner(Problem(controlplan.load(document)), solver=solver)
        planner.constants.mix()  # The constant plans are the same work for both.
        began = time.process_time()
        try:
            best = optimal_plan(planner).optima[0]
            objective = best.evaluation.objective if best.solver == solver else np.inf
        except controlplan.NoPlanError:
            objective = np.inf
        found[solver] = time.process_time() - began, objective
    return found


def _from_random_starts(planner: Planner, rng: np.random.Generator, count: int) -> list[Evaluation]:
    """IPOPT descends from each with every period free. The best two are polished and checked."""
    problem, search, variables = planner.problem, planner.search, planner.variables
    program, graph, ends = search.rough_program(variables), None, []
    for _ in range(count):
        run, width = int(rng.choice([1, 4, 13])), len(problem.controls)
        shares = np.repeat(rng.random((problem.periods, width)) * rng.random(width), run, axis=0)
        plan = problem.highest * shares[: problem.periods] ** rng.uniform(0.2, 1.5)
        if point := program.at(variables.nearest(problem.work_limits.trimmed(plan))):
            graph = graph or search.graph(program, point)
            end = ipopt.descend(program, graph, point, _ROUGHLY, search.typical)
            rank = (end.violation * (end.violation > _ROUGHLY.violation), end.objective)
            ends.append(Candidate(variables.plan(end.point.unknowns), rank))
    best = sorted(ends, key=lambda end: end.rank)[:2]
    return [search.polish(variables, end, Effort(1e-5, 1e-7)).evaluation for end in best]
