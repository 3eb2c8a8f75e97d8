"""A case series laid on a scenario's time axis, and which of its periods are fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from controlplan.calibration.late_reports import completeness
from controlplan.errors import InputError
from controlplan.language.dates import day_text, days_text
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import duration, sentences
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Fit, Scenario
from controlplan.scenario.values import parameters_at
from controlplan.surveillance import CaseSeries

Period = tuple[date, int]
"""Its first day, and how many days it has."""
_ROUNDING = 1e-6
"""In days."""


@dataclass(frozen=True, eq=False)
class Reports:
    """Consecutive reporting periods from time 0 on: to the horizon, or into a forecast."""

    start: date
    """Of time 0."""
    per: str
    dates: tuple[date, ...]
    edges: Array
    """(periods + 1,) in the scenario's unit of time, around the days that the file covers."""
    cases: Array
    """(periods,) NaN where missing, or still to come."""
    complete: Array
    """(periods,) the share of each count that is in so far; 0 where it is low but not known."""
    used: Array
    """The indices of the periods to fit: those that are neither missing nor left out."""
    day_after: date
    """The first day after the last period with a count."""
    before: int
    after: int
    """How many periods with a count begin before time 0, and end after the horizon."""

    @property
    def last_day(self) -> date:
        return self.day_after - timedelta(1)

    @property
    def observed(self) -> Array:
        """The fitted periods' counts, as they will be once all reports are in."""
        return self.cases[self.used] / self.complete[self.used]


def fit_of(scenario: Scenario) -> Fit:
    """The scenario's `fit` section, which it must have."""
    if scenario.fit is None:
        problem = tr(
            "the scenario does not say what to fit. Add a section such as {section}. "
            "'controlplan init outbreak' writes an example.",
            section="fit: {observes: reporting * cases, estimate: {reporting: [0.001, 1]}}",
        )
        raise scenario.error("fit", problem)
    return scenario.fit


def reports_of(scenario: Scenario, series: CaseSeries, ahead: Sequence[Period] = ()) -> Reports:
    """Refuses a series that leaves too little to fit.

    With periods `ahead` to forecast, the reports run on to their end, whatever the horizon.
    """
    fit, time = fit_of(scenario), scenario.time
    start, unit = time.start or series.dates[0], DAYS_IN[time.unit]
    begins, days = np.array([((day - start).days, days) for day, days in series.covered]).T
    ends = begins + days
    cases = np.array(series.cases, dtype=float)
    counted = np.flatnonzero(~np.isnan(cases))
    early, late = begins < 0, ends > (np.inf if ahead else time.horizon * unit + _ROUNDING)
    inside = counted[~(early | late)[counted]]
    if not len(inside):
        raise _outside(scenario, series, start)
    complete = np.ones(len(cases))
    if fit.drift or ahead:
        complete = completeness(series, guess="drop_last" not in scenario.document["fit"])
    used = np.intersect1d(inside, counted[: max(len(counted) - fit.drop_last, 0)])
    used = used[complete[used] > 0]
    if len(used) <= len(fit.estimate):
        raise _too_short(scenario, series.per, len(used), len(inside), len(counted))
    _check_counts(scenario, series, cases, used)

    kept = slice(inside[0], len(cases) if ahead else inside[-1] + 1)
    dates, edges = list(series.dates[kept]), [begins[inside[0]], *ends[kept]]
    for day, length in ahead:
        if (day - start).days > edges[-1]:  # The rest of a week that the file covers in part.
            dates.append(dates[-1])
            edges.append((day - start).days)
        dates.append(day)
        edges.append(edges[-1] + length)
    to_come = len(dates) - len(cases[kept])
    return Reports(
        start=start,
        per=series.per,
        dates=tuple(dates),
        edges=np.array(edges) / unit,
        cases=np.append(cases[kept], np.full(to_come, np.nan)),
        complete=np.append(complete[kept], np.ones(to_come)),
        used=used - inside[0],
        day_after=series.dates[inside[-1]] + timedelta(series.days[inside[-1]]),
        before=int(early[counted].sum()),
        after=int((late & ~early)[counted].sum()),
    )


def _outside(scenario: Scenario, series: CaseSeries, start: date) -> InputError:
    time = scenario.time
    problem = tr(
        "no period of the data lies wholly within the scenario's span. The data are of {days}, and "
        "the scenario runs for {span} from {start}. Change time.start or time.horizon.",
        days=days_text(series.dates[0], series.dates[-1]),
        span=duration(time.horizon, time.unit),
        start=day_text(start),
    )
    return scenario.error("time.start" if time.start else "time.horizon", problem)


def _too_short(scenario: Scenario, per: str, used: int, inside: int, counted: int) -> InputError:
    fit = fit_of(scenario)
    problem = ntr(
        "the data are too short: estimating {count} value takes counts for at least {needed}, and "
        "there are {found} to fit. Give more data, or estimate fewer values.",
        "the data are too short: estimating {count} values takes counts for at least {needed}, and "
        "there are {found} to fit. Give more data, or estimate fewer values.",
        len(fit.estimate),
        needed=duration(len(fit.estimate) + 1, per),
        found=used,
    )
    dropped = tr("Or lower fit.drop_last.") if fit.drop_last and used < inside else ""
    cut = tr("Or widen time.start and time.horizon.") if inside < counted else ""
    return scenario.error("fit.estimate", sentences(problem, dropped, cut))


def _check_counts(scenario: Scenario, series: CaseSeries, cases: Array, used: Array) -> None:
    fit = fit_of(scenario)
    if not cases[used].any():
        raise InputError(
            tr(
                "every period of {days} has 0 cases, so there is no outbreak to fit. Check "
                "--column, --region and time.start.",
                days=days_text(series.dates[used[0]], series.dates[used[-1]]),
            )
        )
    lowest = used[cases[used].argmin()]
    if cases[lowest] < 0 and fit.error != "least-squares":
        problem = tr(
            "the period from {day} has {cases:g} cases, and a {error} count cannot be negative. "
            "Correct the file, or use least-squares.",
            day=day_text(series.dates[lowest]),
            cases=cases[lowest],
            error=fit.error,
        )
        raise scenario.error("fit.error", problem)
    if "population" in scenario.parameters and fit.observes.names & scenario.model.counts.keys():
        in_a_year = np.ones(max(round(365 / np.median(series.days)), 1))
        most = np.convolve(cases[used], in_a_year).max()
        if most > (people := parameters_at(scenario)["population"]):
            problem = tr(
                "the file has {cases:,.0f} cases within one year, more than the {people:,.0f} "
                "people. Set the population of the area that the file covers, and check --column, "
                "--region and --cumulative.",
                cases=most,
                people=people,
            )
            raise scenario.error("parameters.population", problem)
