"""The slopes of the rates, held sparsely so that their cost grows with places and links."""

from __future__ import annotations

import casadi as ca
import numpy as np

from controlplan.dynamics.system import System
from controlplan.model.symbolic import Array, SparseBatch, Symbolic


class Jacobian(SparseBatch):
    """Of the rates along the compartments. Nothing depends on the counts."""

    def __init__(self, system: System) -> None:
        compartments = len(system.model.compartments)
        self.slopes = ca.jacobian(system.rates, system.state)
        super().__init__(system.arguments, self.slopes)
        blocks = system.blocks
        place, rank = np.divmod(np.argsort(blocks, axis=None), blocks.shape[1])
        self.within: Array = place[self.rows] == place[self.columns]
        """Which entries tie two states of one place."""
        self._shape = (*blocks.shape, compartments // len(blocks))
        rows, columns = self.rows[self.within], self.columns[self.within]
        self._at = np.ravel_multi_index((place[rows], rank[rows], rank[columns]), self._shape)

    def within_places(self, values: Array) -> Array:
        """(..., places, states of one, compartments of one) from the entries' values."""
        dense = np.zeros((*values.shape[:-1], np.prod(self._shape)))
        dense[..., self._at] = values[..., self.within]
        return dense.reshape(*values.shape[:-1], *self._shape)

    def without_travel(self) -> Symbolic:
        rows, columns = (each[self.within].tolist() for each in (self.rows, self.columns))
        return ca.project(self.slopes, ca.Sparsity.triplet(*self.slopes.shape, rows, columns))


def jacobian_of(system: System) -> Jacobian:
    return system.built("jacobian", lambda: Jacobian(system))
