"""Refining a mesh until halving it changes nothing that matters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from controlplan.dynamics.march import CLOSELY, Run, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import time_unit
from controlplan.model.symbolic import Array

TRAJECTORY_TOLERANCE = 4e-4
COUNT_TOLERANCE = 4e-5
"""Allowed changes on halving. They keep the finer run within 1e-3 and 1e-4 even at first order."""
_ROUNDS = 60
_MOST_ELEMENTS = 40_000
_DEEPEST = 1e-40
"""The shortest element, as a share of its period."""

Judge = Callable[[Run, Run], tuple[float, Array | None]]
"""From two runs to their disagreement, as a multiple of what is allowed, and suspect elements."""


@dataclass(frozen=True)
class Refined:
    coarse: Run
    fine: Run
    """On the coarse mesh, halved. This is the run to report."""
    trajectory_error: float


def refined_run(
    outbreak: Outbreak,
    levels: Array,
    mesh: Mesh | None = None,
    judge: Judge | None = None,
    near: Run | None = None,
) -> Refined:
    """March under plain `levels` (periods, controls), refining `mesh` until the run is accurate.

    Compartments and counts are always compared; `judge` compares whatever else the caller needs.
    """
    mesh = mesh or Mesh.of(outbreak.scenario.time.edges)
    forcing = outbreak.forcing(levels, mesh)
    _refuse_meaningless_start(outbreak, mesh, forcing)
    share, earlier, trouble, at_once = 0.1, np.inf, 0, 2
    for _ in range(_ROUNDS):
        if len(mesh) > _MOST_ELEMENTS or (mesh.lengths < _DEEPEST * _period_lengths(mesh)).any():
            break
        halvings = 0
        try:
            coarse = march(outbreak, outbreak.weights(mesh), forcing, near, CLOSELY)
            halvings = 1
            near = fine = march(outbreak, outbreak.weights(mesh.halved), forcing, coarse, CLOSELY)
        except UnsolvedElement as failure:
            trouble = failure.element >> halvings
            marked = np.arange(len(mesh)) == trouble
            trouble_time, mesh = mesh.starts[trouble], _split(mesh, marked, depth=6)
            trouble = int(np.searchsorted(mesh.starts, trouble_time))
            continue

        trajectory_error, count_error = _changes(coarse, fine)
        excess, suspects = judge(coarse, fine) if judge else (0.0, None)
        excess = max(excess, trajectory_error / TRAJECTORY_TOLERANCE, count_error / COUNT_TOLERANCE)
        halvings_needed = _outrun(fine).reshape(-1, 2).max(axis=1)
        if halvings_needed.any():
            # Only the earliest: once an outbreak is damped, all that follows is wrong too.
            outrun = np.flatnonzero(halvings_needed)
            halvings_needed[outrun[at_once:]] = 0
            mesh, near, at_once = mesh.split(halvings_needed), None, 2 * at_once
            trouble = int(outrun[0])
            continue
        if excess <= 1 and not _dips(coarse, fine):
            return Refined(coarse, fine, trajectory_error)

        # Where the last split did not help, the blame lay elsewhere: cast the net wider.
        share = share / 8 if excess > 0.7 * earlier else min(0.1, share * 2)
        earlier = excess
        roughness = _roughness(coarse)
        trouble = int(roughness.argmax())
        marked = roughness >= share * roughness[trouble]
        if suspects is not None:
            marked |= suspects
        mesh = _split(mesh, marked, depth=3 if excess > 10 else 2)
    raise _failure(outbreak, mesh, min(trouble, len(mesh) - 1))


def _period_lengths(mesh: Mesh) -> Array:
    return np.diff(mesh.edges)[mesh.period]


def _split(mesh: Mesh, marked: Array, depth: int) -> Mesh:
    """Halve the marked elements; grade a period's first toward its start, where levels jump."""
    times = marked.astype(int)
    times[mesh.first] *= depth
    return mesh.split(times)


def _peaks(run: Run) -> Array:
    peaks = np.abs(run.at_edges).max(axis=0)
    within = np.abs(run.states).max(axis=(0, 1))
    # What never rises above the rounding of the larger states has no digits to agree in.
    return np.maximum(np.maximum(peaks, 1e-3 * within), 1e-13 * within.max() + 1e-300)


def _changes(coarse: Run, fine: Run) -> tuple[float, float]:
    """Of any state against its own peak, and of any count's total over the places."""
    peaks, system = _peaks(fine), fine.outbreak.system
    compartments, places = len(system.model.compartments), len(system.blocks)
    states = np.abs(coarse.at_edges - fine.at_edges) / peaks
    by_place = np.stack([coarse.counts[-1] - fine.counts[-1], peaks[compartments:]])
    change, size = by_place.reshape(2, places, len(system.counts) // places).sum(axis=1)
    return float(states.max()), float(np.abs(change / size).max(initial=0.0))


def _dips(coarse: Run, fine: Run) -> bool:
    """Whether a compartment is negative by the mesh's fault. If by the model's, refuse it."""
    model = fine.outbreak.system.model
    if not model.flows:
        return False
    shares = (fine.at_edges / _peaks(fine))[:, : len(model.compartments)]
    edge, compartment = np.unravel_index(shares.argmin(), shares.shape)
    if shares[edge, compartment] > -1e-5:
        return False
    lowest = fine.at_edges[edge, compartment]
    if abs(coarse.at_edges[edge, compartment] - lowest) > 0.01 * -lowest:
        return True
    scenario, name = fine.outbreak.scenario, model.compartments[compartment]
    time = fine.mesh.edges[np.argmax(shares[:, compartment] <= -1e-5)]
    raise scenario.error(
        "model",
        tr(
            "{name} falls below zero by {moment}. Make every flow out of {name} vanish when {name} "
            "is empty, and keep every rate positive at all levels of the controls.",
            name=name,
            moment=_moment(fine.outbreak, time),
        ),
    )


def _roughness(run: Run) -> Array:
    """(elements,) how much of the states the basis barely holds."""
    weights = run.weights
    highest = weights.unresolved(run.states)
    # Against local size as well as the peak: an error in a small seed grows with the outbreak.
    peaks = _peaks(run)
    sizes = np.sqrt(peaks * np.maximum(np.abs(run.states).max(axis=1), 1e-6 * peaks))
    shares = run.mesh.lengths / _period_lengths(run.mesh)
    return (highest / sizes).max(axis=1) * shares ** max(1 - weights.lowest_order, 0.5)


def _outrun(run: Run) -> Array:
    """(elements,) halvings needed where growth is too fast. Two such meshes can agree, wrongly."""
    states, forcing, times, _ = run.arguments
    limit = 1 / run.weights.reach
    growth = run.outbreak.growth(states[:, -1], forcing[:, 0], times[:, -1, 0], limit)
    if run.weights.instant:
        first = run.mesh.first
        _refuse_meaningless(run.outbreak, run.weights.instant, run.at_edges[:-1], run.forcing,
                            times[first, 0, 0])  # fmt: skip
    excess = np.log2(np.maximum(growth / limit, 1)) / run.weights.lowest_order
    return np.where(excess > 0, np.minimum(np.ceil(excess) + 1, 20), 0)


def _refuse_meaningless_start(outbreak: Outbreak, mesh: Mesh, forcing: Array) -> None:
    scenario = outbreak.scenario
    rates = outbreak.system.rates_at(outbreak.start, forcing[0], [0.0], outbreak.inputs)
    if np.isnan(rates).any():
        name = (*scenario.model.compartments, *scenario.model.counts)[np.isnan(rates).argmax()]
        raise scenario.error(
            "model",
            tr(
                "the rate of {name} is not a number at the start. Look for a division by zero, or "
                "a root or logarithm of a negative value.",
                name=name,
            ),
        )
    instant = outbreak.weights(mesh).instant
    if instant:
        _refuse_meaningless(outbreak, instant, outbreak.start[None], forcing[:1], np.zeros(1))


def _refuse_meaningless(
    outbreak: Outbreak, instant: float, states: Array, forcing: Array, times: Array
) -> None:
    products = instant * outbreak.growth(states, forcing, times, 1 / instant)
    if products.max() >= 1:
        scenario = outbreak.scenario
        raise scenario.error(
            "memory.derivative",
            tr(
                "with the {derivative} derivative the model has no meaningful solution at "
                "{moment}: (1 - order) times time_scale^(1 - order) times the growth rate is "
                "{product:.3g}, and must stay below 1. Raise memory.order, lower "
                "memory.time_scale, or use caputo.",
                derivative=scenario.memory.derivative,
                moment=_moment(outbreak, times[products.argmax()]),
                product=products.max(),
            ),
        )


def _failure(outbreak: Outbreak, mesh: Mesh, element: int) -> NoPlanError:
    problem = tr(
        "The simulation cannot be made accurate near {moment}. The solution may grow without "
        "bound there, or a rate may stop being a number. Check the model's rates, or shorten "
        "time.horizon.",
        moment=_moment(outbreak, mesh.starts[element]),
    )
    return NoPlanError("not converged", problem)


def _moment(outbreak: Outbreak, time: float) -> str:
    return tr("{unit} {time:.4g}", unit=time_unit(outbreak.scenario.time.unit), time=time)
