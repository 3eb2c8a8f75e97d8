"""The values that match a case series best: several starts, then a check on a finer mesh."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from controlplan.calibration.fit_problem import FitProblem, Trial, written_values
from controlplan.calibration.observer import CURVE_TOLERANCE
from controlplan.calibration.reports import reports_of
from controlplan.dynamics.march import Run
from controlplan.dynamics.weights import ROUGH
from controlplan.errors import ControlplanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.progress import announce
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import CaseSeries

STARTS = 20
ROUGH_TOLERANCE = 0.05
"""Of the peak. Where elements of two nodes come so near, those of four are all but exact."""
_FIRST_STEPS = 12
_OPTIMA, _FINALISTS = 4, 12
"""Starts are followed to the end until so many optima are known, or so many starts are used."""
_RIVAL_WITHIN = 4.0
"""In log-likelihood: an optimum that is less likely than this is of no interest."""
_SAME_POINT = 0.02
_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Estimate:
    """A checked optimum. `observed`, `fitted` and `residuals` are over the fitted periods."""

    problem: FitProblem
    """With the estimated dispersion, and a mesh that is accurate at this optimum."""
    trial: Trial
    run: Run
    """On that mesh, halved."""
    curve: Array
    """The expected reports in every period of `problem.reports`, fitted or not."""
    curve_error: float
    """Their change on halving the mesh, as a share of their peak."""
    rivals: tuple[Estimate, ...] = ()
    """Other local optima that match almost as well."""
    effective_unknowns: float | None = None
    """Where a prior holds them back, how many values the reports have paid for."""

    @property
    def unknowns(self) -> float:
        return len(self.problem.box) if self.effective_unknowns is None else self.effective_unknowns

    @property
    def values(self) -> dict[str, float]:
        return self.trial.values

    @property
    def observed(self) -> Array:
        return self.problem.reports.observed

    @property
    def fitted(self) -> Array:
        return self.curve[self.problem.reports.used]

    @property
    def residuals(self) -> Array:
        return self.observed - self.fitted

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def log_likelihood(self) -> float:
        return self.problem.scatter.log_likelihood(self.observed, self.fitted)

    @property
    def aic(self) -> float:
        return 2 * (self.unknowns + self.problem.scatter.unknowns - self.log_likelihood)


def estimate(
    scenario: Scenario,
    series: CaseSeries,
    *,
    plan: Array | None = None,
    hold: Mapping[str, float] | None = None,
    starts: int = STARTS,
    seed: int = 0,
) -> Estimate:
    """Fit the scenario's `fit` section to `series`, without intervals or other orders.

    `plan` (periods, controls) holds the levels in use from time 0; `hold` fixes values, such as
    `{"order": 0.7}`. The search starts from the scenario's own values and `starts` seeded ones.
    """
    problem = FitProblem.of(scenario, reports_of(scenario, series), plan).holding(hold or {})
    spread = problem.box.spread(starts, np.random.default_rng(seed))
    return best_from(problem, [written_values(scenario), *spread], tr("Fitting"))


def best_from(
    problem: FitProblem, starts: Sequence[Mapping[str, float]], activity: str | None = None
) -> Estimate:
    """A few steps from every start, and then to the end from the most promising."""
    problem = replace(problem, mesh=problem.observer.mesh)
    rough = replace(problem, nodes=ROUGH)
    begun = _screened(rough, starts, activity)
    if not (begun and all(_is_resolved(problem, trial) for trial in begun[:_OPTIMA])):
        rough = problem
        begun = _screened(problem, starts, activity)

    found: list[Estimate] = []
    seen: list[Array] = []
    failure: ControlplanError | None = None
    trodden: list[Trial] = []
    finished = 0
    for trial in begun:
        if found and (len(seen) >= _OPTIMA or finished >= _FINALISTS):
            break
        if _among(trial.point, seen):
            continue
        finished += 1
        further = rough.descend(trial.values, tolerance=1e-6, trodden=trodden)
        if not further or not (accurate := problem.trial(further.point)):
            continue
        suited, end = _finish(problem, accurate, 1e-6)
        if _among(end.point, seen):
            continue
        seen.append(end.point)
        likelihood = suited.scatter.log_likelihood(problem.reports.observed, end.expected)
        to_beat = max((each.log_likelihood for each in found), default=-np.inf) - _RIVAL_WITHIN
        if likelihood > to_beat:
            try:
                found.append(_checked(suited, end))
            except ControlplanError as error:
                failure = failure or error
    if not found:
        raise failure or nothing_runs(problem, starts[0])
    best, *others = sorted(found, key=lambda each: -each.log_likelihood)
    rivals = [
        each
        for each in others
        if each.log_likelihood > best.log_likelihood - _RIVAL_WITHIN
        and not _among(each.trial.point, [best.trial.point])
    ]
    return replace(best, rivals=tuple(rivals))


def _screened(
    problem: FitProblem, starts: Sequence[Mapping[str, float]], activity: str | None
) -> list[Trial]:
    """Where the first steps from each start lead, the best first."""
    begun: list[Trial] = []
    trodden: list[Trial] = []
    for done, start in enumerate(starts if len(problem.box) else starts[:1]):
        if activity:
            announce(activity, done, len(starts))
        if trial := problem.descend(start, _FIRST_STEPS, 1e-4, trodden=trodden):
            begun.append(trial)
    return sorted(begun, key=lambda trial: trial.deviance)


def _is_resolved(problem: FitProblem, rough: Trial) -> bool:
    """Where it is not, rough elements have optima of their own."""
    accurate = problem.trial(rough.point)
    return bool(accurate and problem.observer.change(rough.run, accurate.run) <= ROUGH_TOLERANCE)


def _among(point: Array, points: Sequence[Array]) -> bool:
    return any(np.abs(point - other).max(initial=0.0) < _SAME_POINT for other in points)


def _finish(problem: FitProblem, trial: Trial, tolerance: float) -> tuple[FitProblem, Trial]:
    """Descend, and estimate the dispersion, in turn until that settles."""
    observed = problem.reports.observed
    scatter = problem.scatter.suited_to(observed, trial.expected)
    for _ in range(_ROUNDS):
        problem = replace(problem, scatter=scatter)
        trial = problem.descend(trial.values, tolerance=tolerance) or trial
        scatter = problem.scatter.suited_to(observed, trial.expected)
        before, after = (each.variance(trial.expected) for each in (problem.scatter, scatter))
        if np.allclose(before, after, rtol=1e-3):
            break
    return problem, trial


def _checked(problem: FitProblem, trial: Trial) -> Estimate:
    """The optimum on a mesh that is accurate there, so that no error of the mesh is fitted."""
    observer = problem.observer
    refined = observer.checked_run(trial.values)
    for _ in range(_ROUNDS):
        problem, trial = _finish(replace(problem, mesh=refined.coarse.mesh), trial, 1e-10)
        trial = problem.snapped(trial)
        refined = observer.checked_run(trial.values)
        if observer.change(trial.run, refined.fine) <= 2 * CURVE_TOLERANCE:
            break
    else:
        trial = replace(trial, settled=False)
    error = observer.change(refined.coarse, refined.fine)
    return Estimate(problem, trial, refined.fine, observer.expected(refined.fine), error)


def nothing_runs(problem: FitProblem, start: Mapping[str, float]) -> ControlplanError:
    scenario = problem.observer.scenario
    values = {**problem.held, **problem.box.values(problem.box.point(start))}
    if problem.observer.run(values, problem.mesh) is not None:
        reason = tr(
            "this has no finite value in some period, from any start. Look for a division by zero, "
            "or a root or logarithm of a negative value."
        )
        return scenario.error("fit.observes", reason)
    reason = tr(
        "the model cannot be solved from any start within these ranges: a starting value is "
        "negative, or the solution grows without bound. Narrow the ranges, and give the scenario "
        "values within them that 'controlplan simulate' can run."
    )
    return scenario.error("fit.estimate", reason)
