"""The result of `schedule`."""

from __future__ import annotations

from typing import NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord
from controlplan.results.optimize import Comparison
from controlplan.results.plan import Columns, Plan


class Round(TypedDict):
    """One control or programme at one level, for some periods in a row."""

    control: str
    """Its name."""
    level: float
    """The level; of a programme, the work per unit time."""
    start: float
    """When the round begins."""
    end: float
    """When it ends."""
    periods: int
    """Its length."""
    is_start: bool
    """Whether it begins from idle."""
    start_cost: float
    """What that start costs."""
    spend: float
    """Undiscounted, with the start cost."""


class CampaignRules(TypedDict):
    """The rules of one control or programme."""

    control: str
    """Its name."""
    levels: list[float]
    """The allowed levels, idle included."""
    min_run: int
    """The fewest periods in a run."""
    min_rest: int
    """The fewest idle periods between two runs."""
    max_starts: int | None
    """The most starts."""
    start_cost: float
    """Money for each start."""
    starts: int
    """How many the calendar uses."""


class ScheduleRecord(ScenarioRecord, Plan, Comparison):
    """A calendar. In `comparison` it is the row `calendar`; `optimal` is the continuous plan."""

    status: str
    """`optimal` where every calendar was simulated and none is better; else `feasible`."""
    relaxed_objective: float
    """That of the best plan found without campaign rules or start costs."""
    relaxed_plan: Columns
    """That plan, in the form of `plan`."""
    gap: float | None
    """The excess over `relaxed_objective`, as a share of it; null where only that is 0."""
    bound: NotRequired[float]
    """The least objective found with the listed levels' costs, but no rules on timing."""
    search_gap: NotRequired[float | None]
    """The excess over `bound`, as a share of it: the most that a better search could remove."""
    rounds: list[Round]
    """Earliest first."""
    campaigns: list[CampaignRules]
    """A row for each control or programme that has rules."""
    start_costs: float
    """Their undiscounted total, which `spend` includes."""
