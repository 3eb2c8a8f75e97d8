"""The result of `optimize`: a plan beside its alternatives and the thresholds."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord
from controlplan.results.plan import Advice, Columns, Plan, Reproduction, Totals
from controlplan.results.thresholds import Thresholds
from controlplan.results.uncertainty import Uncertainty


class Curves(TypedDict):
    """An alternative's course, at `trajectory.time`."""

    peak_of: list[float] | None
    """The value of `setting.peak_of`."""
    outcome: list[float]
    """The outcome so far."""


class Alternative(Totals, Reproduction):
    """A row of the comparison."""

    name: str
    """`no action`, `NAME alone`, `best constant`, `all at maximum`, `optimal`, or a label."""
    kind: str
    """`no action`, `alone`, `best constant`, `maximum`, `own`, `optimal`, `robust`, `calendar`."""
    averted: float
    """The outcome under no action less this row's, within the run."""
    cost_per_averted: float | None
    """The spend beyond no action's, over `averted`; null where nothing is averted."""
    broken_limits: list[str]
    """The limits and bounds that it breaks."""
    levels: dict[str, float] | None
    """The constant levels, under which its R0 is given; null where they vary."""
    curves: Curves
    """Its course."""
    repeats_no_action: NotRequired[bool]
    """Whether it is a constant alternative that differs from no action by too little to show."""
    broken_rules: NotRequired[list[str]]
    """Of `schedule`: the campaign rules that it breaks."""


class Comparison(Advice, Thresholds):
    """A plan beside its alternatives."""

    comparison: list[Alternative]
    """No action comes first, and the plan last."""
    break_even: NotRequired[dict[str, float | None]]
    """Programme to the share of its effect at which it only just pays; null if unused or none."""


class Sharing(TypedDict):
    """A simpler way to share the effort among places, judged on the linked system."""

    rule: Literal["population", "cases", "alone"]
    """The plan's money goes by population or by cases; or each place plans as if `alone`."""
    objective: float
    """The quantity under `minimize`."""
    burden: float
    """Discounted."""
    spend: float
    """Undiscounted."""
    averted: float
    """The outcome under no action less this rule's, within the run."""
    feasible: bool
    """Whether it keeps the limits."""
    excess: float
    """Its objective less the joint plan's."""
    spend_by_place: dict[str, float]
    """Place to its spend."""


class OptimizeRecord(ScenarioRecord, Plan, Comparison):
    """The plan with the lowest objective that keeps the limits."""

    status: str
    """`optimal`."""
    costates: NotRequired[Columns | None]
    """`time` (mid-periods), and what one more in each compartment would add to the objective."""
    sharing: NotRequired[list[Sharing]]
    """With places: simpler ways to share the effort, beside the joint plan."""
    planned_from: NotRequired[float]
    """With `--from`: the start of the first period that was planned."""
    past_spend: NotRequired[float]
    """With `--from`: the part of `spend` before it."""
    uncertainty: NotRequired[Uncertainty]
    """With `--samples`: the alternatives over draws of what is uncertain."""
