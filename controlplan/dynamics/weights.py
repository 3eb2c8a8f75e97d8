"""Fractional Radau collocation: the weights that integrate the rates over a mesh."""

from __future__ import annotations

import math
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from controlplan.dynamics.history import History
from controlplan.dynamics.kernel import exponential_sum, faded_powers
from controlplan.dynamics.mesh import Mesh
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Memory

ACCURATE = 4
ROUGH = 2
"""Nodes per element: for results, and for telling good starts from bad."""


class Weights:
    """The discrete form of x = x0 + c I^order f.

    Within an element, at local time s in [0, 1], f is interpolated in the powers s^(j·exponent)
    at the Radau points to the power 1/exponent. At order 1 this is Radau IIA. With `modes`
    (modes, states) holding the history, and x0 in its first row, element e solves

        X = recall[e] @ modes + own[e] @ f(X)                           (nodes, states)
        modes ← fade[e] * modes + store[e] @ (X − recall[e] @ modes)

    An element's *points* are its start and then its nodes, of which the last is its end.
    """

    def __init__(
        self, memory: Memory, mesh: Mesh, nodes: int = ACCURATE, exponent: float | None = None
    ) -> None:
        self.memory, self.mesh, self.nodes = memory, mesh, nodes
        order = 1.0 if memory.derivative == "caputo-fabrizio" else memory.order
        gain = memory.time_scale ** (1 - memory.order)
        self.instant = 0.0 if memory.derivative == "caputo" else gain * (1 - memory.order)
        """The weight of the rate itself, which the two non-singular derivatives have."""
        gain -= self.instant

        self.exponent = max(order, 0.5) if exponent is None else exponent
        exponents = self.exponent * np.arange(nodes)
        local = _radau_points(nodes) ** (1 / self.exponent)
        self.local_times = np.append(0.0, local)
        to_powers = np.linalg.inv(local[:, None] ** exponents)
        plain = (1 / (exponents + 1)) @ to_powers
        # I^order s^e = Γ(e + 1) / Γ(e + 1 + order) s^(e + order)
        ratios = [math.gamma(e + 1) / math.gamma(e + 1 + order) for e in exponents]
        unit = (ratios * local[:, None] ** (exponents + order)) @ to_powers

        lengths, kind = np.unique(mesh.lengths, return_inverse=True)
        own = gain * lengths[:, None, None] ** order * unit + self.instant * np.eye(nodes)
        if order == 1:
            rates, amounts = np.zeros(1), np.ones(1)
        else:
            spacing = 0.6 if nodes >= ACCURATE else 1.0
            rates, amounts = exponential_sum(order, lengths[0] * local[0], mesh.edges[-1], spacing)
            rates, amounts = np.append(0.0, rates), np.append(0.0, amounts)
        fading = lengths[:, None] * rates
        moments = faded_powers(fading, exponents) @ to_powers
        inverse = np.linalg.inv(own)
        store = (gain * lengths[:, None] * amounts)[..., None] * moments @ inverse

        self.own: Array = own[kind]
        self.inverse: Array = inverse[kind]
        self._kind, self._store, self._fade = kind, store, _faded(fading)
        self._recall = _faded(local[:, None] * fading[:, None, :])
        self.reach: Array = np.abs(np.linalg.eigvals(own)).max(axis=-1)[kind]
        """(elements,) a growth rate above 1/reach is beyond the element: it would be damped."""
        self.times: Array = mesh.starts[:, None] + mesh.lengths[:, None] * self.local_times
        """(elements, points)"""
        self.quadrature: Array = mesh.lengths[:, None] * np.append(0.0, plain)
        """(elements, points) weights of the plain time integral."""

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

    @cached_property
    def history(self) -> History:
        return History(*(each[self._kind] for each in (self._recall, self._fade, self._store)))

    @cached_property
    def adjoint_history(self) -> History:
        """The transpose, which runs from the last element to the first."""
        parts = (self._store.swapaxes(1, 2), self._fade, self._recall.swapaxes(1, 2))
        return History(*(each[self._kind[::-1]] for each in parts))


def _faded(fading: Array) -> Array:
    # Flushed to zero, since arithmetic on subnormal numbers is many times slower.
    return np.where(fading < 50, np.exp(-np.minimum(fading, 50)), 0.0)


@cache
def _radau_points(nodes: int) -> Array:
    points = (np.sort(legendre.legroots([0] * (nodes - 1) + [-1, 1]).real) + 1) / 2
    return np.append(points[:-1], 1.0)


_KEPT_ELEMENTS = 20_000
_kept: dict[tuple[Memory, bytes, int], Weights] = {}


def weights_for(memory: Memory, mesh: Mesh, nodes: int = ACCURATE) -> Weights:
    """The weights, reused where they were lately made for an equal mesh."""
    key = (memory, mesh.key, nodes)
    weights = _kept.pop(key) if key in _kept else Weights(memory, mesh, nodes)
    _kept[key] = weights
    while len(_kept) > 32 or sum(len(kept.mesh) for kept in _kept.values()) > _KEPT_ELEMENTS:
        del _kept[next(iter(_kept))]
    return weights
