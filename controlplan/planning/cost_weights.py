"""The weights that turn outputs on a mesh into money, and into samples of a path."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from controlplan.dynamics.weights import ACCURATE, Weights
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Scenario


def discount(scenario: Scenario, times: Array) -> Array:
    years = times * (DAYS_IN[scenario.time.unit] / DAYS_IN["year"])
    return (1 + scenario.costs.discount) ** -years


class CostWeights:
    """Arrays over (elements, points), except where stated. `gone` periods are past."""

    def __init__(self, scenario: Scenario, prices: Array, gone: int, weights: Weights) -> None:
        mesh, periods = weights.mesh, scenario.time.periods
        self._nodes, self._exponent = weights.local_times[1:], weights.exponent
        self.discount = discount(scenario, weights.times)
        self.spending = weights.quadrature * (mesh.period < periods)[:, None]
        """Undiscounted, and zero past the horizon."""
        self.illness = weights.quadrature * self.discount

        middles = (mesh.edges[:-1] + mesh.edges[1:]) / 2
        self.prices: Array = np.outer(discount(scenario, middles), prices)
        """(periods, counts) the discounted price of one more, at mid-period."""

        self.last = int(mesh.last[periods - 1])
        """The element that ends at the horizon."""
        self.limited = slice(int(mesh.first[gone]), self.last + 1)
        """The elements in which `always` limits hold."""

    @cached_property
    def sample_times(self) -> Array:
        """An element's start, then even times from its first node: a peak lies between nodes."""
        count = 24 if len(self._nodes) >= ACCURATE else 4
        return np.append(0.0, np.linspace(self._nodes[0], 1, count))

    @cached_property
    def sampling(self) -> Array:
        """(samples, points) the map from an element's points to those times."""
        exponents = self._exponent * np.arange(len(self._nodes))
        sampling = np.zeros((len(self.sample_times), len(self._nodes) + 1))
        sampling[0, 0] = 1
        to_powers = np.linalg.inv(self._nodes[:, None] ** exponents)
        sampling[1:, 1:] = self.sample_times[1:, None] ** exponents @ to_powers
        return sampling
