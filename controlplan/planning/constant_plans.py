"""The best constant plans, found by a scan of the whole range and descents from its hollows."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import Evaluation, best_of
from controlplan.planning.screening import screen
from controlplan.planning.search import Candidate, Search
from controlplan.progress import announce
from controlplan.solvers.sqp import Effort

_SHARES = (0.0, 0.01, 0.06, 0.2, 0.4, 0.65, 1.0)
_MIXES_PER_CONTROL = 5
_POLISH = Effort(residual=1e-5, gain=1e-6)
_JUST_PAST = 1.1


class ConstantPlans:
    """A scan moves a control alike in all places; a descent gives each place its own level."""

    def __init__(self, search: Search, variables: DecisionVariables) -> None:
        self._search, self._problem = search, search.problem
        self._variables = variables.constant()
        chosen = set(self._variables.control.tolist())
        self._columns = {
            name: [column for column in columns if column in chosen]
            for name, columns in self._problem.by_bare_name.items()
        }
        self._movable = [name for name, columns in self._columns.items() if columns]
        self._reach = np.zeros((len(self._movable), len(self._problem.controls)))
        """(movable, controls) the change of levels from idle to each one's strongest."""
        for reach, columns in zip(self._reach, map(self._columns.get, self._movable), strict=True):
            reach[columns] = (search.strongest - self._problem.idle)[columns]
        self._alone: dict[str, list[Candidate]] = {}
        self._scanned: dict[bytes, tuple[float, float]] = {}

    def _plan(self, shares: Array) -> Array:
        problem = self._problem
        held = problem.held(problem.work_limits.held_together(problem.idle + shares @ self._reach))
        return np.where(self._variables.free, held, self._variables.fixed)

    @cached_property
    def _crossings(self) -> list[tuple[Array, float]]:
        """Directions, each with the share that holds R0 just under 1 where the bounds allow it."""
        directions = list(np.eye(len(self._movable)))
        directions += [np.ones(len(directions))] if len(directions) > 1 else []
        shares = self._search.crossings([each @ self._reach for each in directions])
        return [
            (direction, min(1.0, _JUST_PAST * share))
            for direction, share in zip(directions, shares, strict=True)
            if share and share <= 1
        ]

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

    def _screened_alone(self, control: str) -> list[Candidate]:
        if control not in self._alone:
            axis, columns = (
                np.eye(len(self._reach))[self._movable.index(control)],
                self._columns[control],
            )
            crossings = [share for along, share in self._crossings if (along == axis).all()]
            below = [-1.0, -0.2] if np.isinf(self._problem.lowest[columns]).any() else []
            points = [share * axis for share in sorted({*below, *_SHARES, *crossings})]
            ranks = self._ranks(points)
            hollows = [
                i for i, rank in enumerate(ranks) if rank == min(ranks[max(i - 1, 0) : i + 2])
            ]
            hollows = sorted(hollows, key=lambda index: ranks[index])[:3]
            plans = [self._plan(points[index]) for index in hollows]
            self._alone[control] = screen(self._search, self._variables.only(columns), plans)
        return self._alone[control]

    @cached_property
    def screened_mixes(self) -> list[Candidate]:
        """The local optima among constant mixes, on the rough mesh, best first."""
        if len(self._movable) == 1:
            return self._screened_alone(self._movable[0])
        size = len(self._reach)
        points = [share * np.ones(size) for share in _SHARES]
        points += [along * share for along, share in self._crossings]
        points += list(_spread_points(_MIXES_PER_CONTROL * len(self._movable), size) ** 2)
        ranks = self._ranks(points)
        best = sorted(range(len(points)), key=lambda index: ranks[index])[:2]
        alone = [found for control in self._movable for found in self._screened_alone(control)]
        plans = [found.plan for found in sorted(alone, key=lambda found: found.rank)[:3]]
        return screen(self._search, self._variables, [self._plan(points[i]) for i in best] + plans)

    def _polished(self, variables: DecisionVariables, candidates: list[Candidate]) -> Evaluation:
        search, idle = self._search, self._search.no_action
        if not candidates or not len(variables):
            return idle
        announce(tr("Finding the best constant plans"))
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

    def alone(self, control: str) -> Evaluation:
        """One control at its best constant level, or as near to the limits as it can come."""
        if control not in self._movable:
            return self._search.no_action
        variables = self._variables.only(self._columns[control])
        return self._polished(variables, self._screened_alone(control))

    def mix(self) -> Evaluation:
        return self._polished(self._variables, self.screened_mixes)


def _spread_points(count: int, dimensions: int) -> Array:
    """An additive sequence with low discrepancy, on the generalised golden ratio."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return (0.5 + np.arange(1, count + 1)[:, None] / ratio ** np.arange(1, dimensions + 1)) % 1
