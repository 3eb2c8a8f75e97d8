"""Partial rank correlations of R0 or a simulated outcome, as the keys of a result."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypedDict

import numpy as np

from controlplan.analysis.interventions import Interventions
from controlplan.analysis.prcc import partial_rank_correlations
from controlplan.analysis.sensitivity import (
    has_many_places,
    intensities_and_values,
    intensity_ranges,
    reproduction_with,
    sampled,
    usual_ranges,
)
from controlplan.dynamics.system import system_of
from controlplan.errors import ControlplanError, InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import evaluate
from controlplan.planning.outputs import peak_expression
from controlplan.planning.problem import Problem
from controlplan.results.analyze import Samples, Sensitivity
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Distribution, Scenario, name_and_place

REPRODUCTION_NUMBERS = {"R0": "per_generation", "R0_human_to_human": "human_to_human"}
_MOST_SAMPLES = 200_000
_NUMBERS_AT_ONCE = 1_000_000
_RUNS_A_TASK = 20
_SAMPLES_KEPT = 400
_SPARE_SAMPLES = 4


@dataclass(frozen=True)
class Design:
    """What to vary, how often, and what to watch."""

    ranges: Mapping[str, Distribution]
    outcome: str
    samples: int
    seed: int


def checked_design(scenario: Scenario, outcome: str, samples: int | None, seed: int) -> Design:
    peak = ["peak", "peak_time"] if peak_expression(scenario) else []
    counts = dict.fromkeys(name_and_place(name)[0] for name in scenario.model.counts)
    known = [*REPRODUCTION_NUMBERS, *counts, "objective", "burden", "spend", *peak]
    if outcome not in known:
        problem = tr(
            "there is no outcome '{name}'. {nearest}",
            name=outcome,
            nearest=suggestion(str(outcome), known),
        )
        raise InputError(problem, Location(key="--outcome"))
    if not isinstance(seed, Integral) or seed < 0:
        problem = tr("expected a whole number from 0, not {given}.", given=repr(seed))
        raise InputError(problem, Location(key="--seed"))
    ranges = scenario.uncertain or usual_ranges(scenario)
    least = len(ranges) + _SPARE_SAMPLES
    if samples is None:
        is_cheap = outcome in REPRODUCTION_NUMBERS and not has_many_places(scenario)
        samples = max(2000 if is_cheap else 200, 4 * least)
    if not isinstance(samples, Integral) or not least <= samples <= _MOST_SAMPLES:
        raise InputError(
            tr(
                "with {count} values to vary, expected a whole number from {least} to "
                "{most:,}, not {given}.",
                count=len(ranges),
                least=least,
                most=_MOST_SAMPLES,
                given=repr(samples),
            ),
            Location(key="--samples"),
        )
    return Design(ranges, outcome, int(samples), int(seed))


def prcc_record(
    scenario: Scenario, design: Design, workers: int, scheduler: str | None
) -> tuple[Sensitivity, list[str]]:
    """The keys and their warnings."""
    nothing: Sensitivity = {"prcc": [], "sampling": None}
    if not design.ranges:
        return nothing, [tr("There is no PRCC, as nothing can be varied. Give `uncertain` ranges.")]
    inputs = sampled(design.ranges, design.samples, design.seed)
    if design.outcome in REPRODUCTION_NUMBERS:
        output = _reproduction_numbers(scenario, design, inputs)
    else:
        output = _simulated(scenario, design, inputs, workers, scheduler)
    kept, warnings = np.isfinite(output), _unsampled_controls(scenario)
    if not kept.all():
        warnings.append(
            tr(
                "{missing:,} of the {samples:,} samples have no {name} and are left out of the "
                "PRCC, which may bias it. Under `uncertain`, give ranges in which the model makes "
                "sense (a share, for one, must stay within 0 and 1).",
                missing=int((~kept).sum()),
                samples=design.samples,
                name=design.outcome,
            )
        )
    if kept.sum() < len(inputs) + _SPARE_SAMPLES:
        return nothing, warnings
    output, table = output[kept], np.column_stack(list(inputs.values()))[kept]
    # Ranks of rounding would look like an answer.
    if np.ptp(output) <= 1e-12 * np.abs(output).max():
        output = np.full_like(output, output[0])
        warnings.append(
            tr("{name} is the same in every sample, so it has no PRCC.", name=design.outcome)
        )
    rows = partial_rank_correlations(table, output).rows(inputs)
    low, median, high = np.quantile(output, [0.025, 0.5, 0.975]).tolist()
    sampling: Samples = {
        "outcome": design.outcome,
        "samples": design.samples,
        "used": len(output),
        "origin": "uncertain" if scenario.uncertain else "default",
        "ranges": {n: {"distribution": d.name, **d.arguments} for n, d in design.ranges.items()},
        "quantiles": {"low": low, "median": median, "high": high},
        "inputs": dict(zip(inputs, table[:_SAMPLES_KEPT].T.tolist(), strict=True)),
        "output": output[:_SAMPLES_KEPT].tolist(),
    }
    return {"prcc": rows, "sampling": sampling}, warnings


def _unsampled_controls(scenario: Scenario) -> list[str]:
    return [
        tr("{name} stays idle in the PRCC: give it finite bounds to have it varied.", name=name)
        for name, (low, high) in intensity_ranges(scenario).items()
        if not scenario.uncertain and math.isinf(high - low)
    ]


def _reproduction_numbers(scenario: Scenario, design: Design, inputs: dict[str, Array]) -> Array:
    size = max(_NUMBERS_AT_ONCE // system_of(scenario).inputs.numel(), 1)
    batches = (
        reproduction_with(scenario, {name: each[at : at + size] for name, each in inputs.items()})
        for at in range(0, design.samples, size)
    )
    return np.concatenate([getattr(b, REPRODUCTION_NUMBERS[design.outcome]) for b in batches])


def _simulated(
    scenario: Scenario,
    design: Design,
    inputs: dict[str, Array],
    workers: int,
    scheduler: str | None,
) -> Array:
    tasks = [
        {
            "scenario": scenario.document,
            "outcome": design.outcome,
            "inputs": {
                name: each[at : at + _RUNS_A_TASK].tolist() for name, each in inputs.items()
            },
        }
        for at in range(0, design.samples, _RUNS_A_TASK)
    ]
    outcomes = run_tasks(
        simulate_samples,
        tasks,
        workers=workers,
        scheduler=scheduler,
        activity=tr("Simulating samples"),
    )
    return np.concatenate([np.array(outcome.unwrap(), dtype=float) for outcome in outcomes])


class _Task(TypedDict):
    scenario: Mapping[str, Any]
    outcome: str
    inputs: dict[str, list[float]]


def simulate_samples(task: _Task) -> list[float | None]:
    """The outcome of each sample, with its controls held; `None` where it cannot be simulated."""
    scenario, outcome = load(task["scenario"]), task["outcome"]
    found: list[float | None] = []
    for row in zip(*task["inputs"].values(), strict=True):
        named = dict(zip(task["inputs"], row, strict=True))
        intensities, values = intensities_and_values(scenario, named)
        problem = Problem(scenario, {name: named[name] for name in values})
        levels = Interventions(scenario, values).levels_by_control(intensities)
        try:
            held = evaluate(problem, problem.held(levels))
        except ControlplanError:
            found.append(None)
        else:
            found.append(held.counts[outcome] if outcome in held.counts else getattr(held, outcome))
    return found
