"""Partial rank correlation on a Latin hypercube.

Sampling and ranking are a few lines of numpy here, since importing `scipy.stats` takes several
times as long as the whole analysis.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from controlplan.model.symbolic import Array

_NORMAL_95 = 1.959963984540054
_NOTHING_LEFT = 1e-11


@dataclass(frozen=True)
class Correlations:
    """(inputs,) each. NaN where the other inputs leave nothing of the output to explain."""

    prcc: Array
    low: Array
    high: Array
    """A 95% interval, by Fisher's transformation."""
    p: Array
    """Two-sided, by Student's t with n − 2 − (the other inputs) degrees of freedom."""

    def rows(self, names: Iterable[str]) -> list[dict[str, Any]]:
        """A row for each input, the strongest first."""
        rows = [
            {"name": name, **{key: float(column[index]) for key, column in vars(self).items()}}
            for index, name in enumerate(names)
        ]
        return [rows[index] for index in np.argsort(-np.abs(self.prcc), kind="stable")]


def latin_hypercube(samples: int, dimensions: int, seed: int) -> Array:
    """(samples, dimensions) in (0, 1), with one point in each of `samples` slices of every axis."""
    generator = np.random.default_rng(seed)
    slices = generator.permuted(np.tile(np.arange(samples), (dimensions, 1)), axis=1).T
    return (slices + generator.uniform(1e-9, 1 - 1e-9, slices.shape)) / samples


def average_ranks(values: Array) -> Array:
    _, position, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(ties) - (ties - 1) / 2)[position]


def partial_rank_correlations(inputs: Array, output: Array) -> Correlations:
    """Of (samples, inputs) with (samples,): each input's, with the others' ranks regressed out."""
    from scipy.special import stdtr

    samples, count = inputs.shape
    ranks = np.column_stack([average_ranks(each) for each in (*inputs.T, output)])
    ranks = (ranks - (samples + 1) / 2) / samples**1.5
    products = ranks.T @ ranks
    prcc = np.full(count, np.nan)
    for index in range(count):
        pair, others = np.array([index, count]), np.delete(np.arange(count), index)
        across = products[np.ix_(others, pair)]
        fitted = np.linalg.pinv(products[np.ix_(others, others)]) @ across
        left = products[np.ix_(pair, pair)] - across.T @ fitted
        if min(left[0, 0], left[1, 1]) > _NOTHING_LEFT:
            prcc[index] = np.clip(left[0, 1] / np.sqrt(left[0, 0] * left[1, 1]), -1, 1)
    freedom = samples - 1 - count
    with np.errstate(divide="ignore"):
        centre, width = np.arctanh(prcc), _NORMAL_95 / np.sqrt(freedom - 1)
        p = 2 * stdtr(freedom, -np.abs(prcc) * np.sqrt(freedom / (1 - prcc**2)))
    return Correlations(prcc, np.tanh(centre - width), np.tanh(centre + width), p)
