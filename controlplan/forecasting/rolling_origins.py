"""A backtest: forecasts from rolling origins, each knowing only what came before it."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from controlplan.calibration.late_reports import SETTLED, completeness
from controlplan.calibration.place_series import PlaceSeries, places_in
from controlplan.calibration.reports import fewest_periods, fit_of
from controlplan.errors import ControlplanError
from controlplan.forecasting.prediction import predict
from controlplan.forecasting.scores import baseline_quantiles
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.parallel import run_tasks
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries

_FEWEST_DAYS = 35
_SEASON_DAYS = 728


@dataclass(frozen=True, eq=False)
class Trials:
    """A row for each period that was forecast and has a count. Quantiles are (rows, levels)."""

    known: Array
    """How many of the series' periods the forecast was made from."""
    horizon: Array
    reported: Array
    blend: Array
    model: Array
    baseline: Array
    failures: dict[int, ControlplanError]
    """The origins from which no forecast could be made."""


def settled_periods(scenario: Scenario, series: CaseSeries) -> int:
    """How many of the series' periods come before those that are still filling up."""
    counted = np.flatnonzero([count is not None for count in series.cases])
    counted = counted[: max(len(counted) - fit_of(scenario).drop_last, 0)]
    counted = counted[completeness(series, guess=False)[counted] >= SETTLED]
    return int(counted[-1]) + 1 if len(counted) else 0


def choose_origins(
    scenario: Scenario,
    series: CaseSeries,
    periods: int,
    most: int,
    first: int | None = None,
    every: int | None = None,
    end: int | None = None,
) -> range:
    """By default `most` of them, from five weeks on; in a long series, from two years on.

    No forecast reaches past the series' first `end` periods.
    """
    last = min(settled_periods(scenario, series), end or len(series)) - periods
    if first is None:
        fit, skipped = fit_of(scenario), bisect_left(series.dates, scenario.time.start or date.min)
        days = _SEASON_DAYS if sum(series.days[skipped:]) > 1.5 * _SEASON_DAYS else _FEWEST_DAYS
        fewest = fewest_periods(scenario, series) + fit.drop_last
        first = max(round(days / np.median(series.days)), fewest)
        # Before the first case there is nothing to fit.
        opening = next((at for at, count in enumerate(series.cases) if count), 0)
        first = max(skipped + first, opening + 1 + fit.drop_last)
    return range(first, last + 1, every or max(math.ceil((last + 1 - first) / most), 1))


def run_trials(
    scenario: Scenario,
    series: CaseSeries,
    origins: Sequence[int],
    periods: int,
    plan: Array | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> Trials:
    """Each task is handed only the counts before its origin."""
    dates, covered = [day.toordinal() for day in series.dates], series.covered
    tasks = [
        {
            "scenario": scenario.document,
            "per": series.per,
            "covered_from": covered[0][0].toordinal(),
            "dates": dates[:known],
            "days": series.days[:known],
            "cases": series.cases[:known],
            "places": [(name, cases[:known]) for name, cases in places_in(series).items()],
            "ahead": [(day.toordinal(), days) for day, days in covered[known : known + periods]],
            "plan": plan,
        }
        for known in origins
    ]
    outcomes = run_tasks(
        _forecast, tasks, workers=workers, scheduler=scheduler, activity=tr("Forecasting the past")
    )
    cases, rows, failures = np.array(series.cases, dtype=float), [], {}
    for known, outcome in zip(origins, outcomes, strict=True):
        if outcome.error:
            failures[known] = outcome.error
            continue
        forecasts = zip(*outcome.value, baseline_quantiles(cases[:known], periods), strict=True)
        for step, quantiles in enumerate(forecasts):
            if not np.isnan(cases[known + step]):
                rows.append((known, step + 1, cases[known + step], *quantiles))
    sizes, horizon, reported, blend, model, baseline = (
        np.array([row[at] for row in rows]) for at in range(6)
    )
    return Trials(sizes, horizon, reported, blend, model, baseline, failures)


def _forecast(task: dict[str, Any]) -> tuple[Array, Array]:
    dates = tuple(map(date.fromordinal, task["dates"]))
    span = date.fromordinal(task["covered_from"]), date.max
    days, cases = tuple(task["days"]), tuple(task["cases"])
    series = PlaceSeries(dates, days, cases, task["per"], span=span, places=dict(task["places"]))
    ahead = [(date.fromordinal(day), days) for day, days in task["ahead"]]
    plan = task["plan"] and np.array(task["plan"])
    found = predict(load(task["scenario"]), series, ahead, plan)
    return found.blend, found.model
