"""Partial rank correlation on a Latin hypercube."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from controlplan.model.symbolic import Array

_NOTHING_LEFT = 1e-11


class Row(TypedDict):
    name: str
    prcc: float | None
    low: float | None
    high: float | None
    p: float | None


@dataclass(frozen=True)
class Correlations:
    """(inputs,) each. NaN where the other inputs leave nothing of the output to explain."""

    prcc: Array
    low: Array
    high: Array
    """A 95% interval, by Fisher's transformation."""
    p: Array
    """Two-sided, by Student's t with n − 2 − (the other inputs) degrees of freedom."""

    def rows(self, names: Iterable[str]) -> list[Row]:
        """A row for each input, the strongest first."""
        table = np.column_stack([self.prcc, self.low, self.high, self.p]).tolist()
        rows = [
            Row(name=name, prcc=prcc, low=low, high=high, p=p)
            for name, (prcc, low, high, p) in zip(names, table, strict=True)
        ]
        return [rows[index] for index in np.argsort(-np.abs(self.prcc), kind="stable")]


def latin_hypercube(samples: int, dimensions: int, seed: int) -> Array:
    """(samples, dimensions), with one point in each of `samples` slices of every axis."""
    from scipy.stats import qmc

    return qmc.LatinHypercube(dimensions, rng=np.random.default_rng(seed)).random(samples)


def partial_rank_correlations(inputs: Array, output: Array) -> Correlations:
    """Of (samples, inputs) with (samples,): each input's, with the others' ranks regressed out."""
    from scipy import stats

    samples, count = inputs.shape
    ranks = stats.rankdata(np.column_stack([inputs, output]), axis=0)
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
        centre, width = np.arctanh(prcc), stats.norm.ppf(0.975) / np.sqrt(freedom - 1)
        p = 2 * stats.t.sf(np.abs(prcc) * np.sqrt(freedom / (1 - prcc**2)), freedom)
    return Correlations(prcc, np.tanh(centre - width), np.tanh(centre + width), p)
