"""The result of `fit`. Its `setting` holds the fitted values."""

from __future__ import annotations

from typing import Any, NotRequired

from typing_extensions import TypedDict

from controlplan.results.backtest import Backtest
from controlplan.results.common import ScenarioRecord


class HeldOut(TypedDict):
    """The fit made again without the last periods, and how it did on them."""

    periods: int
    """How many were held out."""
    rmse: float
    """The root mean square error on them."""
    forecast: list[float]
    """The reports expected in them."""


class AtOrder(TypedDict):
    """The best fit at one order."""

    order: float
    """The order."""
    rmse: float
    """The root mean square error."""
    log_likelihood: float
    """The log-likelihood."""
    aic: float
    """Akaike's information criterion."""
    estimates: dict[str, float]
    """The other values, estimated again."""


class OrdinaryFit(AtOrder):
    """The best fit at order 1."""

    held_out: HeldOut | None
    """Its error on the last periods, held out."""


class FitPeriods(TypedDict):
    """Every reporting period within the span, fitted or not; with places, place by place."""

    date: list[str]
    """The first of its days that the file covers."""
    days: list[int]
    """How many it covers."""
    reported: list[float | None]
    """The count; null where missing."""
    used: list[bool]
    """Whether it was fitted."""
    fitted: list[float | None]
    """The expected report; null where memory leaves new cases unresolved."""
    low: list[float | None]
    """The lower end of its interval."""
    high: list[float | None]
    """The upper end."""
    order_1: list[float] | None
    """The expected report at order 1."""
    place: NotRequired[list[str]]
    """The place, where the file has a row for each."""
    complete: NotRequired[list[float]]
    """Where counts are still filling up, the share that is in so far; 0 where it is unknown."""


class Drift(TypedDict):
    """The factor by which a parameter has drifted from its own value."""

    parameter: str
    """The parameter."""
    step: float
    """The standard deviation of a week's change in the factor's logarithm."""
    persistence: float
    """The weeks in which a departure fades to 1/e."""
    date: list[str]
    """The days on which the factor is given, up to the last report."""
    factor: list[float]
    """Its most probable value."""
    low: list[float]
    """The lower end of its interval."""
    high: list[float]
    """The upper end."""


class FitCheck(TypedDict):
    """The accuracy of the fitted curve."""

    curve_error: float
    """Its change on halving the mesh, as a share of its peak."""
    elements: int
    """The size of the finer mesh."""


class Trust(TypedDict):
    """How far plans made from a fit can be trusted."""

    backtest: NotRequired[Backtest | None]
    """Forecasts from earlier dates, scored; null where none could be made."""
    size_interval: NotRequired[list[float] | None]
    """The interval of the model's outcome over the fitted span, reported or not."""


class Fit(Trust):
    """The estimates, and how well they match."""

    estimates: dict[str, float]
    """Name to value."""
    intervals: dict[str, list[float]]
    """Name to its lower and upper end."""
    interval_level: float
    """Of every interval: 0.9."""
    on_bound: list[str]
    """The estimates that lie on an end of their range."""
    not_identified: list[str]
    """The estimates that the data leave all but open."""
    error_model: str
    """`fit.error`."""
    rmse: float
    """The root mean square of `residuals`."""
    log_likelihood: float
    """Under least squares, that of normal errors."""
    aic: float
    """It counts an estimated variance or dispersion, and a drift's effective number of values."""
    dispersion: float | None
    """The negative binomial's: a report's variance is mean + dispersion × mean²."""
    autocorrelation: float
    """Of each standardised residual with the next."""
    per: str
    """The reporting period: `day`, `week`, `month`, or `period` for any other length."""
    date: list[str]
    """The first day of each fitted period."""
    observed: list[float]
    """Its report; with drift, scaled up where the file says that it is still filling up."""
    fitted: list[float]
    """The model's value."""
    residuals: list[float]
    """`observed` less `fitted`."""
    periods: FitPeriods
    """The same with intervals, and with the periods that were left out."""
    held_out: HeldOut | None
    """Null with drift or places, and where the series is too short."""
    order_1: OrdinaryFit | None
    """Null with drift or places, and where the order is fixed at 1."""
    orders: list[AtOrder]
    """The fit at up to six orders; empty where `order_1` is not tried."""
    R0: float | None
    """At time 0, with controls idle."""
    R0_interval: list[float] | None
    """Its interval."""
    R0_human_to_human: float | None
    """The same, counting from person to person."""
    R0_human_to_human_interval: list[float] | None
    """Its interval."""
    R_e: NotRequired[float | None]
    """As the reports end; from person to person where the model has `hosts`."""
    R_e_interval: NotRequired[list[float] | None]
    """Its interval."""
    drift: NotRequired[Drift | None]
    """Null without `fit.drift`."""
    next_period: NotRequired[str]
    """The day after the last report within the horizon, from which to plan."""
    plan: dict[str, list[float]] | None
    """`time`, and the levels that `--plan` gave."""
    check: FitCheck
    """The accuracy of the curve."""


class FitRecord(ScenarioRecord, Fit):
    """`fit`: a scenario's unknown values, estimated from reported cases."""

    region: str | None
    """The region that was read from the file."""
    understood: list[str]
    """How the file was read."""
    scenario: dict[str, Any]
    """The fitted scenario, with its model inlined."""
