"""The search's best calendars, simulated accurately, and what that proves."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from controlplan.decisions.calendars.audit import WithStartCosts, broken_rules
from controlplan.decisions.calendars.trials import Trial, Trials
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import evaluate
from controlplan.planning.planner import Planner
from controlplan.progress import announce, listening

_LEAST_DOUBT = 1e-3
_DOUBT_PER_ERROR = 10
"""A trial may be wrong by this many times the largest error seen in any that was checked."""
_MOST_CHECKED = 12
_MOST_CHECKED_FOR_PROOF = 150
_MOST_POLISHED = 3


@dataclass(frozen=True)
class Confirmed:
    best: WithStartCosts
    """The nearest, where none keeps the limits."""
    error: float
    """The largest share by which a trial's objective or limits were found wrong."""
    settled: bool
    """Whether every trial that could be better, given that error, was checked."""


def confirmed(trials: Trials, thorough: bool) -> Confirmed:
    """Check trials, best first, until the rest are clearly worse. `thorough` is for a proof."""
    announce(tr("Checking the calendar"))
    most = _MOST_CHECKED_FOR_PROOF if thorough else _MOST_CHECKED
    waiting, checked, error = trials.best_first(), list[WithStartCosts](), 0.0
    failure: NoPlanError | None = None

    def rank(each: WithStartCosts) -> tuple[float, float]:
        return each.rank[0], _objective(trials, each)

    for _ in range(most):
        best = min(checked, key=rank, default=None)
        rivals = [each for each in waiting if best is None or _may_beat(trials, each, best, error)]
        enough = len(trials.continuous) and sum(each.feasible for each in checked) >= _MOST_POLISHED
        if not rivals or enough:
            break
        trial = rivals[0]
        waiting.remove(trial)
        try:
            exact = WithStartCosts(
                evaluate(trials.problem, trial.plan, trials.program.weights.mesh)
            )
        except NoPlanError as raised:
            failure = raised
            continue
        error = max(error, _error(trials, trial, exact))
        checked.append(polished(trials, exact))
    if not checked:
        assert failure is not None
        raise failure
    best = min(checked, key=rank)
    if broken := broken_rules(trials.problem.scenario, best.plan):
        raise NoPlanError(
            "not converged", tr("The calendar failed its check on {rule}.", rule=broken[0])
        )
    settled = not failure and not any(_may_beat(trials, each, best, error) for each in waiting)
    return Confirmed(best, error, settled)


def polished(
    trials: Trials,
    found: WithStartCosts,
    variables: DecisionVariables | None = None,
    usual_starts: bool = False,
) -> WithStartCosts:
    """With the continuous controls optimised as `optimize` would, on what the starts leave."""
    problem, limits = trials.problem, trials.problem.scenario.limits
    variables = trials.choices_beside(found.plan) if variables is None else variables
    left = None if limits.budget is None else limits.budget - float(found.start_costs.sum())
    if not len(variables) or (left or 0) < 0:
        return found
    rest = problem.changed(limits=replace(limits, budget=left))
    options = [found]
    try:
        with listening(None):
            planner = Planner(rest, DecisionVariables(rest, variables.groups, variables.fixed))
            best = planner.local_optima([found.plan], usual_starts)[0].evaluation
        options.insert(0, WithStartCosts(evaluate(problem, best.plan, best.mesh)))
        if not options[0].feasible:  # The rounds may take the budget to its last unit.
            alone = np.where(variables.free, problem.held(), found.plan)
            options.append(WithStartCosts(evaluate(problem, alone, found.mesh)))
    except NoPlanError:
        pass  # The plan that the search fitted stands, and it has been checked.
    return min(options, key=lambda each: each.rank)


def _objective(trials: Trials, exact: WithStartCosts) -> float:
    return exact.objective + trials.tie_break * float(exact.discounted_spend_by_period.sum())


def _error(trials: Trials, trial: Trial, exact: WithStartCosts) -> float:
    if trial.rows is None:
        return 0.0
    size = np.abs(exact.objective_terms).sum() + 1e-9 * trials.typical
    errors = [abs(trial.rank[1] - _objective(trials, exact)) / size]
    limits = zip(trials.program.rows.of_limit, trials.scales, exact.limit_statuses, strict=True)
    for rows, scale, status in limits:
        excess = -status.slack / scale
        errors.append(abs(trial.rows[rows].max() - excess) / max(1.0, abs(excess)))
    return float(max(errors))


def _may_beat(trials: Trials, trial: Trial, best: WithStartCosts, error: float) -> bool:
    if trial.rows is None:
        return True
    doubt = max(_LEAST_DOUBT, _DOUBT_PER_ERROR * error)
    if trial.rank[0] > doubt:
        return False
    size = np.abs(best.objective_terms).sum()
    return not best.feasible or trial.rank[1] < _objective(trials, best) + doubt * size
