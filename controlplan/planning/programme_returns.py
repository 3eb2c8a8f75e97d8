"""What each programme saves in illness for each unit of money, beside the rest of a plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.problem import Problem

_TRIAL_COVER = 0.1
_TRIAL_PERIODS = 4
_TRIALS = 3


@dataclass(frozen=True)
class Return:
    used: bool
    work: Evaluation
    """The plan if it uses the programme, and else the plan with the best short trial of it."""
    ratio: float
    """The burden that the programme saves there, over its spend."""


def programme_returns(plan: Evaluation) -> dict[str, Return]:
    """A programme pays until its price has grown by its ratio. Limits are not looked at."""
    problem, found = plan.problem, {}
    lengths = np.diff(problem.scenario.time.edges)[: problem.periods]
    for at, column in enumerate(problem.outbreak.field_work.columns):
        if lengths @ plan.plan[:, column] >= 0.5:
            without = plan.plan.copy()
            without[:, column] = 0.0
            own = Return(True, plan, _ratio(plan, _near(plan, without)))
        else:
            trials = (_near(plan, levels) for levels in _trials(problem, plan.plan, at))
            own = max(
                (Return(False, trial, _ratio(trial, plan)) for trial in trials),
                key=lambda each: each.ratio,
            )
        found[problem.controls[column]] = own
    return found


def _near(plan: Evaluation, levels: Array) -> Evaluation:
    return evaluate(plan.problem, levels, plan.mesh, plan.coarse.run)


def _ratio(working: Evaluation, without: Evaluation) -> float:
    extra = working.spend - without.spend
    return float((without.burden - working.burden) / extra) if extra > 0 else 0.0


def _trials(problem: Problem, plan: Array, at: int) -> Iterator[Array]:
    """The plan with a few periods of one more programme: at once, and later in the season."""
    work = problem.outbreak.field_work
    column, span = work.columns[at], _TRIAL_PERIODS * problem.scenario.time.period
    cover = min(_TRIAL_COVER, work.reachable[at] - work.covered[at])
    level = min(cover * work.target[at] / span, work.capacity[at])
    starts = np.linspace(problem.opens[column], problem.periods, _TRIALS, endpoint=False)
    for start in np.unique(starts.astype(int)):
        trial = plan.copy()
        trial[start : start + _TRIAL_PERIODS, column] = level
        yield trial
