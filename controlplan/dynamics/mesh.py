"""Time cut into periods, and periods into elements."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from controlplan.model.symbolic import Array


@dataclass(frozen=True, eq=False)
class Mesh:
    """Elements are held by length, so that one far below the rounding of its start stays exact."""

    edges: Array
    """(periods + 1,) 0 and every period's end."""
    period: Array
    """(elements,) the period in which each element lies."""
    lengths: Array
    """(elements,)"""

    @classmethod
    def of(cls, edges: Sequence[float] | Array) -> Mesh:
        """One element a period, the first graded toward time 0, where solutions are roughest."""
        return cls.spanning(np.asarray(edges, dtype=float), np.arange(len(edges) - 1))

    @classmethod
    def spanning(cls, edges: Array, firsts: Array) -> Mesh:
        """Likewise, but an element runs on through the periods that are not among `firsts`.

        It has its first period's forcing, and its end stands for the ends of all its periods.
        """
        plain = cls(edges, firsts, np.diff(np.append(edges[firsts], edges[-1])))
        return plain.split(2 * (plain.period == 0))

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def periods(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def first(self) -> Array:
        """(periods,) each period's first element."""
        return np.searchsorted(self.period, np.arange(self.periods))

    @cached_property
    def last(self) -> Array:
        """(periods,) each period's last element."""
        return np.append(self.first[1:], len(self)) - 1

    @cached_property
    def starts(self) -> Array:
        elapsed = np.append(0.0, np.cumsum(self.lengths[:-1]))
        return self.edges[self.period] + (elapsed - elapsed[self.first[self.period]])

    @cached_property
    def key(self) -> bytes:
        return self.edges.tobytes() + self.lengths.tobytes()

    def split(self, times: Array) -> Mesh:
        """Each element halved, and its first half again, as many `times` as given for it."""
        times = np.asarray(times, dtype=int)
        parent = np.repeat(np.arange(len(self)), times + 1)
        rank = np.arange(len(parent)) - (np.cumsum(times + 1) - times - 1)[parent]
        halvings = times[parent] - np.maximum(rank - 1, 0)
        return Mesh(self.edges, self.period[parent], self.lengths[parent] / 2.0**halvings)

    @cached_property
    def halved(self) -> Mesh:
        return Mesh(self.edges, np.repeat(self.period, 2), np.repeat(self.lengths / 2, 2))

    def extended(self, later_edges: Sequence[float] | Array) -> Mesh:
        """This mesh, and then one element for each further period."""
        edges = np.append(self.edges, later_edges)
        period = np.append(self.period, np.arange(self.periods, len(edges) - 1))
        return Mesh(edges, period, np.append(self.lengths, np.diff(edges[self.periods :])))
