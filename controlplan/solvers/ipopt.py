"""IPOPT on a program's CasADi graph.

The graph gives the objective, the constraints and the gradient. The Jacobian and the Hessian come
from the program's own sweeps, which give the same numbers as the graph many times faster.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import casadi as ca
import numpy as np

from controlplan.interruption import stop_if_interrupted
from controlplan.model.symbolic import Array
from controlplan.solvers.sqp import Descent, Effort, Smooth, first_order_gain, step_bounds
from controlplan.solvers.standard_form import StandardForm

_SETTINGS = {
    "print_level": 0,
    "sb": "yes",
    "bound_relax_factor": 0.0,
    # IPOPT would otherwise move far inside the bounds, and forget which start it was given.
    "mu_init": 1e-2,
    "bound_push": 1e-4,
    "bound_frac": 1e-4,
    "slack_bound_push": 1e-4,
    "diverging_iterates_tol": 1e12,
}
_SETTLED = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Infeasible_Problem_Detected")
_ON_BOUND = 1e-6


def descend(program: Smooth, graph: Any, point: Any, effort: Effort, typical: float) -> Descent:
    """As the SQP's `descend`, and judged by the same residual, whatever IPOPT reports."""
    shape, lower, upper = program.shape, program.lower, program.upper
    multipliers, settled = shape.plain_multipliers(point.rows), True
    if len(lower):
        form = StandardForm(graph, program, point, typical)
        sweeps = _Sweeps(program, form, point)
        found, status = sweeps.solve(effort)
        settled, x = status in _SETTLED, found["x"][: form.count]
        pressed, unknowns = found["lam_x"][: form.count], form.unknowns(x)
        for side, bound, end in ((-1, lower, "lbx"), (1, upper, "ubx")):
            gap = np.abs(x - form.bounds[end][: form.count])
            unknowns = np.where((gap < _ON_BOUND) & (side * pressed > gap), bound, unknowns)
        if reached := program.at(np.clip(unknowns, lower, upper), sweeps.point):
            on_g = np.where(found["lam_g"] > -found["g"], found["lam_g"], 0.0)
            point, multipliers = reached, form.multipliers(np.maximum(on_g, 0.0))
        else:
            settled = False
    objective, bounds = shape.objective(point.rows), step_bounds(program, point.unknowns)
    gradient = program.derivatives(point).gradient(multipliers)
    gain = first_order_gain(shape, point.rows, gradient, multipliers, bounds)
    residual = gain / max(abs(objective), 1e-11 * typical)
    return Descent(point, multipliers, objective, shape.violation(point.rows), residual, settled)


class _Sweeps:
    def __init__(self, program: Smooth, form: StandardForm, point: Any) -> None:
        self._program, self._form, self.point = program, form, point
        self._derivatives: Any = None

    def solve(self, effort: Effort) -> tuple[dict[str, Array], str]:
        form, dense = self._form, ca.Sparsity.dense
        x, g, slacks = form.nlp["x"], form.nlp["g"], form.lifts.shape[1]
        triangle = ca.diagcat(ca.Sparsity.upper(form.count), ca.Sparsity(slacks, slacks))
        given = [x.sparsity(), dense(0, 1)]
        hessian = _Callback(self._hessian, [*given, dense(1), g.sparsity()], triangle)
        jacobian = _Callback(self._jacobian, given, ca.jacobian_sparsity(g, x))
        p, tolerance = ca.MX.sym("p", 0), max(1e-3 * effort.residual, 1e-9)
        settings = _SETTINGS | {"tol": tolerance if effort.gain < 1e-5 else 1e-3}
        settings |= {"max_iter": 2 * effort.iterations, "constr_viol_tol": effort.violation}
        options = {
            "ipopt": settings,
            "hess_lag": hessian,
            "jac_g": ca.Function("jac_g", [x, p], [g, jacobian(x, p)]),
            **dict.fromkeys(("print_time", "show_eval_warnings", "error_on_fail"), False),
            "calc_lam_p": False,
            "no_nlp_grad": True,
        }
        solver = ca.nlpsol("ipopt", "ipopt", form.nlp, options)
        found = solver(x0=form.x_at(self.point), **form.bounds)
        stop_if_interrupted()
        numbers = {name: np.nan_to_num(each.full().ravel()) for name, each in found.items()}
        return numbers, solver.stats()["return_status"]

    def _at(self, x: Array) -> Any:
        unknowns = self._form.unknowns(x)
        if self._derivatives is None or not np.array_equal(unknowns, self.point.unknowns):
            if (point := self._program.at(unknowns, self.point)) is None:
                return None
            self.point, self._derivatives = point, self._program.derivatives(point)
        return self._derivatives

    def _jacobian(self, x: Array, _: Array) -> Array | None:
        form = self._form
        if (derivatives := self._at(x)) is None:
            return None
        slopes = np.zeros((len(form.lifts), form.count))
        if len(form.rows):
            slopes[: len(form.rows)] = derivatives.jacobian()[form.rows] * form.factors[:, None]
        return np.hstack([slopes * form.unit, form.lifts])

    def _hessian(self, x: Array, _: Array, on_f: Array, on_g: Array) -> Array | None:
        form = self._form
        if (derivatives := self._at(x)) is None:
            return None
        hessian = derivatives.second_order(form.multipliers(on_g, on_f[0]))[1]
        return hessian * np.outer(form.unit, form.unit / form.scale)


class _Callback(ca.Callback):
    """A numpy function whose dense result CasADi reads at the entries of `result`."""

    def __init__(
        self, function: Callable[..., Array | None], arguments: Sequence[Any], result: Any
    ) -> None:
        super().__init__()
        self._function, self._arguments, self._result = function, arguments, result
        self._entries = tuple(np.array(each, dtype=int) for each in result.get_triplet())
        self.construct("sweeps", {})

    def get_n_in(self) -> int:
        return len(self._arguments)

    def get_sparsity_in(self, index: int) -> Any:
        return self._arguments[index]

    def get_sparsity_out(self, index: int) -> Any:
        return self._result

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Sequence[Any], results: Sequence[Any]) -> int:
        if len(self._entries[0]) and results[0] is not None:
            with np.errstate(all="ignore"):
                found = self._function(*(np.frombuffer(each or b"").copy() for each in arguments))
            np.frombuffer(results[0])[:] = np.nan if found is None else found[self._entries]
        return 0
