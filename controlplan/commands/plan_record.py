"""One simulated plan as the keys of a result."""

from __future__ import annotations

from typing import Any

import numpy as np

from controlplan.analysis.next_generation import has_infections
from controlplan.analysis.reproduction_number import (
    basic_reproduction,
    reproduction_at,
    why_no_reproduction_number,
)
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.outputs import peak_expression
from controlplan.planning.problem import Problem

_FADING = 0.01
"""A raw count that falls this share below its peak leaves its periods' increases unresolved."""


def plan_record(evaluation: Evaluation) -> dict[str, Any]:
    problem, run = evaluation.problem, evaluation.run
    model, edges = problem.scenario.model, run.mesh.edges
    states = run.at_edges[:, : len(model.compartments)]
    states = np.maximum(states, 0.0) if model.flows else states  # Only rounding is left below 0.
    new = np.where(_unresolved(evaluation), np.nan, np.diff(run.counts, axis=0))
    return {
        **totals(evaluation),
        **reproduction_numbers(problem, problem.idle),
        "plan": {"time": edges[: problem.periods], **_columns(problem.controls, evaluation.plan)},
        "trajectory": {"time": edges, **_columns(model.compartments, states)},
        "periods": {
            "start": edges[:-1],
            "end": edges[1:],
            "spend": evaluation.spend_by_period.sum(axis=1),
            "burden": evaluation.burden_by_period,
            "spend_by_control": _columns(problem.controls, evaluation.spend_by_period),
            "new": _columns(tuple(model.counts), new),
            "R_e": effective_reproduction(evaluation),
        },
        "check": {
            "objective_error": evaluation.objective_error,
            "trajectory_error": evaluation.trajectory_error,
            "elements": len(run.mesh),
            "limits": [standing.as_row() for standing in evaluation.limit_statuses],
        },
    }


def totals(evaluation: Evaluation) -> dict[str, Any]:
    problem = evaluation.problem
    has_peak = peak_expression(problem.scenario) is not None
    return {
        "objective": evaluation.objective,
        "burden": evaluation.burden,
        "spend": evaluation.spend,
        "counts": evaluation.counts,
        "peak": evaluation.peak if has_peak else None,
        "peak_time": evaluation.peak_time if has_peak else None,
        "feasible": evaluation.feasible and problem.allows(evaluation.plan),
    }


def reproduction_numbers(problem: Problem, levels: Array | None) -> dict[str, float | None]:
    if levels is None or not has_infections(problem.outbreak.system):
        return {"R0": None, "R0_human_to_human": None}
    found = basic_reproduction(problem.scenario, levels, problem.outbreak.values)
    return {"R0": float(found.per_generation), "R0_human_to_human": float(found.human_to_human)}


def effective_reproduction(evaluation: Evaluation) -> Array | None:
    """(periods,) R_e at each period's start, under its levels."""
    run, outbreak = evaluation.run, evaluation.run.outbreak
    if not has_infections(outbreak.system):
        return None
    starts = run.mesh.edges[:-1, None]
    found = reproduction_at(
        outbreak.system, run.at_edges[:-1], run.forcing, starts, outbreak.inputs
    )
    numbers = found.per_generation
    return numbers if np.isfinite(numbers).any() else None


def plan_warnings(evaluation: Evaluation) -> list[str]:
    scenario, warnings = evaluation.problem.scenario, []
    raw, highest = _raw_counts(evaluation), evaluation.run.counts
    unresolved = _columns(tuple(scenario.model.counts), _unresolved(evaluation))
    fallen = [name for name, periods in unresolved.items() if periods.any()]
    if fallen:
        with np.errstate(all="ignore"):
            deepest = np.nanmax(1 - raw / highest)
        cause = "As memory fades, the" if scenario.memory.order < 1 else "The"
        warnings.append(
            f"{cause} model's running total of {' and '.join(fallen)} falls up to "
            f"{min(deepest, 1):.0%} below its peak. The peak is what is counted, so new ones in "
            "those periods are not resolved, and the total may understate them."
        )
    if scenario.model.infected and (reason := why_no_reproduction_number(scenario)):
        warnings.append(f"R0 is not reported. {reason.problem}")
    return warnings


def _raw_counts(evaluation: Evaluation) -> Array:
    return evaluation.run.at_edges[:, len(evaluation.problem.scenario.model.compartments) :]


def _unresolved(evaluation: Evaluation) -> Array:
    """(periods, counts) where a count that fades noticeably lies below its peak so far."""
    highest = evaluation.run.counts
    shortfall = highest - _raw_counts(evaluation)
    return (shortfall[1:] > 0) & (shortfall > _FADING * highest + 1e-9 * highest[-1]).any(axis=0)


def _columns(names: tuple[str, ...], table: Array) -> dict[str, Array]:
    return dict(zip(names, table.T, strict=True))
