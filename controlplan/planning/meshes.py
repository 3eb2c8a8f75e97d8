"""The meshes on which plans are sought, chosen from the run without action."""

from __future__ import annotations

import numpy as np

from controlplan.dynamics.march import ROUGHLY, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.weights import ROUGH, Weights, weights_for
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation

_MERGES = (4, 2)
_FEWEST_ELEMENTS = 8


class Meshes:
    def __init__(self, no_action: Evaluation) -> None:
        self._run, self._problem = no_action.run, no_action.problem
        self._outbreak = outbreak = self._run.outbreak
        self._growth = outbreak.growth(outbreak.start[None], self._run.forcing[:1], np.zeros(1), 0)[
            0
        ]
        self._adequate: dict[tuple[bytes, int], bool] = {}
        mesh = no_action.mesh
        for _ in range(2):
            too_long = self._growth * weights_for(outbreak.memory, mesh).reach > 0.4
            mesh = mesh.split(too_long & (mesh.lengths > 0.3 * np.diff(mesh.edges)[mesh.period]))
        self.for_any_plan = mesh
        """A plan can put the outbreak off to any period, so each must be able to hold it."""

    def rough(self, variables: DecisionVariables) -> Weights:
        """The cheapest weights that still follow the outbreak: longer elements, or fewer nodes."""
        memory, edges = self._outbreak.memory, self.for_any_plan.edges
        for most in _MERGES:
            firsts = self._merged(variables, most)
            if _FEWEST_ELEMENTS <= len(firsts) <= 0.6 * (len(edges) - 1):
                weights = weights_for(memory, Mesh.spanning(edges, firsts))
                if self._growth * weights.reach.max() < 0.7 and self._follows(
                    weights, firsts, 0.02
                ):
                    return weights
        weights = weights_for(memory, self.for_any_plan, ROUGH)
        if self._follows(weights, np.arange(len(edges)), 0.05):
            return weights
        return weights_for(memory, self.for_any_plan)

    def _merged(self, variables: DecisionVariables, most: int) -> Array:
        """The first periods of runs, of at most so many, in which no level can change."""
        problem, periods = self._problem, self.for_any_plan.periods
        setting = np.hstack([variables.unknown, np.where(variables.free, 0.0, variables.fixed)])
        begins = np.zeros(periods + 1, dtype=bool)
        begins[1 : problem.periods] = (setting[1:] != setting[:-1]).any(axis=1)
        begins[[0, len(problem.past), problem.periods]] = True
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
