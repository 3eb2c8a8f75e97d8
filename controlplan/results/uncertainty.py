"""The key `uncertainty` of `optimize --samples`: the alternatives over draws."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict


class Spread(TypedDict):
    """A figure over the draws."""

    mean: float
    """Its mean."""
    median: float
    """Its median."""
    low: float
    """Its 5% quantile."""
    high: float
    """Its 95% quantile."""


class ObjectiveSpread(Spread):
    """The objective over the draws."""

    worst_tenth: float
    """The mean of the highest tenth."""


class CurveSpread(TypedDict):
    """A course over the draws, at `trajectory.time`."""

    mean: list[float]
    """The mean at each time."""
    median: list[float]
    """The median."""
    low: list[float]
    """The 5% quantile."""
    high: list[float]
    """The 95% quantile."""


class CurveSpreads(TypedDict):
    """An alternative's course over the draws."""

    peak_of: CurveSpread | None
    """The value of `setting.peak_of`."""
    outcome: CurveSpread
    """The outcome so far."""


class DrawCounts(TypedDict):
    """How many draws there were."""

    drawn: int
    """All of them."""
    used: int
    """Those behind the figures."""
    invalid: int
    """Those with values that the scenario would be refused with."""
    failed: int
    """Those in which some plan could not be simulated accurately."""


class Drawn(Spread):
    """A value that was drawn."""

    name: str
    """A parameter, a starting value or `order`."""
    source: Literal["fit", "uncertain"]
    """Where its draws come from."""
    nominal: float
    """Its value in the scenario."""


class LimitChance(TypedDict):
    """A limit over the draws. Cover past `reachable` is wasted work, and breaks none."""

    limit: str
    """The limit."""
    chance_kept: float
    """The share of draws in which it is kept."""


class AlternativeOverDraws(TypedDict):
    """A row of the comparison, with the same levels in every draw."""

    name: str
    """As in `comparison`."""
    kind: str
    """As in `comparison`."""
    objective: ObjectiveSpread
    """The quantity under `minimize`."""
    burden: Spread
    """Discounted."""
    spend: Spread
    """Undiscounted."""
    counts: dict[str, Spread]
    """Count to its total."""
    averted: Spread
    """The outcome under no action in the same draw less this row's, within the run."""
    peak: Spread | None
    """The highest value of `setting.peak_of`."""
    chance_best: float
    """The share of draws in which it is the lowest of those that keep the limits; ties share."""
    chance_feasible: float
    """The share of draws in which it keeps all the limits."""
    limits: list[LimitChance]
    """Each limit."""
    curves: CurveSpreads | None
    """For `no action`, `optimal` and `robust`."""


class LastingOverDraws(TypedDict):
    """What the plan averts for good, once each draw has run as far again with controls idle."""

    until: float
    """The end of that longer run."""
    draws: int
    """How many draws could be run so far."""
    averted: Spread
    """The outcome still averted by then; below 0 where the plan has made things worse."""
    postponed: Spread
    """The outcome averted within the run, but back by then."""
    chance_most_returns: float
    """The share of draws in which more is postponed than stays averted."""
    spend_per_averted: float | None
    """The mean spend beyond no action's, over the mean of `averted`, if that is above 0."""


class DrawCheck(TypedDict):
    """The accuracy of the simulations."""

    simulations: int
    """Alternatives times draws."""
    checked: int
    """How many were repeated on a finer mesh."""
    objective_error: float
    """The largest relative change among those."""


class Gain(TypedDict):
    """The nominal plan's measure of risk less the robust plan's, on fresh draws."""

    value: float
    """The difference."""
    low: float | None
    """The lower end of its 90% confidence interval; null where it rests on under 5 draws."""
    high: float | None
    """The upper end."""


class RobustFit(TypedDict):
    """The robust plan on the draws that it was made for."""

    risk: str
    """`mean` or `worst-tenth`."""
    draws: DrawCounts
    """Their counts."""
    objective: float
    """Its measure of risk over them."""
    nominal_plan_objective: float
    """The same of the plan that is optimal at the nominal values."""
    objective_error: float
    """The largest relative change on a finer mesh, in any of them."""


class Robust(RobustFit):
    """The robust plan, also on draws that it has never seen."""

    gain: Gain
    """What it gains there."""
    chance_lower: float
    """The share of those in which its objective is below the nominal plan's."""


class Uncertainty(TypedDict):
    """The alternatives over draws. Keys outside this one are at the nominal values."""

    draws: DrawCounts
    """Their counts."""
    level: float
    """0.9, the share of draws between `low` and `high`."""
    parameters: list[Drawn]
    """What was drawn."""
    series: NotRequired[list[str]]
    """The series whose whole course was drawn, such as a fit's drift."""
    comparison: list[AlternativeOverDraws]
    """A row for each of the result's `comparison`."""
    comparison_ahead: NotRequired[list[AlternativeOverDraws]]
    """With `time.plan_from`: the same, without the objective, burden and counts of the past."""
    lasting: NotRequired[LastingOverDraws | None]
    """Null where the plan averts nothing, or too few draws can be run so far."""
    check: DrawCheck
    """The accuracy of the simulations."""
    robust: Robust | None
    """With `--robust`."""
