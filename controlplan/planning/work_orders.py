"""A plan's programmes in whole units of work, within the limits that the plan keeps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation, evaluate

MOST_EXCESS = 0.005
_RANK = attrgetter("rank")
_MOST_TRIALS = 150
_ROUNDING = 1e-9
_VARIANTS = ((0.5, 1.0), (0.02, 1.0), (1.0, 1.0), (0.02, 1.001), (0.02, 1.004), (0.02, 1.03))
"""The part of a unit that must be owed for one more to be done, and a factor on all work."""


@dataclass(frozen=True)
class WorkOrders:
    units: Array
    """(periods, programmes) whole numbers."""
    objective: float
    spend: float
    violation: float
    """These three are simulated, with any frozen past as it was given."""
    excess: float
    """How much worse their objective is than the plan's, as a share of it."""

    @property
    def feasible(self) -> bool:
        return not self.violation

    @property
    def rank(self) -> tuple[float, float]:
        return self.violation, self.objective


def work_orders(plan: Evaluation, improve: bool = True) -> WorkOrders:
    """Round, carrying each remainder on to the next period, and simulate the result.

    With `improve`, orders that break a limit or lose over 0.5% are rounded in other ways, and then
    changed a unit at a time. That matters where units are few and large, such as villages.
    """
    rounding = _Rounding(plan)
    best = rounding.tried(rounding.carried(*_VARIANTS[0]))
    for variant in _VARIANTS[1:] if improve else ():
        if rounding.will_do(best):
            break
        best = min(best, rounding.tried(rounding.carried(*variant)), key=_RANK)
    trials = _MOST_TRIALS // max(1, len(plan.problem.scenario.places)) if improve else 0
    while trials > 0 and not rounding.will_do(best):
        before = best
        for change in rounding.changes(best.units):
            if trials > 0 and not rounding.will_do(best) and rounding.fits(best.units + change):
                best = min(best, rounding.tried(best.units + change), key=_RANK)
                trials -= 1
        if best is before:
            break
    return best


class _Rounding:
    def __init__(self, plan: Evaluation) -> None:
        self._plan, problem = plan, plan.problem
        work, self._gone = problem.outbreak.field_work, len(problem.past)
        self._columns, self._prices = work.columns, work.unit_cost
        self._lengths = np.diff(plan.mesh.edges)[: problem.periods, None]
        self._wanted = plan.plan[:, work.columns] * self._lengths
        self._limits = problem.work_limits.limits
        # A user's plan may pass a limit: its orders then pass it by no more.
        self._ceilings = [
            np.maximum(each.bound, each.reached(plan.plan)) * (1 + _ROUNDING)
            for each in self._limits
        ]
        opened = np.arange(problem.periods)[:, None] >= problem.opens[work.columns]
        most = np.maximum(problem.highest[work.columns] * self._lengths * opened, self._wanted)
        self._most = np.floor(most * (1 + _ROUNDING))
        budget = problem.scenario.limits.budget
        spare = np.inf if budget is None else max(budget - plan.spend, 0) + 1e-11 * budget
        self._money = spare + self._price(self._wanted)

    def _price(self, units: Array) -> float:
        return float(units[self._gone :].sum(axis=0) @ self._prices)

    def _levels(self, units: Array) -> Array:
        levels = self._plan.plan.copy()
        levels[self._gone :, self._columns] = (units / self._lengths)[self._gone :]
        return levels

    def _room(self, units: Array) -> list[Array]:
        levels = self._levels(units)
        pairs = zip(self._limits, self._ceilings, strict=True)
        return [ceiling - limit.reached(levels) for limit, ceiling in pairs]

    def fits(self, units: Array) -> bool:
        within = ((units >= 0) & (units <= self._most))[self._gone :].all()
        affordable = within and self._price(units) <= self._money
        return bool(affordable and all((room >= 0).all() for room in self._room(units)))

    def carried(self, enough: float, factor: float) -> Array:
        """Rounded down, which keeps every linear limit; then up where that is owed and fits."""
        wanted = self._wanted * factor
        units = np.minimum(np.floor(wanted), self._most)
        if not self.fits(units):
            wanted, units = self._wanted, np.floor(self._wanted)
        units[: self._gone] = np.round(self._wanted[: self._gone])
        money, room = self._money - self._price(units), self._room(units)
        taking: dict[int, list[tuple[Array, Array]]] = {int(at): [] for at in self._columns}
        for limit, left in zip(self._limits, room, strict=True):
            slopes = limit.slopes()
            for index, column in enumerate(limit.controls):
                taking[column].append((left, slopes[..., index] / self._lengths[:, 0]))
        owed = np.zeros(len(self._columns))
        for period in range(self._gone, len(units)):
            owed += wanted[period] - units[period]
            # What is owed does not start a round in a period that the plan leaves empty.
            may = (units[period] < self._most[period]) & (wanted[period] > 1e-6)
            for at in sorted(np.flatnonzero(may & (owed >= enough - 1e-6)), key=lambda i: -owed[i]):
                takes = [(left, each[:, period]) for left, each in taking[self._columns[at]]]
                if self._prices[at] <= money and all((use <= left).all() for left, use in takes):
                    units[period, at] += 1
                    owed[at] -= 1
                    money -= self._prices[at]
                    for left, use in takes:
                        left -= use
        return units

    def changes(self, units: Array) -> Iterator[Array]:
        """One unit more or fewer, or a period sooner or later; first where rounding did most."""
        shortfall = (self._wanted - units) * (self._prices + _ROUNDING)
        for cell in np.argsort(-np.abs(shortfall), axis=None):
            period, at = np.unravel_index(cell, units.shape)
            if period < self._gone or not shortfall[period, at]:
                continue
            sign = np.sign(shortfall[period, at])
            for other in (None, period + 1, period - 1):
                if other is None or (self._gone <= other < len(units) and self._wanted[other, at]):
                    change = np.zeros(units.shape)
                    change[period, at] = sign
                    if other is not None:
                        change[other, at] = -sign
                    yield change

    def tried(self, units: Array) -> WorkOrders:
        plan, levels = self._plan, self._levels(units)
        if np.array_equal(levels, plan.plan):
            return WorkOrders(units, plan.objective, plan.spend, plan.rank[0], 0.0)
        # By differences, so that a calendar's start costs stay in.
        exact = CostTotals(plan.problem, plan.run)
        found = evaluate(plan.problem, levels, plan.mesh, plan.run)
        worse, size = found.objective - exact.objective, np.abs(plan.objective_terms).sum()
        spend = float(f"{found.spend + (plan.spend - exact.spend):.13g}")  # As its rows add up.
        excess = float(worse / size) if size else 0.0
        return WorkOrders(units, plan.objective + worse, spend, found.rank[0], excess)

    def will_do(self, orders: WorkOrders) -> bool:
        return (orders.feasible or not self._plan.feasible) and orders.excess <= MOST_EXCESS
