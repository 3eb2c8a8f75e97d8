"""The claims on what the order does (section 5.3)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.analysis.equilibria import equilibria
from controlplan.language.messages import tr
from controlplan.language.wording import joined
from controlplan.papers.courses import (
    Course,
    by_order,
    curves_figure,
    reproduction_number,
    stacked,
)
from controlplan.papers.findings import (
    Claim,
    Finding,
    rises,
    section,
    series,
    short,
    verdict_on,
)
from controlplan.papers.helikumi.readings import Readings
from controlplan.scenario.scenario import Scenario

ORDERS = (0.1, 0.3, 0.5, 0.7)
_SECTION = "5.3"
_INFECTED = ("I_v", "E_v", "A_h", "E_h", "I_h")
# At the low orders everything peaks within minutes, so the first day is read on a log scale.
_DAYS = np.concatenate([[0], np.geomspace(1e-6, 1, 61)[:-1], np.arange(1, 80.5, 0.5)])
Runs = dict[float, Course]


def check(readings: Readings) -> Iterator[Finding]:
    cases = {
        tr("as printed (R0 below 1)"): readings.printed,
        tr("with the mortalities as lifespans and δ_v = 0.5 (R0 above 1)"): readings.lifespans,
    }
    runs = {name: by_order(scenario, _DAYS, ORDERS) for name, scenario in cases.items()}
    yield _peaks(runs)
    yield _settling(cases, runs)
    yield _gone(next(iter(runs.values())))
    for number, key, name in zip((10, 11), ("fading", "endemic"), cases, strict=True):
        numbers = series(reproduction_number(cases[name], order=order) for order in ORDERS)
        caption = tr(
            "Table 1 {reading}. Every rate is raised to the order, so R0 is {numbers}.",
            reading=name,
            numbers=numbers,
        )
        title = tr("Figure {number}: the infected by order", number=number)
        yield curves_figure(f"orders-{key}", title, caption, "order", runs[name], _INFECTED)


def _peaks(runs: dict[str, Runs]) -> Claim:
    days = {name: _DAYS[stacked(each, "I_h").argmax(axis=1)] for name, each in runs.items()}
    figures = joined(
        (
            tr("{reading}, on days {days}", reading=name, days=series(each, 2))
            for name, each in days.items()
        ),
        "; ",
    )
    return Claim(
        "lower-orders-peak-sooner",
        section(_SECTION),
        tr("Lower orders peak sooner."),
        verdict_on(bool(rises(each)) for each in days.values()),
        tr(
            "Within 80 days at orders {orders}, I_h is highest: {figures}. Day 0 means that it "
            "only falls, and day 80 that it is still rising.",
            orders=series(ORDERS),
            figures=figures,
        ),
        {"orders": ORDERS, "peak_days": list(days.values())},
    )


def _settling(cases: dict[str, Scenario], runs: dict[str, Runs]) -> Claim:
    left = {}
    for name, scenario in cases.items():
        ends = [equilibria(scenario, {"order": order})[-1].state["I_h"] for order in ORDERS]
        gaps = np.abs(stacked(runs[name], "I_h") - np.array(ends)[:, None])
        left[name] = gaps[:, -1] / gaps.max(axis=1)
    figures = joined(
        (
            tr("{reading}, {shares}%", reading=name, shares=series(100 * each, 2))
            for name, each in left.items()
        ),
        "; ",
    )
    return Claim(
        "lower-orders-settle-sooner",
        section(_SECTION),
        tr("Lower orders reach their equilibrium sooner."),
        verdict_on(bool(rises(each)) for each in left.values()),
        tr(
            "On day 80 at orders {orders}, this much of the largest distance of I_h from its "
            "equilibrium is left: {figures}. The distance fades as t^(−order), so a low order's "
            "curve looks flat early while it is still far away.",
            orders=series(ORDERS),
            figures=figures,
        ),
        {"orders": ORDERS, "distance_left": list(left.values())},
    )


def _gone(runs: Runs) -> Claim:
    infected = np.sum([stacked(runs, name) for name in _INFECTED], axis=0)
    left = infected[:, np.searchsorted(_DAYS, 10)]
    gone = [order for order, number in zip(ORDERS, left, strict=True) if number < 1]
    where = tr("only at order {orders}", orders=series(gone)) if gone else tr("at no order")
    where = tr("at every order") if len(gone) == len(ORDERS) else where
    return Claim(
        "gone-after-10-days",
        section(_SECTION),
        tr("With R0 below 1, the infection is gone after 10 days."),
        verdict_on(left < 1),
        tr(
            "With Table 1 as printed, {start} people and mosquitoes start infected. On day 10 at "
            "orders {orders} there are {left}: fewer than one {where}.",
            start=short(infected[0, 0]),
            orders=series(ORDERS),
            left=series(left),
            where=where,
        ),
        {"orders": ORDERS, "infected_on_day_10": left},
    )
