"""From figures in every draw to intervals, chances and gains."""

from __future__ import annotations

from typing import Any, TypedDict

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.uncertainty.risk import FEWEST_IN_TAIL, tail_edge, tail_mean

LEVEL = 0.9
_TIE = 1e-4
"""Objectives are good to this share, so nearer ones are equal."""


class Interval(TypedDict):
    mean: Any
    median: Any
    low: Any
    high: Any


class Gain(TypedDict):
    value: float
    low: float | None
    high: float | None


def interval(values: Array) -> Interval:
    """Over the first axis: the mean, the median, and the ends of the central 90%."""
    low, median, high = np.quantile(
        values, [(1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2], axis=0
    ).tolist()
    return {"mean": values.mean(axis=0).tolist(), "median": median, "low": low, "high": high}


def chances_of_best(objectives: Array, feasible: Array) -> Array:
    """From (plans, draws): the share of draws in which each is the lowest of the feasible.

    Plans that tie share the draw, and a draw in which none is feasible goes to none.
    """
    lowest = np.where(feasible, objectives, np.inf).min(axis=0)
    wins = feasible & (objectives <= lowest + _TIE * np.abs(lowest))
    return (wins / np.maximum(wins.sum(axis=0), 1)).mean(axis=1)


def gain(before: Array, after: Array, tail: float) -> Gain:
    """How much lower the mean of the worst `tail` is `after`, with a 90% confidence interval.

    Both are in the same draws, so the error is that of the paired differences of their influence.
    A tail of only a few draws shows too little of its spread, and gets no interval.
    """
    from scipy.special import stdtrit

    def influence(values: Array) -> Array:
        return np.maximum(values - tail_edge(values, tail), 0) / tail

    difference = tail_mean(before, tail) - tail_mean(after, tail)
    if tail * len(before) < FEWEST_IN_TAIL:
        return {"value": difference, "low": None, "high": None}
    error = np.std(influence(before) - influence(after), ddof=1) / np.sqrt(len(before))
    reach = float(error * stdtrit(tail * len(before) - 1, (1 + LEVEL) / 2))
    return {"value": difference, "low": difference - reach, "high": difference + reach}
