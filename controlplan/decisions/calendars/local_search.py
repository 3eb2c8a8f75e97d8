"""Local search among calendars: a surrogate proposes changes, and the true model decides."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter

import numpy as np

from controlplan.decisions.calendars.moves import combined, neighbours
from controlplan.decisions.calendars.surrogate import Predictions, Surrogate
from controlplan.decisions.calendars.trials import Trial, Trials
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.progress import announce

_COMBINED, _EXTENDED, _MOST_AT_ONCE = 48, 4, 6
_PREDICTIONS_PER_MARCH = 300
_CAUTIONS = ((np.inf, 0.0), (np.inf, 2.0), (6, 0.0), (2, 0.0))
"""Ways to rank changes: their largest size, in steps of one level for one period, and the weight
of the doubt about their predictions."""
_LOTS = (0, 4, 8, 20)
"""Proposals are simulated in these lots, until one brings a gain."""
_TRUSTED = 3e-4
"""The share of the objective by which a surrogate may miss a calendar, and still guide from it."""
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
        self._surrogate: Surrogate | None = None

    def run(self, starts: Sequence[Trial]) -> None:
        """Descend from the starts, then from perturbed copies of the best, while the work lasts."""
        best = min(starts[0], self._descended(starts[0], _FIRST_DESCENT), key=attrgetter("rank"))
        queue, failures = list(starts[1:]), 0
        while self._done < 1 and failures < _PATIENCE and not self._is_enough(best):
            start = queue.pop(0) if queue else self._perturbed(best, 1 + failures % 3)
            found = self._descended(start, until=1)
            failures = 0 if _is_better(found.rank, best.rank) else failures + 1
            best = min(best, start, found, key=attrgetter("rank"))
        self._reconsider(best)

    def _reconsider(self, best: Trial) -> None:
        """Spend any work left on calendars that were judged before their controls were fitted."""
        tried = self._trials.best_first()
        for trial in sorted(tried, key=lambda each: self._priced(each, self._prices)):
            if self._done >= 1 or self._is_enough(best):
                break
            if _is_better((fitted := self._trials.refitted(trial)).rank, best.rank):
                best = self._descended(fitted, until=1)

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
                calendar = near[self._random.choice(len(near), p=odds / odds.sum())]
        return self._trials.attempt(calendar, trial.plan)

    def _descended(self, trial: Trial, until: float) -> Trial:
        """With nothing continuous to take up the slack, a binding limit blocks most changes.

        So a first descent may pass the limits at their price, and a second comes back within them.
        """
        may_pass = len(self._prices) and not len(self._trials.continuous) and not self._limits_only
        for priced in (True, False) if may_pass else (False,):
            last = until * (_TO_RETURN if may_pass and not priced else 1)
            while self._done < last and not self._is_enough(trial):
                if (key := (trial.calendar.tobytes(), priced)) in self._left:
                    break
                self._left.add(key)
                announce(tr("Improving the calendar"), min(int(100 * self._done), 99), 100)
                better = self._step(trial, priced)
                if better is None:
                    break
                trial = better
        return self._trials.refitted(trial)

    def _step(self, trial: Trial, priced: bool) -> Trial | None:
        trials, prices = self._trials, self._prices_at(trial)
        calendars = neighbours(self._campaigns, trial.calendar, self._random)
        if not len(calendars) or (surrogate := self._surrogate_for(trial)) is None:
            return None
        calendars, predicted = self._with_combinations(trial, surrogate, calendars, prices, priced)
        order = _likeliest(trial, calendars, predicted, prices, priced)
        hopeful = _hopeful(trial, predicted, prices, priced)
        order = np.append(order[: _LOTS[1]], order[_LOTS[1] :][hopeful[order[_LOTS[1] :]]])
        unknowns = trials.program.variables.nearest(trial.plan)

        def rank(each: Trial) -> Rank:
            return (0.0, self._priced(each, _PASSING * prices)) if priced else each.rank

        for first, stop in pairwise(_LOTS):
            found = []
            for index in order[first:stop]:
                unknowns[trials.continuous] = predicted.continuous[index]
                plan = trials.program.variables.plan(unknowns)
                known = trials.known(calendars[index])
                found.append(known or trials.simulated(calendars[index], plan, trial))
            if not found:
                break
            best = min(map(trials.remembered, found), key=rank)
            if not _is_better(rank(best), rank(trial)):  # Fitting is dear, so it comes last.
                best = min(found, key=lambda each: self._priced(each, prices))
                if hopeful[order[first + found.index(best)]]:
                    best = trials.refitted(best)
            if _is_better(rank(best), rank(trial)):
                return best
        return None

    def _surrogate_for(self, trial: Trial) -> Surrogate | None:
        """The last one, as long as it predicts this trial well."""
        if self._surrogate and trial.rows is not None:
            predicted, prices = self._surrogate.of(trial.calendar[None]), self._prices_at(trial)
            missed = abs(predicted.objectives[0] - trial.rank[1])
            missed += np.abs(predicted.excesses[0] - self._trials.excesses(trial.rows)) @ prices
            if missed <= _TRUSTED * abs(trial.rank[1]):
                return self._surrogate
        point = self._trials.point(trial.plan)
        self._surrogate = Surrogate(self._trials, point, trial.multipliers) if point else None
        return self._surrogate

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


def _hopeful(trial: Trial, predicted: Predictions, prices: Array, priced: bool) -> Array:
    """(calendars,) where a gain is predicted."""
    if priced or not trial.rank[0]:
        weight = _PASSING if priced else _STRICT
        now = trial.rank[1] + weight * trial.rank[0] * prices.max(initial=0.0)
        return predicted.objectives + predicted.doubts + weight * predicted.excesses @ prices < now
    return predicted.excesses.sum(axis=1) < trial.rank[0]


def _is_better(one: Rank, other: Rank) -> bool:
    return one[0] < other[0] if one[0] != other[0] else one[1] < other[1] - _GAIN * abs(other[1])


def _likeliest(
    trial: Trial, calendars: Array, predicted: Predictions, prices: Array, priced: bool
) -> Array:
    """Indices, taking in turn the best by each caution, with limits held strictly and loosely.

    The boldest predictions are the most wrong, so large changes must not crowd out the small.
    """
    sizes = np.abs(calendars - trial.calendar).sum(axis=(1, 2))
    penalties, turns = predicted.excesses @ prices, np.full(len(calendars), np.inf)
    for weight in (_PASSING,) if priced else (_STRICT, 1.0) if penalties.any() else (0.0,):
        for reach, caution in _CAUTIONS:
            within = np.flatnonzero(sizes <= reach)
            values = predicted.objectives + weight * penalties + caution * predicted.doubts
            within = within[np.argsort(values[within], kind="stable")]
            turns[within] = np.minimum(turns[within], np.arange(len(within)))
    return np.argsort(turns, kind="stable")
