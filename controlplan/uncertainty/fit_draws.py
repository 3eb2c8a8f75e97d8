"""Fresh draws from the joint uncertainty that a fit has left in a scenario."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario

_BLUR = 0.25
"""How far a draw moves, as a share of the way to its nearest neighbour."""


def draws_from_fit(scenario: Scenario, count: int, rng: np.random.Generator) -> dict[str, Array]:
    """Parameter, compartment or `order` to `count` values; empty without `fit.draws`.

    A series, such as a drift, has (count, its points).

    Each draw is a row of that table, moved a little along the line to its nearest neighbour. So
    no two draws are the same, while correlations, curved ridges and the table's range are kept.
    """
    if not scenario.fit or not (table := scenario.fit.draws):
        return {}
    rows = np.array(list(table.values()), dtype=float).T
    # Every row is used once before any is used again, which steadies the intervals.
    rounds = [rng.permutation(len(rows)) for _ in range(count // len(rows) + 1)]
    chosen = np.concatenate(rounds)[:count]
    neighbours = _nearest_neighbours(rows)[chosen]
    towards = rows[neighbours] - rows[chosen]
    shares = rng.uniform(-_BLUR, _BLUR, (count, 1))
    drawn = rows[chosen] + shares * towards
    outside = ((drawn < rows.min(axis=0)) | (drawn > rows.max(axis=0))).any(axis=1)
    shares[outside] = np.abs(shares[outside])
    drawn = np.clip(rows[chosen] + shares * towards, rows.min(axis=0), rows.max(axis=0))
    found = dict(zip(table, drawn.T, strict=True))
    for name, written in scenario.fit.series_draws.items():
        paths = np.array(written)
        found[name] = paths[chosen] + shares * (paths[neighbours] - paths[chosen])
    return found


def _nearest_neighbours(rows: Array) -> Array:
    """By rank, so that no unit or scale matters. A copy of a row is not its neighbour."""
    ranks = np.stack([np.searchsorted(np.sort(each), each) for each in rows.T], axis=1)
    distances = (((ranks - row) ** 2).sum(axis=1) for row in ranks)
    return np.array([np.where(each > 0, each, np.inf).argmin() for each in distances])
