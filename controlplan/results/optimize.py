"""The result of `optimize`: a plan beside its alternatives and the thresholds."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord
from controlplan.results.plan import Advice, Columns, Plan, Reproduction, Totals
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


class ThresholdWork(TypedDict):
    """What a programme alone must do to hold R0 at 1, summed over places."""

    cover: float | None
    """The share covered at which R0 is 1; null where full cover does not do."""
    reachable: float
    """The highest share that can be covered."""
    R0_at_most_cover: float | None
    """R0 at that share."""
    lasts: bool
    """Whether cover lasts, so that the work is done once."""
    obstacle: Literal["no cover", "reach", "capacity", "resource"] | None
    """What stands in the way, if anything does."""
    resource: str | None
    """The resource that runs short."""
    units_per_week: float | None
    """The work that makes up for wear."""
    spend_per_year: float | None
    """Its cost."""
    units_once: float | None
    """The work that takes cover there from where it starts."""
    spend_once: float | None
    """Its cost."""
    resources: dict[str, float]
    """Resource to the amount that the threshold's level keeps in use."""
    time_needed: float | None
    """Where cover lasts: the lead time, the work at full pace, and the delay."""


class HeldLevel(TypedDict):
    """What comes of holding a level from the start, the other controls idle."""

    within_bounds: bool | None
    """Whether the scenario allows it."""
    R0: float | None
    """R0 at that level."""
    ends_transmission: bool | None
    """Whether that is at most 1."""
    spend: float | None
    """The cost of holding it from the start to the horizon."""
    averted: float | None
    """The outcome that this averts within the run."""
    controlled_from: float | None
    """The first period start from which R_e stays at most 1."""


class ThresholdLevel(HeldLevel):
    """One control at a threshold. Values are null where there is none, or it is not priced."""

    origin: Literal["scenario", "published"]
    """Whether the level is this scenario's own, or the one in the model's source."""
    control: str
    """The control or programme. With places, a bare name is held in all of them."""
    level: float | None
    """Also where it lies past the bounds. For a programme, its work per unit time."""
    statement: NotRequired[str]
    """What the source says of a published level."""
    far_outside: NotRequired[bool]
    """Whether a published level is so far past the bounds that it is not priced."""
    work: NotRequired[ThresholdWork]
    """Of a programme: the threshold in field units."""


class Thresholds(TypedDict):
    """The constant levels at which R0 is 1."""

    thresholds: dict[str, float | None]
    """Control to that level: its minimum where R0 is below 1 already, null past its bounds."""
    threshold_levels: list[ThresholdLevel]
    """This scenario's thresholds and the published ones, each held from the start."""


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
