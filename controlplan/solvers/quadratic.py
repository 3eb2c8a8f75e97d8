"""Strictly convex quadratic programs: within a box, or with linear rows as well."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import casadi as ca
import numpy as np

from controlplan.model.symbolic import Array, Call


def minimum_in_box(hessian: Array, gradient: Array, lower: Array, upper: Array) -> Array:
    """By projected Newton steps from 0, which must lie in the box."""
    point, value = np.zeros(len(gradient)), 0.0
    for _ in range(50):
        slope = gradient + hessian @ point
        free = ~(((point <= lower) & (slope >= 0)) | ((point >= upper) & (slope <= 0)))
        step = np.zeros(len(point))
        step[free] = np.linalg.solve(hessian[np.ix_(free, free)], -slope[free])
        if -slope @ step <= -1e-12 * value:
            break
        for length in 0.4 ** np.arange(40):
            trial = np.clip(point + length * step, lower, upper)
            move = trial - point
            change = move @ (slope + hessian @ move / 2)
            if change < min(0.1 * slope @ move, 0.0):
                break
        else:
            break
        point, value = trial, value + change
    return point


def minimum_under_rows(
    hessian: Array, gradient: Array, lower: Array, upper: Array, rows: Array, caps: Array
) -> tuple[Array, Array] | None:
    """The minimum with rows @ x ≤ caps, and the rows' multipliers; `None` if DAQP fails."""
    solver = _solver(len(gradient), -(-len(caps) // 16) * 16)
    norms = np.linalg.norm(rows, axis=1)
    padded = np.zeros((len(gradient), solver.nnz_in("uba")))  # CasADi reads columns first.
    padded[:, : len(caps)] = rows.T / norms
    padded[0, len(caps) :] = 1.0
    ceilings = np.full(padded.shape[1], np.inf)
    ceilings[: len(caps)] = caps / norms
    given = {"h": hessian, "g": gradient, "a": padded, "lbx": lower, "ubx": upper}
    given |= {"lba": np.full(len(ceilings), -np.inf), "uba": ceilings}
    arguments = [np.ascontiguousarray(given.get(name, ())) for name in solver.name_in()]
    found = {name: np.full(solver.nnz_out(name), np.nan) for name in solver.name_out()}
    Call(solver, arguments, list(found.values())).run()
    point, multipliers = found["x"], found["lam_a"][: len(caps)]
    slack = 1e-6 * (1 + np.abs(point).max())
    if not ((point @ padded <= ceilings + slack).all() and (point >= lower - slack).all()):
        return None
    point = np.where(found["lam_x"] < 0, lower, np.where(found["lam_x"] > 0, upper, point))
    return np.clip(point, lower, upper), np.maximum(multipliers, 0) / norms


@lru_cache(maxsize=32)
def _solver(unknowns: int, rows: int) -> Any:
    sparsity = {"h": ca.Sparsity.dense(unknowns, unknowns), "a": ca.Sparsity.dense(rows, unknowns)}
    settings = {"primal_tol": 1e-12, "iter_limit": 20 * (unknowns + rows), "cycle_tol": 200}
    return ca.conic("step", "daqp", sparsity, {"error_on_fail": False, "daqp": settings})
