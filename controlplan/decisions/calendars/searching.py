"""One search for a calendar: through all where they are few, else from rounded plans."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from controlplan.decisions.calendars.audit import WithStartCosts
from controlplan.decisions.calendars.confirmation import confirmed
from controlplan.decisions.calendars.local_search import LocalSearch
from controlplan.decisions.calendars.rounding import rounded
from controlplan.decisions.calendars.rules import Campaigns
from controlplan.decisions.calendars.surrogate import Surrogate
from controlplan.decisions.calendars.trials import Trial, Trials
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.search import LocalOptimum, Search
from controlplan.progress import announce

_MARCHES_PER_FIT = 40
MOST_ROUNDED = 2
_MESHES = 3
_TRUSTED_ERROR = 3e-3
_LEAST_PRICE = 0.1
"""Of a limit that does not bind the continuous plan, as a share of the objective."""


@dataclass(frozen=True)
class Allowance:
    """Work, in elements marched."""

    for_all: int = 120_000
    """Where it is enough to try every calendar, that is done."""
    for_improving: int = 100_000
    limits_only: bool = False
    """Whether to stop at the first calendar that keeps the limits."""


@dataclass(frozen=True)
class Searched:
    best: WithStartCosts
    """The nearest, where none keeps the limits."""
    trials: Trials
    tried_all: bool
    proved: bool
    """No calendar is better or, where `best` breaks a limit, none keeps them."""


def searched(
    search: Search,
    campaigns: Campaigns,
    optima: Sequence[LocalOptimum],
    plans: Sequence[Array],
    allowance: Allowance,
) -> Searched:
    """`optima` are continuous plans to round. Any of `plans` that keeps the rules is a start."""
    mesh = search.mesh
    for _ in range(_MESHES):
        trials = Trials(search, campaigns, mesh, optima[0].evaluation)
        tried_all = _try_all(trials, optima, plans, allowance)
        if not tried_all:
            _improve(trials, optima, plans, allowance)
        provable = tried_all and not len(trials.continuous)
        found = confirmed(trials, thorough=provable)
        if found.error <= _TRUSTED_ERROR or len(found.best.mesh) == len(mesh):
            break
        mesh, plans = found.best.mesh, [found.best.plan, *plans]
    return Searched(found.best, trials, tried_all, provable and found.settled)


def _try_all(
    trials: Trials, optima: Sequence[LocalOptimum], plans: Sequence[Array], allowance: Allowance
) -> bool:
    each = trials.march_work * (_MARCHES_PER_FIT * len(optima) if len(trials.continuous) else 1)
    calendars = trials.campaigns.every_calendar(max(1, allowance.for_all // each))
    if calendars is None:
        return False
    _given(trials, plans)
    for done, calendar in enumerate(calendars):
        announce(tr("Trying every calendar"), done, len(calendars))
        for optimum in optima:
            trials.attempt(calendar, optimum.evaluation.plan)
    return True


def _improve(
    trials: Trials, optima: Sequence[LocalOptimum], plans: Sequence[Array], allowance: Allowance
) -> None:
    announce(tr("Rounding the continuous plan"))
    size = max(abs(optima[0].evaluation.objective), 1e-6 * trials.typical)
    prices = np.full(len(trials.scales), _LEAST_PRICE * size)
    if optima[0].shadow_prices:
        prices = np.maximum(prices, np.multiply(optima[0].shadow_prices, trials.scales))
    starts = []
    for optimum in optima[:MOST_ROUNDED]:
        plan = optimum.evaluation.plan
        if point := trials.point(plan):
            spends = np.delete(optimum.evaluation.spend_by_period, trials.campaigns.ruled, axis=1)
            spare = float(spends.sum()) / (trials.problem.scenario.limits.budget or 1.0)
            calendar = rounded(Surrogate(trials, point), 2 * prices, size, spare)
            starts += [] if calendar is None else [trials.attempt(calendar, plan)]
    starts += _given(trials, [*plans, trials.problem.held()])
    LocalSearch(trials, prices, allowance.for_improving, allowance.limits_only).run(starts)


def _given(trials: Trials, plans: Sequence[Array]) -> list[Trial]:
    found = [(trials.campaigns.calendar_of(plan), plan) for plan in plans]
    return [trials.attempt(calendar, plan) for calendar, plan in found if calendar is not None]
