"""Fractional Radau collocation: the weights that integrate the rates over a mesh."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.fractional_integral import FractionalIntegral, radau_points
from controlplan.dynamics.history import sweep_by_group
from controlplan.dynamics.mesh import Mesh
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Memory

ACCURATE = 4
ROUGH = 2
"""Nodes per element: for results, and for telling good starts from bad."""
_KEPT_ELEMENTS = 20_000


class Weights:
    """The discrete form of x = x0 + c I^order f, with one of `integrals` for each order.

    Within an element, at local time s in [0, 1], f is interpolated in the powers s^(j·exponent)
    at the Radau points to the power 1/exponent. At order 1 this is Radau IIA.

    An element's *points* are its start and then its nodes, of which the last is its end.
    """

    def __init__(
        self, memory: Memory, mesh: Mesh, nodes: int = ACCURATE, exponent: float | None = None
    ) -> None:
        self.memory, self.mesh, self.nodes = memory, mesh, nodes
        orders = [memory.order, *sorted({order for _, order in memory.orders})]
        self.lowest_order = min(orders)
        smoothness = 1.0 if memory.derivative == "caputo-fabrizio" else self.lowest_order
        self.exponent = max(smoothness, 0.5) if exponent is None else exponent
        exponents = self.exponent * np.arange(nodes)
        local = radau_points(nodes) ** (1 / self.exponent)
        self.local_times = np.append(0.0, local)
        spacing = 0.6 if nodes >= ACCURATE else 1.0
        self.integrals = [
            FractionalIntegral(memory, order, mesh, local, exponents, spacing) for order in orders
        ]
        self.instant = self.integrals[0].instant
        self.reach: Array = np.max([each.reach for each in self.integrals], axis=0)
        """(elements,) a growth rate above 1/reach is beyond the element: it would be damped."""
        self.times: Array = mesh.starts[:, None] + mesh.lengths[:, None] * self.local_times
        """(elements, points)"""
        plain = np.linalg.solve(local ** exponents[:, None], 1 / (exponents + 1))
        self.quadrature: Array = mesh.lengths[:, None] * np.append(0.0, plain)
        """(elements, points) weights of the plain time integral."""

    def integrate(
        self, groups: Array, rates: Array, transposed: bool = False, first: int = 0
    ) -> Array:
        """Each element's own part of the integral of `rates` (elements, nodes, states, ...).

        `groups` is the system's `order_group`, and the elements are those from `first` on.
        """
        flat = rates.reshape(*rates.shape[:2], -1)
        owns = [each.own[first : first + len(rates)] for each in self.integrals]
        owns = [own.swapaxes(1, 2) for own in owns] if transposed else owns
        result = (owns[0] @ flat).reshape(rates.shape)
        for group, own in enumerate(owns[1:], 1):
            result[:, :, groups == group] = (own @ flat).reshape(rates.shape)[:, :, groups == group]
        return result

    def sweep(
        self, groups: Array, start: ArrayLike = 0.0, first: int = 0, adjoint: bool = False
    ) -> Iterator[tuple[Array, Array]]:
        """As `History.sweep`, with each column recalled at the order of its entry in `groups`."""
        histories = [each.adjoint_history if adjoint else each.history for each in self.integrals]
        if len(histories) == 1:
            return histories[0].sweep(len(groups), start, first)
        return sweep_by_group(histories, groups, start, first)

    @cached_property
    def own_and_inverse(self) -> Array:
        """(elements, orders × 2 × nodes²) as a Newton step reads them."""
        blocks = (block for each in self.integrals for block in (each.own, each.inverse))
        return np.hstack([block.reshape(len(block), -1) for block in blocks])

    @cached_property
    def halving(self) -> Array:
        """(2 × nodes, points) interpolates from an element to the nodes of its two halves."""
        local = self.local_times
        halves, powers = np.append(local[1:], 1 + local[1:]) / 2, np.arange(len(local))
        known, wanted = (times[:, None] ** (self.exponent * powers) for times in (local, halves))
        return wanted @ np.linalg.inv(known)

    def unresolved(self, values: Array) -> Array:
        """(elements, k) the size of the highest divided difference of (elements, points, k)."""
        skip = 1 if self.instant else 0  # These states jump at an element's start.
        points = self.local_times[skip:] ** self.exponent
        gaps = points[:, None] - points + np.eye(len(points))
        return np.abs(1 / gaps.prod(axis=1) @ values[:, skip:])


class RecentWeights:
    """Weights, reused where they were lately made for an equal mesh."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Memory, bytes, int], Weights] = {}

    def __call__(self, memory: Memory, mesh: Mesh, nodes: int = ACCURATE) -> Weights:
        kept, key = self._kept, (memory, mesh.key, nodes)
        if key in kept:
            weights = kept[key] = kept.pop(key)
            return weights
        weights = kept[key] = Weights(memory, mesh, nodes)
        while len(kept) > 48 or sum(len(each.mesh) for each in kept.values()) > _KEPT_ELEMENTS:
            del kept[next(iter(kept))]
        return weights
