"""The meshes on which plans are sought, chosen from the run without action."""

from __future__ import annotations

import numpy as np

from controlplan.dynamics.march import ROUGHLY, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import ROUGH, Weights
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation

_MERGES = (4, 2)
_FEWEST_ELEMENTS = 8


class Meshes:
    def __init__(self, no_action: Evaluation) -> None:
        self._run, self._problem = no_action.run, no_action.problem
        self._outbreak = outbreak = self._run.outbreak
        at_start = outbreak.start[None], self._run.forcing[:1], np.zeros(1)
        self._growth = outbreak.growth(*at_start, 0)[0]
        self._adequate: dict[tuple[bytes, int], bool] = {}
        mesh = no_action.mesh
        for _ in range(2):
            too_long = self._growth * outbreak.weights(mesh).reach > 0.4
            mesh = mesh.split(too_long & (mesh.lengths > 0.3 * np.diff(mesh.edges)[mesh.period]))
        self.for_any_plan = mesh
        """A plan can put the outbreak off to any period, so each must be able to hold it."""

    def rough(self, variables: DecisionVariables) -> Weights:
        """The cheapest weights that still follow the outbreak: longer elements, or fewer nodes."""
        outbreak, edges = self._outbreak, self.for_any_plan.edges
        for most in _MERGES:
            firsts = self._merged(variables, most)
            if _FEWEST_ELEMENTS <= len(firsts) <= 0.6 * (len(edges) - 1):
                weights = outbreak.weights(Mesh.spanning(edges, firsts))
                if self._growth * weights.reach.max() < 0.7 and self._follows(
                    weights, firsts, 0.02
                ):
                    return weights
        weights = outbreak.weights(self.for_any_plan, ROUGH)
        if self._follows(weights, np.arange(len(edges)), 0.05):
            return weights
        return outbreak.weights(self.for_any_plan)

    def _merged(self, variables: DecisionVariables, most: int) -> Array:
        """The first periods of runs, of at most so many, in which the forcing cannot change."""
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
        since = index - np.maximum.accumulate(np.where(begins[:-1], index, 0))
        return np.flatnonzero(since % most == 0)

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
