"""Local search among calendars: a surrogate proposes changes, and the true model decides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

import numpy as np

from controlplan.decisions.calendars.moves import combined, neighbours
from controlplan.decisions.calendars.surrogate import Predictions, Surrogate
from controlplan.decisions.calendars.trials import Trial, Trials
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.nonlinear_program import Point
from controlplan.progress import announce

_COMBINED, _EXTENDED, _MOST_AT_ONCE = 60, 4, 6
_PREDICTIONS_PER_MARCH = 150
_REACHES = (1, 2, 4, 8, 16, np.inf)
"""Sizes of a change, in steps of one level for one period."""
_BATCHES = (0, 5, 16, 40)
"""Proposals are simulated in these lots, until one brings a gain."""
_FITTED_PER_BATCH = 1
_STRICT = 30.0
"""Times its price, an excess over a limit outweighs any gain."""
_PATIENCE = 30
"""Perturbations in a row that may lead to nothing better."""
_FIRST_DESCENT = 4
"""Times the allowed work: a long calendar needs one whole descent more than many begun."""
_TO_RETURN = 1.1
"""Times the allowed work: a descent that has passed a limit may still come back within it."""
_PASSING = 1.25
"""Times its price, for passing a limit: a calendar gets less from a limit than a smooth plan."""
_GAIN = 1e-5

Rank = tuple[float, float]


class LocalSearch:
    """`prices` (limits,) are what passing each limit by its whole scale is thought to be worth."""

    def __init__(self, trials: Trials, prices: Array, work: int, limits_only: bool) -> None:
        self._trials, self._campaigns, self._prices = trials, trials.campaigns, prices
        self._begun, self._work, self._limits_only = trials.work, work, limits_only
        self._random = np.random.default_rng(0)
        self._left: set[tuple[bytes, bool]] = set()

    def run(self, starts: Sequence[Trial]) -> None:
        """Descend from the starts, then from perturbed copies of the best, while the work lasts."""
        best = min(starts[0], self._descended(starts[0], _FIRST_DESCENT), key=attrgetter("rank"))
        queue, failures = list(starts[1:]), 0
        while self._done < 1 and failures < _PATIENCE and not self._is_enough(best):
            start = queue.pop(0) if queue else self._perturbed(best, 1 + failures % 3)
            found = self._descended(start, until=1)
            failures = 0 if _is_better(found.rank, best.rank) else failures + 1
            best = min(best, start, found, key=attrgetter("rank"))

    @property
    def _done(self) -> float:
        return (self._trials.work - self._begun) / self._work

    def _is_enough(self, trial: Trial) -> bool:
        return self._limits_only and trial.rank[0] == 0

    def _perturbed(self, trial: Trial, changes: int) -> Trial:
        calendar = trial.calendar
        for _ in range(changes):
            near = neighbours(self._campaigns, calendar, self._random)
            if len(near):
                # Most neighbours differ widely, and their descents are long.
                odds = 1 / (near != calendar).sum(axis=(1, 2))
                calendar = self._random.choice(near, p=odds / odds.sum())
        return self._trials.attempt(calendar, trial.plan)

    def _descended(self, trial: Trial, until: float) -> Trial:
        """With nothing continuous to take up the slack, a binding limit blocks most changes.

        So a first descent may pass the limits at their price, and a second comes back within them.
        """
        may_pass = len(self._prices) and not len(self._trials.continuous) and not self._limits_only
        for priced in (True, False) if may_pass else (False,):
            while self._done < until * (
                1 if priced or not may_pass else _TO_RETURN
            ) and not self._is_enough(trial):
                if (key := (trial.calendar.tobytes(), priced)) in self._left:
                    break
                self._left.add(key)
                announce(tr("Improving the calendar"), min(int(100 * self._done), 99), 100)
                better = self._step(trial, priced)
                if better is None:
                    break
                trial = better
        return trial

    def _step(self, trial: Trial, priced: bool) -> Trial | None:
        trials, campaigns = self._trials, self._campaigns
        calendars, point = (
            neighbours(campaigns, trial.calendar, self._random),
            trials.point(trial.plan),
        )
        if point is None or not len(calendars):
            return None
        surrogate, prices = Surrogate(trials, point, trial.multipliers), self._prices_at(trial)
        calendars, predicted = self._with_combinations(trial, surrogate, calendars, prices, priced)
        order = _likeliest(trial, calendars, predicted, prices, priced)
        unknowns = point.unknowns.copy()

        def rank(each: Trial) -> Rank:
            return (0.0, self._priced(each, _PASSING * prices)) if priced else each.rank

        for first, stop in pairwise(_BATCHES):
            proposals = []
            for index in order[first:stop]:
                unknowns[trials.continuous] = predicted.continuous[index]
                proposals.append((calendars[index], trials.program.variables.plan(unknowns)))
            best = min([trial, *self._tried(proposals, trial, point, prices)], key=rank)
            if _is_better(rank(best), rank(trial)):
                return best
        return None

    def _with_combinations(
        self, trial: Trial, surrogate: Surrogate, calendars: Array, prices: Array, priced: bool
    ) -> tuple[Array, Predictions]:
        """Add the likeliest changes in pairs, and then more of them to the likeliest pairs."""
        found = [(calendars, surrogate.of(calendars))]
        singles = latest = calendars[_likeliest(trial, *found[0], prices, priced)[:_COMBINED]]
        for _ in range(_MOST_AT_ONCE - 1):
            more = combined(self._campaigns, trial.calendar, latest, singles)
            if not len(more):
                break
            found.append((more, surrogate.of(more)))
            latest = more[_likeliest(trial, *found[-1], prices, priced)[:_EXTENDED]]
        calendars = np.concatenate([calendars for calendars, _ in found])
        self._trials.work += len(calendars) * self._trials.march_work // _PREDICTIONS_PER_MARCH
        return calendars, Predictions.joined([predicted for _, predicted in found])

    def _prices_at(self, trial: Trial) -> Array:
        if trial.multipliers is None:
            return self._prices
        own = [trial.multipliers[rows].sum() for rows in self._trials.program.rows.of_limit]
        return np.where(np.array(own) > 0, own, self._prices)

    def _priced(self, trial: Trial, prices: Array) -> float:
        if trial.rows is None:
            return np.inf
        return trial.rank[1] + float(self._trials.excesses(trial.rows) @ prices)

    def _tried(
        self, proposals: list[tuple[Array, Array]], trial: Trial, near: Point, prices: Array
    ) -> list[Trial]:
        """Each proposal is a calendar and a plan. Fitting the continuous controls is dear, so only
        the likeliest are fitted, and none where the predicted levels bring a gain already.
        """
        trials = self._trials
        if not len(trials.continuous):
            return [trials.attempt(*each, near) for each in proposals]
        found = [known for calendar, _ in proposals if (known := trials.known(calendar))]
        unfitted = [
            trials.simulated(*each, near) for each in proposals if not trials.known(each[0])
        ]
        unfitted.sort(key=lambda each: self._priced(each, prices))
        if unfitted and _is_better(unfitted[0].rank, trial.rank):
            return [*found, trials.remembered(replace(unfitted[0], multipliers=trial.multipliers))]
        for each in unfitted[:_FITTED_PER_BATCH]:
            found.append(trials.attempt(each.calendar, each.plan))
            if _is_better(found[-1].rank, trial.rank):
                break
        return found


def _is_better(one: Rank, other: Rank) -> bool:
    return one[0] < other[0] if one[0] != other[0] else one[1] < other[1] - _GAIN * abs(other[1])


def _likeliest(
    trial: Trial, calendars: Array, predicted: Predictions, prices: Array, priced: bool
) -> Array:
    """Indices, taking in turn the best within each reach, with limits held strictly and loosely.

    The boldest predictions are the most wrong, so large changes must not crowd out the small.
    """
    sizes, penalties = (
        np.abs(calendars - trial.calendar).sum(axis=(1, 2)),
        predicted.excesses @ prices,
    )
    turns = np.full(len(calendars), np.inf)
    for weight in (_PASSING,) if priced else (_STRICT, 1.0):
        order = np.argsort(predicted.objectives + weight * penalties, kind="stable")
        for reach in _REACHES:
            within = order[sizes[order] <= reach]
            turns[within] = np.minimum(turns[within], np.arange(len(within)))
    return np.argsort(turns, kind="stable")
