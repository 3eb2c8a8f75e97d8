"""The claims on the fit to Colombia's cases (section 5.1).

The paper prints neither its series nor its fitted values, and Table 1 sustains no outbreak. So the
model is fitted with Girardot's rates and Colombia's population, to the series that the user gives.
"""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from controlplan import progress
from controlplan.calibration.estimation import Estimate, estimate
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import joined, sentences
from controlplan.model.symbolic import Array
from controlplan.papers.findings import (
    UNTESTABLE,
    Caution,
    Claim,
    Figure,
    Finding,
    section,
    series,
    short,
    verdict_on,
)
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries

ORDERS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
OBSERVED = {
    translatable("the count"): "reporting * cases",
    translatable("the flow's rate"): "7 * reporting * omega_h * alpha_h * E_h",
}
_CLAIMED, _WEEKS, _FIRST_WEEK, _POPULATION = 0.5, 36, date(2016, 1, 3), 48.7e6
_ESTIMATED = {"mosquitoes_per_person": [0.02, 33], "seeded": [1e-6, 0.2], "reporting": [1e-4, 1]}
_STARTS, _LAGS = 8, 7
_CLAIMS = {
    "best-order": translatable("Order 0.5 fits Colombia's 36 weeks best, and beats order 1."),
    "residuals": translatable("The residuals of that fit are uncorrelated."),
}
Fits = dict[str, dict[float, Estimate]]


def check(girardot: Scenario, cases: CaseSeries | None) -> Iterator[Finding]:
    if cases is None:
        evidence = tr(
            "The paper prints neither its series nor its fitted values. Give Colombia's weekly "
            "cases of 2016 with --data to test it on those."
        )
        yield from (Claim(*_claim(key), UNTESTABLE, evidence) for key in _CLAIMS)
        return
    start = _start_of(cases)
    if start != _FIRST_WEEK:
        yield Caution(
            tr(
                "The case file lacks some of weeks 1 to {weeks} of 2016, so its {weeks} weeks "
                "from {start} are fitted, with Colombia's population. The paper's may differ.",
                weeks=_WEEKS,
                start=start,
            )
        )
    fits = {way: _by_order(_colombia(girardot, start, way), cases, way) for way in OBSERVED}
    yield _best(fits, start)
    yield _uncorrelated(fits)
    for key, (way, by_order) in zip(("count", "rate"), fits.items(), strict=True):
        claimed = by_order[_CLAIMED]
        content = {
            "week": claimed.problem.reports.used + 1,
            "observed": claimed.observed,
            "fitted": {f"order = {order:g}": by_order[order].fitted for order in (_CLAIMED, 1.0)},
            "orders": ORDERS,
            "rmse": [each.rmse for each in by_order.values()],
        }
        title = tr("Figures 2 to 5: the fit, observing {way}", way=tr(way))
        caption = tr("Weeks from {start}.", start=start)
        yield Figure(f"fit-{key}", title, caption, "fit", content)


def _claim(key: str) -> tuple[str, str, str]:
    return key, section("5.1"), tr(_CLAIMS[key])


def _by_order(scenario: Scenario, cases: CaseSeries, way: str) -> dict[float, Estimate]:
    """From order 1 down. Each fit starts from the one before, and from new points of its own."""
    fits = {}
    for done, order in enumerate(reversed(ORDERS)):
        progress.announce(tr("Fitting {way} at each order", way=tr(way)), done, len(ORDERS))
        with progress.listening(None):
            fits[order] = estimate(
                scenario, cases, hold={"order": order}, starts=_STARTS, seed=done
            )
        scenario = load(scenario, {f"parameters.{n}": fits[order].values[n] for n in _ESTIMATED})
    return dict(sorted(fits.items()))


def _start_of(cases: CaseSeries) -> date:
    """Week 1 of 2016 where the file has all those weeks; else its first such run of weeks."""
    counted = {
        day for day, count in zip(cases.dates, cases.cases, strict=True) if count is not None
    }
    near = [day for day in sorted(counted) if abs((day - _FIRST_WEEK).days) <= 3]
    for start in (*near, *sorted(counted)) if cases.per == "week" else ():
        if all(start + timedelta(weeks=week) in counted for week in range(_WEEKS)):
            return start
    raise InputError(
        tr(
            "the claim is about {weeks} weeks in a row, and this file has no such run. Give "
            "Colombia's weekly cases for weeks 1 to {weeks} of 2016.",
            weeks=_WEEKS,
        ),
        Location(key="--data"),
    )


def _colombia(girardot: Scenario, start: date, way: str) -> Scenario:
    changes = {
        "parameters.population": _POPULATION,
        "time.start": start.isoformat(),
        "time.horizon": 7 * _WEEKS,
        "fit": {"observes": OBSERVED[way], "error": "least-squares", "estimate": _ESTIMATED},
    }
    return load(girardot, changes)


def _best(fits: Fits, start: date) -> Claim:
    errors = {way: [each.rmse for each in by_order.values()] for way, by_order in fits.items()}
    best = {way: ORDERS[int(np.argmin(each))] for way, each in errors.items()}
    said = []
    for way, each in errors.items():
        fields = {"way": tr(way), "errors": series(each), "best": short(best[way])}
        if each[0] < each[-1]:
            said.append(
                tr(
                    "Observing {way}, the RMSE is {errors}: order {best} is best, and 0.5 beats 1.",
                    **fields,
                )
            )
        else:
            said.append(
                tr(
                    "Observing {way}, the RMSE is {errors}: order {best} is best, and 0.5 does "
                    "not beat 1.",
                    **fields,
                )
            )
    evidence = tr(
        "The paper's own series is unknown. On {weeks} weeks from {start}, with Girardot's rates "
        "and the mosquitoes per person, the share seeded and the share reported fitted by least "
        "squares at orders {orders}: {results}",
        weeks=_WEEKS,
        start=start,
        orders=series(ORDERS),
        results=sentences(*said),
    )
    numbers = {"orders": ORDERS, "rmse": errors, "best": best}
    return Claim(
        *_claim("best-order"),
        verdict_on(each == _CLAIMED for each in best.values()),
        evidence,
        numbers,
    )


def ljung_box(residuals: Array, lags: int) -> tuple[float, float]:
    """The correlation of neighbours, and the p of there being none up to `lags`."""
    from scipy.special import chdtrc

    centred, count, lag = residuals - residuals.mean(), len(residuals), np.arange(1, lags + 1)
    correlations = np.correlate(centred, centred, "full")[count - 1 + lag] / (centred @ centred)
    statistic = count * (count + 2) * np.sum(correlations**2 / (count - lag))
    return float(correlations[0]), float(chdtrc(lags, statistic))


def _uncorrelated(fits: Fits) -> Claim:
    tests = {way: ljung_box(each[_CLAIMED].residuals, _LAGS) for way, each in fits.items()}
    figures = joined(
        (
            tr(
                "{correlation:.2f} observing {way} (p = {p})",
                correlation=r,
                way=tr(way),
                p=short(p, 2),
            )
            for way, (r, p) in tests.items()
        ),
        "; ",
    )
    return Claim(
        *_claim("residuals"),
        verdict_on(p >= 0.05 for _, p in tests.values()),
        tr(
            "In our fits at order 0.5, neighbouring weeks' residuals have a correlation of "
            "{figures}. Each p is Ljung and Box's, for no correlation up to a lag of {lags} weeks.",
            figures=figures,
            lags=_LAGS,
        ),
        {"correlation_and_p": tests},
    )
