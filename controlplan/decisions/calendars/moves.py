"""The calendars next to one calendar. All of them keep the rules."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from controlplan.decisions.calendars.rules import Campaigns, Rules
from controlplan.model.symbolic import Array

_MOST_PER_CONTROL = 2500


def neighbours(campaigns: Campaigns, calendar: Array, random: np.random.Generator) -> Array:
    """(calendars, periods, ruled controls), each with one stretch of one control changed."""
    found = []
    for at, rules in enumerate(campaigns.rules):
        column = calendar[:, at]
        columns = np.concatenate([_repainted(rules, column, random), _shifted(column)])
        columns = _distinct(columns[rules.kept_by(columns) & (columns != column).any(axis=1)])
        changed = np.repeat(calendar[None], len(columns), axis=0)
        changed[..., at] = columns
        found.append(changed)
    return np.concatenate(found)


def combined(campaigns: Campaigns, calendar: Array, some: Array, others: Array) -> Array:
    """A change from `some` with one from `others`: under a limit, one pays for the other."""
    ours, theirs = ((each != calendar).reshape(len(each), -1) * 1.0 for each in (some, others))
    apart = ours @ theirs.T == 0
    first, second = np.nonzero(np.triu(apart) if some is others else apart)
    both = some[first] + others[second] - calendar
    return _distinct(both[campaigns.kept_by(both)])


def _edges(column: Array) -> Array:
    return np.flatnonzero(np.diff(column, prepend=-1, append=-1))


def _repainted(rules: Rules, column: Array, random: np.random.Generator) -> Array:
    """A stretch put at one level: any short one, and any that begins or ends at a change."""
    periods, edges = len(column), _edges(column)
    first, stop = np.triu_indices(periods + 1, 1)
    short = np.isin(stop - first, [1, 2, 3, rules.min_run, rules.min_run + 1, rules.min_rest])
    anchors = np.isin(first, edges).astype(int) + np.isin(stop, edges)
    chosen, spare = short | (anchors == 2), np.flatnonzero(~short & (anchors == 1))
    chosen[random.permutation(spare)[: _MOST_PER_CONTROL // len(rules.levels)]] = True
    within = (np.arange(periods) >= first[chosen, None]) & (np.arange(periods) < stop[chosen, None])
    levels = np.arange(len(rules.levels), dtype=column.dtype)
    return np.where(within, levels[:, None, None], column).reshape(-1, periods)


def _shifted(column: Array) -> Array:
    """Some rounds moved together by a period, or one whole run moved anywhere."""
    periods, found = len(column), [column]
    padded, edges = np.pad(column, 1), _edges(column).tolist()
    for (i, first), (j, stop) in combinations(enumerate(edges), 2):
        if j - i <= 6 or i == 0 or stop == periods:
            later, earlier = padded.copy(), padded.copy()
            later[first + 1 : stop + 2] = padded[first : stop + 1]
            earlier[first : stop + 1] = padded[first + 1 : stop + 2]
            found += [later[1:-1], earlier[1:-1]]
    for first, stop in np.flatnonzero(np.diff(padded > 0)).reshape(-1, 2):
        without = column.copy()
        without[first:stop] = 0
        for to in range(0, periods - (stop - first) + 1, 1 + periods // 100):
            found.append(without.copy())
            found[-1][to : to + stop - first] = column[first:stop]
    return np.array(found)


def _distinct(arrays: Array) -> Array:
    if not len(arrays):
        return arrays
    whole = np.ascontiguousarray(arrays).reshape(len(arrays), -1).view(f"V{arrays[0].nbytes}")
    return arrays[np.unique(whole.ravel(), return_index=True)[1]]
