"""One simulated plan as the keys of a result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

import numpy as np

from controlplan.analysis.next_generation import has_infections
from controlplan.analysis.reproduction_number import (
    basic_reproduction,
    reproduction_at,
    why_no_reproduction_number,
)
from controlplan.commands.field_work_record import field_work_record
from controlplan.commands.places_record import place_rows
from controlplan.language.messages import tr
from controlplan.language.wording import count_name, listed
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.outputs import peak_expression
from controlplan.planning.problem import Problem
from controlplan.results.plan import Columns, Limit, Periods, Plan, Reproduction, Totals
from controlplan.scenario.scenario import name_and_place

_FADING = 0.01
"""A raw count that falls this share below its peak leaves its periods' increases unresolved."""


def plan_record(evaluation: Evaluation, improve_orders: bool = True) -> Plan:
    problem, run = evaluation.problem, evaluation.run
    starts = run.mesh.edges[: problem.periods].tolist()
    return {
        **totals(evaluation),
        **reproduction_numbers(problem, problem.idle),
        "plan": {"time": starts, **columns(problem.controls, evaluation.plan)},
        "trajectory": trajectory(evaluation),
        "periods": _periods(evaluation),
        **field_work_record(evaluation, improve_orders),
        "places": place_rows(evaluation),
        "check": {
            "objective_error": evaluation.objective_error,
            "trajectory_error": evaluation.trajectory_error,
            "elements": len(run.mesh),
            "limits": [cast(Limit, each.as_row()) for each in evaluation.limit_statuses],
        },
    }


def totals(evaluation: Evaluation) -> Totals:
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


def trajectory(evaluation: Evaluation) -> Columns:
    model, run = evaluation.problem.scenario.model, evaluation.run
    states = run.at_edges[:, : len(model.compartments)]
    states = np.maximum(states, 0.0) if model.flows else states  # Only rounding is left below 0.
    return {"time": run.mesh.edges.tolist(), **columns(model.compartments, states)}


def _periods(evaluation: Evaluation) -> Periods:
    edges, effective = evaluation.run.mesh.edges, effective_reproduction(evaluation)
    names, raw, highest = _counts(evaluation)
    new = np.where(_unresolved(raw, highest), np.nan, np.diff(highest, axis=0))
    return {
        "start": edges[:-1].tolist(),
        "end": edges[1:].tolist(),
        "spend": evaluation.spend_by_period.sum(axis=1).tolist(),
        "burden": evaluation.burden_by_period.tolist(),
        "spend_by_control": columns(evaluation.problem.controls, evaluation.spend_by_period),
        "new": dict(zip(names, new.T.tolist(), strict=True)),
        "R_e": None if effective is None else effective.tolist(),
    }


def reproduction_numbers(problem: Problem, levels: Array | None) -> Reproduction:
    if levels is None or not has_infections(problem.outbreak.system):
        return {"R0": None, "R0_human_to_human": None}
    found = basic_reproduction(problem.scenario, levels, problem.outbreak.values)
    return {"R0": float(found.per_generation), "R0_human_to_human": float(found.human_to_human)}


def effective_reproduction(evaluation: Evaluation) -> Array | None:
    """(periods,) R_e at each period's start, under its levels."""
    run, outbreak = evaluation.run, evaluation.run.outbreak
    if not has_infections(outbreak.system):
        return None
    starts = outbreak.moments(run.mesh.edges[:-1])
    found = reproduction_at(
        outbreak.system, run.at_edges[:-1], run.forcing, starts, outbreak.inputs
    )
    numbers = found.per_generation
    return numbers if np.isfinite(numbers).any() else None


def plan_warnings(evaluation: Evaluation) -> list[str]:
    scenario, warnings = evaluation.problem.scenario, fading_warnings(evaluation)
    if scenario.model.infected and (reason := why_no_reproduction_number(scenario)):
        warnings.append(tr("R0 is not reported. {reason}", reason=reason.problem))
    return warnings


def fading_warnings(evaluation: Evaluation) -> list[str]:
    names, raw, highest = _counts(evaluation)
    whole = np.array([name_and_place(name)[1] is None for name in names], dtype=bool)
    fallen = _unresolved(raw, highest).any(axis=0) & whole
    if not fallen.any():
        return []
    with np.errstate(all="ignore"):
        deepest = min(1.0, float(np.nanmax((1 - raw / highest)[:, whole])))
    counts = listed(count_name(names[at]) for at in np.flatnonzero(fallen))
    memory = evaluation.problem.scenario.memory
    if min([memory.order, *dict(memory.orders).values()]) < 1:
        fall = tr(
            "As memory fades, the model's running total of {counts} falls up to {share:.0%} "
            "below its peak.",
            counts=counts,
            share=deepest,
        )
    else:
        fall = tr(
            "The model's running total of {counts} falls up to {share:.0%} below its peak.",
            counts=counts,
            share=deepest,
        )
    effect = tr(
        "The peak is what is counted, so new ones in those periods are not resolved, and the "
        "total may understate them."
    )
    return [tr("{first} {second}", first=fall, second=effect)]


def _counts(evaluation: Evaluation) -> tuple[list[str], Array, Array]:
    """Names, and at each edge the raw integrals and their peaks. Sums over places come first."""
    model, run = evaluation.problem.scenario.model, evaluation.run
    bare = [name_and_place(name)[0] for name in model.counts]
    sums = [name for name in dict.fromkeys(bare) if name not in model.counts]
    adding = np.array([[own == name for name in sums] for own in bare], dtype=float)
    adding = adding.reshape(len(bare), len(sums))
    raw, highest = (
        np.hstack([table @ adding, table])
        for table in (run.at_edges[:, len(model.compartments) :], run.counts)
    )
    return [*sums, *model.counts], raw, highest


def _unresolved(raw: Array, highest: Array) -> Array:
    """(periods, counts) where a count that fades noticeably lies below its peak so far."""
    shortfall = highest - raw
    return (shortfall[1:] > 0) & (shortfall > _FADING * highest + 1e-9 * highest[-1]).any(axis=0)


def columns(names: Iterable[str], table: Array) -> Columns:
    return dict(zip(names, table.T.tolist(), strict=True))
