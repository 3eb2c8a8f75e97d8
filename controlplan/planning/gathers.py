"""Linear maps from values at a mesh's points to a program's rows."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from controlplan.model.symbolic import Array


class Gather(Protocol):
    """From (elements, points, ...) to (rows, ...)."""

    size: int

    def __call__(self, values: Array) -> Array: ...

    def scatter(self, multipliers: Array, onto: Array) -> None:
        """Add the transpose of `multipliers` to `onto`."""

    def entries(self, points: Array) -> tuple[Array, Array | float]:
        """(rows, k) which of `points` (elements, points) each row reads, and their weights."""


class Total:
    size = 1

    def __call__(self, values: Array) -> Array:
        return values.sum(axis=(0, 1))[None]

    def scatter(self, multipliers: Array, onto: Array) -> None:
        onto += multipliers

    def entries(self, points: Array) -> tuple[Array, float]:
        return points.reshape(1, -1), 1.0


class Points:
    def __init__(self, elements: Array, points: Array | int) -> None:
        self._where: Any = (elements, points)
        self.size = len(elements)

    def __call__(self, values: Array) -> Array:
        return values[self._where]

    def scatter(self, multipliers: Array, onto: Array) -> None:
        np.add.at(onto, self._where, multipliers)

    def entries(self, points: Array) -> tuple[Array, float]:
        return points[self._where][:, None], 1.0


class Samples:
    def __init__(self, elements: slice, sampling: Array) -> None:
        self._elements, self._sampling = elements, sampling
        self.size = (elements.stop - elements.start) * len(sampling)

    def __call__(self, values: Array) -> Array:
        part = values[self._elements]
        sampled = self._sampling @ part.reshape(*part.shape[:2], -1)
        return sampled.reshape(self.size, *values.shape[2:])

    def scatter(self, multipliers: Array, onto: Array) -> None:
        onto[self._elements] += multipliers.reshape(-1, len(self._sampling)) @ self._sampling

    def entries(self, points: Array) -> tuple[Array, Array]:
        own = points[self._elements]
        return own.repeat(len(self._sampling), axis=0), np.tile(self._sampling, (len(own), 1))
