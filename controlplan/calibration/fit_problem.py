"""One least-squares problem of a fit, and the descent from a start to its nearest minimum."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from controlplan.calibration.error_models import Scatter
from controlplan.calibration.observer import Observer
from controlplan.calibration.reports import Reports, fit_of
from controlplan.calibration.search_box import SearchBox
from controlplan.dynamics.march import Run
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import ACCURATE
from controlplan.model.symbolic import Array, finite
from controlplan.scenario.scenario import Scenario

_ON_BOUND = 1e-6
_SAME_VALLEY = 0.06
_LARGEST = 1e100
"""Of a residual or a slope whose square can still be added up."""


@dataclass(frozen=True, eq=False)
class Trial:
    """The model at one point of the search box."""

    point: Array
    values: dict[str, float]
    """Those that the problem holds, too."""
    run: Run
    expected: Array
    residuals: Array
    settled: bool = True
    """False where a descent ran out of steps on its way here."""

    @property
    def deviance(self) -> float:
        return float(self.residuals @ self.residuals)


@dataclass(frozen=True, eq=False)
class Pull:
    """Turns a descent toward other residuals than 0, and weakly toward a point of the box."""

    residuals: Array
    point: Array
    weights: Array

    def gaps(self, trial: Trial) -> Array:
        """What is left to make small."""
        return np.append(
            trial.residuals - self.residuals, self.weights * (trial.point - self.point)
        )


@dataclass(frozen=True, eq=False)
class FitProblem:
    reports: Reports
    observer: Observer
    box: SearchBox
    scatter: Scatter
    mesh: Mesh
    held: Mapping[str, float] = field(default_factory=dict)
    nodes: int = ACCURATE
    """Of each element."""

    @classmethod
    def of(cls, scenario: Scenario, reports: Reports, plan: Array | None = None) -> FitProblem:
        fit = fit_of(scenario)
        observes = [fit.observes_at[place] for place in reports.places] or fit.observes
        observer = Observer(scenario, observes, reports.edges, plan)
        box = SearchBox.of(fit.estimate, written_values(scenario))
        return cls(reports, observer, box, Scatter.of(fit.error), observer.mesh)

    def holding(self, values: Mapping[str, float]) -> FitProblem:
        """The same problem, with these values no longer estimated."""
        return replace(self, box=self.box.without(values), held={**self.held, **values})

    def trial(self, point: Array) -> Trial | None:
        """None where the model has no solution, or the reports no value."""
        values = {**self.held, **self.box.values(point)}
        with np.errstate(all="ignore"):
            if (run := self.observer.run(values, self.mesh, self.nodes)) is None:
                return None
            expected = self.observer.expected(run)[self.reports.used]
            residuals, _ = self.scatter.residuals(self.reports.observed, expected)
        if not (np.abs(residuals) < _LARGEST).all():
            return None
        return Trial(point, values, run, expected, residuals)

    def jacobian(self, trial: Trial) -> Array:
        """(fitted periods, axes of the box) the residuals' slopes."""
        with np.errstate(all="ignore"):
            slopes = self.observer.slopes(trial.run, self.box.names)[self.reports.used]
            _, outer = self.scatter.residuals(self.reports.observed, trial.expected)
            jacobian = finite(outer[:, None] * slopes * self.box.stretch(trial.point))
        return np.clip(jacobian, -_LARGEST, _LARGEST)

    def descend(
        self,
        start: Mapping[str, float],
        steps: int = 200,
        tolerance: float = 1e-9,
        pull: Pull | None = None,
        trodden: list[Trial] | None = None,
    ) -> Trial | None:
        """Trust-region Gauss–Newton within the box. None where `start` has no solution.

        It is also None where the descent joins an earlier one. `trodden` holds the points of
        those, and gains its own.
        """
        from scipy.optimize import least_squares

        size = len(self.box)
        first = self.trial(np.clip(self.box.point(start), 1e-8, 1 - 1e-8))
        if first is None or not size:
            return first
        pull = pull or Pull(np.zeros(len(first.residuals)), first.point, np.zeros(size))
        # The solver takes its first step's length from the start's distance to 0.
        shift = 0.5 / np.sqrt(size) - first.point
        tried = {(first.point + shift).tobytes(): first}
        unit = max(float(np.abs(first.residuals).max()), pull.weights.max(), 1e-100)

        def residuals(shifted: Array) -> Array:
            trial = tried.get(shifted.tobytes()) or self.trial(shifted - shift)
            if trial is None:
                return np.full(len(pull.residuals) + size, np.inf)
            tried[shifted.tobytes()] = trial
            return pull.gaps(trial) / unit

        def jacobian(shifted: Array) -> Array:
            trial = tried[shifted.tobytes()]
            if _joins(trial, earlier):
                raise _Joined
            if trodden is not None:
                trodden.append(trial)
            return np.vstack([self.jacobian(trial), np.diag(pull.weights)]) / unit

        earlier = list(trodden or ())
        with np.errstate(all="ignore"), suppress(_Joined):
            found = least_squares(
                residuals,
                first.point + shift,
                jacobian,
                bounds=(shift, 1 + shift),
                ftol=tolerance,
                xtol=1e-10,
                gtol=1e-15,
                max_nfev=steps,
            )
            return replace(tried[found.x.tobytes()], settled=found.status > 0)
        return None

    def snapped(self, trial: Trial) -> Trial:
        """On the bounds that a descent, which stays inside, has all but reached."""
        near = np.minimum(trial.point, 1 - trial.point) < 1e3 * _ON_BOUND
        for axis in np.flatnonzero(near):
            point = trial.point.copy()
            point[axis] = round(point[axis])
            moved = self.trial(point)
            if moved and moved.deviance <= trial.deviance * (1 + _ON_BOUND):
                trial = replace(moved, settled=trial.settled)
        return trial


class _Joined(Exception):
    pass


def _joins(trial: Trial, earlier: list[Trial]) -> bool:
    """Whether an earlier descent has passed close by, and lower down."""
    points = np.reshape([each.point for each in earlier], (-1, len(trial.point)))
    close = np.flatnonzero(np.abs(points - trial.point).max(axis=1) < _SAME_VALLEY)
    return any(earlier[at].deviance <= trial.deviance for at in close)


def written_values(scenario: Scenario) -> dict[str, float]:
    """The scenario's own parameters, starting values and order."""
    outbreak = Outbreak(scenario)
    system = outbreak.system
    values = [*system.parameters_at([0.0], outbreak.inputs), *outbreak.start]
    named = dict(zip(system.settable, map(float, values), strict=False))
    return {"order": scenario.memory.order} | named
