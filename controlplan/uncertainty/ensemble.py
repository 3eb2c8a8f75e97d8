"""Plans simulated in every draw, in batches that any worker can take."""

from __future__ import annotations

import base64
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import ACCURATE
from controlplan.language.messages import recipe_of, said_again, tr
from controlplan.model.symbolic import Array
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.problem import Problem
from controlplan.scenario.loading import load
from controlplan.uncertainty.audit import GROUP, Audit
from controlplan.uncertainty.draw_totals import Figures
from controlplan.uncertainty.draws import Draws
from controlplan.uncertainty.failures import reason_for

_MOST_GROUPS = 8
_MOST_NUMBERS = 1.2e7
"""In a batch's states. Its size does not follow the workers, since no number may depend on them."""


@dataclass(frozen=True)
class Ensemble:
    figures: list[Figures]
    """For each plan, in the draws that are `used`. Empty where there are none."""
    used: list[int]
    failed: Mapping[int, str]
    """Draws in which some plan could not be simulated."""


class _Task(TypedDict):
    scenario: dict[str, Any]
    plan: Array
    past: int
    mesh: list[Array]
    columns: str


def simulate_draws(
    plans: Sequence[Evaluation], draws: Draws, workers: int = 1, scheduler: str | None = None
) -> Ensemble:
    """Each plan in each valid draw, from the mesh that was fine enough at the nominal values."""
    valid, keys = np.array(draws.valid, dtype=int), [(e.plan.tobytes(), e.mesh.key) for e in plans]
    distinct = dict(zip(keys, plans, strict=True))
    work = [(key, batch) for key, plan in distinct.items() for batch in _batches(plan, valid)]
    tasks = [_task(distinct[key], draws, batch) for key, batch in work]
    activity = tr("Simulating the draws")
    outcomes = run_tasks(
        simulate_batch, tasks, workers=workers, scheduler=scheduler, activity=activity
    )
    failed: dict[int, str] = {}
    for (_, batch), outcome in zip(work, outcomes, strict=True):
        if outcome.error:
            failed = dict.fromkeys(batch.tolist(), reason_for(outcome.error)) | failed
        else:
            failed = {
                int(batch[at]): said_again(why) for at, why in outcome.value["failed"]
            } | failed
    tables: dict[tuple[bytes, bytes], dict[str, list[Array]]] = {key: {} for key in distinct}
    for (key, batch), outcome in zip(work, outcomes, strict=True):
        if (usable := ~np.isin(batch, list(failed))).any():
            for name, values in _unpacked(outcome.value["figures"]).items():
                tables[key].setdefault(name, []).append(values[usable])
    used = [at for at in draws.valid if at not in failed]
    figures = [
        Figures(**{name: np.concatenate(parts) for name, parts in tables[key].items()})
        for key in keys
        if used
    ]
    return Ensemble(figures, used, failed)


def _batches(plan: Evaluation, draws: Array) -> list[Array]:
    numbers = len(plan.mesh) * (ACCURATE + 1) * plan.problem.outbreak.system.size
    size = GROUP * int(np.clip(_MOST_NUMBERS // (GROUP * numbers), 1, _MOST_GROUPS))
    return [draws[start : start + size] for start in range(0, len(draws), size)]


def _task(nominal: Evaluation, draws: Draws, batch: Array) -> _Task:
    document = nominal.problem.scenario.document
    return {
        "scenario": {key: value for key, value in document.items() if key != "fit"},
        "plan": nominal.plan,
        "past": len(nominal.problem.past),
        "mesh": [nominal.mesh.edges, nominal.mesh.period, nominal.mesh.lengths],
        "columns": _packed({name: each[batch] for name, each in draws.varied.items()}),
    }


def simulate_batch(task: _Task) -> dict[str, object]:
    """One plan's figures in some draws, and why any of those has none."""
    scenario, plan = load(task["scenario"]), np.array(task["plan"], dtype=float)
    nominal, mesh = Problem(scenario, past=plan[: task["past"]]), Mesh(*map(np.array, task["mesh"]))
    audit = Audit(nominal, _unpacked(task["columns"]), plan, mesh)
    figures = audit.figures()
    return {
        "figures": figures and _packed(figures.arrays()),
        "failed": [(draw, recipe_of(why)) for draw, why in audit.failed.items()],
    }


def _packed(arrays: Mapping[str, Array]) -> str:
    """Tasks speak JSON, whose decimals would take longer to write and read than to simulate."""
    buffer = io.BytesIO()
    np.savez(buffer, np.array(list(arrays)), *arrays.values())
    return base64.b64encode(buffer.getvalue()).decode()


def _unpacked(text: str) -> dict[str, Array]:
    with np.load(io.BytesIO(base64.b64decode(text)), allow_pickle=False) as packed:
        names, *arrays = packed.values()
    return dict(zip(names.tolist(), arrays, strict=True))
