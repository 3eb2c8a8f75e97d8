"""How a vector of smooth functions makes up a program.

The program is: minimise row 0 plus weighted maxima over runs of rows, with the limits' rows at
most 0.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from controlplan.model.symbolic import Array


@dataclass(frozen=True)
class Maximum:
    weight: float
    rows: slice


@dataclass(frozen=True)
class Shape:
    """How rows make up a program."""

    size: int
    maxima: tuple[Maximum, ...]
    limits: slice
    firm: slice = field(default_factory=lambda: slice(0, 0))
    """Those of the limits that no step may break: linear, and lowest at the lower bounds."""

    @cached_property
    def weights(self) -> Array:
        return np.array([each.weight for each in self.maxima])

    @cached_property
    def _ends(self) -> Array:
        return np.array([(each.rows.start, each.rows.stop) for each in self.maxima], dtype=int)

    def peaks(self, rows: Array) -> Array:
        """(maxima,)"""
        return np.maximum.reduceat(np.append(rows, 0.0), self._ends.ravel())[::2]

    def objective(self, rows: Array) -> float:
        return float(rows[0] + self.weights @ self.peaks(rows) if self.maxima else rows[0])

    def violation(self, rows: Array) -> float:
        return float(rows[self.limits].max(initial=0.0))

    def highest(self, rows: Array) -> list[int]:
        return [each.rows.start + int(rows[each.rows].argmax()) for each in self.maxima]

    def plain_multipliers(self, rows: Array) -> Array:
        """Those that make the rows add up to the objective."""
        multipliers = np.zeros(self.size)
        multipliers[0] = 1.0
        np.add.at(multipliers, self.highest(rows), self.weights)
        return multipliers
