"""Plans simulated in every draw, in batches that any worker can take."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any, TypedDict

import numpy as np

from controlplan.dynamics.ensemble_march import WORTHWHILE
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import ACCURATE
from controlplan.language.messages import recipe_of, said_again, tr
from controlplan.model.symbolic import Array
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.problem import Problem
from controlplan.scenario.loading import load
from controlplan.uncertainty.audit import next_to_check
from controlplan.uncertainty.draw_runs import MOST_NUMBERS, DrawRuns
from controlplan.uncertainty.draw_totals import Figures, run_totals
from controlplan.uncertainty.draws import Draws
from controlplan.uncertainty.failures import reason_for

_MOST_ROWS, _MOST_ROWS_ALONE = 1000, 125
"""In a task that marches them together, and in one that cannot. No size follows the workers,
since no number may depend on them."""


@dataclass(frozen=True)
class Ensemble:
    figures: list[Figures]
    """For each plan, in the draws that are `used`."""
    used: list[int]
    failed: Mapping[int, str]
    """Draws in which some plan could not be simulated."""


class _Task(TypedDict):
    scenario: dict[str, Any]
    past: int
    mesh: list[Array]
    plans: Array
    chosen: Array
    columns: str
    check: bool


def simulate_draws(
    plans: Sequence[Evaluation], draws: Draws, workers: int = 1, scheduler: str | None = None
) -> Ensemble:
    """Each plan in each valid draw, from the mesh that was fine enough at the nominal values."""
    keys = [(each.plan.tobytes(), each.mesh.key) for each in plans]
    distinct = dict(zip(keys, plans, strict=True))
    table = _Table(list(distinct.values()), draws, workers, scheduler)
    table.run([list(range(len(draws.valid)))] * len(distinct), check=False)
    first = deepcopy(table.figures)
    while any(wanted := [*map(next_to_check, first, table.tried, table.passed)]):
        table.run(wanted, check=True)
    usable = ~np.isin(draws.valid, list(table.failed))
    figures = {key: each.of(usable) for key, each in zip(distinct, table.figures, strict=True)}
    used = [at for at in draws.valid if at not in table.failed]
    return Ensemble([figures[key] for key in keys], used, table.failed)


class _Table:
    """The best figures so far of each plan in each valid draw."""

    def __init__(
        self, plans: list[Evaluation], draws: Draws, workers: int, scheduler: str | None
    ) -> None:
        self._plans, self._draws, self._valid = plans, draws, np.array(draws.valid, dtype=int)
        self._share = partial(run_tasks, simulate_rows, workers=workers, scheduler=scheduler)
        self.figures = [
            run_totals(each.problem, each.run).blank(len(self._valid)) for each in plans
        ]
        self.tried, self.passed = np.zeros((2, len(plans), len(self._valid)), dtype=bool)
        self.failed: dict[int, str] = {}

    def run(self, wanted: list[list[int]], check: bool) -> None:
        """`wanted` lists each plan's draws, by their place among the valid ones."""
        batches = list(self._batches(wanted, check))
        activity = tr("Checking the roughest draws") if check else tr("Simulating the draws")
        outcomes = self._share([self._task(each, check) for each in batches], activity=activity)
        for (plans, draws), outcome in zip(batches, outcomes, strict=True):
            self.tried[plans, draws] |= check
            if outcome.error:
                failed = dict.fromkeys(range(len(draws)), reason_for(outcome.error))
            else:
                failed = {row: said_again(why) for row, why in outcome.value["failed"]}
                self._keep(plans, draws, _unpacked(outcome.value["found"]))
            if check:  # A draw whose first march fails is doubtful, and gets its check.
                self.failed = {
                    int(self._valid[draws[row]]): why for row, why in failed.items()
                } | self.failed

    def _keep(self, plans: Array, draws: Array, found: dict[str, Array]) -> None:
        if not found:
            return
        rows, passed = found.pop("rows"), found.pop("passed")
        self.passed[plans[rows], draws[rows]] = passed
        for plan in np.unique(plans[rows]):
            own = plans[rows] == plan
            self.figures[plan].put(draws[rows][own], Figures(**found).of(own))

    def _batches(self, wanted: list[list[int]], check: bool) -> Iterator[Array]:
        """(2, rows) each row's plan and draw. Plans on one mesh can be marched together."""
        on_mesh: dict[bytes, list[tuple[int, int]]] = {}
        for plan, draws in enumerate(wanted):
            on_mesh.setdefault(self._plans[plan].mesh.key, []).extend((plan, at) for at in draws)
        for rows in filter(None, on_mesh.values()):
            first = self._plans[rows[0][0]]
            numbers = len(first.mesh) * (ACCURATE + 1) * first.problem.outbreak.system.size
            most = _MOST_ROWS_ALONE if "order" in self._draws.columns else _MOST_ROWS
            size = np.clip(MOST_NUMBERS // (numbers * (3 if check else 1)), WORTHWHILE, most)
            yield from np.array_split(np.transpose(rows), int(-(-len(rows) // size)), axis=1)

    def _task(self, batch: Array, check: bool) -> _Task:
        plans, chosen = np.unique(batch[0], return_inverse=True)
        first, draws = self._plans[plans[0]], self._valid[batch[1]]
        return {
            "scenario": {k: v for k, v in first.problem.scenario.document.items() if k != "fit"},
            "past": len(first.problem.past),
            "mesh": [first.mesh.edges, first.mesh.period, first.mesh.lengths],
            "plans": np.array([self._plans[at].plan for at in plans]),
            "chosen": chosen,
            "columns": _packed({name: each[draws] for name, each in self._draws.varied.items()}),
            "check": check,
        }


def simulate_rows(task: _Task) -> dict[str, object]:
    """The figures of some plans in some draws, and why any of them has none."""
    plans, mesh = np.array(task["plans"], dtype=float), Mesh(*map(np.array, task["mesh"]))
    nominal = Problem(load(task["scenario"]), past=plans[0, : task["past"]])
    runs = DrawRuns(nominal, mesh, plans, np.array(task["chosen"]), _unpacked(task["columns"]))
    parts = [
        {"rows": np.array(each.rows, dtype=int), "passed": np.full(len(each.rows), each.passed)}
        | vars(each.figures)
        for each in (runs.checked() if task["check"] else runs.marched())
    ]
    found = {name: np.concatenate([part[name] for part in parts]) for name in next(iter(parts), ())}
    return {
        "found": _packed(found),
        "failed": [(row, recipe_of(why)) for row, why in runs.failed.items()],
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
