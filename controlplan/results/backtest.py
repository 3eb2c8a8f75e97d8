"""The result of `backtest`: forecasts made from earlier dates, scored against what followed."""

from __future__ import annotations

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord


class Skill(TypedDict):
    """How well a set of forecasts did."""

    relative_wis: float | None
    """Their weighted interval score over the baseline's: below 1 is better than "no change"."""
    coverage_90: float
    """The share of reports that lay inside the 90% band."""
    coverage_50: float
    """The share of reports that lay inside the 50% band."""
    wis: float
    """The mean weighted interval score, in cases."""


class Backtest(Skill):
    """The scores of the forecast, which is a blend, and of the fitted model alone."""

    origins: int
    """From how many dates a forecast was made and scored."""
    periods: int
    """How many periods ahead each forecast ran."""
    per: str
    """The reporting period: `day`, `week`, `month`, or `period` for any other length."""
    model: Skill
    """The fitted model alone, which is what plans are made with."""
    baseline: Skill
    """The last count, plus changes drawn from all earlier ones and their negatives."""


class HorizonSkill(Skill):
    """The scores at one distance ahead."""

    horizon: int
    """Periods ahead, from 1."""
    model: Skill
    """The fitted model alone."""


class ScoredForecast(TypedDict):
    """One period's forecast from one origin."""

    origin: str
    """The first day that the forecast knew nothing of."""
    known: int
    """How many of the file's periods it was made from."""
    horizon: int
    """Periods ahead, from 1."""
    date: str
    """The first day of the period that was forecast."""
    reported: float
    """What was then reported."""
    low: float
    """The forecast's 5% quantile."""
    median: float
    """Its median."""
    high: float
    """Its 95% quantile."""
    wis: float
    """Its weighted interval score."""
    model_wis: float
    """That of the fitted model alone."""
    baseline_wis: float
    """That of the baseline."""


class Reported(TypedDict):
    """The case file's counts."""

    date: list[str]
    """Each period's first day."""
    cases: list[float | None]
    """Its count; null where missing."""


class BacktestRecord(ScenarioRecord, Backtest):
    """`backtest`: how forecasts from earlier dates would have done."""

    horizons: list[HorizonSkill]
    """The scores by distance ahead."""
    forecasts: list[ScoredForecast]
    """Every forecast that was scored."""
    reported: Reported
    """The counts."""
    region: str | None
    """The region that was read from the file."""
    understood: list[str]
    """How the file was read."""
