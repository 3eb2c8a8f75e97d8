"""The result of `allocate`."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.decisions import Figures, ManyPlansRecord, PlanRow
from controlplan.results.plan import Columns, OrdersCheck, WorkOrder


class RegionRow(PlanRow):
    """One place's share, and its plan."""

    name: str
    """The place's name."""
    status: Literal["optimal", "feasible"]
    """`feasible`: the search here failed, and the plan is the best found at another that fits."""
    budget: float
    """Its share of the money."""
    marginal: float | None
    """The burden that the next unit of money would save there."""
    floor: float
    """The least that it may be given."""
    cap: float | None
    """The most that it may be given."""
    population: float | None
    """From the table, or else the scenario."""
    reported_cases: float | None
    """The table's `cases`."""
    no_action_burden: float
    """Its burden with controls idle."""
    changes: dict[str, float]
    """The values in which it differs from the scenario, as `load` takes them."""
    curves: Columns
    """The `spend` and `burden` of each plan on its frontier."""
    work_orders_check: NotRequired[OrdersCheck | None]
    """What rounding to whole units changes; null without programmes."""


class FailedRegion(TypedDict):
    """A place without a plan. It is in no total, and its floor is set aside."""

    name: str
    """The place's name."""
    line: int | None
    """Its line in the table."""
    status: str
    """`bad input`, `infeasible` or `not converged`."""
    floor: float
    """The least that it may be given."""
    message: str
    """Why it has no plan."""


class Shares(TypedDict):
    """A value for each of `regions`."""

    budget: list[float]
    """Its share."""
    burden: list[float | None]
    """Its burden on that share; null where that cannot keep the limits."""


class Division(Figures):
    """One way to divide the budget. Its totals are null if a share cannot keep the limits."""

    name: str
    """`optimal`, `by population` or `by cases`."""
    feasible: bool
    """Whether every share keeps its floor, its cap and the limits."""
    broken_in: list[str]
    """The places where it does not."""
    curves: Shares
    """Each place's part."""


class TableReading(TypedDict):
    """How the table of places was read."""

    columns: dict[str, str]
    """Each heading that was used, to its meaning."""
    notes: str
    """Its encoding, separator and the like."""


class DivisionCheck(TypedDict):
    """How far the division settled."""

    estimated_gain: float
    """The share of the burden that the interpolated frontiers still promised."""


class AllocateRecord(ManyPlansRecord, Figures):
    """One budget divided among places that do not infect each other. Totals are over `regions`."""

    budget: float
    """For all the places together."""
    regions: list[RegionRow]
    """The places that have a plan."""
    failed: list[FailedRegion]
    """Those that have none."""
    comparison: list[Division]
    """The best division, then the simple rules."""
    no_action: Figures
    """The totals with controls idle."""
    table: TableReading
    """How the table of places was read."""
    check: DivisionCheck
    """How far the division settled."""
    work_orders: NotRequired[list[WorkOrder]]
    """Every place's programmes in whole units, by period."""
