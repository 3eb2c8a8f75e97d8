"""The claims that the disease persists, and that each control ends it (sections 5.4 to 5.6)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.analysis.sensitivity import reproduction_with
from controlplan.analysis.thresholds import thresholds
from controlplan.language.messages import tr, translatable, translated
from controlplan.language.wording import joined, sentences, with_unit
from controlplan.papers.courses import course, curves_figure, reproduction_number, stacked
from controlplan.papers.findings import (
    CONDITIONAL,
    FAILS,
    HOLDS,
    Claim,
    Finding,
    Threshold,
    as_key,
    rises,
    section,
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
    "insecticide": ("5.4", translatable("The disease dies out with insecticide at ε ≥ 0.2.")),
    "education": ("5.6", translatable("The disease dies out with education at θ = 0.9.")),
    "prevention": ("5.5", translatable("The disease dies out with high prevention η.")),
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
            caption = tr("At order 0.5. With no control, R0 is {idle}.", idle=short(idle))
            title = tr(
                "Figure {number}: {control} ({reading})",
                number=number,
                control=translated(control),
                reading=reading,
            )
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
        tr("Sections 5.4 to 5.6"),
        tr("With Table 1's values and no control, the disease persists."),
        verdict_on(numbers[0].ravel() > 1),
        tr(
            "Over all of Table 1's ranges, R0 is at most {fractional} at order 0.5 and {ordinary} "
            "at order 1. It would persist if the two mortalities of 27.9113 a day were lifespans "
            "in days and δ_v were above {least_bites}, and it does in Girardot, where R0 is "
            "{girardot}.",
            fractional=short(highest[0], 2),
            ordinary=short(highest[1], 2),
            least_bites=short(least_bites),
            girardot=short(reproduction_number(readings.girardot)),
        ),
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
    fields = {"idle": short(printed.R0_idle), "held": short(printed.R0)}
    fields |= {"symbol": CONTROLS[control], "level": short(level)}
    if printed.R0_idle <= 1:
        first = tr(
            "As printed, R0 is {idle} with no control and {held} at {symbol} = {level}, so there "
            "is nothing to end.",
            **fields,
        )
    else:
        first = tr(
            "As printed, R0 is {idle} with no control and {held} at {symbol} = {level}.", **fields
        )
    second = tr(
        "With the mortalities read as lifespans, that level ends a persisting disease only for "
        "δ_v from {low} to {high}, of the table's 0 to 1. In Girardot it takes R0 from {idle} to "
        "{held}; the threshold there is {threshold}, and the scenario allows at most {bound:g}.",
        low=short(window[0]),
        high=short(window[1]),
        idle=short(girardot.R0_idle),
        held=short(girardot.R0),
        threshold=short(girardot.own_threshold or np.nan),
        bound=bound,
    )
    third = tr(
        "The paper gives no level; {level:g} is the highest that it simulates. At η = 1 nobody is "
        "bitten, and R0 is 0 under any reading.",
        level=level,
    )
    evidence = sentences(first, second, third if control == "prevention" else "")
    elsewhere = CONDITIONAL if any(row.ends_transmission for row in rows) else FAILS
    numbers = {"delta_v_window": window, "delta_v_window_of_all": readings.window}
    verdict = HOLDS if printed.ends_transmission else elsewhere
    where, words = _CLAIMS[control]
    return Claim(f"{control}-ends-it", section(where), tr(words), verdict, evidence, numbers)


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
                tr("Figure 6: running totals by prevention ({reading})", reading=reading),
                tr("The paper's new cases are the infections of mosquitoes."),
                "η",
                runs,
                ("infections", "mosquito_infections"),
            )
    figures = joined((with_unit(series(each), name) for name, each in totals.items()), "; ")
    yield Claim(
        "prevention-cuts-cases",
        tr("Figure 6"),
        tr("Prevention at η = 0.5, 0.75 and 0.9 cuts new cases, each more than the last."),
        verdict_on(map(bool, true)),
        tr(
            "Over 80 days (182 in Girardot) at η = {levels}, the people infected are {figures}. "
            "Both they and the paper's own measure, the infections of mosquitoes, fall at each "
            "step in {agreeing} of these {count} readings.",
            levels=series(_PREVENTION),
            figures=figures,
            agreeing=sum(map(bool, true)),
            count=len(true),
        ),
        {"infections": {as_key(reading): each for reading, each in totals.items()}},
    )
