"""The nonlinear program, for a modeller to take away."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import casadi as ca
import numpy as np

from controlplan.errors import InputError, NoPlanError
from controlplan.language.messages import tr
from controlplan.planning.evaluation import evaluate
from controlplan.planning.nonlinear_program import NonlinearProgram
from controlplan.planning.planner import Planner
from controlplan.solvers.standard_form import StandardForm

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-5
_INSET = 2e-8
"""IPOPT steps 1e-8 past a bound by default, where a root of a level would be no number."""
_ON_BOUND = 1e-6


class Transcription:
    """Minimise `scale` · f(x) with `lbx` ≤ x ≤ `ubx` and `lbg` ≤ g(x) ≤ `ubg`.

    x holds the levels that are free, period by period and scaled to their bounds, and then slacks
    for a peak or for counts. g holds the limits, and then what keeps the slacks up. The start `x0`
    is the best of the planner's starts after a rough descent, and the mesh is accurate for it.
    """

    def __init__(self, planner: Planner) -> None:
        problem, search, variables = planner.problem, planner.search, planner.variables
        plan = next((each.plan for each in planner.screened()), problem.held())
        checked = evaluate(problem, plan, search.mesh, None, search.negligible)
        weights, outbreak = problem.outbreak.weights(checked.mesh), search.rounded(_ROUNDING)
        self._program = program = NonlinearProgram(
            problem, variables, weights, search.aim, outbreak
        )
        if (start := program.at(variables.nearest(plan))) is None:
            message = tr("The program has no value at its start. Check the costs and the limits.")
            raise NoPlanError("not converged", message)
        graph = search.graph(program, start)
        self._form = form = StandardForm(graph, program, start, search.typical, _INSET)

        self.nlp: dict[str, Any] = dict(form.nlp)
        """CasADi's `x`, `f` and `g`."""
        self.arguments: dict[str, Any] = {"x0": form.x_at(start), **form.bounds}
        """`x0`, `lbx`, `ubx`, `lbg` and `ubg`."""
        self.scale: float = form.scale

    @cached_property
    def levels(self) -> dict[str, Any]:
        """Each control's levels, one a period, as an expression of x."""
        problem, variables = self._program.problem, self._program.variables
        powers = problem.outbreak.system.powers(problem.outbreak.inputs)
        levels = {}
        for column, name in enumerate(problem.controls):
            levels[name] = own = ca.MX(ca.DM(variables.fixed[:, column]))
            if len(free := np.flatnonzero(variables.free[:, column])):
                chosen = self._form.symbolic_unknowns[variables.unknown[free, column].tolist()]
                own[free.tolist()] = chosen ** (1 / powers[column])
        return levels

    @cached_property
    def trajectory(self) -> dict[str, Any]:
        """Each compartment at time 0 and at every period's end, as an expression of x."""
        names, states = self._program.problem.scenario.model.compartments, self._form.further[0]
        return {name: states[row, :].T for row, name in enumerate(names)}

    def plan(self, x: Any) -> pd.DataFrame:
        """The plan at `x`, as `optimize` gives it and `simulate` takes it."""
        import pandas as pd

        program, form, x = self._program, self._form, np.array(x, dtype=float).ravel()
        if len(x) != self.nlp["x"].numel():
            message = tr(
                "this program's x has {expected:,} entries, not {given:,}. Give the solver's 'x'.",
                expected=self.nlp["x"].numel(),
                given=len(x),
            )
            raise InputError(message)
        unknowns, problem = form.unknowns(x), program.problem
        # Down to a bound only: raising a level to its bound could break the budget.
        unknowns = np.where(
            unknowns < program.lower + _ON_BOUND * form.unit, program.lower, unknowns
        )
        plan = problem.work_limits.trimmed(program.variables.plan(unknowns))
        starts = problem.scenario.time.edges[: problem.periods]
        return pd.DataFrame({"time": starts, **dict(zip(problem.controls, plan.T, strict=True))})

    def __repr__(self) -> str:
        x, g = (self.nlp[name].numel() for name in "xg")
        return f"Transcription({x} variables, {g} constraints, scale={self.scale:.6g})"
