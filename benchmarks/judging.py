"""A verdict on the product's answer to one random scenario."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

import controlplan
from benchmarks.corpus import random_scenario
from controlplan.dynamics.mesh import Mesh
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.search import Candidate
from controlplan.solvers.sqp import Effort, descend

_ROUGHLY = Effort(residual=1e-3, gain=3e-5, violation=1e-3, iterations=40)


def verdict(task: dict[str, int]) -> dict[str, Any]:
    """For a `seed` and a number of random `starts`. Gains are shares of the objective.

    `mesh_error` is the objective's change on a fresh and finer mesh; `constant_gain` and
    `start_gain` are by how much a constant plan or a random start did better.
    """
    scenario = controlplan.load(random_scenario(task["seed"]))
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
    constants = [evaluate(problem, problem.held(problem.highest * each)) for each in shares]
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


def _from_random_starts(planner: Planner, rng: np.random.Generator, count: int) -> list[Evaluation]:
    """Each start descends with every period free. The best two are then polished and checked."""
    problem, search, variables = planner.problem, planner.search, planner.variables
    program, ends = search.rough_program(variables), []
    for _ in range(count):
        run = int(rng.choice([1, 4, 13]))
        shares = rng.random((problem.periods, len(problem.controls))) * rng.random(
            len(problem.controls)
        )
        plan = problem.highest * np.repeat(shares, run, axis=0)[: problem.periods] ** rng.uniform(
            0.2, 1.5
        )
        if point := program.at(variables.nearest(plan)):
            end = descend(program, point, _ROUGHLY, search.typical)
            rank = (end.violation * (end.violation > _ROUGHLY.violation), end.objective)
            ends.append(Candidate(variables.plan(end.point.unknowns), rank))
    best = sorted(ends, key=lambda end: end.rank)[:2]
    return [search.polish(variables, end, Effort(1e-5, 1e-7)).evaluation for end in best]
