"""The levels at which R0 is 1, which `optimize`, `schedule` and `analyze` all give."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.plan import Reproduction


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


class Levels(TypedDict):
    """The constant levels at which R0 is 1."""

    thresholds: dict[str, float | None]
    """Control to that level: its minimum where R0 is below 1 already, null past its bounds."""
    threshold_levels: list[ThresholdLevel]
    """This scenario's thresholds and the published ones, each held from the start."""


class Season(Reproduction, Levels):
    """R0 over the time planned. Its other keys are for the season in which it is highest."""

    time: list[float]
    """Each period's start, and the horizon."""
    course: list[float | None]
    """R0 with controls idle, were the season of that time to stay."""
    highest_at: float
    """When that is highest."""


class Thresholds(Levels):
    """Those for the season at time 0, and for the worst one."""

    season: NotRequired[Season | None]
    """Null where R0 does not change with time."""
