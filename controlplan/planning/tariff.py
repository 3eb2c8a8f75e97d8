"""The weights that turn readings on a mesh into money, and into samples of a path."""

from __future__ import annotations

import numpy as np

from controlplan.dynamics.weights import ACCURATE, Weights
from controlplan.model.symbolic import Array
from controlplan.planning.problem import Problem


class Tariff:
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

        # A path's highest value lies between nodes, so it is sought on their interpolant.
        nodes = weights.local_times[1:]
        between = np.linspace(nodes[0], 1, 24 if weights.nodes >= ACCURATE else 4)
        exponents = weights.exponent * np.arange(weights.nodes)
        self.sample_times = np.append(0.0, between)
        self.sampling = np.zeros((len(self.sample_times), weights.nodes + 1))
        """(samples, points) from an element's points to its start and evenly spaced samples."""
        self.sampling[0, 0] = 1
        self.sampling[1:, 1:] = between[:, None] ** exponents @ np.linalg.inv(
            nodes[:, None] ** exponents
        )
