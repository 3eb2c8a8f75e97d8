"""Sequential quadratic programming, with exact Hessians, to the nearest local optimum."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.solvers.local_model import LocalModel, Scales, Step, StepBounds
from controlplan.solvers.quadratic import QuadraticSolver
from controlplan.solvers.shape import Shape

FEASIBLE = 3e-9
"""The excess over a limit, as a share of its scale, that a descent may end with."""
_NOISE = 1e-11


class Smooth(Protocol):
    """What a descent needs of a program. Its points have `unknowns` and `rows`."""

    shape: Shape
    lower: Array
    upper: Array

    def at(self, unknowns: Array, near: Any = None) -> Any: ...

    def derivatives(self, point: Any) -> Any: ...


@dataclass(frozen=True)
class Effort:
    """Stop at this optimality residual, or once a Newton step promises less than `gain`."""

    residual: float
    gain: float = 0.0
    violation: float = FEASIBLE
    iterations: int = 150
    last_step: bool = False
    """Take that last step too: it is cheap, though the residual is then the one before it."""


@dataclass(frozen=True)
class Descent:
    point: Any
    multipliers: Array
    objective: float
    violation: float
    residual: float
    """What a first-order step could still gain, as a share of the objective."""
    settled: bool
    """False where it ran out of iterations, or could not go on."""


@np.errstate(all="ignore")  # A step that overflows is rejected like any other bad one.
def descend(
    program: Smooth,
    point: Any,
    effort: Effort,
    typical: float,
    multipliers: Array | None = None,
    known: Callable[[Array], bool] | None = None,
    leaps: Callable[[Any, Any], bool] | None = None,
) -> Descent:
    """From `point`. `typical` is the size of objective that keeping the limits may be worth.

    The descent also ends where `known` says that these unknowns lead to an optimum already found.
    It shortens any step from one point to another that `leaps`.
    """
    shape = program.shape
    guessed = multipliers is None
    multipliers = shape.plain_multipliers(point.rows) if multipliers is None else multipliers
    penalty, caution, idle_steps = 0.0, 0.1, 0
    # A model without curvature makes a subproblem so badly scaled that it looks infeasible.
    solver, flatness = QuadraticSolver(), 1e-10

    for iteration in range(effort.iterations + 1):
        objective, violation = shape.objective(point.rows), shape.violation(point.rows)
        feasible = violation <= effort.violation
        ceiling = 1e3 * max(abs(objective), typical)
        excess = 0.0 if feasible else violation
        scale = max(abs(objective), 1e-11 * typical, excess * (penalty or 1e-3 * ceiling))
        bounds = step_bounds(program, point.unknowns)
        derivatives = program.derivatives(point)
        gradient = derivatives.gradient(multipliers)
        residual = first_order_gain(shape, point.rows, gradient, multipliers, bounds) / scale
        settled = feasible and residual <= effort.residual
        if settled or iteration == effort.iterations or not len(gradient):
            settled = settled or not len(gradient)
            break

        for _ in range(2):
            # A program of many loosely tied parts offers a cheaper model than the exact one.
            slopes = getattr(derivatives, "by_blocks", derivatives.second_order)(multipliers)
            scales = Scales(scale, ceiling, caution, flatness + 1e-4 * min(excess, 1.0))
            model = LocalModel(shape, slopes, multipliers, bounds, scales, solver)
            step = model.step(point.rows)
            # The first model lacks the curvature of whichever limits turn out to bind.
            if not (guessed and step and step.multipliers[shape.limits].any()):
                break
            guessed, multipliers = False, step.multipliers
        guessed = False
        if step is None:
            if caution > 1e4:
                break
            caution, multipliers = 30 * caution, shape.plain_multipliers(point.rows)
            flatness *= 100
            continue

        multipliers = step.multipliers
        needed = min(1.5 * multipliers[shape.limits].sum(), 1.2 * ceiling)
        penalty = max(needed, np.sqrt(needed * penalty), 0.01 * penalty)
        search = _LineSearch(program, point, model, penalty, leaps)
        promised = search.merit(point.rows) - search.merit(step.rows)
        residual = (
            first_order_gain(shape, point.rows, multipliers @ model.jacobian, multipliers, bounds)
            / scale
        )
        if not isinstance(model.jacobian, np.ndarray) and residual <= 1e-4:  # It is not exact.
            residual = (
                first_order_gain(
                    shape, point.rows, derivatives.gradient(multipliers), multipliers, bounds
                )
                / scale
            )
        stuck = not feasible and shape.violation(step.rows) > (1 - 1e-4) * violation
        slight = promised <= max(effort.gain, 1e-6 * stuck) * scale
        settled = (feasible and residual <= effort.residual) or ((feasible or stuck) and slight)
        if settled and not (effort.last_step and feasible):
            break

        idle_steps = idle_steps + 1 if promised <= _NOISE * scale else 0
        reached, length = search.along(step, promised, _NOISE * scale)
        if idle_steps > 4 or (reached is None and caution > 1e4):
            break
        caution = max(caution / 3, 1e-3) if length >= 1 else caution * min(2 / length, 30)
        point = reached or point
        if settled or (known and known(point.unknowns)):
            objective, violation = shape.objective(point.rows), shape.violation(point.rows)
            settled = True
            break
    return Descent(point, multipliers, objective, violation, residual, settled)


def step_bounds(program: Smooth, unknowns: Array) -> StepBounds:
    span = program.upper - program.lower
    span = np.where(np.isfinite(span), span, max(1.0, np.abs(unknowns).max(initial=0.0)))
    return StepBounds(program.lower - unknowns, program.upper - unknowns, span)


def first_order_gain(
    shape: Shape, rows: Array, gradient: Array, multipliers: Array, bounds: StepBounds
) -> float:
    """The duality gap of the linearised program: a bound on the gain wherever it is convex."""
    free_run = np.minimum(np.where(gradient > 0, -bounds.down, bounds.up), bounds.span)
    return float(np.abs(gradient) @ free_run + abs(shape.objective(rows) - multipliers @ rows))


class _LineSearch:
    def __init__(
        self,
        program: Smooth,
        point: Any,
        model: LocalModel,
        penalty: float,
        leaps: Callable[[Any, Any], bool] | None,
    ) -> None:
        self._leaps = leaps
        self._program, self._point, self._model, self._penalty = program, point, model, penalty

    def merit(self, rows: Array) -> float:
        shape = self._program.shape
        return shape.objective(rows) + self._penalty * shape.violation(rows)

    def _try(self, move: Array, near: Any = None) -> tuple[Any, float]:
        program, start = self._program, self._point
        unknowns = np.clip(start.unknowns + move, program.lower, program.upper)
        for bound in (program.lower, program.upper):
            unknowns = np.where(np.abs(unknowns - bound) <= 1e-13 * np.abs(move), bound, unknowns)
        trial = program.at(unknowns, near or start)
        if trial is None or (self._leaps and self._leaps(start, trial)):
            return None, -np.inf
        return trial, self.merit(start.rows) - self.merit(trial.rows)

    def along(self, step: Step, promised: float, noise: float) -> tuple[Any, float]:
        """A better point, or `None`, and the share of the step that led there."""
        trial, gained = self._try(step.move)
        if gained < 0.1 * promised - noise and trial and self._program.shape.size > 1:
            trial, gained = self._corrected(step, trial, gained, 0.1 * promised)
        length = 1.0
        if gained >= 1e-3 * promised - noise:
            # On the steep side of an outbreak, Newton steps fall short by a steady factor.
            while gained > 1.15 * (promised - step.curving) > 1e4 * noise and length < 16:
                further, more = self._try(2 * length * step.move, trial)
                if more <= gained:
                    break
                trial, gained, length = further, more, 2 * length
            return trial, length
        while length > 1e-5:
            shortfall = promised * length - gained
            length *= min(max(promised * length / (2 * shortfall), 0.1), 0.5) if trial else 0.5
            trial, gained = self._try(length * step.move)
            if gained >= 1e-3 * length * promised - noise:
                return trial, length
        return None, length

    def _corrected(self, step: Step, trial: Any, gained: float, enough: float) -> tuple[Any, float]:
        """Second-order corrections: a good step along curved rows ends just outside them."""
        move = step.move
        for _ in range(3):
            correction = self._model.step(trial.rows - self._model.jacobian @ move)
            if correction is None or np.array_equal(correction.move, move):
                break
            better, more = self._try(correction.move, trial)
            if more <= gained:
                break
            move, trial, gained = correction.move, better, more
            if gained >= enough:
                break
        return trial, gained
