"""Where time 0 falls: on `time.start`, on the data's first date, or a window before their last."""

from __future__ import annotations

import math
from datetime import date, timedelta

from controlplan.calibration.reports import fit_of
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import DAYS_IN, Scenario
from controlplan.scenario.series_changes import series_changes
from controlplan.surveillance import CaseSeries


def day_after(series: CaseSeries) -> date:
    """The first day after the last period with a count."""
    last = max((at for at, count in enumerate(series.cases) if count is not None), default=-1)
    return series.dates[last] + timedelta(series.days[last])


def dated(scenario: Scenario, series: CaseSeries, blind_from: date | None = None) -> Scenario:
    """The scenario with a `time.start`, and with no value of a series from `blind_from` on.

    With `fit.window`, the plan begins as the counts end, and looks as far ahead as it was to
    before. Series keep their dates: a list's times were counted from the data's first.
    """
    time, unit, window = scenario.time, DAYS_IN[scenario.time.unit], fit_of(scenario).window
    first = start = time.start or series.dates[0]
    changes: dict[str, object] = {"time.start": first}
    if window and (time.plan_from or not time.start) and (end := day_after(series)) > first:
        span = min(math.inf if time.start else window, (end - first).days / unit)
        past = math.ceil(span / time.period - 1e-9) * time.period
        start = time.start or end - timedelta(round(past * unit))
        horizon = past + time.horizon - time.plan_from
        changes = {"time.start": start, "time.plan_from": past, "time.horizon": horizon}
    # An earlier fit's draws have no place in this one.
    changes |= {
        f"fit.{key}": None for key in {"draws", "series_draws"} & {*scenario.document["fit"]}
    }
    if scenario.series:
        until = (blind_from - first).days / unit if blind_from else math.inf
        anchored = load(scenario, {"time.start": first})
        changes |= series_changes(anchored, (start - first).days / unit, until)
    return load(scenario, changes)
