"""Strictly convex quadratic programs, dense or sparse. No answer is taken without its status."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from controlplan.model.symbolic import Array, Call

Matrix = Any
"""A numpy array, or one of scipy's sparse arrays."""
Solution = tuple[Array, Array]
"""The minimum, and the rows' multipliers."""
_SMALL, _LARGE = 200, 500
"""Unknowns. DAQP changes one bound at a time, so it is the fastest only for few."""
_PIVOTS = 14


@dataclass(frozen=True)
class QuadraticProgram:
    """Minimise x·hessian·x/2 + gradient·x between the bounds, with rows @ x ≤ caps."""

    hessian: Matrix
    gradient: Array
    lower: Array
    upper: Array
    rows: Matrix
    caps: Array

    @property
    def is_dense(self) -> bool:
        return isinstance(self.hessian, np.ndarray)

    def on_face(self, side: Array) -> Array:
        """0, but at the lower bound where `side` is negative and the upper where it is positive."""
        return np.where(side < 0, self.lower, np.where(side > 0, self.upper, 0.0))

    def next_side(self, side: Array, point: Array, multipliers: Array) -> Array:
        """Bounds stay held while they are pressed, and are taken up once they are crossed."""
        slope = self.gradient + self.hessian @ point + multipliers @ self.rows
        outside = (point > self.upper).astype(int) - (point < self.lower)
        return np.where(side * slope < 0, side, outside)

    def on_bounds(self, point: Array, side: Array) -> Array:
        return np.where(side == 0, np.clip(point, self.lower, self.upper), self.on_face(side))


class QuadraticSolver:
    """Tries the quickest method first. It keeps DAQP's workspaces for the next program."""

    def __init__(self) -> None:
        self._workspaces: dict[tuple[int, int], Any] = {}

    def __call__(self, program: QuadraticProgram) -> Solution | None:
        """`None` where every method fails."""
        gradient, size = program.gradient, len(program.gradient)
        if program.is_dense and not len(program.caps):
            return _in_box(program), np.empty(0)
        side = ((program.upper <= 0) & (gradient < 0)).astype(int)
        side -= (program.lower >= 0) & (gradient > 0)
        found = None
        if not (program.is_dense and ca.has_conic("daqp")):  # CasADi has none on Intel Macs.
            found = _by_pivoting(program, side, np.ones(len(program.caps), dtype=bool))
        elif size > _SMALL and len(program.caps) < size / 4:
            found = self._by_faces(program, side)
        if not found and program.is_dense and size <= _LARGE and ca.has_conic("daqp"):
            found = self._by_daqp(program)
        return found or _by_interior_point(program)

    def _by_faces(self, program: QuadraticProgram, side: Array) -> Solution | None:
        """Pivots on the bounds alone. On each face the rows make a small program of their own.

        Pivoting on rows too would cycle: those of a path limit are nearly parallel.
        """
        hessian, rows, count = program.hessian, program.rows, len(program.caps)
        unbounded = np.full(count, np.inf)
        for _ in range(_PIVOTS):
            free, point = side == 0, program.on_face(side)
            sides = np.vstack([program.gradient + hessian @ point, rows])[:, free].T
            moves = np.linalg.solve(hessian if free.all() else hessian[np.ix_(free, free)], -sides)
            point[free] = moves[:, 0]
            spectrum, vectors = np.linalg.eigh(-rows[:, free] @ moves[:, 1:])
            root, room = vectors * np.sqrt(np.maximum(spectrum, 0)), program.caps - rows @ point
            nearest = QuadraticProgram(np.eye(count), 0 * room, -unbounded, unbounded, root, room)
            if (solved := self._by_daqp(nearest)) is None:
                return None
            point[free] += moves[:, 1:] @ solved[1]
            side, before = program.next_side(side, point, solved[1]), side
            if (side == before).all():
                kept = (rows @ point - program.caps).max() <= 1e-10 * (1 + np.abs(point).max())
                return (point, solved[1]) if kept else None
        return None

    def _by_daqp(self, program: QuadraticProgram) -> Solution | None:
        size, count = len(program.gradient), len(program.caps)
        room = -(-count // 16) * 16
        if (size, room) not in self._workspaces:
            sparsity = {"h": ca.Sparsity.dense(size, size), "a": ca.Sparsity.dense(room, size)}
            settings = {"primal_tol": 1e-12, "iter_limit": 20 * (size + room), "cycle_tol": 200}
            options = {"error_on_fail": False, "daqp": settings}
            self._workspaces[size, room] = ca.conic("step", "daqp", sparsity, options)
        solver = self._workspaces[size, room]
        rows, caps = np.zeros((size, room)), np.full(room, np.inf)  # CasADi reads columns first.
        rows[:, :count], rows[0, count:], caps[:count] = program.rows.T, 1.0, program.caps
        given = {"h": program.hessian, "g": program.gradient, "a": rows, "uba": caps}
        given |= {"lba": np.full(room, -np.inf), "lbx": program.lower, "ubx": program.upper}
        arguments = [np.ascontiguousarray(given.get(name, ())) for name in solver.name_in()]
        found = {name: np.full(solver.nnz_out(name), np.nan) for name in solver.name_out()}
        call = Call(solver, arguments, list(found.values()))
        call.run()
        point = found["x"]
        slack = 1e-6 * (1 + np.abs(point).max())
        kept = (point @ rows <= caps + slack).all() and (point >= program.lower - slack).all()
        if not (kept and call.run.needs[0].stats()["success"]):
            return None
        return program.on_bounds(point, found["lam_x"]), np.maximum(found["lam_a"][:count], 0)


def _in_box(program: QuadraticProgram) -> Array:
    """By projected Newton steps from 0, which must lie in the box."""
    hessian, lower, upper = program.hessian, program.lower, program.upper
    point, value = np.zeros(len(lower)), 0.0
    for _ in range(50):
        slope = program.gradient + hessian @ point
        free = ~(((point <= lower) & (slope >= 0)) | ((point >= upper) & (slope <= 0)))
        if not free.any() or np.abs(slope[free]).max() <= 1e-11 * np.sqrt(-value):
            break
        step = np.zeros(len(point))
        step[free] = np.linalg.solve(hessian[free][:, free], -slope[free])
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


def _by_pivoting(program: QuadraticProgram, side: Array, active: Array) -> Solution | None:
    """The primal-dual active-set method, from a guess. It is quick, but it may cycle."""
    hessian, rows, caps = program.hessian, program.rows, program.caps
    for _ in range(_PIVOTS):
        free, binding = np.flatnonzero(side == 0), np.flatnonzero(active)
        point = program.on_face(side)
        sides = -(program.gradient + hessian @ point)[free], (caps - rows @ point)[binding]
        solved = _saddle_point(hessian[free][:, free], rows[binding][:, free], np.hstack(sides))
        if solved is None:
            return None
        multipliers = np.zeros(len(caps))
        point[free], multipliers[binding] = np.split(solved, [len(free)])
        excess, slack = rows @ point - caps, 1e-12 * (1 + np.abs(point).max())
        next_side = program.next_side(side, point, multipliers)
        next_active = np.where(active, multipliers > 0, excess > slack)
        if (next_side == side).all() and (next_active == active).all():
            return (point, multipliers) if (np.abs(excess[active]) <= 100 * slack).all() else None
        side, active = next_side, next_active
    return None


def _saddle_point(hessian: Matrix, rows: Matrix, right: Array) -> Array | None:
    if rows.shape[0] > rows.shape[1]:
        return None
    try:
        if isinstance(hessian, np.ndarray):
            system = np.block([[hessian, rows.T], [rows, np.zeros((len(rows), len(rows)))]])
            solved = np.linalg.solve(system, right)
        else:
            from scipy.sparse import block_array, eye_array
            from scipy.sparse.linalg import splu

            # On an empty row, SuperLU's BLAS would print to standard output.
            corner = -1e-15 * eye_array(rows.shape[0])
            system = block_array([[hessian, rows.T], [rows, corner]], format="csc")
            solved = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=1e-4).solve(right)
    except (np.linalg.LinAlgError, RuntimeError):  # The active rows depend on each other.
        return None
    return solved if np.isfinite(solved).all() else None


def _by_interior_point(program: QuadraticProgram) -> Solution | None:
    """By PIQP, whose answer then shows which bounds and rows are active."""
    import piqp

    matrices = [program.hessian, program.rows]
    if program.is_dense:
        solver, (hessian, rows) = piqp.DenseSolver(), map(np.asfortranarray, matrices)
    else:
        from scipy.sparse import csc_matrix

        solver, (hessian, rows) = piqp.SparseSolver(), map(csc_matrix, matrices)
    settings = solver.settings
    settings.eps_abs = settings.eps_rel = 1e-11
    settings.eps_duality_gap_abs, settings.eps_duality_gap_rel = 1e-15, 1e-11
    settings.max_iter = 100
    limits = {"G": rows, "h_u": program.caps} if len(program.caps) else {}
    solver.setup(hessian, program.gradient, x_l=program.lower, x_u=program.upper, **limits)
    if solver.solve() != piqp.PIQP_SOLVED:
        return None
    found = solver.result
    point, multipliers = np.array(found.x), np.array(found.z_u)
    side = (found.z_bu > program.upper - point).astype(int) - (found.z_bl > point - program.lower)
    active = multipliers > program.caps - program.rows @ point
    exact = _by_pivoting(program, side, active)
    return exact or (program.on_bounds(point, side), multipliers * active)
