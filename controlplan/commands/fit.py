"""`fit`: a scenario's unknown values, estimated from reported cases."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from controlplan.calibration.fit_study import study_fit
from controlplan.calibration.fit_warnings import estimate_doubts, fit_doubts
from controlplan.calibration.fitted_scenario import fitted_document, own_notes
from controlplan.calibration.reports import fit_of
from controlplan.commands.common import record
from controlplan.commands.fit_record import fit_record
from controlplan.commands.plan_file import read_plan
from controlplan.errors import InputError, Location
from controlplan.model.symbolic import Array
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import ReadingOptions, read_cases

if TYPE_CHECKING:
    import pandas as pd


def fit(
    scenario: Scenario,
    *,
    data: str | os.PathLike[str] | None = None,
    plan: str | os.PathLike[str] | pd.DataFrame | None = None,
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
) -> Result:
    """Estimate what the scenario lists under `fit.estimate`, with 90% intervals.

    `data` is the case file, in place of `fit.data`; `column` and the arguments after it say how to
    read it, as in `controlplan.data`. `plan` holds the controls that were in use, laid out like
    `plan.csv`; without it they were idle. `controlplan.load(result.scenario)` is the fitted
    scenario, ready for `optimize`.
    """
    scenario = load(scenario)
    reading = ReadingOptions(
        column, region, per, year, where, sheet, date_column, dates, dated, weeks, each, cumulative,
        gaps, decimal,
    )  # fmt: skip
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"expected a whole number, 0 or more, not {seed!r}.", Location(key="seed"))
    file = _case_file(scenario, data)
    series = read_cases(file, reading)
    levels, warnings = None, list(series.warnings)
    if plan is not None:
        dated_scenario = load(scenario, {"time.start": scenario.time.start or series.dates[0]})
        levels = _levels(dated_scenario, read_plan(dated_scenario, plan))

    study = study_fit(scenario, series, levels, seed)
    document = fitted_document(study, file, list(estimate_doubts(study)))
    fitted = load(document)
    warnings += fit_doubts(study, series)
    if levels is not None:
        warnings += _plan_doubts(scenario, levels, study.best.problem.reports.edges[-1])
    if replaced := sorted(scenario.uncertain.keys() & study.draws.keys()):
        warnings.append(
            f"In the fitted scenario, the fit's draws replace what uncertain gave for "
            f"{', '.join(replaced)}."
        )
    plan_name = str(plan) if isinstance(plan, str | os.PathLike) else None
    options = {"data": str(file), "plan": plan_name, **reading.given()}
    shared = record("fit", fitted, options=options, seed=seed, warnings=warnings)
    shared["notes"], shared["provenance"]["scenario"] = own_notes(scenario), scenario.document
    return Result(fit_record(study, series, fitted, levels) | {"scenario": document} | shared)


def _case_file(scenario: Scenario, data: str | os.PathLike[str] | None) -> Path:
    written = fit_of(scenario).data
    if data is None and written is None:
        raise scenario.error("fit", "no case file is named. Give --data FILE, or set fit.data.")
    if data is None and written is not None:
        return written
    if not isinstance(data, str | os.PathLike):
        problem = f"expected the path of a case file, not a {type(data).__name__}."
        raise InputError(f"{problem} Save a frame with to_csv first.", Location(key="data"))
    return Path(os.path.expanduser(data))  # noqa: PTH111 (never raises)


def _levels(scenario: Scenario, planned: Mapping[str, Array]) -> Array | None:
    """(the plan's periods, controls)"""
    if not planned:
        return None
    periods = len(next(iter(planned.values())))
    columns = [planned.get(each.name, np.full(periods, each.idle)) for each in scenario.controls]
    for control, levels in zip(scenario.controls, columns, strict=True):
        if levels.min() < 0 and control.name in scenario.memory.raised:
            problem = "a level below 0 cannot be raised to the order. Give 0 or more."
            raise InputError(problem, Location(key=f"--plan, {control.name}"))
    return np.column_stack(columns)


def _plan_doubts(scenario: Scenario, levels: Array, until: float) -> list[str]:
    doubts = [
        f"{control.name} is set outside its bounds, {control.minimum:g} to {control.maximum:g}."
        for control, column in zip(scenario.controls, levels.T, strict=True)
        if column.min() < control.minimum or column.max() > control.maximum
    ]
    if (end := scenario.time.edges[len(levels)]) < until * (1 - 1e-9):
        doubts.append(
            f"The plan ends at {scenario.time.unit} {end:g}, before the data do. Its controls are "
            "taken as idle from then on."
        )
    return doubts
