"""Plans in many draws on one mesh: marched together where that pays, and else one by one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from itertools import compress
from typing import Any

import numpy as np

from controlplan.dynamics.cover import ForcingMap
from controlplan.dynamics.ensemble_march import WORTHWHILE, follows_growth, march_many
from controlplan.dynamics.march import ROUGHLY, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.uncertainty.audit import agree
from controlplan.uncertainty.draw_totals import Figures, Runs, draw_totals, run_totals
from controlplan.uncertainty.failures import reason_for

MOST_NUMBERS = 1.2e7
"""In the states of the rows that are marched together."""
_SETTLED = 1e-6
_FINEST = 4
"""Past so many times the elements, a row is refined alone, and only where it needs it."""


@dataclass(frozen=True)
class Found:
    """The figures of some rows. A row that is never found could not be marched."""

    rows: list[int]
    figures: Figures
    passed: bool = False
    """Whether a check found the mesh fine enough."""


class DrawRuns:
    """A row is one of `plans` in one draw. `columns` has each varied name's value in every row."""

    def __init__(
        self,
        nominal: Problem,
        mesh: Mesh,
        plans: Array,
        chosen: Array,
        columns: Mapping[str, Array],
    ) -> None:
        self._nominal, self._mesh, self._plans, self._chosen = nominal, mesh, plans, chosen
        self._columns, outbreak = columns, nominal.outbreak
        self._inputs = outbreak.system.inputs_for(outbreak.scenario, columns)
        one_order = (outbreak.system.order_in(self._inputs) == outbreak.memory.order).all()
        self._together = one_order and len(chosen) >= WORTHWHILE
        self.failed: dict[int, str] = {}
        """Rows that cannot be simulated accurately, and why."""

    def marched(self) -> Iterator[Found]:
        """Once each, unchecked."""
        solved = np.zeros(len(self._chosen), dtype=bool)
        if self._together:
            runs, solved = self._runs(self._mesh, _rows(~solved), _SETTLED)
            yield Found(_rows(solved), draw_totals(self._nominal, runs).of(solved))
        for row in _rows(~solved):
            outbreak, mesh = self._outbreak(row), self._mesh
            forcing = outbreak.forcing(self._plans[self._chosen[row]], mesh)
            with suppress(UnsolvedElement):
                run = march(outbreak, outbreak.weights(mesh), forcing, settled=ROUGHLY)
                yield Found([row], run_totals(self._nominal, run))

    def checked(self) -> Iterator[Found]:
        """On finer meshes until two agree, as a plan is."""
        left = np.ones(len(self._chosen), dtype=bool)
        if self._together:
            runs, solved = self._runs(self._mesh, _rows(left), _SETTLED)
            for found in self._confirmed(_rows(solved), runs.of(solved)):
                left[found.rows] = False
                yield found
        for row in _rows(left):
            problem = Problem(self._nominal.scenario, self._values(row), self._nominal.past)
            try:
                alone = evaluate(problem, self._plans[self._chosen[row]], self._mesh)
            except ControlplanError as failure:
                self.failed[row] = reason_for(failure)
                continue
            figures = run_totals(self._nominal, alone.run)
            figures.checked[0], figures.error[0] = True, alone.objective_error
            yield Found([row], figures, len(alone.mesh) == len(self._mesh))

    def _confirmed(self, rows: list[int], coarse: Runs) -> Iterator[Found]:
        """The rows whose runs agree with those on the halved mesh, or after a few more halvings."""
        nominal, mesh = self._nominal, coarse.weights.mesh
        if len(rows) < WORTHWHILE or len(mesh) > _FINEST * len(self._mesh):
            return
        if coarse.states.size > MOST_NUMBERS / 2 and len(rows) >= 2 * WORTHWHILE:
            for half in (slice(len(rows) // 2), slice(len(rows) // 2, None)):
                yield from self._confirmed(rows[half], coarse.of(half))
            return
        fine, solved = self._runs(mesh.halved, rows, _SETTLED / 10, coarse)
        rough, exact = (draw_totals(nominal, each) for each in (coarse, fine))
        solved &= ~rough.doubtful & ~exact.doubtful
        same = agree(rough, exact, (coarse.at_edges, fine.at_edges), nominal.scenario.goal.kind)
        # Two meshes can agree wrongly, where both are too coarse for the outbreak to grow.
        same &= solved & follows_growth(nominal.outbreak.system, fine.weights, *fine.arguments)
        rough, exact, again = rough.of(same), exact.of(same), solved & ~same
        error = np.abs(rough.objective - exact.objective) / (np.abs(exact.objective) + 1e-300)
        figures = replace(exact, checked=same[same], error=error)
        yield Found([*compress(rows, same)], figures, passed=mesh.key == self._mesh.key)
        yield from self._confirmed([*compress(rows, again)], fine.of(again))

    def _runs(
        self, mesh: Mesh, rows: list[int], settled: float, coarse: Runs | None = None
    ) -> tuple[Runs, Array]:
        """`mesh` is the halved one of any `coarse` runs."""
        outbreak, inputs, chosen = self._nominal.outbreak, self._inputs[rows], self._chosen[rows]
        weights = outbreak.weights(mesh)
        forcing = np.empty((len(inputs), mesh.periods, outbreak.system.forcing.numel()))
        for index in np.unique(chosen):
            own = chosen == index
            forcing[own] = _forcing(outbreak, inputs[own], self._plans[index], mesh)
        forcing = forcing[:1] if (forcing == forcing[0]).all() else forcing
        moments = outbreak.moments(weights.times)[None]
        if self._columns.keys() & outbreak.scenario.series:
            moments = np.array([self._outbreak(row).moments(weights.times) for row in rows])
        forcing, moments = (np.moveaxis(each, 0, -1).copy() for each in (forcing, moments))
        near = None
        if coarse:
            halves = coarse.weights.halving @ coarse.states.reshape(*coarse.states.shape[:2], -1)
            near = halves.reshape(len(mesh), weights.nodes, *coarse.states.shape[2:])
        states, solved = march_many(
            outbreak.system, weights, forcing, moments, inputs, settled, near
        )
        return Runs(weights, states, forcing, moments, inputs), solved

    def _values(self, row: int) -> dict[str, Any]:
        return {name: column[row] for name, column in self._columns.items()}

    def _outbreak(self, row: int) -> Outbreak:
        return Outbreak(self._nominal.scenario, self._values(row))


def _rows(chosen: Array) -> list[int]:
    return [*map(int, np.flatnonzero(chosen))]


def _forcing(outbreak: Outbreak, inputs: Array, plan: Array, mesh: Mesh) -> Array:
    """(draws or 1, periods, forcing). Work past what a draw can reach is wasted in it."""
    shared = outbreak.forcing(plan, mesh)[None]
    work, draws = outbreak.system.field_work_for(inputs), len(inputs)
    if not len(work.columns):
        return shared
    # All draws' programmes side by side, as if they were those of one scenario.
    names = [each.name for each in fields(work) if each.name not in ("uses", "resources")]
    flat = {name: np.broadcast_to(getattr(work, name), work.target.shape).ravel() for name in names}
    controls = len(outbreak.idle)
    wide = ForcingMap(replace(work, **flat), mesh.edges).within_reach(shared[0, :, :controls])
    own = wide[:, controls:-1].reshape(mesh.periods, 2, draws, -1).transpose(2, 0, 1, 3)
    forcing = shared.repeat(draws, axis=0)
    forcing[..., controls:-1] = own.reshape(draws, mesh.periods, -1)
    return forcing
