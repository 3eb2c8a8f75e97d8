"""Bounds on the populations of a model, with controls idle.

Within a population, infection only moves individuals about, so the rates add up to
D N = Λ − Σ m_i x_i. With every m_i at least m, N never passes the larger of N(0) and Λ / m.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.model import Model
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario

_MOST_SEARCHED = 12
_MOMENTS = 1001
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Population:
    compartments: tuple[str, ...]
    start: float
    capacity: float
    """Λ / m, at its highest over the seasons. NaN for a closed population or an unbounded one."""
    bound: float
    """Infinite where this argument gives none."""


def feasible_region(scenario: Scenario) -> list[Population]:
    """Populations that cover every compartment. The bounds take none to be negative."""
    outbreak, names = Outbreak(scenario), scenario.model.compartments
    sums = _Sums(outbreak)
    groups: list[Array] = []
    candidates = _linked(scenario.model) if scenario.model.flows else _subsets(len(names))
    candidates = [g for g in candidates if sums.is_population(g) and sums.capacity(g) < math.inf]
    covered = np.zeros(len(names), dtype=bool)
    for group in sorted(candidates, key=np.sum):
        if (group & ~covered).any():
            groups = [other for other in groups if (other & ~group).any()] + [group]
            covered |= group
    found = []
    for group in [*sorted(groups, key=np.argmax), *([] if covered.all() else [~covered])]:
        start = float(outbreak.start[: len(names)][group].sum())
        level = sums.capacity(group) if covered[group].all() else math.inf
        members = tuple(name for name, within in zip(names, group, strict=True) if within)
        capacity = level if 0 < level < math.inf else math.nan
        found.append(Population(members, start, capacity, max(start, level)))
    return found


class _Sums:
    """The rates' Jacobian at states of all sizes, and its course over time."""

    def __init__(self, outbreak: Outbreak) -> None:
        system, time = outbreak.system, outbreak.scenario.time
        count, size = len(system.model.compartments), np.abs(outbreak.start).max() or 1.0
        forcing, inputs = system.forcing_for(outbreak.idle, outbreak.inputs), outbreak.inputs
        generator = np.random.default_rng(0)
        times = outbreak.moments(np.linspace(0, time.horizon + time.follow_up, _MOMENTS))
        states = size * 10 ** generator.uniform(-4, 1, (24, system.size))
        self._slopes = system.slopes_at(states, forcing, times[::200, None], inputs)
        self._slopes = self._slopes[..., :count, :count]
        self._small = np.full(system.size, 1e-9 * size)
        self._rates = system.rates_at(self._small, forcing, times, inputs)[:, :count]
        self._seasonal = system.slopes_at(self._small, forcing, times, inputs)[:, :count, :count]

    def is_population(self, group: Array) -> bool:
        """Whether the group's total rate is affine, and nothing makes it rise."""
        rows = self._slopes[..., group, :]
        total, rounding = rows.sum(axis=-2), _ROUNDING * np.abs(rows).sum(axis=-2)
        is_affine = np.abs(total - total[:, :1]) <= rounding + rounding[:, :1]
        return bool(is_affine.all() and (total <= rounding).all())

    def capacity(self, group: Array) -> float:
        """0 where nothing enters."""
        rows = self._seasonal[:, group]
        total = rows.sum(axis=1)
        total[np.abs(total) <= _ROUNDING * np.abs(rows).sum(axis=1)] = 0.0
        inflow = self._rates[:, group].sum(axis=1) - total.sum(axis=1) * self._small[0]
        enters = inflow > 1e-6 * np.abs(rows).sum(axis=(1, 2)) * self._small[0]
        outflow = -total[:, group].max(axis=1)
        if (outflow[enters] <= 0).any() or (total > 0).any():
            return math.inf
        return float((inflow[enters] / outflow[enters]).max(initial=0.0))


def _linked(model: Model) -> list[Array]:
    """The sets of compartments that flows connect, also without those that nobody leaves."""
    labels = np.arange(len(model.compartments))
    for flow in model.flows:
        if flow.source and flow.target:
            source, target = (
                labels[model.compartments.index(e)] for e in (flow.source, flow.target)
            )
            labels[labels == source] = target
    sources = {flow.source for flow in model.flows}
    left = np.array([name in sources for name in model.compartments])
    groups = [labels == label for label in np.unique(labels)]
    return groups + [group & left for group in groups if (group & left).any()]


def _subsets(count: int) -> list[Array]:
    """Every set of compartments; in a large model, every run of neighbours."""
    index = np.arange(count)
    if count <= _MOST_SEARCHED:
        return [(code >> index) % 2 == 1 for code in range(1, 2**count)]
    return [(low <= index) & (index <= high) for high in index for low in range(high + 1)]
