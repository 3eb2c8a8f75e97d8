"""The estimates and the walk together: their most probable values, and Laplace's approximation.

The unknowns are the estimates, each as the standard normal quantile of its place in the search box,
and then the walk at its points. So an estimate is as likely anywhere in the box, until the reports
say more. The walk's size and the reports' scatter are those with the highest evidence.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import block_diag, cho_factor, cho_solve
from scipy.special import ndtr, ndtri

from controlplan.calibration.drift import Walk, walk_name, week_in
from controlplan.calibration.error_models import Scatter
from controlplan.calibration.fit_problem import FitProblem
from controlplan.dynamics.march import Run
from controlplan.dynamics.weights import ACCURATE
from controlplan.model.symbolic import Array, finite

TINY = 1e-9
"""Added to expected reports before their logarithm is taken."""
_LONGEST_STEP = 1.5
_HALVINGS = 5


@dataclass(frozen=True, eq=False)
class Point:
    """The model at one set of unknowns."""

    unknowns: Array
    run: Run
    logs: Array
    """(reporting periods,) of the expected reports, fitted or not."""

    @property
    def curve(self) -> Array:
        return np.exp(self.logs)


@dataclass(frozen=True, eq=False)
class Posterior:
    problem: FitProblem
    sizes: tuple[float, ...]
    """The logarithms of the walk's step, of its persistence and of the reports' dispersion."""
    nodes: int = ACCURATE
    """Of each element."""
    on_logs: bool = False
    """Match logarithms by least squares. It is cruder, but reaches the counts from far away."""

    @property
    def walk(self) -> Walk:
        return Walk(*np.exp(self.sizes[:2]).tolist())

    @cached_property
    def scatter(self) -> Scatter:
        return self.problem.scatter.sized(math.exp(self.sizes[2]), self.problem.reports.observed)

    @cached_property
    def series(self) -> str | None:
        return walk_name(self.problem.observer.scenario)

    @cached_property
    def weeks(self) -> Array:
        """The times of the walk's points; none where nothing drifts."""
        scenario = self.problem.observer.scenario
        return np.array(scenario.series[self.series].time if self.series else ()) / week_in(
            scenario
        )

    @cached_property
    def whitening(self) -> Array:
        """Turns the unknowns into what are, before any report, independent standard normals."""
        return block_diag(np.eye(len(self.problem.box)), self.walk.whitening(self.weeks))

    @cached_property
    def prior_precision(self) -> Array:
        return self.whitening.T @ self.whitening

    def start(self, place: Array) -> Array:
        """The unknowns at this place in the search box, with no drift."""
        return np.append(ndtri(np.clip(place, 0.01, 0.99)), np.zeros(len(self.weeks)))

    def estimates(self, unknowns: Array) -> dict[str, float]:
        box = self.problem.box
        return box.values(ndtr(unknowns[: len(box)]))

    def at(self, unknowns: Array) -> Point | None:
        """None where the model has no solution, or the reports no value."""
        return self.at_each([unknowns])[0]

    def at_each(self, rows: Sequence[Array]) -> list[Point | None]:
        problem = self.problem
        with np.errstate(all="ignore"):
            runs = problem.observer.runs([*map(self._values, rows)], problem.mesh, self.nodes)
            return [self._point(*each) for each in zip(rows, runs, strict=True)]

    def _values(self, unknowns: Array) -> dict[str, Any]:
        walk = {self.series: unknowns[len(self.problem.box) :]} if self.series else {}
        return {**self.estimates(unknowns), **walk}

    def _point(self, unknowns: Array, run: Run | None) -> Point | None:
        if run is None:
            return None
        logs = np.log(np.maximum(self.problem.observer.expected(run), 0) + TINY)
        return Point(unknowns, run, logs) if (logs < 100).all() else None

    def slopes(self, point: Point) -> Array:
        """(reporting periods, unknowns) of the logarithms."""
        box = self.problem.box
        normal = point.unknowns[: len(box)]
        with np.errstate(all="ignore"):
            slopes = self.problem.observer.slopes(
                point.run, [*box.names, *filter(None, [self.series])]
            )
        slopes[:, : len(box)] *= (
            box.stretch(ndtr(normal)) * np.exp(-(normal**2) / 2) / np.sqrt(2 * np.pi)
        )
        return np.clip(finite(slopes / point.curve[:, None]), -1e6, 1e6)

    def misfit(self, unknowns: Array, logs: Array) -> float:
        """The negative logarithm of the posterior density, but for a constant."""
        residuals = self._residuals(logs)[0]
        return float(residuals @ residuals + np.sum((self.whitening @ unknowns) ** 2)) / 2

    def newton(self, unknowns: Array, logs: Array, slopes: Array) -> tuple[Array, Array]:
        """The Gauss–Newton step, and the Cholesky factor of the precision behind it."""
        residuals, outer = self._residuals(logs)
        jacobian = outer[:, None] * slopes[self.problem.reports.used]
        factor, _ = cho_factor(jacobian.T @ jacobian + self.prior_precision, check_finite=False)
        gradient = jacobian.T @ residuals + self.prior_precision @ unknowns
        return -cho_solve((factor, False), gradient, check_finite=False), np.triu(factor)

    def descend(self, point: Point, steps: int, gain: float) -> tuple[Point, Array, bool]:
        """Toward the mode: the point, its slopes, and whether a step now gains less than `gain`."""
        lowest, length = self.misfit(point.unknowns, point.logs), 1.0
        for _ in range(steps):
            slopes = self.slopes(point)
            step, factor = self.newton(point.unknowns, point.logs, slopes)
            if np.sum((factor @ step) ** 2) / 2 < gain:
                return point, slopes, True
            length = min(2 * length, 1.0, _LONGEST_STEP / np.abs(step).max())
            for _ in range(_HALVINGS):
                moved = self._stepped(point, length * step, slopes, factor, lowest)
                if moved and (reached := self.misfit(moved.unknowns, moved.logs)) < lowest:
                    break
                length /= 3
            else:
                return point, slopes, True  # What is left to gain is lost in the curvature.
            assert moved
            point, lowest = moved, reached
        return point, self.slopes(point), False

    def _stepped(
        self, point: Point, step: Array, slopes: Array, factor: Array, to_beat: float
    ) -> Point | None:
        """Good fits lie along a curved ridge: a step that leaves it is bent back."""
        moved = self.at(point.unknowns + step)
        if moved is None or self.misfit(moved.unknowns, moved.logs) < to_beat:
            return moved
        return self.at(moved.unknowns + self.correction(point, slopes, factor, moved, step))

    def correction(
        self, point: Point, slopes: Array, factor: Array, moved: Point, step: Array
    ) -> Array:
        """The change of `moved` that makes its reports those that `step` was expected to give."""
        used, outer = self.problem.reports.used, self._residuals(point.logs)[1]
        missed = (point.logs + slopes @ step - moved.logs)[used]
        strayed = self.prior_precision @ (point.unknowns + step - moved.unknowns)
        pull = slopes[used].T @ (outer**2 * missed) + strayed
        return cho_solve((factor, False), pull, check_finite=False)

    def log_evidence(self, point: Point, slopes: Array) -> float:
        """Of the reports, with the model taken as linear in its logarithms about `point`."""
        reports = self.problem.reports
        step, factor = self.newton(point.unknowns, point.logs, slopes)
        logs = np.minimum((point.logs + slopes @ step)[reports.used], 100)
        prior = np.sum((self.whitening @ (point.unknowns + step)) ** 2) / 2
        volume = np.log(np.diag(self.whitening) / np.diag(factor)).sum()
        return float(self.scatter.log_likelihood(reports.observed, np.exp(logs)) - prior + volume)

    def _residuals(self, logs: Array) -> tuple[Array, Array]:
        """Those of the fitted periods, and their slopes along the logarithms."""
        observed, logs = self.problem.reports.observed, logs[self.problem.reports.used]
        if self.on_logs:
            counts = np.maximum(observed, 0) + 0.5
            weights = 1 / np.sqrt(1 / counts + 0.05)
            return weights * (np.log(counts) - logs), -weights
        residuals, outer = self.scatter.residuals(observed, np.exp(logs))
        return residuals, outer * np.exp(logs)
