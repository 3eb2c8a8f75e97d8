"""The claims on what the order does (section 5.3)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.analysis.equilibria import equilibria
from controlplan.papers.courses import (
    Course,
    by_order,
    curves_figure,
    reproduction_number,
    stacked,
)
from controlplan.papers.findings import Claim, Finding, rises, series, short, verdict_on
from controlplan.papers.helikumi.readings import Readings
from controlplan.scenario.scenario import Scenario

ORDERS = (0.1, 0.3, 0.5, 0.7)
_WHERE = "Section 5.3"
_INFECTED = ("I_v", "E_v", "A_h", "E_h", "I_h")
# At the low orders everything peaks within minutes, so the first day is read on a log scale.
_DAYS = np.concatenate([[0], np.geomspace(1e-6, 1, 61)[:-1], np.arange(1, 80.5, 0.5)])
Runs = dict[float, Course]


def check(readings: Readings) -> Iterator[Finding]:
    cases = {
        "as printed (R0 below 1)": readings.printed,
        "with the mortalities as lifespans and δ_v = 0.5 (R0 above 1)": readings.lifespans,
    }
    runs = {name: by_order(scenario, _DAYS, ORDERS) for name, scenario in cases.items()}
    yield _peaks(runs)
    yield _settling(cases, runs)
    yield _gone(next(iter(runs.values())))
    for number, key, name in zip((10, 11), ("fading", "endemic"), cases, strict=True):
        numbers = series(reproduction_number(cases[name], order=order) for order in ORDERS)
        caption = f"Table 1 {name}. Every rate is raised to the order, so R0 is {numbers}."
        title = f"Figure {number}: the infected by order"
        yield curves_figure(f"orders-{key}", title, caption, "order", runs[name], _INFECTED)


def _peaks(runs: dict[str, Runs]) -> Claim:
    days = {name: _DAYS[stacked(each, "I_h").argmax(axis=1)] for name, each in runs.items()}
    figures = "; ".join(f"{name}, on days {series(each, 2)}" for name, each in days.items())
    return Claim(
        "lower-orders-peak-sooner",
        _WHERE,
        "Lower orders peak sooner.",
        verdict_on(bool(rises(each)) for each in days.values()),
        f"Within 80 days at orders {series(ORDERS)}, I_h is highest: {figures}. Day 0 means that "
        "it only falls, and day 80 that it is still rising.",
        {"orders": ORDERS, "peak_days": list(days.values())},
    )


def _settling(cases: dict[str, Scenario], runs: dict[str, Runs]) -> Claim:
    left = {}
    for name, scenario in cases.items():
        ends = [equilibria(scenario, {"order": order})[-1].state["I_h"] for order in ORDERS]
        gaps = np.abs(stacked(runs[name], "I_h") - np.array(ends)[:, None])
        left[name] = gaps[:, -1] / gaps.max(axis=1)
    figures = "; ".join(f"{name}, {series(100 * each, 2)}%" for name, each in left.items())
    return Claim(
        "lower-orders-settle-sooner",
        _WHERE,
        "Lower orders reach their equilibrium sooner.",
        verdict_on(bool(rises(each)) for each in left.values()),
        f"On day 80 at orders {series(ORDERS)}, this much of the largest distance of I_h from its "
        f"equilibrium is left: {figures}. The distance fades as t^(−order), so a low order's curve "
        "looks flat early while it is still far away.",
        {"orders": ORDERS, "distance_left": list(left.values())},
    )


def _gone(runs: Runs) -> Claim:
    infected = np.sum([stacked(runs, name) for name in _INFECTED], axis=0)
    left = infected[:, np.searchsorted(_DAYS, 10)]
    gone = [order for order, number in zip(ORDERS, left, strict=True) if number < 1]
    where = f"only at order {series(gone)}" if gone else "at no order"
    return Claim(
        "gone-after-10-days",
        _WHERE,
        "With R0 below 1, the infection is gone after 10 days.",
        verdict_on(left < 1),
        f"With Table 1 as printed, {short(infected[0, 0])} people and mosquitoes start infected. "
        f"On day 10 at orders {series(ORDERS)} there are {series(left)}: fewer than one "
        f"{'at every order' if len(gone) == len(ORDERS) else where}.",
        {"orders": ORDERS, "infected_on_day_10": left},
    )
