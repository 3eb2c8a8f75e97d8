"""Partial rank correlations of R0 or a simulated outcome, as the keys of a result."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from controlplan.analysis.prcc import partial_rank_correlations
from controlplan.analysis.sensitivity import reproduction_with, sampled, usual_ranges
from controlplan.errors import ControlplanError, InputError, Location, suggestion
from controlplan.model.symbolic import Array
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import evaluate
from controlplan.planning.outputs import peak_expression
from controlplan.planning.problem import Problem
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Distribution, Scenario

REPRODUCTION_NUMBERS = {"R0": "per_generation", "R0_human_to_human": "human_to_human"}
_MOST_SAMPLES = 200_000
_BATCH = 10_000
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
    known = [*REPRODUCTION_NUMBERS, *scenario.model.counts, "objective", "burden", "spend", *peak]
    if outcome not in known:
        problem = f"there is no outcome '{outcome}'. {suggestion(str(outcome), known)}"
        raise InputError(problem, Location(key="--outcome"))
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"expected a whole number from 0, not {seed!r}.", Location(key="--seed"))
    ranges = scenario.uncertain or usual_ranges(scenario)
    least = len(ranges) + _SPARE_SAMPLES
    if samples is None:
        samples = max(2000 if outcome in REPRODUCTION_NUMBERS else 200, 4 * least)
    if not isinstance(samples, Integral) or not least <= samples <= _MOST_SAMPLES:
        raise InputError(
            f"with {len(ranges)} values to vary, expected a whole number from {least} to "
            f"{_MOST_SAMPLES:,}, not {samples!r}.",
            Location(key="--samples"),
        )
    return Design(ranges, outcome, int(samples), int(seed))


def prcc_record(
    scenario: Scenario, design: Design, workers: int, scheduler: str | None
) -> tuple[dict[str, Any], list[str]]:
    """The keys and their warnings."""
    nothing: dict[str, Any] = {"prcc": [], "sampling": None}
    if not design.ranges:
        return nothing, ["There is no PRCC, as nothing can be varied. Give `uncertain` ranges."]
    inputs = sampled(design.ranges, design.samples, design.seed)
    if design.outcome in REPRODUCTION_NUMBERS:
        output = _reproduction_numbers(scenario, design, inputs)
    else:
        output = _simulated(scenario, design, inputs, workers, scheduler)
    kept, warnings = np.isfinite(output), _unsampled_controls(scenario, design)
    if not kept.all():
        warnings.append(
            f"{(~kept).sum():,} of the {design.samples:,} samples have no {design.outcome} and are "
            "left out of the PRCC, which may bias it. Under `uncertain`, give ranges in which the "
            "model makes sense (a share, for one, must stay within 0 and 1)."
        )
    if kept.sum() < len(inputs) + _SPARE_SAMPLES:
        return nothing, warnings
    output, table = output[kept], np.column_stack(list(inputs.values()))[kept]
    if (
        np.ptp(output) <= 1e-12 * np.abs(output).max()
    ):  # Ranks of rounding would look like an answer.
        output = np.full_like(output, output[0])
        warnings.append(f"{design.outcome} is the same in every sample, so it has no PRCC.")
    rows = partial_rank_correlations(table, output).rows(inputs)
    low, median, high = np.quantile(output, [0.025, 0.5, 0.975])
    sampling = {
        "outcome": design.outcome,
        "samples": design.samples,
        "used": kept.sum(),
        "origin": "uncertain" if scenario.uncertain else "default",
        "ranges": {n: {"distribution": d.name, **d.arguments} for n, d in design.ranges.items()},
        "quantiles": {"low": low, "median": median, "high": high},
        "inputs": dict(zip(inputs, table[:_SAMPLES_KEPT].T, strict=True)),
        "output": output[:_SAMPLES_KEPT],
    }
    return {"prcc": rows, "sampling": sampling}, warnings


def _unsampled_controls(scenario: Scenario, design: Design) -> list[str]:
    return [
        f"{control.name} stays idle in the PRCC: give it finite bounds to have it varied."
        for control in scenario.controls
        if not scenario.uncertain and math.isinf(control.maximum - control.minimum)
    ]


def _reproduction_numbers(scenario: Scenario, design: Design, inputs: dict[str, Array]) -> Array:
    batches = (
        reproduction_with(scenario, {name: each[at : at + _BATCH] for name, each in inputs.items()})
        for at in range(0, design.samples, _BATCH)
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
            "inputs": {name: each[at : at + _RUNS_A_TASK] for name, each in inputs.items()},
        }
        for at in range(0, design.samples, _RUNS_A_TASK)
    ]
    outcomes = run_tasks(
        simulate_samples, tasks, workers=workers, scheduler=scheduler, activity="Simulating samples"
    )
    return np.concatenate([np.array(outcome.unwrap(), dtype=float) for outcome in outcomes])


def simulate_samples(task: dict[str, Any]) -> list[float | None]:
    """The outcome of each sample, with its controls held; `None` where it cannot be simulated."""
    scenario, outcome = load(task["scenario"]), task["outcome"]
    found: list[float | None] = []
    for row in zip(*task["inputs"].values(), strict=True):
        named = dict(zip(task["inputs"], row, strict=True))
        problem = Problem(scenario, {n: v for n, v in named.items() if n in scenario.parameters})
        try:
            held = evaluate(problem, problem.held(problem.levels_from(named)))
        except ControlplanError:
            found.append(None)
        else:
            found.append(held.counts[outcome] if outcome in held.counts else getattr(held, outcome))
    return found
