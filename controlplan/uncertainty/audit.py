"""One plan in many draws: all are marched at once, and those most likely to be wrong are checked.

A checked simulation costs as much as thirty draws. So each group of draws is checked from its
roughest run downward, until the mesh has proved fine enough several times in a row.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from controlplan.dynamics.cover import ForcingMap
from controlplan.dynamics.ensemble_march import WORTHWHILE, march_many
from controlplan.dynamics.march import ROUGHLY, Run, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.uncertainty.draw_totals import Figures, Runs, draw_totals
from controlplan.uncertainty.failures import reason_for

GROUP = 125
_PASSES_IN_A_ROW = 3


class Audit:
    """`columns` maps each name that varies to its value in every draw."""

    def __init__(
        self, nominal: Problem, columns: Mapping[str, Array], plan: Array, mesh: Mesh
    ) -> None:
        self._nominal, self._columns, self._plan, self._mesh = nominal, columns, plan, mesh
        self._count = len(next(iter(columns.values())))
        self._table: dict[str, Array] = {}
        self._runs: Runs | None = None
        self._solved = np.zeros(self._count, dtype=bool)
        self.failed: dict[int, str] = {}
        """Draws that cannot be simulated accurately, and why. Their figures mean nothing."""

    def figures(self) -> Figures | None:
        """`None` where every draw has failed."""
        for draw in self._march_together():
            self._march_alone(draw)
        if not self._table:
            return None
        for draw in np.flatnonzero(self._table["doubtful"] & ~self._table["checked"]).tolist():
            if draw not in self.failed:
                self._check(draw)
        for first in range(0, self._count, GROUP):
            self._audit(range(first, min(first + GROUP, self._count)))
        return Figures(**self._table)

    def _audit(self, group: range) -> None:
        table, passes = self._table, 0
        unchecked = [at for at in group if not table["checked"][at] and at not in self.failed]
        unchecked.sort(key=table["roughness"].__getitem__)
        while unchecked and passes < _PASSES_IN_A_ROW:
            passes = passes + 1 if self._check(unchecked.pop()) else 0
        objective = table["objective"].__getitem__
        extremes = {pick(unchecked, key=objective) for pick in (min, max) if unchecked}
        # If a smoother run fails, roughness is no guide for this model: nothing is taken on trust.
        if not all(map(self._check, sorted(extremes))):
            for draw in unchecked:
                self._check(draw)

    def _march_together(self) -> list[int]:
        """Returns the draws that are left to march alone."""
        outbreak, mesh = self._nominal.outbreak, self._mesh
        inputs = outbreak.system.inputs_for(outbreak.scenario, self._columns)
        if (
            self._count < WORTHWHILE
            or (outbreak.system.order_in(inputs) != outbreak.memory.order).any()
        ):
            return list(range(self._count))
        weights = outbreak.weights(mesh)
        forcing = _forcing(outbreak, inputs, self._plan, mesh)
        moments = outbreak.moments(weights.times)[None]
        if self._columns.keys() & outbreak.scenario.series:
            each = (Outbreak(outbreak.scenario, self._values(at)) for at in range(self._count))
            moments = np.array([draw.moments(weights.times) for draw in each])
        states, self._solved = march_many(outbreak.system, weights, forcing, moments, inputs)
        last = (np.moveaxis(each, 0, -1) for each in (states, forcing, moments))
        self._runs = Runs(weights, next(last), next(last), next(last), inputs)
        self._keep(slice(None), draw_totals(self._nominal, self._runs))
        return np.flatnonzero(~self._solved).tolist()

    def _march_alone(self, draw: int) -> None:
        outbreak, mesh = Outbreak(self._nominal.scenario, self._values(draw)), self._mesh
        try:
            run = march(
                outbreak,
                outbreak.weights(mesh),
                outbreak.forcing(self._plan, mesh),
                settled=ROUGHLY,
            )
        except UnsolvedElement:
            self._check(draw)
        else:
            self._keep([draw], self._figures_of(run))

    def _check(self, draw: int) -> bool:
        """Whether the mesh was fine enough for this draw."""
        problem = Problem(self._nominal.scenario, self._values(draw), self._nominal.past)
        near = None
        if self._runs and self._solved[draw]:
            forcing = self._runs.forcing[..., min(draw, self._runs.forcing.shape[-1] - 1)]
            states = np.ascontiguousarray(self._runs.states[..., draw])
            near = Run(problem.outbreak, self._runs.weights, forcing, states, ROUGHLY)
        try:
            found = evaluate(problem, self._plan, self._mesh, near)
        except ControlplanError as error:
            self.failed[draw] = reason_for(error)
            return False
        checked = {"checked": np.array([True]), "error": np.array([found.objective_error])}
        self._keep([draw], replace(self._figures_of(found.run), **checked))
        return len(found.mesh) == len(self._mesh)

    def _values(self, draw: int) -> dict[str, Any]:
        return {name: column[draw] for name, column in self._columns.items()}

    def _figures_of(self, run: Run) -> Figures:
        states, _, moments, inputs = run.arguments
        runs = Runs(
            run.weights, states[..., None], run.forcing[..., None], moments[..., None], inputs[None]
        )
        return draw_totals(self._nominal, runs)

    def _keep(self, draws: slice | list[int], figures: Figures) -> None:
        for name, values in figures.arrays().items():
            if name not in self._table:
                self._table[name] = np.zeros((self._count, *values.shape[1:]), values.dtype)
            self._table[name][draws] = values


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
