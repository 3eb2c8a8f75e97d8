"""What could make a fit wrong or misleading, in sentences."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.calibration.estimation import Estimate
from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.late_reports import incomplete_periods
from controlplan.calibration.reports import Reports, fit_of
from controlplan.surveillance import CaseSeries

_OVERDISPERSED = 2.0


def on_bounds(estimate: Estimate) -> dict[str, str]:
    """Each estimate that lies on a bound, to `low` or `high`."""
    box = estimate.problem.box
    return {
        name: "low" if at < 0.5 else "high"
        for name, at in zip(box.names, estimate.trial.point, strict=True)
        if min(at, 1 - at) < 1e-5
    }


def fit_doubts(study: FitStudy, series: CaseSeries) -> Iterator[str]:
    best = study.best
    yield from _late_reports(best, series)
    yield from estimate_doubts(study)
    yield from _match(study)
    yield from _left_out(best.problem.reports)


def estimate_doubts(study: FitStudy) -> Iterator[str]:
    """Those that matter to whoever plans with the estimates."""
    best, bounded = study.best, on_bounds(study.best)
    for name, (low, high) in fit_of(best.problem.observer.scenario).estimate.items():
        interval, value = study.intervals[name], best.values[name]
        if not interval.identified:
            cause = f", as {interval.partner} can make up for it" if interval.partner else ""
            yield (
                f"{name} is not identified: any value from {interval.low:.3g} to "
                f"{interval.high:.3g} matches the data about as well{cause}. Take it from another "
                "source, and remove it from fit.estimate."
            )
        if name == "order" and value == 1:
            yield "order lies on its upper bound, 1: no memory matches the data better than some."
        elif name in bounded:
            side = "lower" if bounded[name] == "low" else "upper"
            yield (
                f"{name} lies on its {side} bound, {value:g}, so its range decides it and not the "
                "data. Widen the range if a value beyond it makes sense."
            )
        elif interval.identified and name != "order":
            for side, end, bound in (("lower", interval.low, low), ("upper", interval.high, high)):
                if end == bound:
                    yield (
                        f"The interval of {name} ends at the {side} end of its range, {bound:g}: "
                        "the data alone set no limit on that side."
                    )
    for rival in study.uncertainty.rivals[:1]:
        if all(interval.identified for interval in study.intervals.values()):
            values = ", ".join(f"{name} = {value:.3g}" for name, value in rival.values.items())
            yield (
                f"Quite different values match the data almost as well: {values}. The intervals "
                "and draws include them."
            )
    if not best.trial.settled:
        yield (
            "The search had not settled when it stopped, so a better fit may exist. Narrow the "
            "ranges, or estimate fewer values."
        )


def _late_reports(best: Estimate, series: CaseSeries) -> Iterator[str]:
    reports, fit = best.problem.reports, fit_of(best.problem.observer.scenario)
    last, per = reports.used[-1], reports.per
    if reports.after:
        return  # The horizon ends the fit before the file's last periods.
    late = incomplete_periods(reports.cases[: last + 1], per)
    if late:
        which = f"last {late} {per}s look" if late > 1 else f"last {per} looks"
        yield (
            f"The {which} incomplete: from {reports.dates[last + 1 - late]} the counts fall far "
            "below the trend, as they do when reports come late. That makes the outbreak seem to "
            f"end sooner. If so, set fit.drop_last to {fit.drop_last + late}."
        )
    elif reports.dates[last] in series.partial:
        yield (
            f"The last {per} may be incomplete, and was fitted as a whole one. To leave it out, "
            f"set fit.drop_last to {fit.drop_last + 1}."
        )


def _match(study: FitStudy) -> Iterator[str]:
    best, noise = study.best, study.uncertainty.noise
    reports = best.problem.reports
    if best.rmse > 1.01 * np.std(best.observed) > 0:
        yield (
            "The fitted curve is further from the reports than their plain average is. Check "
            "fit.observes, time.start and the ranges before using these estimates."
        )
    if noise.widening > 1:
        yield (
            f"The residuals come in runs (autocorrelation {noise.autocorrelation:.2f}): the model "
            f"misses part of the outbreak's shape. Intervals are about {noise.widening:.1f} times "
            "as wide for that, but cannot make up for a wrong model."
        )
    if best.problem.scatter.kind == "poisson" and noise.excess > _OVERDISPERSED:
        yield (
            f"The counts vary {noise.excess:,.1f} times as much as Poisson counts do. The "
            "intervals allow for that, but AIC does not: use fit.error negative-binomial."
        )
    unresolved = np.intersect1d(
        np.flatnonzero(best.problem.observer.unresolved(best.run)), reports.used
    )
    if len(unresolved):
        yield (
            f"New cases are not resolved in {len(unresolved)} of the fitted {reports.per}s, first "
            f"on {reports.dates[unresolved[0]]}: below order 1 a count falls again once "
            "transmission stops, and the fit takes that as no new cases. Observe the flow's rate "
            "instead, or end time.horizon earlier."
        )


def _left_out(reports: Reports) -> Iterator[str]:
    def periods(count: int) -> str:
        return f"{count:,} {reports.per}s" if count > 1 else f"1 {reports.per}"

    if reports.before:
        yield f"Not fitted: {periods(reports.before)} of data that began before time.start."
    if reports.after:
        yield (
            f"Not fitted: {periods(reports.after)} of data that ended after the horizon. Lengthen "
            "time.horizon to use the newest counts."
        )
    if missing := int(np.isnan(reports.cases[: reports.used[-1]]).sum()):
        yield f"Not fitted: {periods(missing)} with a missing count."
