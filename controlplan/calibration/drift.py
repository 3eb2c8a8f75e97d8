"""A parameter that drifts: its own value times exp(walk), where the walk is an ordinary series."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.calibration.reports import Reports, fit_of
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import DAYS_IN, Scenario, name_and_place

_RECENT_POINTS = 26
_OLDER_POINTS = 40
_WIDEST = 4
"""In weeks, between older points."""
WEEKS_AHEAD = np.array([1.0, 2, 3, 4, 6, 8, 10, 12, *range(16, 53, 4), 60, 70, 80, 92, 104])
"""After the last report, the times at which a fitted scenario holds the walk."""


@dataclass(frozen=True)
class Walk:
    """A random walk that fades back to 0: an Ornstein–Uhlenbeck process. Times are in weeks."""

    step: float
    """The standard deviation of its change over a short time, per square root of a week."""
    persistence: float
    """The time in which a departure fades to 1/e."""

    def whitening(self, weeks: Array) -> Array:
        """The matrix that turns its values at these times into independent standard normals."""
        kept, spread = self._transitions(np.diff(weeks, prepend=-np.inf))
        return (np.eye(len(weeks)) - np.diag(kept[1:], -1)) / spread[:, None]

    def onward(self, last: Array, weeks: Array, shocks: Array) -> Array:
        """(paths, times) so many `weeks` after the values `last`, from standard normal shocks."""
        paths = [last]
        gaps = np.diff(weeks, prepend=0)
        for kept, spread, shock in zip(*self._transitions(gaps), shocks.T, strict=True):
            paths.append(kept * paths[-1] + spread * shock)
        return np.column_stack(paths[1:])

    def _transitions(self, gaps: Array) -> tuple[Array, Array]:
        kept = np.exp(-gaps / self.persistence)
        return kept, self.step * np.sqrt(self.persistence / 2 * (1 - kept**2))


def week_in(scenario: Scenario) -> float:
    return 7 / DAYS_IN[scenario.time.unit]


def walk_name(scenario: Scenario) -> str | None:
    """The series that holds the walk, where something drifts."""
    drifting = fit_of(scenario).drift
    return drifting and f"{drifting}_drift"


def with_walk(scenario: Scenario, reports: Reports) -> Scenario:
    """The scenario with a walk of zeros over these reports, in place of any earlier one."""
    fit, walk = fit_of(scenario), walk_name(scenario)
    if not fit.drift or not walk:
        return scenario
    times = _points(reports, week_in(scenario)).tolist()
    changes: dict[str, object] = {
        f"series.{walk}": {"time": times, "values": [0.0] * len(times)},
    }
    if walk not in scenario.series:
        _require_one_definition(scenario, fit.drift)
        level = str(scenario.document["parameters"][fit.drift])
        if fit.drift in fit.estimate:  # What is estimated is then the level about which it drifts.
            changes[f"parameters.{fit.drift}_level"], level = level, f"{fit.drift}_level"
            changes[f"fit.estimate.{fit.drift}"] = None
            changes[f"fit.estimate.{level}"] = list(fit.estimate[fit.drift])
        changes[f"parameters.{fit.drift}"] = f"({level}) * exp({walk})"
    return load(scenario, changes)


def _require_one_definition(scenario: Scenario, name: str) -> None:
    """A place's own value would stand in for the one that drifts."""
    rows = scenario.document["places"]["table"] if scenario.places else []
    own = {column.rpartition(".")[2] for row in rows for column in row}
    own |= {bare for bare, place in map(name_and_place, fit_of(scenario).estimate) if place}
    if name in own:
        problem = tr(
            "a drift is common to all places, but {name} is given or estimated by place. Name a "
            "parameter that is defined from it.",
            name=name,
        )
        raise scenario.error("fit.drift", problem)


def _points(reports: Reports, week: float) -> Array:
    """Edges of periods: a week apart of late, and wider in the past, which matters less."""
    edges, last = reports.edges, reports.periods_used.max() + 1
    together = max(round(week / np.median(np.diff(edges))), 1)
    recent = np.arange(last, 0, -together)[:_RECENT_POINTS]
    widest = max(round(_WIDEST * week / np.median(np.diff(edges))), 1)
    apart = int(np.clip(np.ceil(recent[-1] / _OLDER_POINTS), together, widest))
    chosen = [[0], np.arange(recent[-1], 0, -apart), recent, np.arange(last, len(edges), together)]
    return edges[np.unique(np.concatenate([*chosen, [len(edges) - 1]]))]
