"""What else the data allow: an interval for each estimate, and joint draws of all of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from controlplan.calibration.estimation import Estimate
from controlplan.calibration.fit_problem import FitProblem, Pull, Trial
from controlplan.calibration.noise import noise_of
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.progress import announce

LEVEL = 0.9
DRAWS = 200
_PULL, _OPEN_PULL = 0.5, 4.0
"""On each draw toward a random point, in standard deviations per side of the box. The first is too
weak to move what the data determine. The second spreads what they leave open over its interval:
the faintest slope would else carry every draw to one end of it."""
_NEGLIGIBLE = 0.01
"""A gain in the sum of squared standard residuals."""
_OPEN_DEVIATION, _SHORT = 2.0, 0.05
"""In sides of the box: so large a deviation, beyond so short a way, leaves a value open."""
_PROFILE_STEPS = 14
_SECANT_STEPS = 7


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    identified: bool
    """False where the data leave the value all but open."""
    partner: str | None
    """The estimate that can best make up for a change in this one, if any can."""


class Uncertainty:
    """Around one estimate. `better` holds any point met on the way that beats that estimate."""

    def __init__(self, estimate: Estimate) -> None:
        from scipy.special import stdtrit

        self.noise = noise = noise_of(estimate)
        self.better: Mapping[str, float] | None = None
        self._problem, self._best = problem, best = _cheapest_mesh(estimate, noise.spread)
        self._quantile = float(stdtrit(noise.freedom, (1 + LEVEL) / 2))

        slopes = problem.jacobian(best) / noise.typical
        _, singular, axes = np.linalg.svd(slopes, full_matrices=False)
        self._covariance = (axes.T / (singular**2 + 0.01)) @ axes
        self._slopes = slopes
        # Unequal errors make some estimates less sure than the sum of squares suggests.
        influence = (self._covariance @ slopes.T) ** 2 + 1e-300
        self._variances = influence @ noise.spread**2 / influence.sum(axis=1)
        """(axes,) the rise in deviance that one standard deviation of each estimate causes."""
        rivals = (problem.descend(rival.values, 5) for rival in estimate.rivals)
        self._optima = [best, *filter(None, rivals)]
        self._ridge: list[Trial] = []
        """Good fits that the profiles have passed through."""
        self._flat: set[int] = set()
        """The axes whose profiles have shown a long, level stretch."""

    @cached_property
    def rivals(self) -> list[Trial]:
        """The other optima that the data cannot rule out."""
        allowed = self._best.deviance + (self._quantile * self.noise.typical) ** 2
        return [each for each in self._optima[1:] if each.deviance < allowed]

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        """By profile likelihood: as far as a value can go, the others following, at `LEVEL`."""
        box, found = self._problem.box, {}
        deviations = np.sqrt(np.diag(self._covariance))
        correlations = _correlations(self._slopes)
        for axis, name in enumerate(box.names):
            announce(tr("Finding intervals"), axis, len(box))
            optima = [self._best, *self.rivals]
            ends = [self._end(each, axis, side) for each in optima for side in (-1, 1)]
            low, high = (box.values(np.full(len(box), e))[name] for e in (min(ends), max(ends)))
            width = max(ends) - min(ends)
            is_flat = axis in self._flat or (deviations[axis] > _OPEN_DEVIATION and width > _SHORT)
            is_open = width > 0.999 or is_flat
            partner = box.names[correlations[axis].argmax()]
            found[name] = Interval(
                low, high, not is_open, partner if correlations[axis].max() > 0.95 else None
            )
        return found

    def _end(self, optimum: Trial, axis: int, side: int) -> float:
        """The coordinate at which the profile reaches the quantile, or else the box's side."""
        box, origin = self._problem.box, optimum.point[axis]
        room = origin if side < 0 else 1 - origin
        scale = np.sqrt(self._variances[axis])

        def height(trial: Trial) -> float:
            rise = trial.deviance - self._best.deviance
            if rise < -10 * _NEGLIGIBLE * scale**2:
                self.better = trial.values
            return float(np.sqrt(max(rise, 0)) / scale / self._quantile)

        inner, inner_height, inner_point = 0.0, height(optimum), optimum.point
        outer, outer_height = np.inf, np.inf
        heading = self._covariance[axis] / self._covariance[axis, axis] * side
        reach = self._quantile * scale / self.noise.typical * np.sqrt(self._covariance[axis, axis])
        distance = min(reach, 0.15, room)
        for _ in range(_PROFILE_STEPS):
            if inner >= room or inner_height >= 1:
                return origin + side * inner
            guess = inner_point + heading * (distance - inner)
            trial = self._profiled(axis, guess, inner_point)
            reached = np.inf if trial is None else height(trial)
            if abs(reached - 1) < 0.01:
                return origin + side * min(distance / reached, room)
            if trial is not None and reached < 1:
                if distance > max(_SHORT, _OPEN_DEVIATION * reached * self._quantile):
                    self._flat.add(axis)
                point = box.point(trial.values)
                self._ridge.append(replace(trial, point=point))
                heading = (point - inner_point) / (distance - inner)
                inner, inner_height, inner_point = distance, reached, point
            else:
                outer, outer_height = distance, reached
            if outer == np.inf:
                distance = min(inner * min(1 / max(inner_height, 1e-9), 3), inner + 0.25, room)
            else:
                share = (1 - inner_height) / (outer_height - inner_height)
                distance = inner + (outer - inner) * min(max(share, 0.2), 0.95)
        return origin + side * distance

    def _profiled(self, axis: int, guess: Array, fallback: Array) -> Trial | None:
        box = self._problem.box
        name, values = box.names[axis], box.values(guess)
        problem = self._problem.holding({name: values[name]})
        tolerance = _NEGLIGIBLE / len(self.noise.spread) / 10
        return problem.descend(values, 40, tolerance) or problem.descend(
            box.values(fallback), 40, tolerance
        )

    def refits(self, count: int, rng: np.random.Generator) -> Iterator[Trial]:
        """Joint draws: each is the fit made again after shaking the residuals by their own noise.

        For a linear model that is the exact t distribution. For any other, every draw still
        matches the data and keeps the bounds, however curved the ridge of good fits is.
        """
        problem, noise, optima = self._problem, self.noise, [self._best, *self.rivals]
        rises = np.array([each.deviance - self._best.deviance for each in optima])
        odds = np.exp(-np.maximum(rises, 0) / noise.typical**2 / 2)
        # Each shake is followed by its opposite, which centres the draws.
        half = (count + 1) // 2
        sizes = np.sqrt(noise.freedom / rng.chisquare(noise.freedom, (half, 1)))
        shakes = rng.standard_normal((half, len(noise.spread))) * sizes * noise.spread
        shakes = np.stack([shakes, -shakes], axis=1).reshape(2 * half, -1)
        is_open = np.array([not each.identified for each in self.intervals.values()])
        weights = np.where(is_open, _OPEN_PULL, _PULL) * noise.typical
        low = problem.box.point({name: each.low for name, each in self.intervals.items()})
        high = problem.box.point({name: each.high for name, each in self.intervals.items()})
        for done, target in enumerate(problem.box.spread(count, rng)):
            announce(tr("Drawing from the fit"), done, count)
            optimum = optima[rng.choice(len(optima), p=odds / odds.sum())]
            pull = Pull(shakes[done], low + (high - low) * problem.box.point(target), weights)
            if is_open.any():  # A descent is slow along a curved ridge: start part of the way.
                starts = [optimum, *self._ridge]
                optimum = starts[np.argmin([np.sum(pull.gaps(each) ** 2) for each in starts])]
            yield self._refitted(optimum, pull)

    def _refitted(self, optimum: Trial, pull: Pull) -> Trial:
        """By secant steps from the estimate's slopes while they gain; else by a whole descent."""
        from scipy.optimize import lsq_linear

        problem, unit, trial = self._problem, self.noise.typical, optimum
        slopes = np.vstack([self._slopes, np.diag(pull.weights / unit)])
        for _ in range(_SECANT_STEPS if optimum is self._best else 0):
            gaps = pull.gaps(trial) / unit
            step = lsq_linear(slopes, -gaps, (-trial.point, 1 - trial.point), method="bvls")
            if gaps @ gaps - 2 * step.cost < _NEGLIGIBLE and trial is not optimum:
                return trial
            moved = problem.trial(np.clip(trial.point + step.x, 0, 1))
            if moved is None or (reached := pull.gaps(moved) / unit) @ reached >= gaps @ gaps:
                break
            slopes += np.outer(reached - gaps - slopes @ step.x, step.x) / (step.x @ step.x)
            trial = moved
        return problem.descend(trial.values, 30, _NEGLIGIBLE / len(pull.residuals), pull) or trial


def _correlations(slopes: Array) -> Array:
    """(axes, axes) their sizes between different estimates, whatever the ranges are."""
    directions = slopes / (np.linalg.norm(slopes, axis=0) + 1e-300)
    covariance = np.linalg.inv(directions.T @ directions + 1e-8 * np.eye(slopes.shape[1]))
    deviations = np.sqrt(np.diag(covariance))
    return np.abs(covariance / np.outer(deviations, deviations)) - np.eye(len(deviations))


def _cheapest_mesh(estimate: Estimate, spread: Array) -> tuple[FitProblem, Trial]:
    """The plainest mesh, where its error is lost in the noise of the reports."""
    problem, trial = estimate.problem, estimate.trial
    plain = replace(problem, mesh=problem.observer.mesh)
    rough = plain.trial(trial.point)
    if rough is None or np.linalg.norm((rough.residuals - trial.residuals) / spread) > 0.01:
        return problem, trial
    return plain, rough
