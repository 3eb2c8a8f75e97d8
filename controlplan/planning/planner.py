"""Several starts on one problem: screened in blocks, then polished and checked."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.constant_plans import ConstantPlans
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation, best_of, evaluate
from controlplan.planning.problem import Problem
from controlplan.planning.refusals import MOST_LEVELS, refuse_solver, refuse_too_large
from controlplan.planning.screening import screen
from controlplan.planning.search import Candidate, LocalOptimum, Search
from controlplan.progress import announce
from controlplan.solvers import SOLVERS
from controlplan.solvers.sqp import Effort

_FINAL = Effort(residual=2e-6)
_FINAL_WITH_TIE_BREAK = Effort(residual=1e-7, gain=1e-10)
_OPTIMA_POLISHED = 4


class Planner:
    """Finds the constant plans and the optimal plan of one problem, sharing the work.

    The constant plans, and so the starts, are the same whichever `solver` goes on from them.
    """

    def __init__(
        self,
        problem: Problem,
        variables: DecisionVariables | None = None,
        limits_only: bool = False,
        solver: str = SOLVERS[0],
    ) -> None:
        self.problem, self.solver = problem, solver
        refuse_too_large(problem)
        refuse_solver(problem, solver)
        self.search = Search(problem, limits_only)
        self._offered = DecisionVariables.per_period(problem) if variables is None else variables
        self.variables = self._affordable(self._offered)

    def with_budget(self, budget: float | None) -> Planner:
        """A planner that shares with this one all that no budget changes."""
        other = copy(self)
        vars(other).pop("constants", None)
        other.search = self.search.with_budget(budget)
        other.problem = other.search.problem
        other.variables = other._affordable(self._offered)
        return other

    def stand_in(self) -> Planner | None:
        """The planner that takes over where this one fails."""
        if self.solver == "ipopt" or len(self.variables) > MOST_LEVELS:
            return None
        other = copy(self)
        other.solver = "ipopt"
        return other

    def _affordable(self, variables: DecisionVariables) -> DecisionVariables:
        """With nothing to spend, costly controls are no choice: the limit has no multiplier."""
        problem, idle = self.problem, self.search.no_action
        budget = problem.scenario.limits.budget
        self.has_spare_budget = budget is None or abs(budget - idle.spend) > 1e-7 * budget
        if self.has_spare_budget:
            return variables
        free: list[int] = []
        for columns in problem.by_bare_name.values():
            levels = problem.idle.astype(float)
            levels[columns] += 0.3 * (self.search.strongest - problem.idle)[columns]
            free += columns if evaluate(problem, problem.held(levels)).spend <= idle.spend else []
        return variables.only(free)

    @cached_property
    def constants(self) -> ConstantPlans:
        return ConstantPlans(self.search, self.variables)

    @property
    def blocks(self) -> DecisionVariables:
        """The choices with which starts are screened."""
        ahead = self.problem.periods - len(self.problem.past)
        # About 13 blocks of at most four periods, or at most 52 longer ones.
        return self.variables.in_blocks(min(-(-ahead // 13), 4 * -(-ahead // 208)))

    def _usual_starts(self) -> list[Array]:
        problem, work = self.problem, self.problem.work_limits
        reach = work.held_together(self.search.strongest) - problem.idle
        starts = [found.plan for found in self.constants.screened_mixes[:3]]
        starts += self.constants.just_controlled[-2:]
        starts += [problem.held(problem.idle + share * reach) for share in (0.3, 0, 1)]
        if work.limits:  # Cover built up as fast as the teams can, and then kept up.
            fastest = np.where(np.isfinite(problem.highest), problem.highest, problem.idle)
            starts.append(work.trimmed(problem.held(fastest)))
        return starts

    def screened(self, plans: Sequence[Array] | None = None) -> list[Candidate]:
        """Where the plans, or the usual starts, lead in blocks: those that are worth polishing."""
        starts = self._usual_starts() if plans is None else plans
        found = screen(self.search, self.blocks, starts, self.solver, tr("Trying several starts"))
        kept = [each for each in found if each.rank[0] <= 2 * found[0].rank[0] + 0.3]
        return kept[:_OPTIMA_POLISHED]

    def local_optima(
        self, starts: Sequence[Array] = (), usual_starts: bool = True, urgency: float = 1.0
    ) -> list[LocalOptimum]:
        """Where the starts lead, best first, whether or not they keep the limits there.

        Given `starts` are polished as they are; the usual ones are first screened in blocks.
        """
        search, variables = self.search, self.variables
        candidates = self.screened() if usual_starts else []
        candidates += [Candidate(plan, (0.0, 0.0)) for plan in starts]
        tied = self.problem.scenario.goal.kind in ("burden", "peak")
        found, failure = [], None
        for done, each in enumerate(candidates or [Candidate(self.problem.held(), (0.0, 0.0))]):
            announce(tr("Refining and checking the plan"), done, len(candidates))
            try:
                effort = _FINAL_WITH_TIE_BREAK if tied else _FINAL
                found.append(search.polish(variables, each, effort, urgency, self.solver))
            except NoPlanError as error:
                failure = error
        if failure and not found:
            raise failure
        return best_first(found)


def same_objective(one: Evaluation, other: Evaluation) -> bool:
    return bool(np.isclose(one.objective, other.objective, rtol=1e-4, atol=0))


def best_first(found: list[LocalOptimum]) -> list[LocalOptimum]:
    """Sorted, with descents that ended at the same objective counted as one."""
    distinct: list[LocalOptimum] = []
    for each in sorted(found, key=lambda optimum: optimum.evaluation.rank):
        last = distinct[-1] if distinct else None
        if last and each.evaluation.feasible and same_objective(last.evaluation, each.evaluation):
            cheaper = best_of([last.evaluation, each.evaluation]) is each.evaluation
            kept = each if each.is_optimal and (cheaper or not last.is_optimal) else last
            distinct[-1] = replace(kept, starts=last.starts + each.starts)
        else:
            distinct.append(each)
    return distinct
