"""The meshes on which plans are sought, chosen from the run without action."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from controlplan.dynamics.march import ROUGHLY, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import ROUGH, Weights
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation

_MERGES = (32, 16, 8, 4, 2)
_FEWEST_ELEMENTS = 8


class Meshes:
    def __init__(self, no_action: Evaluation) -> None:
        self._run, self._problem = no_action.run, no_action.problem
        self._outbreak = outbreak = self._run.outbreak
        at_start = outbreak.start[None], self._run.forcing[:1], np.zeros(1)
        self._growth = outbreak.growth(*at_start, 0)[0]
        self._adequate: dict[tuple[bytes, int], bool] = {}
        self.for_any_plan = self._holding_growth(no_action.mesh)
        """Accurate without action, and so a good one to start a simulation from."""

    def _holding_growth(self, mesh: Mesh) -> Mesh:
        """A plan can put the outbreak off to any period, so each must be able to hold it."""
        for _ in range(2):
            too_long = self._growth * self._outbreak.weights(mesh).reach > 0.4
            mesh = mesh.split(too_long & (mesh.lengths > 0.3 * np.diff(mesh.edges)[mesh.period]))
        return mesh

    @cached_property
    def first(self) -> Mesh:
        """Where descents begin. A good plan seldom needs all that the free outbreak does."""
        edges = self.for_any_plan.edges
        plain = self._holding_growth(Mesh.of(edges))
        if len(plain) > 0.7 * len(self.for_any_plan):
            return self.for_any_plan
        follows = self._follows(self._outbreak.weights(plain), np.arange(len(edges)), 0.02)
        return plain if follows else self.for_any_plan

    def rough(self, variables: DecisionVariables) -> Weights:
        """The cheapest weights that still follow the outbreak: longer elements, or fewer nodes."""
        outbreak, edges = self._outbreak, self.for_any_plan.edges
        since = self._since_change(variables)
        for most in _MERGES:
            firsts = np.flatnonzero(since % most == 0)
            if _FEWEST_ELEMENTS <= len(firsts) <= 0.6 * (len(edges) - 1):
                weights = outbreak.weights(Mesh.spanning(edges, firsts))
                if self._growth * weights.reach.max() < 0.7 and self._follows(
                    weights, firsts, 0.02
                ):
                    return weights
        weights = outbreak.weights(self.first, ROUGH)
        if self._follows(weights, np.arange(len(edges)), 0.05):
            return weights
        return outbreak.weights(self.first)

    def _since_change(self, variables: DecisionVariables) -> Array:
        """(periods,) how many have passed since the forcing last could change."""
        problem, periods = self._problem, self.for_any_plan.periods
        setting = np.hstack([variables.unknown, np.where(variables.free, 0.0, variables.fixed)])
        begins = np.zeros(periods + 1, dtype=bool)
        begins[1 : problem.periods] = (setting[1:] != setting[:-1]).any(axis=1)
        begins[[0, len(problem.past), problem.periods]] = True
        if len(programmes := self._outbreak.system.programmes):
            # Work arrives after its delay. Here each unknown has a level that no other has.
            levels = np.zeros((periods, len(problem.controls)))
            levels[: problem.periods] = np.where(
                variables.free, np.pi + variables.unknown, variables.fixed
            )
            forcing = self._outbreak.forcing_map(self.for_any_plan)(levels)
            arriving = forcing[:, len(problem.controls) :][:, : len(programmes)]
            begins[1:-1] |= ~np.isclose(arriving[1:], arriving[:-1], 1e-9, 0).all(axis=1)
        index = np.arange(periods)
        return index - np.maximum.accumulate(np.where(begins[:-1], index, 0))

    def _follows(self, weights: Weights, edges: Array, tolerance: float) -> bool:
        key = (weights.mesh.key, weights.nodes)
        if key not in self._adequate:
            exact = self._run.at_edges
            try:
                rough = march(
                    self._outbreak, weights, self._run.forcing, self._run, ROUGHLY
                ).at_edges
            except UnsolvedElement:
                rough = np.full(exact.shape, np.inf)
            allowed = tolerance * np.abs(exact).max(axis=0)
            self._adequate[key] = bool((np.abs(rough - exact)[edges] <= allowed).all())
        return self._adequate[key]
