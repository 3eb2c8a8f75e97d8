"""The cover that programmes build up, in closed form.

Cover c follows dc/dt = a − k c, where a is the share of the target reached per unit time once the
delay is over and k the rate of wearing off. A period's forcing holds a, c at its start and the time
of that start, so the graph has c at any moment without a state for it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from controlplan.model.symbolic import Array

_ROUNDING = 1e-9


@dataclass(frozen=True)
class FieldWork:
    """A scenario's programmes in numbers. Each array has the programmes on its last axis."""

    columns: Array
    """Where they stand among the controls."""
    lead_time: Array
    """The start of the first period with work."""
    delay: Array
    """As a time, of whole periods."""
    target: Array
    reachable: Array
    covered: Array
    decay: Array
    capacity: Array
    unit_cost: Array
    uses: Array
    """(..., resources, programmes)"""
    resources: Array
    """(..., resources) the amount per unit time."""

    def steady_cover(self, levels: Array) -> Array:
        """Where the controls' `levels` lead if they are held for ever."""
        rate = levels[..., self.columns] / self.target
        lasting = np.where(rate > 0, np.inf, self.covered)
        with np.errstate(all="ignore"):
            return np.minimum(np.where(self.decay > 0, rate / self.decay, lasting), self.reachable)


class ForcingMap:
    """From levels (periods, controls) on the periods between `edges` to the forcing.

    Calling it is affine in the levels, as a solver needs: cover may then pass `reachable`.
    """

    def __init__(self, work: FieldWork, edges: Array) -> None:
        self._work, self._edges = work, edges
        self._lengths = lengths = np.diff(edges)[:, None]
        self._open = edges[:-1, None] >= work.lead_time * (1 - _ROUNDING)
        self._kept = np.exp(-work.decay * lengths)
        with np.errstate(all="ignore"):
            built_up = -np.expm1(-work.decay * lengths) / work.decay
        self._gain = np.where(work.decay > 0, built_up, lengths)

    def __call__(self, levels: Array) -> Array:
        if not len(self._work.columns):
            return levels
        arriving = np.einsum("qpk,kq->pq", self._arrival, levels[:, self._work.columns])
        return self._forcing(levels, arriving, self.cover(levels))

    def cover(self, levels: Array) -> Array:
        """(periods + 1, programmes) at each edge."""
        work = self._work
        left = work.covered * np.exp(-work.decay * self._edges[:, None])
        return left + np.einsum("qpk,kq->pq", self.cover_slopes, levels[:, work.columns])

    def within_reach(self, levels: Array) -> Array:
        """The forcing as it really is: work that would take cover past `reachable` is wasted."""
        work = self._work
        if not len(work.columns):
            return levels
        arriving = self._arriving(levels[:, work.columns, None])[..., 0]
        cover = np.empty((len(self._edges), len(work.columns)))
        cover[0] = work.covered
        for period, (kept, gain) in enumerate(zip(self._kept, self._gain, strict=True)):
            left = kept * cover[period]
            room = np.maximum(work.reachable * (1 + _ROUNDING) - left, 0) / gain
            arriving[period] = np.minimum(arriving[period], room)
            cover[period + 1] = left + gain * arriving[period]
        return self._forcing(levels, arriving, cover)

    def push(self, changes: Array) -> Array:
        """From changes of the levels (periods, controls, k) to the forcing's."""
        columns = self._work.columns
        if not len(columns):
            return changes
        own = changes[:, columns].swapaxes(0, 1)
        later = [(each @ own).swapaxes(0, 1) for each in (self._arrival, self.cover_slopes[:, :-1])]
        pushed = np.concatenate([changes, *later, np.zeros_like(changes[:, :1])], axis=1)
        pushed[:, columns] *= self._open[..., None]
        return pushed

    def pull(self, slopes: Array) -> Array:
        """The transpose: from slopes along the forcing (periods, forcing, k) to the levels'."""
        columns = self._work.columns
        if not len(columns):
            return slopes
        controls = slopes.shape[1] - 2 * len(columns) - 1
        pulled = slopes[:, :controls].copy()
        pulled[:, columns] *= self._open[..., None]
        parts = np.split(slopes[:, controls:-1].swapaxes(0, 1), 2)
        for each, part in zip((self._arrival, self.cover_slopes[:, :-1]), parts, strict=True):
            pulled[:, columns] += (each.swapaxes(1, 2) @ part).swapaxes(0, 1)
        return pulled

    @cached_property
    def cover_slopes(self) -> Array:
        """(programmes, periods + 1, periods) of cover at each edge along each period's level."""
        arrival = self._arrival
        slopes = np.zeros((len(arrival), len(self._edges), arrival.shape[-1]))
        for period, (kept, gain) in enumerate(zip(self._kept, self._gain, strict=True)):
            slopes[:, period + 1] = kept[:, None] * slopes[:, period]
            slopes[:, period + 1] += gain[:, None] * arrival[:, period]
        return slopes

    @cached_property
    def _arrival(self) -> Array:
        """(programmes, periods, periods)"""
        each_alone = np.eye(len(self._lengths))[:, None]
        return np.ascontiguousarray(self._arriving(each_alone).swapaxes(0, 1))

    def _arriving(self, work: Array) -> Array:
        """(periods, programmes, k) the mean of work(t − delay) / target over each period."""
        edges, delays = self._edges, self._work.delay
        work = work * self._open[..., None]
        done = np.cumsum(work * self._lengths[..., None], axis=0)
        then = np.maximum(edges[:, None] - delays, 0.0)
        period = np.clip(np.searchsorted(edges, then * (1 - 1e-13)) - 1, 0, None)
        at = period, np.arange(len(delays))
        by_then = done[at] - work[at] * (edges[period + 1] - then)[..., None]
        arriving = np.diff(by_then, axis=0) / (self._lengths * self._work.target)[..., None]
        return np.where(np.abs(arriving) > 1e-12 * np.abs(arriving).max(axis=0), arriving, 0.0)

    def _forcing(self, levels: Array, arriving: Array, cover: Array) -> Array:
        forcing = np.hstack([levels, arriving, cover[:-1], self._edges[:-1, None]])
        forcing[:, self._work.columns] *= self._open
        return forcing
