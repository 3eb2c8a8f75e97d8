"""The ranges of the estimated values, mapped to a unit box in which they are searched."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array


@dataclass(frozen=True, eq=False)
class SearchBox:
    """Each axis is even in asinh(value / knee): logarithmic above its knee, and linear below."""

    names: tuple[str, ...]
    low: Array
    high: Array
    knee: Array

    @classmethod
    def of(
        cls, ranges: Mapping[str, tuple[float, float]], guesses: Mapping[str, float]
    ) -> SearchBox:
        """`guesses` tell how small a value may be where its range starts at 0."""

        def knee(name: str, low: float, high: float) -> float:
            if name == "order" or low < 0:
                return 10 * max(-low, high)
            if low > 0:
                return max(low / 10, high * 1e-100)
            return min(guesses[name], high) / 10 if guesses[name] > high * 1e-100 else high / 1e3

        low, high = np.array(list(ranges.values()), dtype=float).T
        knees = np.array([knee(name, *ends) for name, ends in ranges.items()])
        return cls(tuple(ranges), low, high, knees)

    def __len__(self) -> int:
        return len(self.names)

    def without(self, names: Collection[str]) -> SearchBox:
        kept = [index for index, name in enumerate(self.names) if name not in names]
        left = tuple(self.names[index] for index in kept)
        return SearchBox(left, self.low[kept], self.high[kept], self.knee[kept])

    def values(self, point: Array) -> dict[str, float]:
        origin, width = self._axes()
        values = np.clip(self.knee * np.sinh(origin + width * point), self.low, self.high)
        values = np.where(point <= 0, self.low, np.where(point >= 1, self.high, values))
        return dict(zip(self.names, values.tolist(), strict=True))

    def point(self, values: Mapping[str, float]) -> Array:
        """The nearest point of the box."""
        origin, width = self._axes()
        plain = np.array([values[name] for name in self.names])
        return np.clip((np.arcsinh(plain / self.knee) - origin) / width, 0, 1)

    def stretch(self, point: Array) -> Array:
        """The slope of each value along its axis."""
        origin, width = self._axes()
        return self.knee * np.cosh(origin + width * point) * width

    def spread(self, count: int, rng: np.random.Generator) -> list[dict[str, float]]:
        """A Latin hypercube."""
        strata = rng.permuted(np.tile(np.arange(count), (len(self), 1)), axis=1).T
        return [self.values(point) for point in (strata + rng.random(strata.shape)) / count]

    def _axes(self) -> tuple[Array, Array]:
        origin = np.arcsinh(self.low / self.knee)
        return origin, np.arcsinh(self.high / self.knee) - origin
