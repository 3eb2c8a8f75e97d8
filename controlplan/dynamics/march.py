"""The march through time, one element after another."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from controlplan.dynamics.element import ElementSolver
from controlplan.dynamics.linked_element import LinkedElementSolver
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import Weights
from controlplan.interruption import stop_if_interrupted
from controlplan.model.symbolic import Array

ROUGHLY, CLOSELY, FULLY = 1e-5, 1e-8, 1e-12
"""How far to solve each element: to rank plans, to report one, and to difference or descend."""
_FEW_STATES = 70
"""Up to here, one sparse solve over all places is quicker than solving each in turn."""
_PASTS_KEPT = 16


class UnsolvedElement(ArithmeticError):
    """An element's equations have no root that Newton's method finds: it is too long."""

    def __init__(self, element: int) -> None:
        super().__init__(element)
        self.element = element


@dataclass(frozen=True, eq=False)
class Run:
    """One march. Nothing here is checked for accuracy: `refinement` does that."""

    outbreak: Outbreak
    weights: Weights
    forcing: Array
    """(periods, forcing)"""
    states: Array
    """(elements, points, states): compartments, then counts as raw integrals."""
    settled: float = FULLY

    @property
    def mesh(self) -> Mesh:
        return self.weights.mesh

    @cached_property
    def arguments(self) -> tuple[Array, Array, Array, Array]:
        """What a function of the system takes, at every point."""
        forcing, outbreak = self.forcing[self.mesh.period][:, None], self.outbreak
        return self.states, forcing, outbreak.moments(self.weights.times), outbreak.inputs

    def integrate(self, rates: Array, transposed: bool = False) -> Array:
        """Each element's own part of the integral of `rates` (elements, nodes, states, ...)."""
        return self.weights.integrate(self.outbreak.system.order_group, rates, transposed)

    @cached_property
    def cover(self) -> Array:
        """(periods + 1, programmes) at time 0 and at each period's end."""
        outbreak, forcing = self.outbreak, np.vstack([self.forcing[:1], self.forcing])
        moments = outbreak.moments(self.mesh.edges)
        return outbreak.system.cover_at([0.0], forcing, moments, outbreak.inputs)

    @cached_property
    def at_edges(self) -> Array:
        """(periods + 1, states) at time 0 and at each period's end, before any jump."""
        return np.vstack([self.outbreak.start, self.states[self.mesh.last, -1]])

    @cached_property
    def counts(self) -> Array:
        """(periods + 1, counts) the highest value that each count has reached by each edge.

        Below order 1 the raw integral falls again as memory fades, but people stay counted.
        """
        compartments = len(self.outbreak.system.model.compartments)
        return np.maximum.accumulate(self.at_edges[:, compartments:])

    def guess_for(self, weights: Weights) -> Array:
        """(elements, nodes, states) this run at another mesh's nodes."""
        if weights is self.weights:
            return self.states[:, 1:]
        if weights.mesh.key == self.mesh.halved.key and weights.nodes == self.weights.nodes:
            halves = self.weights.halving @ self.states
            return halves.reshape(len(weights.mesh), weights.nodes, -1)
        times = self.weights.times[:, 1:].ravel()
        curves = self.states[:, 1:].reshape(len(times), -1).T
        return np.stack([np.interp(weights.times[:, 1:], times, c) for c in curves], axis=-1)


def march(
    outbreak: Outbreak,
    weights: Weights,
    forcing: Array,
    near: Run | None = None,
    settled: float = FULLY,
) -> Run:
    """Solve every element in turn. A run that lies `near` this one saves Newton steps.

    Where only its forcing differs, the elements before the first difference are not solved again.
    Nor is a past that an earlier march has solved.
    """
    stop_if_interrupted()
    mesh, nodes = weights.mesh, weights.nodes
    past, key = _past(outbreak, weights, forcing)
    solved_to, known = outbreak.pasts.get(key, (np.inf, np.empty(0)))
    known = known if solved_to <= settled else known[:0]
    if near and near.outbreak is outbreak and near.weights is weights and near.settled <= settled:
        changed = np.flatnonzero((near.forcing != forcing).any(axis=1))
        if not len(changed):
            return near
        known = max(near.states[: mesh.first[changed[0]], 1:], known, key=len)
    unchanged = len(known)
    whole = len(outbreak.system.blocks) == 1 or outbreak.system.size <= _FEW_STATES
    solver = (ElementSolver if whole else LinkedElementSolver)(outbreak, weights, settled)
    solution, base = solver.states, solver.base
    moments = outbreak.moments(weights.times[:, 1:]).reshape(len(mesh), -1)
    settings = np.hstack([weights.own_and_inverse, moments, forcing[mesh.period]])
    guesses = None if near is None else near.guess_for(weights)
    states = np.empty((len(mesh), nodes + 1, outbreak.system.size))
    latest = earlier = outbreak.start
    history = weights.sweep(outbreak.system.order_group, latest)
    repeats = [False, *(mesh.lengths[1:] == mesh.lengths[:-1]).tolist()]

    with np.errstate(all="ignore"):
        for element, (recalled, own_part) in enumerate(history):
            if element < unchanged:
                solution[:] = states[element, 1:] = known[element]
                earlier, latest = latest, states[element, -1]
                np.subtract(solution, recalled, own_part)
                continue
            base[:] = recalled
            solver.setting[:] = settings[element]
            if guesses is not None:
                solution[:] = guesses[element]
            elif repeats[element]:
                solution += latest - earlier  # The same change again.
            else:
                solution[:] = latest
            earlier = latest
            if not solver.newton() or solver.went_negative():
                _recover(solver, latest, weights.reach[element], element)
            states[element, 1:] = solution
            latest = states[element, -1]
            np.subtract(solution, base, own_part)
    states[0, 0] = outbreak.start
    states[1:, 0] = states[:-1, -1]
    if past and settled < solved_to:
        if len(outbreak.pasts) >= _PASTS_KEPT:
            del outbreak.pasts[next(iter(outbreak.pasts))]
        outbreak.pasts[key] = settled, states[:past, 1:].copy()
    return Run(outbreak, weights, forcing, states, settled)


def _past(outbreak: Outbreak, weights: Weights, forcing: Array) -> tuple[int, Hashable]:
    """How many elements come before `time.plan_from`, and all that their states depend on."""
    mesh, until = weights.mesh, outbreak.scenario.time.plan_from
    if not until:
        return 0, None
    count = int(np.searchsorted(mesh.starts, until * (1 - 1e-12)))
    kernel = weights.lowest_order < 1 and mesh.edges[-1]  # Its modes are fitted to the whole span.
    given = mesh.lengths[:count].tobytes(), forcing[mesh.period[:count]].tobytes()
    return count, (weights.nodes, weights.exponent, kernel, *given)


def _recover(solver: ElementSolver, latest: Array, reach: float, element: int) -> None:
    solver.states[:] = latest
    found = solver.newton()
    if found and not (solver.went_negative() and solver.outruns(reach)):
        return
    if not solver.continuation(latest, reach):
        raise UnsolvedElement(element)
