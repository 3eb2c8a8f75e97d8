"""A case series laid on a scenario's time axis, and which of its periods are fitted."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import numpy as np

from controlplan.errors import InputError
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Fit, Scenario
from controlplan.surveillance import CaseSeries

_ROUNDING = 1e-6
"""In days."""


@dataclass(frozen=True, eq=False)
class Reports:
    """The consecutive reporting periods that lie wholly between time 0 and the horizon."""

    start: date
    """Of time 0."""
    per: str
    dates: tuple[date, ...]
    edges: Array
    """(periods + 1,) in the scenario's unit of time."""
    cases: Array
    """(periods,) NaN where missing."""
    used: Array
    """The indices of the periods to fit: those that are neither missing nor dropped."""
    before: int
    after: int
    """How many periods with a count begin before time 0, and end after the horizon."""

    @property
    def observed(self) -> Array:
        return self.cases[self.used]


def fit_of(scenario: Scenario) -> Fit:
    """The scenario's `fit` section, which it must have."""
    if scenario.fit is None:
        raise scenario.error(
            "fit",
            "the scenario does not say what to fit. Add a section such as "
            "fit: {observes: reporting * cases, estimate: {reporting: [0.001, 1]}}. "
            "'controlplan init simulated' writes an example.",
        )
    return scenario.fit


def reports_of(scenario: Scenario, series: CaseSeries) -> Reports:
    """Refuses a series that leaves too little to fit."""
    fit, time = fit_of(scenario), scenario.time
    start, unit = time.start or series.dates[0], DAYS_IN[time.unit]
    begins = np.array([(day - start).days for day in series.dates])
    ends = begins + series.days
    cases = np.array([np.nan if count is None else count for count in series.cases], dtype=float)
    counted = np.flatnonzero(~np.isnan(cases))
    early, late = begins < 0, ends > time.horizon * unit + _ROUNDING
    inside = counted[~(early | late)[counted]]
    if not len(inside):
        raise scenario.error(
            "time.start" if time.start else "time.horizon",
            f"no {series.per} of the data lies wholly within the scenario's span. The data run "
            f"from {series.dates[0]} to the {series.per} of {series.dates[-1]}, and the scenario "
            f"for {time.horizon:g} {time.unit}s from {start}. Change time.start or time.horizon.",
        )
    used = np.intersect1d(inside, counted[: max(len(counted) - fit.drop_last, 0)])
    if len(used) <= len(fit.estimate):
        cures = ["Estimate fewer", "give more data"]
        cures += ["lower fit.drop_last"] if len(used) < len(inside) else []
        cures += ["widen time.start and time.horizon"] if len(inside) < len(counted) else []
        raise scenario.error(
            "fit.estimate",
            f"estimating {len(fit.estimate)} values takes counts for at least "
            f"{len(fit.estimate) + 1} {series.per}s, and there are {len(used)} to fit. "
            f"{', or '.join(cures)}.",
        )
    _check_counts(scenario, series, cases, used)
    first, last = inside[0], inside[-1] + 1
    return Reports(
        start=start,
        per=series.per,
        dates=series.dates[first:last],
        edges=np.append(begins[first], ends[first:last]) / unit,
        cases=cases[first:last],
        used=used - first,
        before=int(early[counted].sum()),
        after=int((late & ~early)[counted].sum()),
    )


def _check_counts(scenario: Scenario, series: CaseSeries, cases: Array, used: Array) -> None:
    error = fit_of(scenario).error
    if not cases[used].any():
        raise InputError(
            f"every {series.per} from {series.dates[used[0]]} to {series.dates[used[-1]]} has 0 "
            "cases, so there is no outbreak to fit. Check --column, --region and time.start."
        )
    lowest = used[cases[used].argmin()]
    if cases[lowest] < 0 and error != "least-squares":
        raise scenario.error(
            "fit.error",
            f"the {series.per} of {series.dates[lowest]} has {cases[lowest]:g} cases, and a "
            f"{error} count cannot be negative. Correct the file, or use least-squares.",
        )
