"""One simulated plan: its totals, its course, its work orders and its check."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

Columns = dict[str, list[float]]


class Reproduction(TypedDict):
    """The basic reproduction number, in both of its meanings."""

    R0: float | None
    """Counts host to mosquito as one generation; null without infections or constant levels."""
    R0_human_to_human: float | None
    """Counts person to person as one generation, as field studies do."""


class Totals(TypedDict):
    """What a plan comes to."""

    objective: float
    """The quantity under `minimize`."""
    burden: float
    """The cost of illness, discounted."""
    spend: float
    """The cost of controls and programmes, undiscounted."""
    counts: dict[str, float]
    """Name to total. With places, a bare name is the sum over them."""
    peak: float | None
    """The highest value of `setting.peak_of`."""
    peak_time: float | None
    """When that is."""
    feasible: bool
    """Whether the plan keeps the limits and the bounds."""


class Periods(TypedDict):
    """A value for each period, through the follow-up. Each list adds up to its total."""

    start: list[float]
    """When it begins."""
    end: list[float]
    """When it ends."""
    spend: list[float]
    """Undiscounted."""
    burden: list[float]
    """Discounted; the last holds `costs.final`."""
    spend_by_control: Columns
    """Control or programme to its spend."""
    new: dict[str, list[float | None]]
    """Count to its increase; null where memory leaves that unresolved."""
    R_e: list[float | None] | None
    """The reproduction number at the period's start, under its levels; null without R0."""


class Limit(TypedDict):
    """A limit at its tightest moment."""

    limit: str
    """The inequality, as text."""
    kind: str
    """`budget`, `always`, `at_end`, or for programmes `reachable`, `capacity` or `resource`."""
    reached: float
    """The limited quantity."""
    bound: float
    """Its bound."""
    slack: float
    """The room left; negative where the limit is broken."""
    binding: bool
    """Whether it is only just kept."""
    kept: bool
    """Whether it is kept."""
    multiplier: NotRequired[float | None]
    """Of an optimum: how much the objective falls for each unit by which the bound is eased."""


class LocalOptimum(TypedDict):
    """A plan that no small change improves."""

    objective: float
    """The quantity under `minimize`."""
    spend: float
    """Undiscounted."""
    starts: int
    """How many starts led to it."""


class Optimality(TypedDict, total=False):
    """The evidence that a plan is optimal."""

    solver: str
    """The solver that found it."""
    optimality_residual: float
    """The share of the objective that a first-order step could still gain."""
    budget_marginal: float | None
    """How much one more unit of budget lowers the objective; null without a budget."""
    starts: int
    """How many starts were tried."""
    optima: list[LocalOptimum]
    """The distinct local optima met, best first."""


class Check(Optimality):
    """How far the numbers can be trusted."""

    objective_error: float
    """The objective's relative change on a mesh twice as fine."""
    trajectory_error: float
    """Likewise, the largest of any compartment."""
    elements: int
    """The number of elements in that mesh."""
    limits: list[Limit]
    """How the plan stands against each limit."""
    calendars_tried: NotRequired[int]
    """Of `schedule`: how many calendars were simulated."""


class WorkOrder(TypedDict):
    """The work of one programme in one period and place. Periods without work have no row."""

    start: float
    """When the period begins."""
    end: float
    """When it ends."""
    programme: str
    """The programme's name, without its place."""
    place: str | None
    """Null without places."""
    units: int
    """Whole units of work in the period."""
    spend: float
    """Their cost."""
    resources: dict[str, float]
    """Resource to the amount in use throughout the period, such as the number of workers."""


class OrdersCheck(TypedDict):
    """The work orders, simulated as they are written."""

    objective: float
    """The quantity under `minimize`."""
    spend: float
    """Undiscounted."""
    excess: float
    """How much worse their objective is than the plan's, as a share of it."""
    feasible: bool
    """Whether they keep every limit."""


class FieldWork(TypedDict, total=False):
    """The keys of a plan with programmes."""

    cover: Columns
    """Programme to the share on which its work has effect, at `trajectory.time`."""
    work_orders: list[WorkOrder]
    """The plan in whole units, by period."""
    work_orders_check: OrdersCheck | None
    """What rounding to whole units changes; null without programmes."""


class Place(TypedDict):
    """One place's part of a plan."""

    name: str
    """The place's name."""
    spend: float
    """Undiscounted."""
    burden: float
    """Discounted."""
    counts: dict[str, float]
    """Count, without its place, to its total among the residents."""
    population: float | None
    """The parameter `population` there; null where the scenario has none."""
    latitude: float | None
    """In degrees north."""
    longitude: float | None
    """In degrees east."""
    averted: NotRequired[float]
    """The outcome there under no action, less the plan's, within the run."""


class Plan(Totals, Reproduction, FieldWork):
    """A plan and what comes of it. R0 is with controls idle."""

    plan: Columns
    """`time` (period starts, to the horizon) and the levels of each control and programme."""
    trajectory: Columns
    """`time` (0 and every period's end, through the follow-up) and each compartment."""
    periods: Periods
    """Spend, burden, new counts and R_e by period."""
    check: Check
    """How far the numbers can be trusted."""
    places: NotRequired[list[Place]]
    """Each place's part; empty without places."""


class Rebound(TypedDict):
    """The plan and no action, run on with controls idle."""

    until: float
    """The end of that longer run."""
    averted: float
    """The outcome averted within the scenario's own run."""
    averted_until: float
    """The outcome averted by `until`."""
    share: float
    """Of the averted, the share that comes back."""


class Holding(TypedDict):
    """The cheapest constant effort that keeps cases from rising again after the horizon."""

    levels: dict[str, float]
    """Each control's level and each programme's work per unit time."""
    spend_per_year: float
    """What that costs."""
    averted: float
    """The outcome averted by `rebound.until` with that effort, as simulated."""
    resources: dict[str, float]
    """Resource to the amount that it keeps in use."""


class Lasting(TypedDict):
    """What is averted for good, and what is only postponed."""

    averted: float
    """The outcome that is still averted at `rebound.until`; 0 where all comes back."""
    postponed: float
    """The outcome that is averted within the run, but back by then."""
    spend_per_averted: float | None
    """The spend beyond no action's, over `averted`; null where that is 0."""
    holding: Holding | None
    """The effort that keeps it from coming back; null where none does, or none is needed."""
    holding_status: Literal["found", "not needed", "out of reach"]
    """Why `holding` is as it is."""
    still_growing: bool
    """Whether the outbreak is still catching up at `rebound.until`, so that more comes back."""
    expected: NotRequired[float]
    """The outcome under no action by then, from the first period that was planned."""
    later: NotRequired[Rebound | None]
    """A look four times as far, where much seems to stay averted but more comes back after that."""
    follow_up: float | None
    """The `time.follow_up` to plan with; null where the scenario's is long enough."""
    warning: str | None
    """The one among `warnings` that asks for that follow-up."""


class Advice(TypedDict):
    """A plan set against no action."""

    rebound: Rebound | None
    """What happens after the run; null where nothing is averted."""
    lasting: NotRequired[Lasting | None]
    """Averted against postponed; null where nothing is averted."""
    no_action_as_good: NotRequired[bool]
    """Whether no action keeps the limits, and the plan gains at most 1% of what lies ahead."""
