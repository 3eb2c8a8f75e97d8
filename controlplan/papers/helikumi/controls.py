"""The claims that the disease persists, and that each control ends it (sections 5.4 to 5.6)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.analysis.sensitivity import reproduction_with
from controlplan.analysis.thresholds import thresholds
from controlplan.papers.courses import course, curves_figure, reproduction_number, stacked
from controlplan.papers.findings import (
    CONDITIONAL,
    FAILS,
    HOLDS,
    Claim,
    Finding,
    Threshold,
    rises,
    series,
    short,
    verdict_on,
)
from controlplan.papers.helikumi.readings import (
    CONTROLS,
    TABLE_RANGES,
    Readings,
    counting_mosquitoes,
)
from controlplan.scenario.scenario import Scenario

_PREVENTION = (0.0, 0.5, 0.75, 0.9)
_DAYS = np.arange(0, 80.5, 0.5)
_CLAIMS = {
    "insecticide": ("Section 5.4", "The disease dies out with insecticide at ε ≥ 0.2."),
    "education": ("Section 5.6", "The disease dies out with education at θ = 0.9."),
    "prevention": ("Section 5.5", "The disease dies out with high prevention η."),
}
_FIGURES = {
    "insecticide": (12, (0.0, 0.1, 0.2, 0.4), ("E_v", "I_v", "E_h", "I_h", "A_h")),
    "prevention": (13, _PREVENTION, ("I_h", "E_h", "R_h", "A_h", "E_v")),
    "education": (14, (0.0, 0.9), ("I_h", "A_h", "E_h", "I_v", "E_v", "R_h", "S_h")),
}


def check(readings: Readings) -> Iterator[Finding]:
    named = readings.named
    yield _persistence(readings)
    rows = [row for name in named for row in _thresholds(name, named[name], readings.levels)]
    yield from rows
    for control in CONTROLS:
        yield _ending(readings, [row for row in rows if row.control == control])
    printed, _, few_bites, _ = named
    yield from _fewer_cases(named, few_bites)
    for control, (number, levels, compartments) in _FIGURES.items():
        for key, reading in (("printed", printed), ("lifespans", few_bites)):
            runs = {level: course(named[reading], _DAYS, **{control: level}) for level in levels}
            idle = reproduction_number(named[reading])
            caption = f"At order 0.5. With no control, R0 is {short(idle)}."
            title = f"Figure {number}: {control} ({reading})"
            yield curves_figure(
                f"{control}-{key}", title, caption, CONTROLS[control], runs, compartments
            )


def _persistence(readings: Readings) -> Claim:
    grids = np.meshgrid(*(np.linspace(*ends, 5) for ends in TABLE_RANGES.values()))
    over = dict(zip(TABLE_RANGES, grids, strict=True))
    numbers = [
        reproduction_with(readings.printed, {**over, "order": order}).per_generation
        for order in (0.5, 1.0)
    ]
    highest, least_bites = [each.max() for each in numbers], readings.biting_threshold()
    return Claim(
        "persists",
        "Sections 5.4 to 5.6",
        "With Table 1's values and no control, the disease persists.",
        verdict_on(numbers[0].ravel() > 1),
        f"Over all of Table 1's ranges, R0 is at most {short(highest[0], 2)} at order 0.5 and "
        f"{short(highest[1], 2)} at order 1. It would persist if the two mortalities of 27.9113 a "
        f"day were lifespans in days and δ_v were above {short(least_bites)}, and it does in "
        f"Girardot, where R0 is {short(reproduction_number(readings.girardot))}.",
        {
            "highest_R0": highest[0],
            "highest_R0_at_order_1": highest[1],
            "least_delta_v": least_bites,
        },
    )


def _thresholds(reading: str, scenario: Scenario, levels: dict[str, float]) -> Iterator[Threshold]:
    idle, own = reproduction_number(scenario), thresholds(scenario)
    for control, level in levels.items():
        held = reproduction_number(scenario, **{control: level})
        yield Threshold(reading, control, level, idle, held, held <= 1 < idle, own[control].level)


def _ending(readings: Readings, rows: list[Threshold]) -> Claim:
    printed, girardot = rows[0], rows[-1]
    control, level = printed.control, printed.level
    window = readings.biting_threshold(), readings.biting_threshold(**{control: level})
    bound = next(each.maximum for each in readings.girardot.controls if each.name == control)
    evidence = (
        f"As printed, R0 is {short(printed.R0_idle)} with no control and {short(printed.R0)} at "
        f"{CONTROLS[control]} = {level:g}"
        f"{', so there is nothing to end' if printed.R0_idle <= 1 else ''}. With the mortalities "
        f"read as lifespans, that level ends a persisting disease only for δ_v from "
        f"{short(window[0])} to {short(window[1])}, of the table's 0 to 1. In Girardot it takes R0 "
        f"from {short(girardot.R0_idle)} to {short(girardot.R0)}; the threshold there is "
        f"{short(girardot.own_threshold or np.nan)}, and the scenario allows at most {bound:g}."
    )
    if control == "prevention":
        evidence += f" The paper gives no level; {level:g} is the highest that it simulates."
        evidence += " At η = 1 nobody is bitten, and R0 is 0 under any reading."
    elsewhere = CONDITIONAL if any(row.ends_transmission for row in rows) else FAILS
    numbers = {"delta_v_window": window, "delta_v_window_of_all": readings.window}
    verdict = HOLDS if printed.ends_transmission else elsewhere
    return Claim(f"{control}-ends-it", *_CLAIMS[control], verdict, evidence, numbers)


def _fewer_cases(named: dict[str, Scenario], drawn: str) -> Iterator[Finding]:
    totals, true = {}, []
    for reading, scenario in named.items():
        counting, times = counting_mosquitoes(scenario), np.array(scenario.time.edges)
        runs = {level: course(counting, times, prevention=level) for level in _PREVENTION}
        totals[reading] = stacked(runs, "infections")[:, -1]
        true.append(rises(-totals[reading]) and rises(-stacked(runs, "mosquito_infections")[:, -1]))
        if reading == drawn:
            yield curves_figure(
                "new-cases",
                f"Figure 6: running totals by prevention ({reading})",
                "The paper's new cases are the infections of mosquitoes.",
                "η",
                runs,
                ("infections", "mosquito_infections"),
            )
    figures = "; ".join(f"{series(each)} ({reading})" for reading, each in totals.items())
    yield Claim(
        "prevention-cuts-cases",
        "Figure 6",
        "Prevention at η = 0.5, 0.75 and 0.9 cuts new cases, each more than the last.",
        verdict_on(map(bool, true)),
        f"Over 80 days (182 in Girardot) at η = {series(_PREVENTION)}, the people infected are "
        f"{figures}. Both they and the paper's own measure, the infections of mosquitoes, fall "
        f"at each step in {sum(map(bool, true))} of these {len(true)} readings.",
        {"infections": totals},
    )
