"""The result of `frontier`."""

from __future__ import annotations

from typing import Literal, NotRequired

from controlplan.results.decisions import ManyPlansRecord, PlanRow
from controlplan.results.plan import OrdersCheck, WorkOrder


class BudgetRow(PlanRow):
    """The plan with the least burden within one budget."""

    budget: float
    """The cap on spend."""
    status: Literal["optimal", "feasible", "infeasible"]
    """`feasible`: the search here failed, and the plan is the best found at another that fits."""
    marginal: float | None
    """The burden that the next unit of money saves; null at the least budget."""


class TargetRow(PlanRow):
    """The cheapest plan that meets `--target`, or else the nearest."""

    quantity: str
    """`burden`, or the name of a count."""
    at_most: float
    """The target."""
    met: bool
    """Whether any budget meets it."""
    budget: float | None
    """The smallest that does."""
    reached: float
    """The quantity under this plan."""
    work_orders: NotRequired[list[WorkOrder]]
    """The plan's programmes in whole units, by period."""
    work_orders_check: NotRequired[OrdersCheck | None]
    """What rounding to whole units changes; null without programmes."""


class FrontierRecord(ManyPlansRecord):
    """The least burden at each budget."""

    frontier: list[BudgetRow]
    """By rising budget."""
    least_budget: float
    """The least spend that keeps the limits."""
    target: TargetRow | None
    """Null without `--target`."""
