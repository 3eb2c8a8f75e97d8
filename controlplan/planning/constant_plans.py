"""The best constant plans, found by a scan of the whole range and descents from its hollows."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from controlplan.analysis.next_generation import has_infections
from controlplan.analysis.thresholds import first_crossing
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation, best_of
from controlplan.planning.screening import screen
from controlplan.planning.search import Candidate, Search
from controlplan.solvers.sqp import Effort

_SHARES = (0.0, 0.01, 0.06, 0.2, 0.4, 0.65, 1.0)
_MIXES_PER_CONTROL = 5
_POLISH = Effort(residual=1e-5, gain=1e-6)
_JUST_PAST = 1.1


class ConstantPlans:
    def __init__(self, search: Search, variables: DecisionVariables) -> None:
        self._search, self._problem = search, search.problem
        self._variables = variables.constant()
        self.movable: list[int] = sorted(set(self._variables.control.tolist()))
        """The controls that have a choice."""
        self._reach = np.zeros(len(self._problem.controls))
        self._reach[self.movable] = (search.strongest - self._problem.idle)[self.movable]
        self._alone: dict[int, list[Candidate]] = {}
        self._scanned: dict[bytes, tuple[float, float]] = {}

    def _plan(self, shares: Array) -> Array:
        held = self._problem.held(self._problem.idle + shares * self._reach)
        return np.where(self._variables.free, held, self._variables.fixed)

    def _crossing(self, direction: Array) -> float | None:
        """The share along `direction` that holds R0 just under 1, where the bounds allow one."""
        problem = self._problem
        if not has_infections(problem.outbreak.system):
            return None
        values = problem.outbreak.values
        share = first_crossing(
            problem.scenario, problem.idle, direction * self._reach, values, 1e-2
        )
        return min(1.0, _JUST_PAST * share) if share and share <= 1 else None

    @cached_property
    def _crossings(self) -> list[tuple[Array, float]]:
        axes = np.eye(len(self._reach))
        directions = [axes[index] for index in self.movable]
        directions += [axes.sum(axis=0)] if len(directions) > 1 else []
        found = [(direction, self._crossing(direction)) for direction in directions]
        return [(direction, share) for direction, share in found if share]

    @property
    def just_controlled(self) -> list[Array]:
        """Plans that hold R0 just under 1, by each control and by all together."""
        return [self._plan(direction * share) for direction, share in self._crossings]

    def _ranks(self, points: list[Array]) -> list[tuple[float, float]]:
        program, ranks = self._search.rough_program(self._variables), []
        for shares in points:
            unknowns = self._variables.nearest(self._plan(shares))
            if (key := unknowns.tobytes()) not in self._scanned:
                point, shape = program.at(unknowns), program.shape
                rank = point and (shape.violation(point.rows), shape.objective(point.rows))
                self._scanned[key] = rank or (np.inf, 0.0)
            ranks.append(self._scanned[key])
        return ranks

    def _screened_alone(self, control: int) -> list[Candidate]:
        if control not in self._alone:
            axis = np.eye(len(self._reach))[control]
            crossings = [share for along, share in self._crossings if (along == axis).all()]
            below = [-1.0, -0.2] if np.isinf(self._problem.lowest[control]) else []
            points = [share * axis for share in sorted({*below, *_SHARES, *crossings})]
            ranks = self._ranks(points)
            hollows = [
                i for i, rank in enumerate(ranks) if rank == min(ranks[max(i - 1, 0) : i + 2])
            ]
            hollows = sorted(hollows, key=lambda index: ranks[index])[:3]
            plans = [self._plan(points[index]) for index in hollows]
            self._alone[control] = screen(self._search, self._variables.only([control]), plans)
        return self._alone[control]

    @cached_property
    def screened_mixes(self) -> list[Candidate]:
        """The local optima among constant mixes, on the rough mesh, best first."""
        if len(self.movable) == 1:
            return self._screened_alone(self.movable[0])
        size = len(self._reach)
        points = [share * np.ones(size) for share in _SHARES]
        points += [along * share for along, share in self._crossings]
        points += list(_spread_points(_MIXES_PER_CONTROL * len(self.movable), size) ** 2)
        ranks = self._ranks(points)
        best = sorted(range(len(points)), key=lambda index: ranks[index])[:2]
        alone = [found for control in self.movable for found in self._screened_alone(control)]
        plans = [found.plan for found in sorted(alone, key=lambda found: found.rank)[:3]]
        return screen(self._search, self._variables, [self._plan(points[i]) for i in best] + plans)

    def _polished(self, variables: DecisionVariables, candidates: list[Candidate]) -> Evaluation:
        search, idle = self._search, self._search.no_action
        if not candidates or not len(variables):
            return idle
        first = candidates[0]
        close = [
            c for c in candidates[:3] if c.rank[1] <= first.rank[1] + 0.03 * abs(first.rank[1])
        ]
        found = [
            search.polish(variables, each, _POLISH).evaluation
            for each in close
            if each.rank[0] <= 2 * first.rank[0]
        ]
        return best_of([idle, *found])

    def alone(self, control: int) -> Evaluation:
        """One control at its best constant level, or as near to the limits as it can come."""
        return self._polished(self._variables.only([control]), self._screened_alone(control))

    def mix(self) -> Evaluation:
        return self._polished(self._variables, self.screened_mixes)


def _spread_points(count: int, dimensions: int) -> Array:
    """An additive sequence with low discrepancy, on the generalised golden ratio."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return (0.5 + np.arange(1, count + 1)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1
