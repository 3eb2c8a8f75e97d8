"""What a fit implies, with intervals from its draws: reproduction numbers, and the true size."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from controlplan.analysis.reproduction_number import (
    basic_reproduction,
    reproduction_at,
    why_no_reproduction_number,
)
from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.intervals import LEVEL
from controlplan.model.symbolic import Array


class Implied(NamedTuple):
    value: float | None = None
    interval: list[float] | None = None


def interval(draws: Array) -> list[Any]:
    """The lower end and the upper, over the first axis."""
    return np.quantile(draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0).tolist()


def reproduction_numbers(study: FitStudy) -> tuple[Implied, Implied, Implied]:
    """R0 per generation and from person to person, and R_e as the reports end."""
    runs = [study.best.run, *study.draws]
    outbreak = runs[0].outbreak
    scenario = outbreak.scenario
    if why_no_reproduction_number(scenario):
        return Implied(), Implied(), Implied()
    values = {
        name: np.array([run.outbreak.values[name] for run in runs]) for name in outbreak.values
    }
    basic = basic_reproduction(scenario, values=values)
    end = runs[0].mesh.edges[-1]
    last = [
        (run.at_edges[-1], run.forcing[-1], run.outbreak.moments(end), run.outbreak.inputs)
        for run in runs
    ]
    now = reproduction_at(outbreak.system, *map(np.array, zip(*last, strict=True)))
    effective = now.human_to_human if scenario.model.hosts else now.per_generation
    return _implied(basic.per_generation), _implied(basic.human_to_human), _implied(effective)


def outcome_interval(study: FitStudy) -> list[float] | None:
    """Of the model's outcome up to the last report, whether it was reported or not."""
    scenario = study.best.run.outbreak.scenario
    if not scenario.model.outcome:
        return None
    names = scenario.named_everywhere(scenario.model.outcome)
    counted = [name in names for name in study.best.run.outbreak.system.counts]
    return interval(np.array([run.counts[-1, counted].sum() for run in study.draws]))


def _implied(values: Array) -> Implied:
    """From the best fit's value, and then the draws'."""
    if not np.isfinite(values[0]):
        return Implied()
    return Implied(float(values[0]), interval(values[1:]) if np.isfinite(values).all() else None)
