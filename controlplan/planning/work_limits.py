"""What field teams cannot exceed: reachable cover, capacity and shared resources.

Each limit is linear in the plan, and has one row for each period ahead.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Array
from controlplan.planning.limit_status import LimitStatus


@dataclass(frozen=True)
class WorkLimit:
    """In each period ahead, `left` + Σ `per_unit` · (`carried` @ the levels) ≤ `bound`."""

    text: str
    kind: str
    bound: float
    controls: Array
    per_unit: Array
    """(its controls,)"""
    carried: Array
    """(periods ahead, periods) how much of each period's work counts in each row."""
    left: Array | float = 0.0

    @property
    def scale(self) -> float:
        return self.bound or 1.0

    def reached(self, plan: Array) -> Array:
        """(periods ahead,)"""
        work = plan[: self.carried.shape[1], self.controls] @ self.per_unit
        return self.left + self.carried @ work

    def slopes(self) -> Array:
        """(periods ahead, periods, its controls)"""
        return self.carried[..., None] * self.per_unit

    def status(self, plan: Array) -> LimitStatus:
        reached = float(self.reached(plan).max(initial=0.0))
        return LimitStatus(
            self.text, self.kind, reached, self.bound, self.bound - reached, self.scale
        )


class WorkLimits:
    """Cover is reckoned at the moment when each period's work has all taken effect.

    So work counts against `reachable` even where its delay ends after the simulation does.
    """

    def __init__(self, outbreak: Outbreak, past: Array, opens: Array) -> None:
        self._outbreak, self._gone, self._opens = outbreak, len(past), opens
        self._columns = outbreak.system.programmes
        self.limits: list[WorkLimit] = []
        if not len(self._columns):
            return
        self._work = work = outbreak.field_work
        time = outbreak.scenario.time
        lengths = np.diff(time.edges[: time.periods + 1])[:, None]
        self._kept = np.exp(-work.decay * lengths)
        with np.errstate(all="ignore"):
            built_up = -np.expm1(-work.decay * lengths) / work.decay
        self._gain = np.where(work.decay > 0, built_up, lengths) / work.target
        self._cover = work.covered * np.exp(-work.decay * work.delay)
        for period, levels in enumerate(past[:, self._columns]):
            added = self._gain[period] * levels * (period >= opens[self._columns])
            self._cover = np.minimum(self._kept[period] * self._cover + added, work.reachable)
        self._list_limits(np.cumsum(lengths[self._gone :]), np.eye(time.periods)[self._gone :])

    def _list_limits(self, ends: Array, at_once: Array) -> None:
        work, names, gone = self._work, self._outbreak.system.controls, self._gone
        since = np.maximum(ends[:, None] - ends, 0.0)
        for index, column in enumerate(self._columns):
            name, decay, own = names[column], work.decay[index], (np.array([column]), np.ones(1))
            carried = np.zeros(at_once.shape)
            carried[:, gone:] = np.tril(np.exp(-decay * since)) * self._gain[gone:, index]
            bound, left = float(work.reachable[index]), self._cover[index] * np.exp(-decay * ends)
            text = f"cover({name}) <= {bound:.6g}"
            self.limits.append(WorkLimit(text, "reachable", bound, *own, carried, left))
            if np.isfinite(bound := float(work.capacity[index])):
                text = f"{name} <= {bound:.12g}"
                self.limits.append(WorkLimit(text, "capacity", bound, *own, at_once))
        named = zip(self._outbreak.scenario.resources, work.resources, work.uses, strict=True)
        for name, amount, uses in named:
            if uses.any():
                users = self._columns[uses != 0], uses[uses != 0]
                text = f"{name} <= {amount:.12g}"
                self.limits.append(WorkLimit(text, "resource", float(amount), *users, at_once))

    def kept(self, plan: Array) -> bool:
        return all(limit.status(plan).kept for limit in self.limits)

    def trimmed(self, plan: Array) -> Array:
        """The plan with its work cut down, period by period, until it keeps every limit."""
        if not self.limits:
            return plan
        work, plan, cover = self._work, plan.copy(), self._cover
        for period in range(self._gone, len(self._gain)):
            cover = self._kept[period] * cover
            room = np.maximum(work.reachable - cover, 0.0) / self._gain[period]
            most = np.minimum(room, work.capacity) * (period >= self._opens[self._columns])
            levels = self._shared_out(np.minimum(plan[period, self._columns], most))
            plan[period, self._columns] = levels
            cover = cover + self._gain[period] * levels
        return plan

    def _shared_out(self, levels: Array) -> Array:
        """Where a resource runs short, all who use it slow down alike."""
        for uses, amount in zip(self._work.uses, self._work.resources, strict=True):
            if (needed := uses @ levels) > amount:
                levels = np.where(uses > 0, levels * amount / needed, levels)
        return levels

    @cached_property
    def holdable(self) -> Array:
        """(controls,) the highest level that each can hold to the horizon, the others idle."""
        highest = np.array([control.maximum for control in self._outbreak.scenario.controls])
        for limit in self.limits:
            for control, per_unit in zip(limit.controls, limit.per_unit, strict=True):
                slopes = per_unit * limit.carried[:, self._opens[control] :].sum(axis=1)
                room = np.broadcast_to(np.maximum(limit.bound - limit.left, 0.0), slopes.shape)
                most = room[slopes > 0] / slopes[slopes > 0]
                highest[control] = most.min(initial=highest[control])
        return highest

    def held_together(self, levels: Array) -> Array:
        """(controls,) constant levels, cut down until all can be held at once."""
        if self.limits:
            levels = np.minimum(levels, self.holdable)
            levels[self._columns] = self._shared_out(levels[self._columns])
        return levels
