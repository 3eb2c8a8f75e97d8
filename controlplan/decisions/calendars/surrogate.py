"""What other calendars would cost, predicted from the derivatives at one plan.

What a level does at once, such as its running cost, is taken exactly, since a calendar's steps are
large and a cost may be any shape. What it does through the outbreak is taken to second order.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from controlplan.decisions.calendars.trials import Trials
from controlplan.model.symbolic import Array, finite
from controlplan.planning.nonlinear_program import Point
from controlplan.planning.program_functions import Maximum

_INSIDE = 1e-6
"""Slopes are taken this share of the range inside the bounds, where a root of a level has one."""
_MARCHES = 10
"""What building one costs."""
_AT_ONCE = 500
"""Calendars in a batch. Neighbours in the list change the same control, so few cells take part."""


@dataclass(frozen=True)
class Predictions:
    objectives: Array
    """(calendars,)"""
    excesses: Array
    """(calendars, limits)"""
    continuous: Array
    """(calendars, continuous unknowns) where they would move to."""
    doubts: Array
    """(calendars,) about the size of the term that the objectives lack, which is the third."""

    @classmethod
    def joined(cls, parts: list[Predictions]) -> Predictions:
        fields = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*map(np.concatenate, fields))


class Surrogate:
    """Around `point`, which need not be a calendar. It keeps one of a path's rows a period."""

    def __init__(self, trials: Trials, point: Point, multipliers: Array | None = None) -> None:
        self.trials, self._point = trials, point
        program, campaigns = trials.program, trials.campaigns
        trials.work += _MARCHES * trials.march_work
        if multipliers is None:
            multipliers = program.shape.plain_multipliers(point.rows)
        self._size = max(abs(program.shape.objective(point.rows)), 1e-6 * trials.typical)
        span = program.upper - program.lower
        self._span = np.where(np.isfinite(span), span, 1.0)
        margin = _INSIDE * self._span
        inside = np.clip(point.unknowns, program.lower + margin, program.upper - margin)
        derivatives = program.derivatives(replace(point, unknowns=inside))
        jacobian, hessian = derivatives.second_order(multipliers)
        # A last column of zeros serves the cells that have no unknown.
        jacobian, hessian = np.pad(jacobian, ((0, 0), (0, 1))), np.pad(hessian, (0, 1))

        kept = self._kept = self._rows_to_keep(multipliers)
        self.rows, self.per_start_cost = point.rows[kept], trials.per_start_cost[kept]

        def among_kept(rows: slice) -> slice:
            return slice(*np.searchsorted(kept, [rows.start, rows.stop]).tolist())

        self.maxima = [Maximum(each.weight, among_kept(each.rows)) for each in program.shape.maxima]
        self.limits = [among_kept(rows) for rows in program.rows.of_limit]
        self._active = np.flatnonzero(
            (multipliers[kept] > 0) & (kept >= program.shape.limits.start)
        )
        self._slopes = jacobian[kept][:, trials.continuous]
        self._gradient = multipliers @ jacobian[:, trials.continuous]

        most = max(len(rules.levels) for rules in campaigns.rules)
        self.steps = np.zeros((*trials.cells.shape, most))
        """(periods, ruled controls, levels) the change of forcing on taking each level."""
        self.effects = np.zeros((*self.steps.shape, len(kept)))
        """(periods, ruled controls, levels, rows) and what that alone adds to the rows."""
        self.hessian = hessian
        """(unknowns, unknowns) without the curvature that `effects` hold already."""
        self._take_levels(jacobian, multipliers, program.forcing(inside), kept)

    def _rows_to_keep(self, multipliers: Array) -> Array:
        program, rows = self.trials.program, self._point.rows
        periods, kept = program.weights.mesh.periods, multipliers != 0
        for block in program.rows.blocks:
            members = np.arange(block.rows.start, block.rows.stop)
            for part in np.array_split(members, min(len(members), periods + 1)):
                kept[part[rows[part].argmax()]] = True
        kept[program.shape.firm] = True
        return np.flatnonzero(kept)

    def room_for_work(self) -> dict[int, float]:
        """Each row of the teams' limits, to the part of it that continuous programmes take up."""
        firm = self.trials.program.shape.firm
        rows = np.flatnonzero((self._kept >= firm.start) & (self._kept < firm.stop))
        taken = self._slopes[rows] @ self._point.unknowns[self.trials.continuous]
        return dict(zip(rows.tolist(), taken.tolist(), strict=True))

    def _take_levels(self, jacobian: Array, multipliers: Array, inside: Array, kept: Array) -> None:
        trials, program, problem = self.trials, self.trials.program, self.trials.problem
        outputs, period = problem.outputs, program.weights.mesh.period
        states, forcing, times, inputs = self._point.run.arguments
        read, size = outputs.at(states, forcing, times, inputs), states.shape[-1]
        arguments = (states, inside[period][:, None], times, inputs)
        slopes = finite(outputs.slopes_at(*arguments))
        on_outputs = program.rows.on_outputs(multipliers)
        bends = finite(outputs.curvature_at(*arguments, on_outputs, np.zeros(states.shape)))
        within = (period[:, None] == np.arange(problem.periods)).astype(float)

        for at, rules in enumerate(trials.campaigns.rules):
            cells, variable = trials.cells[:, at], size + rules.control
            self.hessian[cells, cells] -= bends[..., variable, variable].sum(axis=1) @ within
            for index, level in enumerate(rules.levels):
                levels = problem.levels_from({problem.controls[rules.control]: level})
                wanted = problem.outbreak.forcing(problem.held(levels), problem.periods)
                wanted = wanted[-1, rules.control]
                moved = forcing.copy()
                moved[..., rules.control] = wanted
                linear = slopes[..., variable] * (moved - forcing)[..., rules.control, None]
                beyond = finite(outputs.at(states, moved, times, inputs) - read - linear)
                direct = np.zeros((program.shape.size, problem.periods))
                for block in program.rows.blocks:
                    by_period = block.weighted(beyond)[..., None] * within[:, None]
                    direct[block.rows] = block.gather(by_period)
                step = np.where(cells < 0, 0.0, wanted - self._point.unknowns[cells])
                self.steps[:, at, index] = step
                effect = jacobian[np.ix_(kept, cells)] * step + direct[kept] * (cells >= 0)
                self.effects[:, at, index] = effect.T

    def of(self, calendars: Array) -> Predictions:
        """For `calendars` (calendars, periods, ruled controls)."""
        batches = np.array_split(calendars, -(-len(calendars) // _AT_ONCE))
        return Predictions.joined([self._of_batch(each) for each in batches])

    def _of_batch(self, calendars: Array) -> Predictions:
        """Each is set against the first, from which it differs in few cells."""
        trials, count, levels = self.trials, len(calendars), self.steps.shape[-1]
        cells, continuous = trials.cells.ravel(), trials.continuous
        taken, every = calendars.reshape(count, -1), np.arange(len(cells))
        varying = np.flatnonzero((taken != taken[0]).any(axis=0))
        steps, effects = (
            self.steps.reshape(-1, levels),
            self.effects.reshape(len(cells), levels, -1),
        )
        first, taken = taken[0], taken[:, varying]
        shared = steps[every, first]

        rows = trials.campaigns.start_costs(calendars) @ self.per_start_cost.T
        rows += self.rows + effects[every, first].sum(axis=0)
        changes = np.zeros(taken.shape)
        for level in range(levels):
            takes = (taken == level).astype(float)
            rows += takes @ (effects[varying, level] - effects[varying, first[varying]])
            changes += takes * (steps[varying, level] - shared[varying])

        pull, moved = shared @ self.hessian[cells], cells[varying]
        curving = np.einsum("ij,ij->i", changes @ self.hessian[np.ix_(moved, moved)], changes) / 2
        curving += changes @ pull[moved] + shared @ pull[cells] / 2
        # As for an exponential, whose terms fall off by a steady ratio.
        doubts = np.abs(curving) ** 1.5 / np.sqrt(self._size)
        answers = np.zeros((count, len(continuous)))
        if len(continuous):
            pulls = pull[continuous] + changes @ self.hessian[np.ix_(moved, continuous)]
            along_pulls, along_misses, down, up = self._newton
            answers = (pulls + self._gradient) @ along_pulls + rows[:, self._active] @ along_misses
            np.clip(answers, down, up, out=answers)
            rows += answers @ self._slopes.T
            pulls += answers @ (self.hessian[np.ix_(continuous, continuous)] / 2)
            curving += np.einsum("ij,ij->i", pulls, answers)

        objectives = rows[:, 0] + curving
        for each in self.maxima:
            objectives += each.weight * rows[:, each.rows].max(axis=1)
        excesses = np.zeros((count, len(self.limits)))
        for index, members in enumerate(self.limits):
            excesses[:, index] = rows[:, members].max(axis=1, initial=0.0)
        return Predictions(objectives, excesses, self._point.unknowns[continuous] + answers, doubts)

    @cached_property
    def _newton(self) -> tuple[Array, Array, Array, Array]:
        """A Newton step of the continuous controls that holds the binding limits.

        It is linear in their gradient and in those limits' rows. Its bounds follow.
        """
        program, continuous = self.trials.program, self.trials.continuous
        down, up = (
            (end - self._point.unknowns)[continuous] for end in (program.lower, program.upper)
        )
        span = self._span[continuous]
        free = np.minimum(-down, up) > _INSIDE * span
        inverse, normals = np.zeros((len(span), len(span))), self._slopes[self._active]
        if free.any():
            units = np.outer(span[free], span[free])
            own = self.hessian[np.ix_(continuous[free], continuous[free])]
            spectrum, vectors = np.linalg.eigh(own * units)
            floor = 1e-4 * np.abs(spectrum).max() + 1e-9 * self.trials.typical
            spectrum = np.maximum(np.abs(spectrum), floor)
            inverse[np.ix_(free, free)] = (vectors / spectrum) @ vectors.T * units
        mending = np.linalg.pinv(normals @ inverse @ normals.T, 1e-6) @ normals @ inverse
        return inverse @ normals.T @ mending - inverse, -mending, down, up
