"""The one place that calls HiGHS: in this process, silently, and with the same answer each time.

The model goes to highspy as a matrix. Pyomo's own interface would redirect the process's output
while it solves, and with it any progress bar; its matrix writer takes a second to import SciPy.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from controlplan.model.symbolic import Array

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

    program, columns = _program(model)
    if not columns:
        is_true = all(low <= 0 for low in program.row_lower_)
        is_true = is_true and all(high >= 0 for high in program.row_upper_)
        offset = program.offset_
        return Solution("optimal", offset, offset) if is_true else Solution("infeasible")

    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": gap, "mip_abs_gap": 0.0}
    for name, value in (options | ({} if nodes is None else {"mip_max_nodes": nodes})).items():
        highs.setOptionValue(name, value)
    highs.passModel(program)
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
    for variable, value in zip(columns, highs.getSolution().col_value, strict=True):
        variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)
    objective, proved = info.objective_function_value, state == highspy.HighsModelStatus.kOptimal
    has_integers = any(variable.is_integer() for variable in columns)
    bound = info.mip_dual_bound if has_integers else objective if proved else None
    return Solution("optimal" if proved else "feasible", objective, bound)


def _program(model: Any) -> tuple[Any, list[Any]]:
    """The model as HiGHS takes it, and the variable of each column."""
    import highspy
    from pyomo.core import Constraint, Objective
    from pyomo.repn import generate_standard_repn

    (objective,) = model.component_data_objects(Objective, active=True)
    constraints = list(model.component_data_objects(Constraint, active=True))
    expressions = (objective.expr, *(each.body for each in constraints))
    aim, *rows = (generate_standard_repn(each, quadratic=False) for each in expressions)
    used = {id(variable): variable for each in (aim, *rows) for variable in each.linear_vars}
    columns, position = list(used.values()), {key: at for at, key in enumerate(used)}

    def ranges(items: list[Any]) -> tuple[Array, Array]:
        lower = [-np.inf if each.lb is None else each.lb for each in items]
        upper = [np.inf if each.ub is None else each.ub for each in items]
        return np.array(lower, dtype=float), np.array(upper, dtype=float)

    program, kinds = highspy.HighsLp(), highspy.HighsVarType
    program.num_row_, program.num_col_ = len(rows), len(columns)
    program.col_cost_ = np.pad(aim.linear_coefs, (0, len(columns) - len(aim.linear_coefs)))
    program.offset_ = float(aim.constant)
    if not objective.is_minimizing():
        program.sense_ = highspy.ObjSense.kMaximize
    program.col_lower_, program.col_upper_ = ranges(columns)
    program.integrality_ = [
        kinds.kInteger if each.is_integer() else kinds.kContinuous for each in columns
    ]
    constants = np.array([each.constant for each in rows], dtype=float)
    program.row_lower_, program.row_upper_ = (side - constants for side in ranges(constraints))
    matrix = program.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = np.cumsum([0, *(len(each.linear_vars) for each in rows)])
    matrix.index_ = [position[id(variable)] for each in rows for variable in each.linear_vars]
    matrix.value_ = [factor for each in rows for factor in each.linear_coefs]
    return program, columns
