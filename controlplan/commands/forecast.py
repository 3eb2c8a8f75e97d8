"""`forecast`: the reported cases of the coming periods."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from controlplan.calibration.fit_warnings import forecast_warnings
from controlplan.calibration.fitted_scenario import own_notes
from controlplan.commands.common import record
from controlplan.commands.fit_inputs import File, Files, read_inputs, whole_number
from controlplan.commands.forecast_record import forecast_record
from controlplan.errors import InputError, Location
from controlplan.forecasting.periods import MOST_PERIODS, coming_periods
from controlplan.forecasting.prediction import predict
from controlplan.language.messages import tr
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.forecast import ForecastRecord
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import ReadingOptions


@public
def forecast(
    scenario: Scenario,
    *,
    data: Files | None = None,
    weather: File | None = None,
    periods: int = 4,
    threshold: float | None = None,
    language: str | None = None,
    **reading: Any,
) -> Result:
    """Fit the case file up to its last count, and give quantiles for the next `periods`.

    `data` stands in for `fit.data`, and `reading` is the options of `controlplan.data`. `weather`
    is a file of temperature and rain. The result has the chance of passing `threshold` cases.
    """
    whole_number(periods, "--periods", 1, MOST_PERIODS)
    if threshold is not None and not (isinstance(threshold, Real) and 0 <= threshold < math.inf):
        problem = tr("expected a number of cases, 0 or more, not {value}.", value=repr(threshold))
        raise InputError(problem, Location(key="--threshold"))
    inputs = read_inputs(scenario, data, weather, ReadingOptions(**reading))
    series = inputs.series
    ahead = coming_periods(series, periods)
    found = predict(inputs.scenario, series, ahead)
    result: ForecastRecord = {
        **record(
            "forecast",
            found.scenario,
            options=inputs.options | {"periods": periods, "threshold": threshold},
            warnings=[*series.warnings, *forecast_warnings(found.fit)],
        ),
        **forecast_record(found, series, ahead, threshold),
        "estimates": found.fit.posterior.estimates(found.fit.mode.unknowns),
        "understood": list(series.understood),
        "notes": own_notes(inputs.scenario),
    }
    result["provenance"]["scenario"] = dict(inputs.scenario.document)
    return Result(result)
