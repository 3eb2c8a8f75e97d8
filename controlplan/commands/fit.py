"""`fit`: a scenario's unknown values, estimated from reported cases."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from controlplan.calibration.fit_study import FitStudy, study_fit
from controlplan.calibration.fit_warnings import estimate_warnings, fit_warnings
from controlplan.calibration.fitted_scenario import fitted_scenario, own_notes
from controlplan.calibration.window import dated as on_time_axis
from controlplan.commands.backtest_record import backtest_summary
from controlplan.commands.common import record
from controlplan.commands.fit_inputs import File, Files, read_inputs, whole_number
from controlplan.commands.fit_record import fit_record
from controlplan.commands.plan_file import given_plan
from controlplan.errors import InputError, Location
from controlplan.forecasting.rolling_origins import choose_origins, run_trials
from controlplan.language.messages import tr
from controlplan.language.wording import duration, listed
from controlplan.model.symbolic import Array
from controlplan.public import public
from controlplan.report.sections.trust import trust_sentences
from controlplan.result import Result
from controlplan.results.backtest import Backtest
from controlplan.results.fit import FitRecord
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries, ReadingOptions

if TYPE_CHECKING:
    import pandas as pd

_ORIGINS, _PERIODS = 12, 4


@public
def fit(
    scenario: Scenario,
    *,
    data: Files | None = None,
    weather: File | None = None,
    plan: File | pd.DataFrame | None = None,
    seed: int = 0,
    column: str | None = None,
    region: str | None = None,
    per: str | None = None,
    year: int | None = None,
    where: Mapping[str, str] | None = None,
    sheet: str | None = None,
    date_column: str | None = None,
    dates: str | None = None,
    dated: str | None = None,
    weeks: str | None = None,
    each: str | None = None,
    cumulative: bool | None = None,
    gaps: str | None = None,
    decimal: str | None = None,
    revisions: str | None = None,
    language: str | None = None,
) -> Result:
    """Estimate what the scenario lists under `fit.estimate`, with 90% intervals.

    `data` is the case file, or several, in place of `fit.data`; `column` and the arguments after it
    say how to read it, as in `controlplan.data`. `weather` is a file of temperature and rain.
    `plan` holds the controls that were in use, laid out like `plan.csv`; without it they were idle.
    `controlplan.load(result.scenario)` is the fitted scenario, ready for `optimize`.
    """
    whole_number(seed, "seed", 0)
    reading = ReadingOptions(
        column, region, per, year, where, sheet, date_column, dates, dated, weeks, each, cumulative,
        gaps, decimal, revisions,
    )  # fmt: skip
    inputs = read_inputs(scenario, data, weather, reading)
    series, scenario = inputs.series, on_time_axis(inputs.scenario, inputs.series)
    levels, warnings = None, [*scenario.file_warnings, *series.warnings]
    if plan is not None:  # That work lies in the past, so the past must stay open to it.
        scenario = load(scenario, {"time.plan_from": inputs.scenario.time.plan_from or None})
        given = given_plan(scenario, plan)
        levels, warnings = _levels(scenario, given.levels), [*warnings, *given.warnings]

    study = study_fit(scenario, series, levels, seed)
    found = fit_record(study, levels)
    # A plan's rows are tied to time 0, which a window would move at each origin.
    found["backtest"] = _backtest(
        inputs.scenario if plan is None else scenario, series, study, levels
    )
    remarks = [*trust_sentences(found), *estimate_warnings(study)]
    if levels is not None:
        remarks.append(
            tr(
                "The fit took account of controls that were in use, which this scenario does not "
                "hold. Without them as --plan, the outbreak is not the one that was reported."
            )
        )
    fitted = fitted_scenario(study, inputs.files, remarks, seed)
    warnings += fit_warnings(study)
    if levels is not None:
        warnings += _plan_warnings(scenario, levels, study.best.problem.reports.edges[-1])
    if replaced := sorted(scenario.uncertain.keys() & study.best.values.keys()):
        warnings.append(
            tr(
                "In the fitted scenario, the fit's draws replace what uncertain gave for {names}.",
                names=listed(replaced),
            )
        )
    options = inputs.options | {"plan": str(plan) if isinstance(plan, str | PathLike) else None}
    result: FitRecord = {
        **found,
        **record("fit", fitted, options=options, seed=seed, warnings=warnings),
        "notes": own_notes(scenario),
        "region": series.region,
        "understood": list(series.understood),
        "scenario": dict(fitted.document),
    }
    result["provenance"]["scenario"] = dict(inputs.scenario.document)
    return Result(result)


def _backtest(
    scenario: Scenario, series: CaseSeries, study: FitStudy, levels: Array | None
) -> Backtest | None:
    """Within the span that was fitted."""
    end = bisect_left(series.dates, study.best.problem.reports.day_after)
    origins = choose_origins(scenario, series, _PERIODS, _ORIGINS, end=end)
    trials = run_trials(scenario, series, origins, _PERIODS, levels)
    return backtest_summary(trials, _PERIODS, series.per) if len(trials.known) else None


def _levels(scenario: Scenario, planned: Mapping[str, Array]) -> Array | None:
    """(the plan's periods, controls)"""
    if not planned:
        return None
    periods = len(next(iter(planned.values())))
    columns = [planned.get(each.name, np.full(periods, each.idle)) for each in scenario.controls]
    for control, levels in zip(scenario.controls, columns, strict=True):
        if levels.min() < 0 and control.name in scenario.memory.raised:
            problem = tr("a level below 0 cannot be raised to the order. Give 0 or more.")
            raise InputError(problem, Location(key=f"--plan, {control.name}"))
    return np.column_stack(columns)


def _plan_warnings(scenario: Scenario, levels: Array, until: float) -> list[str]:
    warnings = [
        tr(
            "{name} is set outside its bounds, {low:g} to {high:g}.",
            name=control.name,
            low=control.minimum,
            high=control.maximum,
        )
        for control, column in zip(scenario.controls, levels.T, strict=True)
        if column.min() < control.minimum or column.max() > control.maximum
    ]
    if (end := scenario.time.edges[len(levels)]) < until * (1 - 1e-9):
        warnings.append(
            tr(
                "The plan ends after {span}, before the data do. Its controls are taken as idle "
                "from then on.",
                span=duration(end, scenario.time.unit),
            )
        )
    return warnings
