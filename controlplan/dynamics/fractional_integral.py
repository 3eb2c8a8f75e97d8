"""The fractional integral of one order, as weights on a mesh."""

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


class FractionalIntegral:
    """c I^order f, with f interpolated in the powers `exponents` at the `local` times.

    With `modes` (modes, states) holding the history, and x0 in its first row, element e solves

        X = recall[e] @ modes + own[e] @ f(X)                           (nodes, states)
        modes ← fade[e] * modes + store[e] @ (X − recall[e] @ modes)
    """

    def __init__(
        self,
        memory: Memory,
        order: float,
        mesh: Mesh,
        local: Array,
        exponents: Array,
        spacing: float,
    ) -> None:
        gain = memory.time_scale ** (1 - order)
        self.instant = 0.0 if memory.derivative == "caputo" else gain * (1 - order)
        """The weight of the rate itself, which the two non-singular derivatives have."""
        gain -= self.instant
        order = 1.0 if memory.derivative == "caputo-fabrizio" else order

        to_powers = np.linalg.inv(local[:, None] ** exponents)
        # I^order s^e = Γ(e + 1) / Γ(e + 1 + order) s^(e + order)
        ratios = [math.gamma(e + 1) / math.gamma(e + 1 + order) for e in exponents]
        unit = (ratios * local[:, None] ** (exponents + order)) @ to_powers

        lengths, kind = np.unique(mesh.lengths, return_inverse=True)
        own = gain * lengths[:, None, None] ** order * unit + self.instant * np.eye(len(local))
        if order == 1:
            rates, amounts = np.zeros(1), np.ones(1)
        else:
            rates, amounts = exponential_sum(order, lengths[0] * local[0], mesh.edges[-1], spacing)
            rates, amounts = np.append(0.0, rates), np.append(0.0, amounts)
        fading = lengths[:, None] * rates
        moments = faded_powers(fading, exponents) @ to_powers
        inverse = np.linalg.inv(own)
        store = (gain * lengths[:, None] * amounts)[..., None] * moments @ inverse

        self.own: Array = own[kind]
        self.inverse: Array = inverse[kind]
        self.reach: Array = np.abs(np.linalg.eigvals(own)).max(axis=-1)[kind]
        self._kind, self._store, self._fade = kind, store, _faded(fading)
        self._recall = _faded(local[:, None] * fading[:, None, :])

    @property
    def recall(self) -> Array:
        """(elements, nodes, modes)"""
        return self._recall[self._kind]

    @property
    def fade(self) -> Array:
        """(elements, modes)"""
        return self._fade[self._kind]

    @property
    def store(self) -> Array:
        """(elements, modes, nodes)"""
        return self._store[self._kind]

    @cached_property
    def history(self) -> History:
        return History(self.recall, self.fade, self.store)

    @cached_property
    def adjoint_history(self) -> History:
        """The transpose, which runs from the last element to the first."""
        parts = (self.store.swapaxes(1, 2), self.fade, self.recall.swapaxes(1, 2))
        return History(*(each[::-1] for each in parts))


def _faded(fading: Array) -> Array:
    # Flushed to zero, since arithmetic on subnormal numbers is many times slower.
    return np.where(fading < 50, np.exp(-np.minimum(fading, 50)), 0.0)


@cache
def radau_points(nodes: int) -> Array:
    points = (np.sort(legendre.legroots([0] * (nodes - 1) + [-1, 1]).real) + 1) / 2
    return np.append(points[:-1], 1.0)
