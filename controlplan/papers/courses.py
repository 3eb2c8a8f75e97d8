"""Runs of a paper's scenario by the checked solver, read at chosen times."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from controlplan.analysis.sensitivity import intensities_and_values, reproduction_with
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.refinement import refined_run
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.model.symbolic import Array
from controlplan.papers.findings import Figure
from controlplan.scenario.scenario import Scenario

Course = dict[str, Array]
"""`time`, each compartment and each count."""
_POINTS_DRAWN = 200


def course(scenario: Scenario, times: Array, **named: float) -> Course:
    """With named parameters or `order` replaced, and named controls held. `times` begin at 0."""
    levels, _ = intensities_and_values(scenario, named)
    values = {name: named[name] for name in named.keys() - set(scenario.model.controls)}
    plan = np.tile(levels, (len(times) - 1, 1))
    run = refined_run(Outbreak(scenario, values), plan, Mesh.of(times)).fine
    states = dict(zip(scenario.model.compartments, run.at_edges.T, strict=False))
    return {"time": times, **states, **dict(zip(scenario.model.counts, run.counts.T, strict=True))}


def by_order(
    scenario: Scenario, times: Array, orders: Iterable[float], **named: float
) -> dict[float, Course]:
    return {order: course(scenario, times, order=order, **named) for order in orders}


def stacked(runs: Mapping[float, Course], name: str) -> Array:
    """(runs, times)"""
    return np.array([run[name] for run in runs.values()])


def reproduction_number(scenario: Scenario, **named: float) -> float:
    return float(reproduction_with(scenario, named).per_generation)


def peak_time(run: Course, name: str) -> float:
    """The top of the parabola through the highest point and its neighbours."""
    top = int(run[name].argmax())
    if top in (0, len(run[name]) - 1):
        return float(run["time"][top])
    around = slice(top - 1, top + 2)
    curvature, slope, _ = np.polyfit(run["time"][around] - run["time"][top], run[name][around], 2)
    return float(run["time"][top] - slope / (2 * curvature))


def curves_figure(
    name: str,
    title: str,
    caption: str,
    varied: str,
    runs: Mapping[float, Course],
    compartments: Sequence[str],
) -> Figure:
    drawn = {
        f"{varied} = {value:g}": {
            key: run[key][:: max(1, len(run[key]) // _POINTS_DRAWN)]
            for key in ("time", *compartments)
        }
        for value, run in runs.items()
    }
    return Figure(name, title, caption, "curves", drawn)


def stretches(times: Array, true: Array) -> str:
    """In words, the days on which something is true."""
    if true.all() or not true.any():
        return tr("on every day") if true.all() else tr("on no day")
    edges = np.flatnonzero(np.diff([False, *true, False])).reshape(-1, 2)
    spans = (tr("{first:g} to {last:g}", first=times[a], last=times[b - 1]) for a, b in edges)
    return tr("on days {spans}", spans=listed(spans))
