"""Which periods a fit has left out or scaled up, and which it perhaps should have."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.calibration.fit_problem import FitProblem
from controlplan.calibration.late_reports import SETTLED, incomplete_periods
from controlplan.calibration.reports import Reports, fit_of
from controlplan.language.dates import day_text
from controlplan.language.messages import tr
from controlplan.language.wording import duration
from controlplan.scenario.scenario import Fit


def period_warnings(problem: FitProblem, forecasting: bool = False) -> Iterator[str]:
    scenario, reports = problem.observer.scenario, problem.reports
    fit, per = fit_of(scenario), reports.per
    yield from _filling_up(reports)
    # Where the horizon ends the fit, its last periods are not the file's.
    if not reports.after and (reports.complete == 1).all():
        yield from _look_late(reports, fit)
    if reports.before and not fit.window:
        span = duration(reports.before, per)
        yield tr("Not fitted: {span} of data that began before time.start.", span=span)
    if reports.after and not forecasting:
        yield tr(
            "Not fitted: {span} of data that ended after the horizon. Lengthen time.horizon to use "
            "the newest counts.",
            span=duration(reports.after, per),
        )
    cases = reports.cases.reshape(-1, len(reports.dates))[:, : reports.periods_used.max() + 1]
    if missing := int(np.isnan(cases).any(axis=0).sum()):
        yield tr("Not fitted: {span} with a missing count.", span=duration(missing, per))


def _filling_up(reports: Reports) -> Iterator[str]:
    scaled = np.flatnonzero((reports.complete > 0) & (reports.complete < SETTLED))
    if len(scaled):
        yield tr(
            "The file says that its counts are still filling up from {day} on. The fit uses the "
            "file's own estimates of what they will come to.",
            day=day_text(reports.dates[scaled[0]]),
        )
    if len(late := np.flatnonzero(reports.complete == 0)):
        yield tr(
            "The counts from {day} on look incomplete, as when reports come late, so they were "
            "left out and not read as a decline. If they are complete, set fit.drop_last to 0.",
            day=day_text(reports.dates[late[0]]),
        )


def _look_late(reports: Reports, fit: Fit) -> Iterator[str]:
    end, days = reports.periods_used.max() + 1, np.diff(reports.edges)
    if late := incomplete_periods((reports.total * np.median(days) / days)[:end], reports.per):
        yield tr(
            "The last counts look incomplete: from {day} they fall far below the trend, as they do "
            "when reports come late. That makes the outbreak seem to end sooner. If so, set "
            "fit.drop_last to {periods}.",
            day=day_text(reports.dates[end - late]),
            periods=fit.drop_last + late,
        )
