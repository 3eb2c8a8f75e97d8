"""What the model expects to be reported in each period, and the exact slopes of that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.ensemble_march import WORTHWHILE, march_many
from controlplan.dynamics.march import FULLY, ROUGHLY, Run, UnsolvedElement, march
from controlplan.dynamics.mesh import Mesh
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.refinement import Refined, refined_run
from controlplan.dynamics.sensitivities import along, series_basis, state_slopes
from controlplan.dynamics.system import System, system_of
from controlplan.dynamics.weights import ACCURATE
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array, Batch, column, finite
from controlplan.scenario.scenario import DAYS_IN, Scenario

CURVE_TOLERANCE = 2e-4
"""The allowed change of the expected reports on halving the mesh, as a share of their peak."""
_RETRIES = 3
_TOGETHER = 1e-7
_MOST_LEAD_IN = 500


class Observer:
    """`observes` over the reporting periods between `edges`.

    `plan` holds plain levels for the scenario's first periods; controls are idle after it. With
    an expression for each place, the periods of one place follow those of another.
    """

    def __init__(
        self,
        scenario: Scenario,
        observes: Expression | Sequence[Expression],
        edges: Array,
        plan: Array | None = None,
    ) -> None:
        self.scenario = scenario
        self._system = system = system_of(scenario)
        each = [observes] if isinstance(observes, Expression) else observes
        key = ("observes", *(expression.tree for expression in each))
        self._graph = system.built(key, lambda: _Graph(system, each))
        idle = np.array([[control.idle for control in scenario.controls]])
        plan = idle if plan is None else np.vstack([plan, idle])
        changes = np.array(scenario.time.edges[: len(plan)])
        changed = changes[np.diff(plan, axis=0, prepend=idle).any(axis=1)]
        felt = np.add.outer(changed, np.append(0.0, Outbreak(scenario).field_work.delay))
        cuts = _cuts(scenario, edges, np.unique(felt))
        self.mesh = Mesh.of(cuts)
        self.levels: Array = plan[np.searchsorted(changes, (cuts[:-1] + cuts[1:]) / 2) - 1]
        """(the mesh's periods, controls)"""
        self._edges = np.searchsorted(cuts, edges)
        self._lengths = np.diff(edges)

    def run(self, values: Mapping[str, Any], mesh: Mesh, nodes: int = ACCURATE) -> Run | None:
        """An unchecked march, or None where the model cannot be solved with these values."""
        outbreak = Outbreak(self.scenario, values)
        if not _can_start(outbreak):
            return None
        forcing = outbreak.forcing(self.levels, mesh)
        settled = FULLY if nodes == ACCURATE else ROUGHLY
        for _ in range(_RETRIES):
            try:
                return march(outbreak, outbreak.weights(mesh, nodes), forcing, settled=settled)
            except UnsolvedElement as failure:
                mesh = mesh.split(4 * (np.arange(len(mesh)) == failure.element))
        return None

    def runs(self, each: Sequence[Mapping[str, Any]], mesh: Mesh, nodes: int) -> list[Run | None]:
        """As `run` for each set of values, but all at once where they share their order."""
        if len(each) < WORTHWHILE or "order" in each[0]:
            return [self.run(values, mesh, nodes) for values in each]
        outbreaks = [Outbreak(self.scenario, values) for values in each]
        weights, inputs = outbreaks[0].weights(mesh, nodes), np.array([o.inputs for o in outbreaks])
        forcing = np.stack([o.forcing(self.levels, mesh) for o in outbreaks], axis=-1)
        moments = np.stack([o.moments(weights.times) for o in outbreaks], axis=-1)
        states, solved = march_many(self._system, weights, forcing, moments, inputs, _TOGETHER)
        return [
            Run(outbreak, weights, forcing[..., at], states[..., at].copy(), _TOGETHER)
            if solved[at] and _can_start(outbreak)
            else self.run(outbreak.values, mesh, nodes)
            for at, outbreak in enumerate(outbreaks)
        ]

    def checked_run(self, values: Mapping[str, Any]) -> Refined:
        """On a mesh so fine that halving it leaves the states and the reports as they are."""

        def judge(coarse: Run, fine: Run) -> tuple[float, None]:
            return self.change(coarse, fine) / CURVE_TOLERANCE, None

        return refined_run(Outbreak(self.scenario, values), self.levels, self.mesh, judge)

    def change(self, coarse: Run, fine: Run) -> float:
        """The largest change in the expected reports, as a share of their peak."""
        exact = finite(self.expected(fine))
        gap = np.abs(finite(self.expected(coarse)) - exact).max()
        return float(gap / max(np.abs(exact).max(), 1e-6))

    def expected(self, run: Run) -> Array:
        """(reporting periods,)"""
        return self._graph.value(self._terms(run)).T.ravel()

    def slopes(self, run: Run, names: Sequence[str]) -> Array:
        """(reporting periods, columns) a series has a column for each of its points."""
        size, counts = self._system.size, self._graph.counts
        states = state_slopes(run, names, self.levels)
        outputs = finite(self._graph.reading_slopes(names)(*_at_nodes(run)))
        direct = outputs[..., size:]
        if series := set(names) & set(self._system.series):
            columns = zip(names, np.split(direct, len(names), axis=-1), strict=True)
            parts = [
                slope * series_basis(run, name)[:, 1:, None] if name in series else slope
                for name, slope in columns
            ]
            direct = np.concatenate(parts, axis=-1)
        means = self._means(run, outputs[..., :size] @ states[:, 1:] + direct)
        raw = np.concatenate([states[:1, 0, counts], states[run.mesh.last, -1][:, counts]])
        # A running maximum moves as the raw count does where that maximum was reached.
        highest = np.maximum.accumulate(run.at_edges[:, counts]) == run.at_edges[:, counts]
        reached = np.maximum.accumulate(np.arange(len(raw))[:, None] * highest)
        totals = np.take_along_axis(raw, reached[..., None], axis=0)
        terms = np.concatenate([np.diff(totals[self._edges], axis=0), means], axis=1)
        slopes = finite(self._graph.gradient(self._terms(run))) @ terms
        return slopes.swapaxes(0, 1).reshape(-1, terms.shape[-1])

    def unresolved(self, run: Run) -> Array:
        """(reporting periods,) where an observed count has fallen 1% below its peak."""
        raw = run.at_edges[:, self._graph.counts]
        peak = np.maximum.accumulate(raw)
        fallen = (raw < peak - 0.01 * np.abs(peak))[self._edges[1:]]
        return (self._graph.counted @ fallen.T).ravel()

    def _terms(self, run: Run) -> Array:
        """(reporting periods, terms) the counts' increases, then the other names' means."""
        totals = np.maximum.accumulate(run.at_edges[:, self._graph.counts])
        means = self._means(run, self._graph.outputs(*_at_nodes(run)))
        return np.hstack([np.diff(totals[self._edges], axis=0), means])

    def _means(self, run: Run, at_nodes: Array) -> Array:
        integrals = np.einsum("en,en...->e...", run.weights.quadrature[:, 1:], at_nodes)
        sums = np.add.reduceat(integrals, run.mesh.first[self._edges[:-1]], axis=0)
        return (sums.T / self._lengths).T


def _can_start(outbreak: Outbreak) -> bool:
    amounts = outbreak.start if outbreak.scenario.model.flows else np.abs(outbreak.start)
    return bool((amounts >= -1e-12 * np.abs(amounts).max()).all())


class _Graph:
    """The expressions as functions of their names' terms, and those names at one moment."""

    def __init__(self, system: System, observes: Sequence[Expression]) -> None:
        self._system = system
        names = {name for each in observes for name in each.names}
        counted = [name for name in system.counts if name in names]
        averaged = sorted(names - set(counted))
        self.counted = np.array(
            [[name in each.names for name in counted] for each in observes], bool
        )
        """(expressions, counts) which counts each one uses."""
        compartments = len(system.model.compartments)
        self.counts = [compartments + system.counts.index(name) for name in counted]
        """Their places in the state."""
        scope = system.scope_at(system.state, plain=True)
        self._readings = column([scope[name] for name in averaged])
        self.outputs = Batch(system.arguments, self._readings)
        terms = ca.SX.sym("terms", len(names))
        named = {name: terms[index] for index, name in enumerate([*counted, *averaged])}
        value = system.evaluate(list(observes), named)
        self.value = Batch([terms], value)
        self.gradient = Batch([terms], ca.jacobian(value, terms), matrix=True)
        self._slopes: dict[tuple[str, ...], Batch] = {}

    def reading_slopes(self, names: Sequence[str]) -> Batch:
        """(readings, states + names)"""
        system, key = self._system, tuple(names)
        if key not in self._slopes:
            slopes = ca.jacobian(self._readings, ca.vertcat(system.state, along(system, names)))
            self._slopes[key] = Batch(system.arguments, slopes, matrix=True)
        return self._slopes[key]


def _at_nodes(run: Run) -> tuple[Array, Array, Array, Array]:
    states, forcing, moments, inputs = run.arguments
    return states[:, 1:], forcing, moments[:, 1:], inputs


def _cuts(scenario: Scenario, edges: Array, changes: Array) -> Array:
    """The reporting periods' edges, the time before them, and the plan's changes of level."""
    week = 7 / DAYS_IN[scenario.time.unit]
    lead_in = np.linspace(0, edges[0], min(int(np.ceil(edges[0] / week)), _MOST_LEAD_IN) + 1)
    # Months are cut up too: an outbreak can rise and fall within one.
    pieces = np.ceil(np.diff(edges) / (1.5 * week)).astype(int)
    within = [np.linspace(edges[at], edges[at + 1], n + 1)[:-1] for at, n in enumerate(pieces)]
    cuts = np.concatenate([lead_in[:-1], *within, edges[-1:]])
    apart = np.abs(changes[:, None] - cuts).min(axis=1) > 1e-6 * week
    return np.union1d(cuts, changes[apart & (changes < edges[-1])])
