"""The best calendars that hold every control at one level throughout."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from controlplan.decisions.calendars.trials import Trial, Trials
from controlplan.model.symbolic import Array

_MOST_MIXES = 125


def constant_trials(trials: Trials, levels: Array) -> list[Trial]:
    """Best first. The continuous controls are constant too, and set out from `levels`."""
    campaigns, tried = trials.campaigns, dict[tuple[int, ...], Trial]()
    counts = _counts(trials)

    def trial(mix: tuple[int, ...]) -> Trial:
        if mix not in tried:
            calendar = campaigns.constant(mix)
            plan = campaigns.laid_over(trials.problem.held(levels), calendar)
            variables = trials.choices_beside(plan).constant()
            tried[mix] = (
                trials.fitted(calendar, plan, variables)
                if len(variables)
                else trials.attempt(calendar, plan)
            )
        return tried[mix]

    if math.prod(counts) <= _MOST_MIXES:
        for mix in product(*map(range, counts)):
            trial(mix)
    else:
        for best in ((0,) * len(counts), tuple(count - 1 for count in counts)):
            while (better := min(_beside(best, counts), key=lambda mix: trial(mix).rank)) != best:
                best = better
    return sorted(tried.values(), key=lambda each: each.rank)


def alone_trials(trials: Trials, copies: list[int]) -> list[Trial]:
    """One ruled control, in all places, at each of its levels, with the others idle. Best first."""
    counts, found = np.array(_counts(trials)), []
    is_copy = np.isin(np.arange(len(counts)), copies)
    for level in range(counts[copies].max()):
        calendar = trials.campaigns.constant(np.minimum(level, counts - 1) * is_copy)
        found.append(trials.simulated(calendar, trials.problem.held()))
    return sorted(found, key=lambda each: each.rank)


def _counts(trials: Trials) -> list[int]:
    return [len(rules.levels) if rules.max_starts else 1 for rules in trials.campaigns.rules]


def _beside(mix: tuple[int, ...], counts: list[int]) -> Iterator[tuple[int, ...]]:
    yield mix
    for at, count in enumerate(counts):
        for level in range(count):
            yield (*mix[:at], level, *mix[at + 1 :])
