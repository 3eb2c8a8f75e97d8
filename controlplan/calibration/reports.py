"""A case series laid on a scenario's time axis, and which of its periods are fitted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from controlplan.calibration.late_reports import completeness
from controlplan.calibration.place_series import places_in
from controlplan.errors import InputError
from controlplan.language.dates import day_text, days_text
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import duration, sentences
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Fit, Scenario, at_place
from controlplan.scenario.values import parameters_at
from controlplan.surveillance import CaseSeries

Period = tuple[date, int]
"""Its first day, and how many days it has."""
_ROUNDING = 1e-6
"""In days."""


@dataclass(frozen=True, eq=False)
class Reports:
    """Consecutive reporting periods from time 0 on: to the horizon, or into a forecast.

    There is a report for each period; with `places`, those of one place follow those of another.
    """

    start: date
    """Of time 0."""
    per: str
    dates: tuple[date, ...]
    edges: Array
    """(periods + 1,) in the scenario's unit of time, around the days that the file covers."""
    cases: Array
    """(reports,) NaN where missing, or still to come."""
    complete: Array
    """(periods,) the share of each count that is in so far; 0 where it is low but not known."""
    used: Array
    """The indices of the reports to fit: those that are neither missing nor left out."""
    day_after: date
    """The first day after the last period with a count."""
    before: int
    after: int
    """How many periods with a count begin before time 0, and end after the horizon."""
    places: tuple[str, ...] = ()

    @property
    def periods_used(self) -> Array:
        """The period of each report to fit."""
        return self.used % len(self.dates)

    @property
    def total(self) -> Array:
        """(periods,) over the places."""
        return self.cases.reshape(-1, len(self.dates)).sum(axis=0)

    @property
    def last_day(self) -> date:
        return self.day_after - timedelta(1)

    @property
    def observed(self) -> Array:
        """The fitted periods' counts, as they will be once all reports are in."""
        return self.cases[self.used] / self.complete[self.periods_used]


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
    cases = np.array([*places_in(series).values()] or [series.cases], dtype=float)
    counted = np.flatnonzero(~np.isnan(cases).all(axis=0))
    early, late = begins < 0, ends > (np.inf if ahead else time.horizon * unit + _ROUNDING)
    inside = counted[~(early | late)[counted]]
    if not len(inside):
        raise _outside(scenario, series, start)
    complete = np.ones(len(series))
    if fit.drift or ahead:
        complete = completeness(series, guess="drop_last" not in scenario.document["fit"])
    used = np.intersect1d(inside, counted[: max(len(counted) - fit.drop_last, 0)])
    used = used[complete[used] > 0]
    if len(used) < (needed := fewest_periods(scenario, series)):
        raise _too_short(scenario, series.per, needed, len(used), len(inside), len(counted))
    _check_counts(scenario, series, np.nan_to_num(cases), used)

    kept = slice(inside[0], len(series) if ahead else inside[-1] + 1)
    dates, edges = list(series.dates[kept]), [begins[inside[0]], *ends[kept]]
    for day, length in ahead:
        if (day - start).days > edges[-1]:  # The rest of a week that the file covers in part.
            dates.append(dates[-1])
            edges.append((day - start).days)
        dates.append(day)
        edges.append(edges[-1] + length)
    to_come = len(dates) - len(series.dates[kept])
    cases = np.pad(cases[:, kept], ((0, 0), (0, to_come)), constant_values=np.nan)
    return Reports(
        start=start,
        per=series.per,
        dates=tuple(dates),
        edges=np.array(edges) / unit,
        cases=cases.ravel(),
        complete=np.append(complete[kept], np.ones(to_come)),
        used=np.flatnonzero(~np.isnan(cases) & np.isin(np.arange(len(dates)), used - inside[0])),
        day_after=series.dates[inside[-1]] + timedelta(series.days[inside[-1]]),
        before=int(early[counted].sum()),
        after=int((late & ~early)[counted].sum()),
        places=tuple(places_in(series)),
    )


def fewest_periods(scenario: Scenario, series: CaseSeries) -> int:
    """Enough for more counts than values to estimate."""
    return max(len(fit_of(scenario).estimate) // (len(places_in(series)) or 1) + 1, 2)


def populations(scenario: Scenario, places: Sequence[str]) -> list[float]:
    """Of each place, or of all together. Infinite where unknown, or where no count is observed."""
    values, counted = parameters_at(scenario), fit_of(scenario).observes.names
    if not counted & scenario.model.counts.keys():
        values = {}
    common = values.get("population", np.inf)
    own = {p.name: values.get(at_place("population", p.name), common) for p in scenario.places}
    return [own[place] for place in places] or [sum(own.values()) or common]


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


def _too_short(
    scenario: Scenario, per: str, needed: int, used: int, inside: int, counted: int
) -> InputError:
    fit = fit_of(scenario)
    problem = ntr(
        "the data are too short: estimating {count} value takes counts for at least {needed}, and "
        "there are {found} to fit. Give more data, or estimate fewer values.",
        "the data are too short: estimating {count} values takes counts for at least {needed}, and "
        "there are {found} to fit. Give more data, or estimate fewer values.",
        len(fit.estimate),
        needed=duration(needed, per),
        found=used,
    )
    dropped = tr("Or lower fit.drop_last.") if fit.drop_last and used < inside else ""
    cut = tr("Or widen time.start and time.horizon.") if inside < counted else ""
    return scenario.error("fit.estimate", sentences(problem, dropped, cut))


def _check_counts(scenario: Scenario, series: CaseSeries, cases: Array, used: Array) -> None:
    """`cases` is (places, periods)."""
    fit = fit_of(scenario)
    if not cases[:, used].any():
        raise InputError(
            tr(
                "every period of {days} has 0 cases, so there is no outbreak to fit. Check "
                "--column, --region and time.start.",
                days=days_text(series.dates[used[0]], series.dates[used[-1]]),
            )
        )
    least = cases.min(axis=0)
    lowest = used[least[used].argmin()]
    if least[lowest] < 0 and fit.error != "least-squares":
        problem = tr(
            "the period from {day} has {cases:g} cases, and a {error} count cannot be negative. "
            "Correct the file, or use least-squares.",
            day=day_text(series.dates[lowest]),
            cases=least[lowest],
            error=fit.error,
        )
        raise scenario.error("fit.error", problem)
    in_a_year = np.ones(max(round(365 / np.median(series.days)), 1))
    for counts, people in zip(cases, populations(scenario, [*places_in(series)]), strict=True):
        if (most := np.convolve(counts[used], in_a_year).max()) > people:
            problem = tr(
                "the file has {cases:,.0f} cases within one year, more than the {people:,.0f} "
                "people. Set the population of the area that the file covers, and check --column, "
                "--region and --cumulative.",
                cases=most,
                people=people,
            )
            raise scenario.error("parameters.population", problem)
