"""Calendars tried on the true model, on one mesh, with the continuous controls fitted to each."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from controlplan.decisions.calendars.rules import Campaigns
from controlplan.dynamics.mesh import Mesh
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.nonlinear_program import Derivatives, NonlinearProgram, Point
from controlplan.planning.search import Search
from controlplan.solvers.sqp import Effort, descend

_FITTING = Effort(residual=3e-4, gain=3e-5, violation=1e-5, iterations=15)
_TIE_BREAK = 3e-5
"""The share of the objective that may be given up to avoid spending for nothing."""
_SETTLED = 1e-6
"""How far each element is solved: enough to rank calendars, which are checked afterwards."""
_OVERHEAD = 12
"""What a march costs besides its elements, in elements."""
_MARCHES_PER_HESSIAN = 5


@dataclass(frozen=True, eq=False)
class Trial:
    calendar: Array
    plan: Array
    rows: Array | None
    """Those of the program, start costs included; `None` where the march failed."""
    rank: tuple[float, float]
    """The excess over the limits, then the objective."""
    multipliers: Array | None = None
    """From fitting the continuous controls, here or to a calendar nearby, within the limits."""
    is_fitted: bool = False


class Trials:
    """Remembers every trial, and counts `work` in elements marched, so that no clock decides."""

    def __init__(self, search: Search, campaigns: Campaigns, mesh: Mesh, good: Evaluation) -> None:
        """`good` is a plan that sets the scale on which ties are broken."""
        self.campaigns, self.problem, self.typical = campaigns, campaigns.problem, search.typical
        problem = self.problem
        kind, self.tie_break = problem.scenario.goal.kind, 0.0
        if kind in ("burden", "peak") and good.spend > 0:
            self.tie_break = _TIE_BREAK * abs(good.objective) / good.spend
        self._aim = replace(search.aim, tie_break=self.tie_break)
        self.scales = search.aim.scales
        self._weights = problem.outbreak.weights(mesh)
        self.program = NonlinearProgram(
            problem,
            DecisionVariables.per_period(problem),
            self._weights,
            self._aim,
            settled=_SETTLED,
        )
        """With every level of every control as an unknown, and without start costs."""
        self.cells = self.program.variables.unknown[:, campaigns.ruled]
        """(periods, ruled controls) the unknown behind each entry, or −1 within a lead time."""
        self.continuous = np.setdiff1d(np.arange(len(self.program.lower)), self.cells)

        self.per_start_cost = np.zeros((self.program.shape.size, problem.periods))
        """(rows, periods) what a unit of money for starts adds."""
        discount = problem.discount(mesh.edges[: problem.periods])
        self.per_start_cost[0] = discount * (1.0 if kind in ("cost", "spend") else self.tie_break)
        if problem.scenario.limits.budget is not None:
            self.per_start_cost[self.program.rows.of_limit[-1]] = 1 / self.scales[-1]
        self.march_work = (len(mesh) + _OVERHEAD) * min(len(problem.outbreak.system.blocks), 4)
        self.work = 0
        self._tried: dict[bytes, Trial] = {}
        self._latest: Point | None = None

    def best_first(self) -> list[Trial]:
        return sorted(self._tried.values(), key=lambda trial: trial.rank)

    def known(self, calendar: Array) -> Trial | None:
        return self._tried.get(calendar.tobytes())

    def point(self, plan: Array) -> Point | None:
        self.work += self.march_work
        point = self.program.at(self.program.variables.nearest(plan), self._latest)
        self._latest = point or self._latest
        return point

    def simulated(self, calendar: Array, plan: Array, beside: Trial | None = None) -> Trial:
        """One march, with the continuous controls as in `plan`."""
        plan = self.campaigns.laid_over(plan, calendar)
        point = self.point(plan)
        rows = None if point is None else point.rows + self._added(calendar)
        trial = self._trial(calendar, plan, rows)
        return replace(trial, multipliers=beside.multipliers) if beside else trial

    def attempt(self, calendar: Array, plan: Array) -> Trial:
        """The best trial of this calendar so far, with one more that sets out from `plan`."""
        if not len(self.continuous):
            return self.known(calendar) or self.remembered(self.simulated(calendar, plan))
        plan = self.campaigns.laid_over(plan, calendar)
        return self.remembered(self.fitted(calendar, plan, self.choices_beside(plan)))

    def refitted(self, trial: Trial) -> Trial:
        return trial if trial.is_fitted else self.attempt(trial.calendar, trial.plan)

    def remembered(self, trial: Trial) -> Trial:
        """The better of this trial and any earlier one of its calendar."""
        known = self.known(trial.calendar)
        if known is None or trial.rank <= known.rank:
            known = self._tried[trial.calendar.tobytes()] = trial
        return known

    def choices_beside(self, plan: Array) -> DecisionVariables:
        """The continuous controls, with the ruled ones fixed as in `plan`."""
        groups = self.program.variables.groups.copy()
        groups[:, self.campaigns.ruled] = -1
        return DecisionVariables(self.problem, groups, plan)

    def fitted(self, calendar: Array, plan: Array, variables: DecisionVariables) -> Trial:
        """A descent over `variables`, from `plan`."""
        program = _ShiftedProgram(
            NonlinearProgram(self.problem, variables, self._weights, self._aim, settled=_SETTLED),
            self._added(calendar),
        )
        point = program.at(variables.nearest(plan), self._latest)
        if point is None:
            return self._trial(calendar, plan, None)
        end = descend(program, point, _FITTING, self.typical)
        self.work += program.marches * self.march_work
        self._latest = end.point
        trial = self._trial(calendar, variables.plan(end.point.unknowns), end.point.rows)
        multipliers = None if trial.rank[0] else end.multipliers
        return replace(trial, multipliers=multipliers, is_fitted=True)

    def excesses(self, rows: Array) -> Array:
        """(limits,) each as a share of its scale."""
        return np.array([rows[each].max(initial=0.0) for each in self.program.rows.of_limit])

    def _added(self, calendar: Array) -> Array:
        return self.per_start_cost @ self.campaigns.start_costs(calendar)

    def _trial(self, calendar: Array, plan: Array, rows: Array | None) -> Trial:
        if rows is None:
            return Trial(calendar, plan, None, (np.inf, np.inf))
        excesses = self.excesses(rows)
        excess = float(excesses[excesses > _FITTING.violation].sum())
        return Trial(calendar.copy(), plan, rows, (excess, self.program.shape.objective(rows)))


class _ShiftedProgram:
    """A program for `descend`, with a constant added to its rows."""

    def __init__(self, program: NonlinearProgram, added: Array) -> None:
        self._program, self._added, self.marches = program, added, 0
        self.shape, self.lower, self.upper = program.shape, program.lower, program.upper

    def at(self, unknowns: Array, near: Point | None = None) -> Point | None:
        self.marches += 1
        point = self._program.at(unknowns, near)
        return point and replace(point, rows=point.rows + self._added)

    def derivatives(self, point: Point) -> Derivatives:
        self.marches += _MARCHES_PER_HESSIAN
        return self._program.derivatives(point)
