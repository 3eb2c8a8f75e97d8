"""What could make a fit wrong or misleading, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from controlplan.calibration.estimation import Estimate
from controlplan.calibration.fit_problem import FitProblem
from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.laplace import Laplace
from controlplan.calibration.period_warnings import period_warnings
from controlplan.calibration.reports import fit_of
from controlplan.language.dates import day_text
from controlplan.language.messages import tr
from controlplan.language.wording import duration, joined, number

_OVERDISPERSED = 2.0
_NEAR_BOUND = 0.01
"""Of the range. A posterior's mode never reaches a bound, however hard the reports push."""


def on_bounds(estimate: Estimate) -> list[str]:
    places = zip(estimate.problem.box.names, estimate.trial.point, strict=True)
    margin = 1e-5 if estimate.effective_unknowns is None else _NEAR_BOUND
    return [name for name, at in places if min(at, 1 - at) < margin]


def fit_warnings(study: FitStudy) -> Iterator[str]:
    yield from period_warnings(study.best.problem)
    yield from estimate_warnings(study)
    yield from _match(study)


def forecast_warnings(found: Laplace) -> Iterator[str]:
    problem = found.posterior.problem
    yield from period_warnings(problem, forecasting=True)
    yield from _near_bounds(problem, found.posterior.estimates(found.mode.unknowns))


def estimate_warnings(study: FitStudy) -> Iterator[str]:
    """Those that matter to whoever plans with the estimates."""
    best = study.best
    if best.effective_unknowns is None:
        yield from _ranges(study)
    else:  # Here a range is a prior, and the draws carry whatever the reports leave open.
        yield from _near_bounds(best.problem, best.values)
    if study.rivals and all(interval.identified for interval in study.intervals.values()):
        values = [
            tr("{name} = {value}", name=name, value=number(value))
            for name, value in study.rivals[0].items()
        ]
        yield tr(
            "Quite different values match the data almost as well: {values}. The intervals and "
            "draws include them.",
            values=joined(values, ", "),
        )
    if not best.trial.settled:
        yield tr(
            "The search had not settled when it stopped, so a better fit may exist. Narrow the "
            "ranges, or estimate fewer values."
        )


def _near_bounds(problem: FitProblem, values: Mapping[str, float]) -> Iterator[str]:
    for name, at in zip(problem.box.names, problem.box.point(values), strict=True):
        if min(at, 1 - at) < _NEAR_BOUND and name != "order":
            yield tr(
                "The reports push {name} to {value}, at the end of its range. Check the population "
                "and the other values that were taken as known, or widen the range.",
                name=name,
                value=number(values[name]),
            )


def _ranges(study: FitStudy) -> Iterator[str]:
    best, bounded = study.best, on_bounds(study.best)
    for name, (low, high) in fit_of(best.problem.observer.scenario).estimate.items():
        interval, value = study.intervals[name], best.values[name]
        ends = {"name": name, "low": number(interval.low), "high": number(interval.high)}
        if not interval.identified and interval.partner:
            yield tr(
                "{name} is not identified: any value from {low} to {high} matches the data about "
                "as well, as {partner} can make up for it. Take it from another source, and remove "
                "it from fit.estimate.",
                partner=interval.partner,
                **ends,
            )
        elif not interval.identified:
            yield tr(
                "{name} is not identified: any value from {low} to {high} matches the data about "
                "as well. Take it from another source, and remove it from fit.estimate.",
                **ends,
            )
        if name == "order" and value == 1:
            yield tr(
                "order lies on its upper bound, 1: no memory matches the data better than some."
            )
        elif name in bounded:
            yield _on_bound(name, value, is_lower=value - low < high - value)
        elif interval.identified and name != "order":
            for bound in sorted({interval.low, interval.high} & {low, high}):
                yield tr(
                    "The interval of {name} ends with its range, at {bound:g}: the data alone set "
                    "no limit on that side.",
                    name=name,
                    bound=bound,
                )


def _on_bound(name: str, value: float, is_lower: bool) -> str:
    if is_lower:
        return tr(
            "{name} lies on its lower bound, {value:g}, so its range decides it and not the data. "
            "Widen the range if a value beyond it makes sense.",
            name=name,
            value=value,
        )
    return tr(
        "{name} lies on its upper bound, {value:g}, so its range decides it and not the data. "
        "Widen the range if a value beyond it makes sense.",
        name=name,
        value=value,
    )


def _match(study: FitStudy) -> Iterator[str]:
    best, noise = study.best, study.noise
    reports = best.problem.reports
    if best.rmse > 1.01 * np.std(best.observed) > 0:
        yield tr(
            "The fitted curve is further from the reports than their plain average is. Check "
            "fit.observes, time.start and the ranges before using these estimates."
        )
    if noise.widening > 1 and best.effective_unknowns is None:
        yield tr(
            "The residuals come in runs (autocorrelation {correlation:.2f}): the model misses part "
            "of the outbreak's shape. Intervals are about {factor:.1f} times as wide for that, but "
            "cannot make up for a wrong model. fit.drift lets a parameter follow the outbreak.",
            correlation=noise.autocorrelation,
            factor=noise.widening,
        )
    if best.problem.scatter.kind == "poisson" and noise.excess > _OVERDISPERSED:
        yield tr(
            "The counts vary {factor:,.1f} times as much as Poisson counts do. Use fit.error "
            "negative-binomial.",
            factor=noise.excess,
        )
    fallen = best.problem.observer.unresolved(best.run)[reports.used]
    unresolved = np.unique(reports.periods_used[fallen])
    if len(unresolved):
        yield tr(
            "New cases are not resolved in {span} of the fit, first on {day}: below order 1 a "
            "count falls again once transmission stops, and the fit takes that as no new cases. "
            "Observe the flow's rate instead, or end time.horizon earlier.",
            span=duration(len(unresolved), reports.per),
            day=day_text(reports.dates[unresolved[0]]),
        )
