"""Which levels a plan is free to choose, and which of them move together."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.problem import Problem


class DecisionVariables:
    """The program's unknowns, which are levels, or level^order where a control is raised.

    Within a control, periods with the same entry of `groups` (periods, controls) share an unknown.
    A negative entry keeps the level of `fixed` (idle by default), as do the past, lead times
    and a control whose bounds meet. Unknowns are numbered by their first period.
    """

    def __init__(self, problem: Problem, groups: Array, fixed: Array | None = None) -> None:
        self._problem, self.groups = problem, groups
        self.fixed = problem.held() if fixed is None else fixed
        free = (groups >= 0) & (problem.lowest < problem.highest) & problem.is_open
        free[: len(problem.past)] = False
        self.free: Array = free
        periods, controls = np.nonzero(free)
        labels = groups[free] * len(problem.controls) + controls
        _, firsts, which = np.unique(labels, return_index=True, return_inverse=True)
        order = np.argsort(firsts)
        self.unknown: Array = np.full(groups.shape, -1)
        """(periods, controls) the unknown that sets each level, or −1."""
        self.unknown[free] = np.argsort(order)[which]
        self.first_period: Array = periods[firsts[order]]
        self.control: Array = controls[firsts[order]]
        self._powers = problem.outbreak.system.powers(problem.outbreak.inputs)
        self.lower: Array = (problem.lowest**self._powers)[self.control]
        self.upper: Array = (problem.highest**self._powers)[self.control]

    @classmethod
    def per_period(cls, problem: Problem) -> DecisionVariables:
        shape = (problem.periods, len(problem.controls))
        return cls(problem, np.broadcast_to(np.arange(problem.periods)[:, None], shape))

    def __len__(self) -> int:
        return len(self.control)

    def in_blocks(self, periods: int) -> DecisionVariables:
        """These choices, with runs of so many periods moving together."""
        blocks = np.maximum(self.groups - len(self._problem.past), 0) // periods
        return DecisionVariables(self._problem, np.where(self.groups < 0, -1, blocks), self.fixed)

    def constant(self) -> DecisionVariables:
        return self.in_blocks(self._problem.periods)

    def only(self, controls: Collection[int]) -> DecisionVariables:
        """These choices for the controls of those indices; the others keep their fixed levels."""
        kept = np.isin(np.arange(self.groups.shape[1]), list(controls))
        return DecisionVariables(self._problem, np.where(kept, self.groups, -1), self.fixed)

    def plan(self, unknowns: Array) -> Array:
        problem, plan = self._problem, self.fixed.copy()
        lowest, highest = problem.lowest[self.control], problem.highest[self.control]
        levels = np.clip(unknowns ** (1 / self._powers[self.control]), lowest, highest)
        levels = np.where(unknowns <= self.lower, lowest, levels)
        levels = np.where(unknowns >= self.upper, highest, levels)
        plan[self.free] = levels[self.unknown[self.free]]
        return plan

    def nearest(self, plan: Array) -> Array:
        """The unknowns that come nearest to `plan`."""
        problem, which = self._problem, self.unknown[self.free]
        forcing = (np.clip(plan, problem.lowest, problem.highest) ** self._powers)[self.free]
        means = np.bincount(which, forcing, len(self)) / np.bincount(which, minlength=len(self))
        return np.clip(means, self.lower, self.upper)
