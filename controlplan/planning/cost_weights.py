"""The weights that turn outputs on a mesh into money, and into samples of a path."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from controlplan.dynamics.weights import ACCURATE, Weights
from controlplan.model.symbolic import Array
from controlplan.planning.problem import Problem


class CostWeights:
    """Arrays over (elements, points), except where stated."""

    def __init__(self, problem: Problem, weights: Weights) -> None:
        mesh = weights.mesh
        self.discount = problem.discount(weights.times)
        self.spending = weights.quadrature * (mesh.period < problem.periods)[:, None]
        """Undiscounted, and zero past the horizon."""
        self.illness = weights.quadrature * self.discount

        middles = (mesh.edges[:-1] + mesh.edges[1:]) / 2
        self.prices: Array = np.outer(problem.discount(middles), problem.prices)
        """(periods, counts) the discounted price of one more, at mid-period."""

        self.last = int(mesh.last[problem.periods - 1])
        """The element that ends at the horizon."""
        self.limited = slice(int(mesh.first[len(problem.past)]), self.last + 1)
        """The elements in which `always` limits hold."""

        self.sample_times, self.sampling = _samples(
            tuple(weights.local_times[1:]), weights.exponent
        )
        """Local times, and (samples, points) the map from an element's points to them."""


@lru_cache(maxsize=16)
def _samples(nodes: tuple[float, ...], exponent: float) -> tuple[Array, Array]:
    """An element's start, and even samples of its nodes' interpolant: a peak lies between nodes."""
    between = np.linspace(nodes[0], 1, 24 if len(nodes) >= ACCURATE else 4)
    exponents = exponent * np.arange(len(nodes))
    sampling = np.zeros((len(between) + 1, len(nodes) + 1))
    sampling[0, 0] = 1
    sampling[1:, 1:] = between[:, None] ** exponents @ np.linalg.inv(
        np.power.outer(nodes, exponents)
    )
    return np.append(0.0, between), sampling
