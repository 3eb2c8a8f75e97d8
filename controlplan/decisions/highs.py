"""The one place that calls HiGHS: in this process, silently, and with the same answer each time.

The model goes to highspy as a matrix. Pyomo's own interface would redirect the process's output
while it solves, and with it any progress bar.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Solution:
    status: Status
    """`optimal` and `infeasible` are proved. At the node limit it is `feasible` or `unknown`."""
    objective: float | None = None
    bound: float | None = None
    """No solution has a better objective."""

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")


def solve(model: Any, *, gap: float = 1e-6, nodes: int | None = None) -> Solution:
    """Solve a linear Pyomo model with one objective, and put any solution into its variables.

    `optimal` means within the relative `gap`. Work is limited by `nodes` and never by the clock,
    so a busy machine gives the same answer. Integer variables get exactly whole values.
    """
    import highspy
    from pyomo.common.errors import InfeasibleConstraintException
    from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

    try:
        form = LinearStandardFormCompiler().write(model, set_sense=None)
    except InfeasibleConstraintException:  # A constraint without variables is false.
        return Solution("infeasible")
    if not form.columns:
        return Solution("optimal", float(form.c_offset[0]), float(form.c_offset[0]))

    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": gap, "mip_abs_gap": 0.0}
    for name, value in (options | ({} if nodes is None else {"mip_max_nodes": nodes})).items():
        highs.setOptionValue(name, value)
    highs.passModel(_program(form))
    if highs.run() == highspy.HighsStatus.kError:
        # HiGHS refuses to run where other code has started it with more threads.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()

    state, info = highs.getModelStatus(), highs.getInfo()
    if state == highspy.HighsModelStatus.kInfeasible:
        return Solution("infeasible")
    unbounded = state == highspy.HighsModelStatus.kUnbounded
    if unbounded or info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Solution("unknown")
    for variable, value in zip(form.columns, highs.getSolution().col_value, strict=True):
        variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)
    objective, proved = info.objective_function_value, state == highspy.HighsModelStatus.kOptimal
    has_integers = any(variable.is_integer() for variable in form.columns)
    bound = info.mip_dual_bound if has_integers else objective if proved else None
    return Solution("optimal" if proved else "feasible", objective, bound)


def _program(form: Any) -> Any:
    import highspy

    program, matrix = highspy.HighsLp(), form.A.tocsc()
    program.num_row_, program.num_col_ = len(form.rows), len(form.columns)
    program.col_cost_, program.offset_ = form.c.toarray()[0], float(form.c_offset[0])
    if not form.objectives[0].is_minimizing():
        program.sense_ = highspy.ObjSense.kMaximize
    program.col_lower_ = [-np.inf if each.lb is None else each.lb for each in form.columns]
    program.col_upper_ = [np.inf if each.ub is None else each.ub for each in form.columns]
    kinds = highspy.HighsVarType
    program.integrality_ = [
        kinds.kInteger if each.is_integer() else kinds.kContinuous for each in form.columns
    ]
    # In standard form, every row is at most its right-hand side.
    program.row_lower_, program.row_upper_ = np.full(len(form.rows), -np.inf), form.rhs
    program.a_matrix_.start_, program.a_matrix_.index_ = matrix.indptr, matrix.indices
    program.a_matrix_.value_ = matrix.data
    return program
