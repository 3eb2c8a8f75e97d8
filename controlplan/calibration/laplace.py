"""The search for the posterior's mode, and the normal distribution that stands in around it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import ndtri

from controlplan.calibration.estimation import ROUGH_TOLERANCE, Estimate, nothing_runs
from controlplan.calibration.fit_problem import FitProblem, Trial
from controlplan.calibration.intervals import LEVEL, Interval
from controlplan.calibration.posterior import Point, Posterior
from controlplan.dynamics.weights import ACCURATE, ROUGH
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.progress import announce

_USUAL = np.log([0.15, 8.0, 0.03])
_DOUBT = np.array([0.8, 1.0, 1.5])
"""The walk's step and persistence, and the dispersion, are log-normal about the usual until the
reports say more. That matters in the first weeks only."""
_LOOSE = np.log([0.4, 8.0, 0.03])
"""A freer walk mends each stretch of the curve where it is wrong, so the descent is direct."""
_PLACES, _MOST_STARTS, _FEW_PERIODS = 10, 4, 40
_ROUNDS = 4
_CORRECTIONS = 6
_OPEN = 0.7
"""Of its prior standard deviation: an estimate that keeps more is not identified."""


@dataclass(frozen=True, eq=False)
class Laplace:
    posterior: Posterior
    mode: Point
    slopes: Array
    """(reporting periods, unknowns) of the logarithms of the expected reports."""
    settled: bool

    @cached_property
    def factor(self) -> Array:
        """The upper Cholesky factor of the unknowns' precision."""
        return self.posterior.newton(self.mode.unknowns, self.mode.logs, self.slopes)[1]

    def spread(self, slopes: Array) -> Array:
        """The standard deviation of each linear function of the unknowns that is a row here."""
        return np.linalg.norm(solve_triangular(self.factor, slopes.T, trans="T"), axis=0)

    def estimate(self) -> Estimate:
        """The mode, with its curve on a mesh that has been checked."""
        posterior, mode = self.posterior, self.mode
        problem = replace(posterior.problem, scatter=posterior.scatter)
        observer, reports = problem.observer, problem.reports
        refined = observer.checked_run(mode.run.outbreak.values)
        curve = observer.expected(refined.fine)
        expected = curve[reports.used]
        residuals, _ = problem.scatter.residuals(reports.observed, expected)
        values = posterior.estimates(mode.unknowns)
        trial = Trial(
            problem.box.point(values), values, mode.run, expected, residuals, self.settled
        )
        # Each unknown counts as far as the reports, and not its prior, have decided it.
        unknowns = float(np.sum(1 - self.spread(posterior.whitening) ** 2))
        error = observer.change(refined.coarse, refined.fine)
        return Estimate(problem, trial, refined.fine, curve, error, effective_unknowns=unknowns)

    def intervals(self) -> dict[str, Interval]:
        unknowns, count = self.mode.unknowns, len(self.posterior.problem.box)
        spreads = self.spread(np.eye(count, len(unknowns)))
        reach = ndtri((1 + LEVEL) / 2) * spreads
        low, high = (self.posterior.estimates(unknowns[:count] + by) for by in (-reach, reach))
        return {
            name: Interval(low[name], high[name], bool(spread < _OPEN), None)
            for name, spread in zip(low, spreads, strict=True)
        }

    def draws(self, count: int, rng: np.random.Generator) -> list[Point]:
        """Normal draws, in opposite pairs, each bent back onto the curved ridge of good fits."""
        normal = rng.standard_normal((len(self.mode.unknowns), count // 2))
        steps = solve_triangular(self.factor, normal).T
        steps = np.stack([steps, -steps], axis=1).reshape(count, -1)
        found: dict[int, Point] = {}
        for share in (1, 0.7, 0.4):
            announce(tr("Drawing from the fit"), len(found), count)
            found |= self._bent({at: share * steps[at] for at in range(count) if at not in found})
        return [found.get(at, self.mode) for at in range(count)]

    def _bent(self, steps: dict[int, Array]) -> dict[int, Point]:
        """Where those steps lead that can be brought back to the ridge."""
        posterior, mode, found = self.posterior, self.mode, {}
        trying = {at: mode.unknowns + step for at, step in steps.items()}
        for _ in range(_CORRECTIONS):
            points, trying = zip(trying, posterior.at_each([*trying.values()]), strict=True), {}
            for at, point in points:
                if point is None:
                    continue
                change = posterior.correction(mode, self.slopes, self.factor, point, steps[at])
                if np.sum((self.factor @ change) ** 2) < 1:
                    found[at] = point
                else:
                    trying[at] = point.unknowns + change
        return found


def laplace(problem: FitProblem) -> Laplace:
    """The search starts from the ranges alone, so no earlier fit's values can leak into it."""
    rough = Posterior(problem, tuple(_LOOSE), ROUGH, on_logs=True)
    periods, ends = len(problem.reports.used), []
    for start in islice(_starts(rough), _MOST_STARTS):
        point, slopes, _ = rough.descend(start, 20, max(0.02 * periods, 0.3))
        ends.append((rough.misfit(point.unknowns, point.logs), point, slopes))
        lowest, point, slopes = min(ends, key=lambda end: end[0])
        # A few reports can be read in several ways; many that are matched well, only in one.
        if lowest < 0.6 * periods and (periods > _FEW_PERIODS or len(ends) > 1):
            break
    if not ends:
        raise nothing_runs(problem, problem.box.values(np.full(len(problem.box), 0.5)))
    return _checked(_settled(Posterior(problem, tuple(_USUAL), ROUGH), point, slopes))


def _starts(rough: Posterior) -> Iterator[Point]:
    """The middle of the ranges, and then seeded places in the order of their match."""
    box = rough.problem.box
    if middle := rough.at(rough.start(np.full(len(box), 0.5))):
        yield middle
    places = map(box.point, box.spread(_PLACES, np.random.default_rng(0)))
    points = filter(None, (rough.at(rough.start(place)) for place in places))
    yield from sorted(points, key=lambda point: rough.misfit(point.unknowns, point.logs))


def _settled(posterior: Posterior, point: Point, slopes: Array) -> Laplace:
    """Choose the sizes, and descend, in turn."""
    settled = False
    for _ in range(_ROUNDS):
        before = np.array(posterior.sizes)
        posterior = _best_sized(posterior, point, slopes)
        point, slopes, settled = posterior.descend(point, 15, 0.02)
        if np.abs((np.array(posterior.sizes) - before) / _DOUBT).max() < 0.2:
            break
    return Laplace(posterior, point, slopes, settled)


def _log_evidence(posterior: Posterior, point: Point, slopes: Array) -> float:
    surprise = np.sum(((np.array(posterior.sizes) - _USUAL) / _DOUBT) ** 2) / 2
    return posterior.log_evidence(point, slopes) - float(surprise)


def _best_sized(posterior: Posterior, point: Point, slopes: Array) -> Posterior:
    """A compass search: a fifth of a standard deviation is as exact as these sizes need to be."""
    sizes, best = np.array(posterior.sizes), _log_evidence(posterior, point, slopes)
    for stride in (0.5, 0.2):
        for axis in (2, 0, 1, 2, 0):
            for sign in (1, -1):
                before = best
                while True:
                    moved = sizes + sign * stride * _DOUBT * (np.arange(3) == axis)
                    reached = _log_evidence(replace(posterior, sizes=tuple(moved)), point, slopes)
                    if not reached > best + 1e-9:
                        break
                    sizes, best = moved, reached
                if best > before:
                    break
    return replace(posterior, sizes=tuple(sizes))


def _checked(found: Laplace) -> Laplace:
    """With accurate elements, and on a finer mesh where the plain one is not enough."""
    posterior, mode = replace(found.posterior, nodes=ACCURATE), found.mode
    problem, point = posterior.problem, posterior.at(mode.unknowns)
    if point is None or problem.observer.change(mode.run, point.run) > ROUGH_TOLERANCE:
        mesh = problem.observer.checked_run(mode.run.outbreak.values).coarse.mesh
        posterior = replace(posterior, problem=replace(problem, mesh=mesh))
        point = posterior.at(mode.unknowns) or mode
    # The rough slopes are near enough to steer by.
    for _ in range(_CORRECTIONS):
        step, factor = posterior.newton(point.unknowns, point.logs, found.slopes)
        if np.sum((factor @ step) ** 2) < 0.1:
            return replace(found, posterior=posterior, mode=point)
        moved = posterior.at(point.unknowns + step)
        if not moved or posterior.misfit(moved.unknowns, moved.logs) > posterior.misfit(
            point.unknowns, point.logs
        ):
            break
        point = moved
    return Laplace(posterior, *posterior.descend(point, 15, 0.05))
