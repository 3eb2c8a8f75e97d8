"""The result of `forecast`: the coming periods' reported cases, as quantiles."""

from __future__ import annotations

from typing import Literal

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord


class Recent(TypedDict):
    """The last periods of the file, up to a year of them."""

    date: list[str]
    """Each period's first day."""
    days: list[int]
    """Its length."""
    reported: list[float | None]
    """Its count; null where missing."""
    whole: list[bool]
    """False where the count is still filling up, covers part of the period, or was left out."""


class UsualRange(TypedDict):
    """The quartiles of up to ten earlier years' counts at the same time of year."""

    date: list[str]
    """The first day of each recent and each coming period."""
    low: list[float | None]
    """The lower quartile; null where fewer than three years came before."""
    median: list[float | None]
    """The median."""
    high: list[float | None]
    """The upper quartile."""


class Threshold(TypedDict):
    """The chance that each coming period passes a number of cases."""

    kind: Literal["given", "usual", "highest"]
    """`--threshold`; else the top of the usual range; else the highest count so far."""
    cases: list[float]
    """The threshold in each coming period."""
    chance: list[float]
    """Of more reports than that. 0.01 stands for at most, and 0.99 for at least."""


class Forecast(TypedDict):
    """What comes next."""

    date: list[str]
    """The first day of each coming period."""
    days: list[int]
    """Its length."""
    per: str
    """The reporting period: `day`, `week`, `month`, or `period` for any other length."""
    levels: list[float]
    """The 23 levels of the forecast hubs, from 0.01 to 0.99."""
    quantiles: list[list[float]]
    """For each date, the reported cases at those levels."""
    model_weight: float
    """The fitted model's weight in `quantiles`; the rest is a statistical forecast's."""
    model_quantiles: list[list[float]]
    """As `quantiles`, for the fitted model alone."""
    threshold: Threshold
    """The chance of passing a threshold."""
    usual: UsualRange | None
    """The usual range for the time of year; null with under three years of data."""
    recent: Recent
    """The counts that lead up to the forecast."""
    region: str | None
    """The region that was read from the file."""


class ForecastRecord(ScenarioRecord, Forecast):
    """`forecast`: the reported cases of the coming periods."""

    estimates: dict[str, float]
    """The fitted model's most probable values."""
    understood: list[str]
    """How the file was read."""
