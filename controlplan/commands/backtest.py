"""`backtest`: forecasts from earlier dates, scored against what was then reported."""

from __future__ import annotations

from typing import Any

from controlplan.calibration.fitted_scenario import own_notes
from controlplan.calibration.window import dated
from controlplan.commands.backtest_record import backtest_summary, forecast_rows, horizon_rows
from controlplan.commands.common import record
from controlplan.commands.fit_inputs import File, Files, read_inputs, whole_number
from controlplan.errors import InputError, Location
from controlplan.forecasting.periods import MOST_PERIODS
from controlplan.forecasting.rolling_origins import (
    Trials,
    choose_origins,
    run_trials,
    settled_periods,
)
from controlplan.language.dates import day_text
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import duration
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.backtest import BacktestRecord
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries, ReadingOptions

_ORIGINS = 30


@public
def backtest(
    scenario: Scenario,
    *,
    data: Files | None = None,
    weather: File | None = None,
    periods: int = 4,
    first: int | None = None,
    every: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    language: str | None = None,
    **reading: Any,
) -> Result:
    """Forecast as `forecast` would have from the `first` periods, and again `every` so many later.

    By default there are up to 30 such origins. `relative_wis` below 1 beats assuming no change;
    `model` has the scores of the fitted model alone.
    """
    whole_number(periods, "--periods", 1, MOST_PERIODS)
    for key, value in (("--first", first), ("--every", every)):
        if value is not None:
            whole_number(value, key, 1)
    inputs = read_inputs(scenario, data, weather, ReadingOptions(**reading))
    scenario, series = inputs.scenario, inputs.series
    origins = choose_origins(scenario, series, periods, _ORIGINS, first, every)
    if not origins:
        raise _too_short(settled_periods(scenario, series), series.per, origins.start, periods)
    trials = run_trials(scenario, series, origins, periods, workers=workers, scheduler=scheduler)
    if not len(trials.known):
        problem = tr("every period after the origins lacks its count. Choose another --first.")
        raise [InputError(problem), *trials.failures.values()][-1]
    options = {"periods": periods, "first": origins.start, "every": origins.step}
    result: BacktestRecord = {
        **record(
            "backtest",
            dated(scenario, series),
            options=inputs.options | options,
            warnings=[*series.warnings, *_failures(trials, series)],
        ),
        **backtest_summary(trials, periods, series.per),
        "horizons": horizon_rows(trials),
        "forecasts": forecast_rows(trials, series),
        "reported": {"date": [day.isoformat() for day in series.dates], "cases": [*series.cases]},
        "region": series.region,
        "understood": list(series.understood),
        "notes": own_notes(scenario),
    }
    result["provenance"]["scenario"] = dict(scenario.document)
    return Result(result)


def _too_short(settled: int, per: str, first: int, periods: int) -> InputError:
    problem = tr(
        "the data are too short to test: they have {found} of settled counts, and the first "
        "forecast needs {first} to learn from and {ahead} to be scored on. Lower --first or "
        "--periods, or give more data.",
        found=duration(settled, per),
        first=duration(first, per),
        ahead=duration(periods, per),
    )
    return InputError(problem, Location(key="--first"))


def _failures(trials: Trials, series: CaseSeries) -> list[str]:
    if not trials.failures:
        return []
    known, error = min(trials.failures.items())
    warning = ntr(
        "No forecast could be made from {count} origin, which is left out of the scores. On "
        "{day}: {problem}",
        "No forecast could be made from {count} origins, which are left out of the scores. On "
        "{day}: {problem}",
        len(trials.failures),
        day=day_text(series.dates[known]),
        problem=error.problem if isinstance(error, InputError) else str(error),
    )
    return [warning]
