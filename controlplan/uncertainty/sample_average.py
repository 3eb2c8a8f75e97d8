"""One program per draw, stacked into a single one whose plan they share.

Its objective is the mean over the draws, or over the worst of them, and its limits are those of
every draw. The mean of the k worst of f_1 … f_n is the least value over one more unknown e of

    (1 − n/k) e + Σ max(e, f_d) / k                          (Rockafellar and Uryasev's form)

which is a sum of maxima, as a descent needs. Nothing is smoothed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.nonlinear_program import NonlinearProgram, Point
from controlplan.progress import announce
from controlplan.solvers.shape import Maximum, Shape
from controlplan.uncertainty.risk import tail_edge

_INSIDE = 1e-10


@dataclass(frozen=True, eq=False)
class SampleAveragePoint:
    unknowns: Array
    rows: Array
    draws: list[Point]


class _Share(Protocol):
    """A linear map from a draw's rows to its part of the average's objective."""

    on_first: float
    """The weight of the draw's row 0 in the average's."""

    def rows(self, own: Array) -> Array: ...

    def multipliers(self, stacked: Array) -> Array: ...


class _InMean:
    """The rows of the draw's maxima, as they are."""

    def __init__(self, shape: Shape, draws: int) -> None:
        self._stop, self.on_first = shape.limits.start, 1 / draws

    def rows(self, own: Array) -> Array:
        return own[1 : self._stop]

    def multipliers(self, stacked: Array) -> Array:
        return np.append(0.0, stacked)


class _InTail:
    """Rows whose highest is the draw's objective, since maxima cannot be nested.

    Row p is the objective with p standing for the top of every maximum that holds it. So a tie
    within a maximum is a tie between two of these rows.
    """

    on_first = 0.0

    def __init__(self, shape: Shape, rows: Array) -> None:
        self._stop, self._skip = shape.limits.start, int(shape.limits.start > 1)
        self._plain = shape.plain_multipliers(rows)[: self._stop]
        self._tops = list(zip(shape.maxima, shape.highest(rows), strict=True))

    def rows(self, own: Array) -> Array:
        found = np.repeat((self._plain @ own[: self._stop])[None], self._stop, axis=0)
        for each, top in self._tops:
            found[each.rows] += each.weight * (own[each.rows] - own[top])
        return found[self._skip :]

    def multipliers(self, stacked: Array) -> Array:
        stacked = np.append(np.zeros(self._skip), stacked)
        own = stacked.sum() * self._plain
        for each, top in self._tops:
            own[each.rows] += each.weight * stacked[each.rows]
            own[top] -= each.weight * stacked[each.rows].sum()
        return own


class SampleAverage:
    """`variables` belong to the draw of lowest order, so that every forcing has a slope at 0.

    `tail` is the share of draws that count, and `unit` the size of an objective. The first program
    holds the limits on field work for them all.
    """

    def __init__(
        self,
        programs: Sequence[NonlinearProgram],
        variables: DecisionVariables,
        tail: float,
        unit: float,
    ) -> None:
        self.programs, self.variables, self.tail, self.unit = programs, variables, tail, unit
        self.has_edge = tail < 1
        self.counted = max(tail * len(programs), 1.0)
        self.lower = np.append(variables.lower, [-np.inf] * self.has_edge)
        self.upper = np.append(variables.upper, [np.inf] * self.has_edge)
        outbreaks = [each.outbreak for each in programs]
        powers = np.array([each.system.powers(each.inputs) for each in outbreaks])
        self.exponents: Array = (powers / powers.min(axis=0))[:, variables.control]
        """(draws, levels) a draw's unknowns are the average's to these powers."""

        self.objective_rows: list[slice] = []
        maxima, size = [], 1
        for shape in (each.shape for each in programs):
            if self.has_edge:  # The edge's own row comes before the draw's.
                rows = slice(size + 1, size + 1 + max(shape.limits.start - 1, 1))
                maxima.append(Maximum(1 / self.counted, slice(size, rows.stop)))
            else:
                rows = slice(size, size + shape.limits.start - 1)
                maxima += [
                    Maximum(each.weight / self.counted, _shifted(each.rows, size - 1))
                    for each in shape.maxima
                ]
            self.objective_rows.append(rows)
            size = rows.stop
        self.limit_rows: list[slice] = []
        first_limit = size
        for shape in (each.shape for each in programs):
            self.limit_rows.append(_shifted(shape.limits, size - shape.limits.start))
            size = self.limit_rows[-1].stop
        first = programs[0].shape
        firm = (
            _shifted(first.firm, first_limit - first.limits.start)
            if first.firm.stop
            else first.firm
        )
        self.shape = Shape(size, tuple(maxima), slice(first_limit, size), firm)

        self.along_edge: Array = np.zeros(size)
        """(rows,) their slope along the last unknown, where that is the edge."""
        if self.has_edge:
            self.along_edge[0] = unit * (1 - len(programs) / self.counted)
            self.along_edge[[each.rows.start for each in maxima]] = unit

    def share(self, draw: int, point: Point) -> _Share:
        shape = self.programs[draw].shape
        return _InTail(shape, point.rows) if self.has_edge else _InMean(shape, len(self.programs))

    def place(self, draw: int, share: _Share, own: Array, stacked: Array) -> None:
        """Put a draw's rows, or their slopes, where they belong among the average's."""
        stacked[0] += share.on_first * own[0]
        stacked[self.objective_rows[draw]] = share.rows(own)
        stacked[self.limit_rows[draw]] = own[self.programs[draw].shape.limits]

    def start(
        self, plan: Array, near: SampleAveragePoint | None = None
    ) -> SampleAveragePoint | None:
        """The point nearest to `plan`, with the best edge for it."""
        levels = self.variables.nearest(plan)
        draws = self._draws_at(levels, near)
        if draws is None or not self.has_edge:
            return None if draws is None else self._point(levels, draws)
        pairs = zip(self.programs, draws, strict=True)
        objectives = np.array([program.shape.objective(point.rows) for program, point in pairs])
        return self._point(np.append(levels, tail_edge(objectives, self.tail) / self.unit), draws)

    def plan(self, point: SampleAveragePoint) -> Array:
        return self.variables.plan(point.unknowns[: len(self.variables)])

    def at(
        self, unknowns: Array, near: SampleAveragePoint | None = None
    ) -> SampleAveragePoint | None:
        draws = self._draws_at(unknowns[: len(self.variables)], near)
        return None if draws is None else self._point(unknowns, draws)

    def _draws_at(self, levels: Array, near: SampleAveragePoint | None) -> list[Point] | None:
        draws = []
        for draw, program in enumerate(self.programs):
            point = program.at(levels ** self.exponents[draw], near.draws[draw] if near else None)
            if point is None:
                return None
            draws.append(point)
        return draws

    def _point(self, unknowns: Array, draws: list[Point]) -> SampleAveragePoint:
        rows = self.along_edge * (unknowns[-1] if self.has_edge else 0.0)
        for draw, point in enumerate(draws):
            self.place(draw, self.share(draw, point), point.rows, rows)
        return SampleAveragePoint(unknowns, rows, draws)

    def derivatives(self, point: SampleAveragePoint) -> SampleAverageDerivatives:
        announce(tr("Improving the plan over {count} draws", count=len(self.programs)))
        return SampleAverageDerivatives(self, point)


def _shifted(rows: slice, by: int) -> slice:
    return slice(rows.start + by, rows.stop + by)


class SampleAverageDerivatives:
    def __init__(self, average: SampleAverage, point: SampleAveragePoint) -> None:
        self._average, self._levels = average, slice(len(average.variables))
        pairs = list(zip(average.programs, point.draws, strict=True))
        self._draws = [program.derivatives(own) for program, own in pairs]
        self._shares = [average.share(draw, own) for draw, own in enumerate(point.draws)]
        # Slope and curvature of each draw's unknowns along the average's.
        power, upper = average.exponents, average.variables.upper
        floor = _INSIDE * np.where(np.isfinite(upper), upper, 1.0)
        base = np.where(power == 1, 1.0, np.maximum(point.unknowns[self._levels], floor))
        self._slope = power * base ** (power - 1)
        self._bend = self._slope * (power - 1) / base

    def _own(self, draw: int, multipliers: Array) -> Array:
        average, share = self._average, self._shares[draw]
        own = share.multipliers(multipliers[average.objective_rows[draw]])
        own[0] += share.on_first * multipliers[0]
        return np.append(own, multipliers[average.limit_rows[draw]])

    def gradient(self, multipliers: Array) -> Array:
        gradient = np.full(len(self._average.lower), multipliers @ self._average.along_edge)
        gradient[self._levels] = 0.0
        for draw, derivatives in enumerate(self._draws):
            if (own := self._own(draw, multipliers)).any():
                gradient[self._levels] += self._slope[draw] * derivatives.gradient(own)
        return gradient

    def second_order(self, multipliers: Array) -> tuple[Array, Array]:
        average, levels, unknowns = self._average, self._levels, len(self._average.lower)
        jacobian, hessian = np.zeros((average.shape.size, unknowns)), np.zeros((unknowns, unknowns))
        if average.has_edge:
            jacobian[:, -1] = average.along_edge
        for draw, derivatives in enumerate(self._draws):
            own, slope = self._own(draw, multipliers), self._slope[draw]
            slopes, curvature = derivatives.second_order(own)
            average.place(draw, self._shares[draw], slopes * slope, jacobian[:, levels])
            hessian[levels, levels] += curvature * np.outer(slope, slope)
            hessian[levels, levels] += np.diag((own @ slopes) * self._bend[draw])
        return jacobian, hessian
