"""Plans simulated in every draw, in batches that any worker can take."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from controlplan.dynamics.mesh import Mesh
from controlplan.model.symbolic import Array
from controlplan.parallel import run_tasks
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.problem import Problem
from controlplan.scenario.loading import load
from controlplan.uncertainty.audit import audited_tallies
from controlplan.uncertainty.draws import Draws

_BATCH = 125
"""Fixed, since a batch decides which draws are checked, and numbers must not depend on workers."""
Figures = dict[str, Array]


@dataclass(frozen=True)
class Ensemble:
    figures: list[Figures]
    """For each plan, a row per usable draw under each key of `_figures`."""
    failed: Mapping[int, str]
    """Draws in which some plan could not be simulated. No plan has a row for them."""
    objective_error: float
    """The largest relative change on a finer mesh, among the checked simulations."""


def simulate_draws(
    plans: Sequence[Evaluation],
    draws: Draws,
    with_curves: Sequence[int] = (),
    workers: int = 1,
    scheduler: str | None = None,
) -> Ensemble:
    """Each plan in each valid draw. Curves are kept for the plans numbered in `with_curves`."""
    valid = draws.valid
    batches = [valid[start : start + _BATCH] for start in range(0, len(valid), _BATCH)]
    keys = [each.plan.tobytes() for each in plans]
    distinct = dict(zip(keys, plans, strict=True))
    curved = {keys[index] for index in with_curves}
    work = [(key, batch) for key in distinct for batch in batches]
    tasks = [
        _task(distinct[key], [draws.values(at) for at in batch], key in curved)
        for key, batch in work
    ]
    outcomes = run_tasks(
        simulate_batch, tasks, workers=workers, scheduler=scheduler, activity="Simulating the draws"
    )
    rows: dict[bytes, dict[int, dict[str, Any]]] = {key: {} for key in distinct}
    failed: dict[int, str] = {}
    for (key, batch), outcome in zip(work, outcomes, strict=True):
        found = [str(outcome.error)] * len(batch) if outcome.error else outcome.value
        for at, row in zip(batch, found, strict=True):
            if isinstance(row, str):
                failed.setdefault(at, row)
            else:
                rows[key][at] = row
    usable = [at for at in valid if at not in failed]
    names = {key: list(found[usable[0]]) if usable else [] for key, found in rows.items()}
    figures = {
        key: {name: np.array([found[at][name] for at in usable]) for name in names[key]}
        for key, found in rows.items()
    }
    error = max((each["error"].max() for each in figures.values() if each), default=0.0)
    return Ensemble([figures[key] for key in keys], failed, float(error))


def _task(nominal: Evaluation, draws: list[dict[str, float]], curves: bool) -> dict[str, Any]:
    document = nominal.problem.scenario.document
    return {
        "scenario": {key: value for key, value in document.items() if key != "fit"},
        "plan": nominal.plan,
        "past": len(nominal.problem.past),
        "mesh": [nominal.mesh.edges, nominal.mesh.period, nominal.mesh.lengths],
        "draws": draws,
        "curves": curves,
    }


def simulate_batch(task: dict[str, Any]) -> list[dict[str, Any] | str]:
    """For each draw of one plan, its figures, or why it has none."""
    scenario, plan = load(task["scenario"]), np.array(task["plan"], dtype=float)
    problems = [Problem(scenario, values, plan[: task["past"]]) for values in task["draws"]]
    mesh = Mesh(*map(np.array, task["mesh"]))
    return audited_tallies(
        problems, plan, mesh, lambda cost_totals: _figures(cost_totals, task["curves"])
    )


def _figures(cost_totals: CostTotals, curves: bool) -> dict[str, Any]:
    figures = {
        "objective": cost_totals.objective,
        "burden": cost_totals.burden,
        "spend": cost_totals.spend,
        "counts": cost_totals.run.counts[-1],
        "outcome": cost_totals.outcome,
        "peak": cost_totals.peak,
        "kept": [standing.kept for standing in cost_totals.limit_statuses],
        "checked": isinstance(cost_totals, Evaluation),
        "error": cost_totals.objective_error if isinstance(cost_totals, Evaluation) else 0.0,
    }
    if curves:
        figures |= {
            "peak_curve": cost_totals.peak_curve,
            "outcome_curve": cost_totals.outcome_curve,
        }
    return figures
