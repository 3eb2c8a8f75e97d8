"""Abboubakar, Kom Regonne and Nyemb Ndjem Eone (2022)."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.sensitivity import parameter_values
from controlplan.language.messages import tr
from controlplan.language.wording import joined
from controlplan.model.symbolic import Array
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
    Misprint,
    rises,
    section,
    series,
    short,
    verdict_on,
)
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

ORDERS = (1.0, 0.9, 0.8, 0.7, 0.6)
FEWER_BITES = 0.225
_SECTION = "4.2"


def check(examples: Path) -> Iterator[Finding]:
    scenario = load(examples / "abboubakar.yaml")
    bites = parameter_values(scenario)["a"]
    for key, rate, printed, digit in (
        ("R0", bites, 1.6349, 1e-4),
        ("R0-fewer-bites", FEWER_BITES, 0.92, 1e-2),
    ):
        number = reproduction_number(scenario, a=rate)
        yield Claim(
            key,
            section(_SECTION),
            tr("With a = {rate:g}, R0 is {printed:g}.", rate=rate, printed=printed),
            verdict_on([abs(number - printed) < digit]),
            tr(
                "The next-generation matrix gives {number}. As in the paper, infected offspring "
                "count as a longer infectious life, not as new infections.",
                number=short(number, 7),
            ),
            {"R0": number},
        )
    fading = by_order(scenario, np.arange(401.0), ORDERS, a=FEWER_BITES)
    lasting = by_order(scenario, np.arange(0, 20_001.0, 25), ORDERS)
    yield _delay(fading)
    yield _damping(lasting, equilibria(scenario)[1].state["I_h"])
    yield from _theorem_three(scenario, bites)
    title = tr("Figure 1: with R0 below 1")
    caption = tr("With a = {rate:g}. The horizon is ours.", rate=FEWER_BITES)
    yield curves_figure("fading", title, caption, "order", fading, ("I_h", "I_v"))
    title, caption = tr("Figure 2: with R0 above 1"), tr("The horizon of 55 years is ours.")
    yield curves_figure("endemic", title, caption, "order", lasting, ("I_h", "I_v"))


def _delay(runs: dict[float, Course]) -> Claim:
    infected = stacked(runs, "I_h")
    halving = [
        float(np.interp(-curve[0] / 2, -curve, runs[1.0]["time"], right=np.inf))
        for curve in infected
    ]
    return Claim(
        "delays-the-approach",
        section(_SECTION),
        tr("With R0 below 1, a lower order delays the approach to the disease-free state."),
        verdict_on([bool(rises(halving)), bool(rises(infected[:, -1]))]),
        tr(
            "At orders {orders}, I_h halves by days {halving}, and on day {last:g} it is "
            "{infected}.",
            orders=series(ORDERS),
            halving=series(halving),
            last=runs[1.0]["time"][-1],
            infected=series(infected[:, -1], 2),
        ),
        {"orders": ORDERS, "halved_by_day": halving},
    )


def _damping(runs: dict[float, Course], level: float) -> Claim:
    infected = stacked(runs, "I_h")
    crossings = np.diff(infected > level, axis=1).sum(axis=1)
    travel = np.abs(np.diff(infected, axis=1)).sum(axis=1)
    return Claim(
        "damps-the-oscillations",
        section(_SECTION),
        tr("With R0 above 1, a lower order damps the oscillations."),
        verdict_on([(np.diff(crossings) <= 0).all(), bool(rises(-travel))]),
        tr(
            "Over {last:,g} days at orders {orders}, I_h crosses its endemic level ({level}) "
            "{crossings} times, and its rises and falls add up to {travel} people.",
            last=runs[1.0]["time"][-1],
            orders=series(ORDERS),
            level=short(level, 4),
            crossings=series(crossings),
            travel=series(travel),
        ),
        {"orders": ORDERS, "crossings": crossings, "travel": travel},
    )


def endemic_quadratic(v: dict[str, float]) -> Array:
    """σ_2, σ_1 and σ_0, whose roots are the I_v at which the rates vanish, besides 0.

    They follow from putting the paper's equations (6) into the rate of I_h, and are scaled so that
    σ_2 is the printed one.
    """
    a, b, c, people, mosquitoes = (v[name] for name in ("a", "b", "c", "H", "M"))
    leaving, dying = v["gamma"] + v["mu_h"], v["mu_v"] * (1 - v["theta"])
    force = [-a * a * b * c, v["beta"] * dying * people + a * a * b * c * mosquitoes]
    susceptible = [-a * c * v["mu_h"] - dying * leaving, a * c * v["mu_h"] * mosquitoes]
    recovery = leaving * dying * people * a * c * v["mu_h"] * np.array([-1, mosquitoes])
    return a * b * np.polysub(np.polymul(force, susceptible), recovery)


def _state_at(infected_mosquitoes: float, v: dict[str, float]) -> tuple[float, float, float]:
    """(I_h, R_h, I_v), by the paper's equations (6)."""
    dying, spared = v["mu_v"] * (1 - v["theta"]), v["M"] - infected_mosquitoes
    infected = dying * v["H"] * infected_mosquitoes / (v["a"] * v["c"] * spared)
    return infected, v["gamma"] / v["mu_h"] * infected, infected_mosquitoes


def _theorem_three(scenario: Scenario, bites: float) -> Iterator[Finding]:
    printed = parameter_values(scenario)
    extra, searched = {}, {}
    for rate in (FEWER_BITES, bites):
        v = printed | {"a": rate}
        extra[rate] = _state_at(np.roots(endemic_quadratic(v)).max(), v)
        searched[rate] = len(equilibria(scenario, {"a": rate})) - 1
    feasible = [
        min(state) >= 0 and state[0] + state[1] <= printed["H"] and state[2] <= printed["M"]
        for state in extra.values()
    ]
    states = joined(
        (
            tr(
                "with a = {rate:g}, I_v = {mosquitoes} and I_h = {people}",
                rate=rate,
                mosquitoes=short(i_v),
                people=short(i_h),
            )
            for rate, (i_h, _, i_v) in extra.items()
        ),
        "; ",
    )
    yield Claim(
        "extra-endemic-states",
        tr("Theorem 3"),
        tr("There is an endemic state even with R0 at most 1, and there are two with R0 above 1."),
        verdict_on(feasible),
        tr(
            "The larger root gives these states: {states}. The feasible region has I_h ≥ 0 and "
            "I_v ≤ {mosquitoes}, and holds {feasible} of them. A search of it finds {found} "
            "endemic states at those two values.",
            states=states,
            mosquitoes=short(printed["M"]),
            feasible=sum(feasible),
            found=series(searched.values()),
        ),
        {"extra_states": list(extra.values()), "endemic_states": list(searched.values())},
    )
    sigma = endemic_quadratic(printed)
    roots = np.sort(np.roots(sigma))
    yield Misprint(
        "roots-halved",
        tr("Theorem 3"),
        tr("The roots of the quadratic are divided by 2, not by 2 σ_2."),
        tr(
            "That multiplies them by σ_2 = {factor}: I_v would be {printed} in place of {roots}. "
            "Both would then seem feasible, and neither is an equilibrium.",
            factor=short(sigma[0]),
            printed=series(sigma[0] * roots),
            roots=series(roots, 6),
        ),
        {"printed_roots": sigma[0] * roots, "roots": roots},
    )
