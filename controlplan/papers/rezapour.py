"""Rezapour, Mohammadi and Jajarmi (2020)."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from controlplan.analysis.sensitivity import parameter_values
from controlplan.dynamics.outbreak import Outbreak
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.papers.courses import (
    Course,
    by_order,
    course,
    curves_figure,
    peak_time,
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
from controlplan.papers.order_effects import lower_order_gives
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

ORDERS = (1.0, 0.98, 0.96, 0.94, 0.92, 0.9)
DAYS = np.arange(401.0)
_SECTION = "5.2"


def check(examples: Path) -> Iterator[Finding]:
    scenario = load(examples / "rezapour.yaml")
    runs = by_order(scenario, DAYS, ORDERS)
    peaks = [peak_time(run, "I_h") for run in runs.values()]
    yield Claim(
        "peak-within-100-days",
        section(_SECTION),
        tr("The number of infected people passes its peak within the first 100 days."),
        verdict_on(peak <= 100 for peak in peaks),
        tr(
            "At orders {orders}, I_h peaks on days {peaks}.",
            orders=series(ORDERS),
            peaks=series(peaks, 4),
        ),
        {"orders": ORDERS, "peak_days": peaks},
    )
    words = tr("A lower order gives more susceptible people.")
    yield lower_order_gives(True, "S_h", runs, ("more-susceptible", section(_SECTION), words))
    words = tr("A lower order gives more infected people.")
    yield lower_order_gives(True, "I_h", runs, ("more-infected", section(_SECTION), words))
    yield _mosquitoes(scenario, runs)
    yield _scaled_start(scenario, runs[ORDERS[-1]])
    yield from _matrix_misprints(scenario)
    yield curves_figure(
        "orders",
        tr("Figures 1 to 4: each compartment by order"),
        tr("At the values of section 5.2. The horizon of 400 days is ours."),
        "order",
        runs,
        scenario.model.compartments,
    )


def _mosquitoes(scenario: Scenario, runs: dict[float, Course]) -> Claim:
    falls, grows = rises(-stacked(runs, "S_m").T), rises(stacked(runs, "I_m").T)
    peaks = {order: peak_time(run, "I_m") for order, run in runs.items()}
    turning = {order: day for order, day in peaks.items() if day < DAYS[-1]}
    evidence = [
        tr(
            "Over {last:g} days, S_m falls throughout at {falling} of {count} orders.",
            last=DAYS[-1],
            falling=falls.sum(),
            count=len(runs),
        )
    ]
    if turning:
        said = tr(
            "At orders {orders}, I_m rises only until days {days}.",
            orders=series(turning),
            days=series(turning.values()),
        )
        evidence.append(said)
    v = parameter_values(scenario)
    last = tr(
        "It starts at {start}, and in the long run there are only {total} mosquitoes in all, so "
        "it must fall at every order.",
        start=short(runs[1.0]["I_m"][0]),
        total=short(v["Lambda_m"] / v["k_2"]),
    )
    return Claim(
        "mosquitoes",
        section(_SECTION),
        tr("Over time, susceptible mosquitoes become fewer and infected ones more."),
        verdict_on(falls & grows),
        sentences(*evidence, last),
        {"orders": ORDERS, "I_m_highest_on_day": list(peaks.values())},
    )


def _scaled_start(scenario: Scenario, right: Course) -> Misprint:
    order, compartments = ORDERS[-1], scenario.model.compartments
    factor = scenario.memory.time_scale ** (1 - order)
    start = dict(zip(compartments, (factor * Outbreak(scenario).start).tolist(), strict=False))
    printed = course(scenario, DAYS, order=order, **start)
    change = max(np.abs(printed[name] / right[name] - 1).max() for name in compartments)
    return Misprint(
        "scaled-start",
        section("5.1"),
        tr("The scheme multiplies the starting values by θ^(1−ν). Only the integral takes it."),
        tr(
            "At order {order:g} the run starts from {factor:.5f} times the stated values, and no "
            "curve moves by more than {change:.2%}. That is small only as θ is near 1.",
            order=order,
            factor=factor,
            change=change,
        ),
        {"factor": factor, "largest_change": change},
    )


def _matrix_misprints(scenario: Scenario) -> Iterator[Misprint]:
    v, right = parameter_values(scenario), reproduction_number(scenario)
    # Dividing by k_2 in that entry alone is the same as a larger beta_2.
    printed = reproduction_number(scenario, beta_2=v["beta_2"] * v["k_1"] / v["k_2"])
    yield Misprint(
        "matrix-entry",
        section("3.2"),
        tr("J_F has β_2 Λ_h / k_2 for β_2 Λ_h / k_1."),
        tr(
            "The printed matrix gives R0 = {printed}, not {right}. The paper's formula for R0 "
            "does not share the error.",
            printed=short(printed, 4),
            right=short(right, 4),
        ),
        {"R0_printed": printed, "R0": right},
    )
    # With all transmission times s, C = n k_1 k_2 (1 − (direct s + by_mosquito s²) / n) and R0 ∝ s.
    direct = v["beta_1"] * v["Lambda_h"] / v["k_1"] ** 2
    by_mosquito = right * (right - direct)
    limit = right * np.roots([by_mosquito, direct, -2]).max()
    yield Misprint(
        "stray-two",
        tr("Theorem 3.2"),
        tr("The coefficient C begins 2 k_1 k_2; the Jacobian gives k_1 k_2."),
        tr(
            "With the three transmission rates scaled together, the printed C stays positive "
            "until R0 is {limit}, so it would call the disease-free state stable between 1 and "
            "that. The theorem itself is true.",
            limit=short(limit),
        ),
        {"stable_until_R0": limit},
    )
