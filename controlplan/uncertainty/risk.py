"""One figure for a plan whose objective differs from draw to draw."""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array

TAILS = {"mean": 1.0, "worst-tenth": 0.1}
"""Each measure of risk is the mean of this share of the draws, taken from the worst end."""
FEWEST_IN_TAIL = 5
"""Fewer draws than this say little about the share that they stand for."""


def tail_weights(objectives: Array, tail: float) -> Array:
    """Each draw's weight in that mean. Where the share ends within a draw, it counts in part."""
    size = tail * len(objectives)
    weights = np.empty(len(objectives))
    weights[np.argsort(-objectives)] = np.clip(size - np.arange(len(objectives)), 0, 1) / size
    return weights


def tail_mean(objectives: Array, tail: float) -> float:
    return float(tail_weights(objectives, tail) @ objectives)


def tail_edge(objectives: Array, tail: float) -> float:
    """The best objective among the worst."""
    return float(objectives[tail_weights(objectives, tail) > 0].min())
