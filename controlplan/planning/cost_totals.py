"""What one run costs, and how it stands against the limits."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from controlplan.dynamics.march import Run
from controlplan.model.symbolic import Array
from controlplan.planning.limit_status import BUDGET_TOLERANCE, LIMIT_TOLERANCE, LimitStatus
from controlplan.planning.outputs import FINAL, ILLNESS, PEAK, place_burdens
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import name_and_place

__all__ = ["BUDGET_TOLERANCE", "LIMIT_TOLERANCE", "CostTotals", "LimitStatus", "PlaceTotals"]


@dataclass(frozen=True)
class PlaceTotals:
    name: str
    spend: float
    burden: float
    counts: dict[str, float]


class CostTotals:
    """Totals and per-period figures of a run, as accurate as the run is."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.cost_weights = problem.cost_weights(run.weights)
        self.read = problem.outputs.at(*run.arguments)
        """(elements, points, outputs)"""

    def _by_period(self, weights: Array, values: Array) -> Array:
        weights = weights.reshape(weights.shape + (1,) * (values.ndim - 2))
        terms = weights * np.where(weights == 0, 0.0, values)
        return np.add.reduceat(terms.sum(axis=1), self.run.mesh.first)

    @cached_property
    def spend_by_period(self) -> Array:
        """(periods, controls) undiscounted."""
        return self._by_period(
            self.cost_weights.spending, self.read[..., self.problem.outputs.costs]
        )

    @cached_property
    def burden_by_period(self) -> Array:
        """(periods,) discounted; the last holds `final`."""
        burden = self._by_period(self.cost_weights.illness, self.read[..., ILLNESS])
        burden += (self.cost_weights.prices * np.diff(self.run.counts, axis=0)).sum(axis=1)
        burden[-1] += self.cost_weights.discount[-1, -1] * self.read[-1, -1, FINAL]
        return burden

    @cached_property
    def discounted_spend_by_period(self) -> Array:
        costs = self.read[..., self.problem.outputs.costs].sum(axis=-1)
        return self._by_period(self.cost_weights.spending * self.cost_weights.discount, costs)

    @property
    def spend(self) -> float:
        return float(self.spend_by_period.sum())

    @property
    def burden(self) -> float:
        return float(self.burden_by_period.sum())

    @property
    def counts(self) -> dict[str, float]:
        """By bare name, summed over places."""
        totals: dict[str, float] = {}
        for name, value in zip(self.run.outbreak.system.counts, self.run.counts[-1], strict=True):
            bare = name_and_place(name)[0]
            totals[bare] = totals.get(bare, 0.0) + float(value)
        return totals

    @cached_property
    def by_place(self) -> list[PlaceTotals]:
        """Empty without places."""
        scenario, system, weights = (
            self.problem.scenario,
            self.run.outbreak.system,
            self.cost_weights,
        )
        if not scenario.places:
            return []
        read = place_burdens(scenario, system)(*self.run.arguments)
        illness, final = np.split(read, 2, axis=-1)
        burdens = self._by_period(weights.illness, illness).sum(axis=0)
        burdens += weights.discount[-1, -1] * final[-1, -1]
        # Counts and controls are listed place by place.
        places = len(scenario.places)
        priced = (weights.prices * np.diff(self.run.counts, axis=0)).sum(axis=0)
        burdens += priced.reshape(places, len(priced) // places).sum(axis=1)
        spends = self.spend_by_period.sum(axis=0)
        spends = spends.reshape(places, len(spends) // places).sum(axis=1)
        names = list(self.counts)
        counts = self.run.counts[-1].reshape(places, len(names)).tolist()
        return [
            PlaceTotals(place.name, float(spend), float(burden), dict(zip(names, own, strict=True)))
            for place, spend, burden, own in zip(
                scenario.places, spends, burdens, counts, strict=True
            )
        ]

    @property
    def outcome_curve(self) -> Array:
        """(periods + 1,) what "averted" refers to, accumulated to each edge."""
        outcome = self.problem.scenario.model.outcome
        if outcome is None:
            return np.append(0.0, np.cumsum(self.burden_by_period))
        own = [name_and_place(name)[0] == outcome for name in self.run.outbreak.system.counts]
        return self.run.counts[:, own].sum(axis=1)

    @property
    def outcome(self) -> float:
        return float(self.outcome_curve[-1])

    @cached_property
    def peak_samples(self) -> Array:
        """(elements, samples)"""
        return self.read[..., PEAK] @ self.cost_weights.sampling.T

    @property
    def peak(self) -> float:
        return float(self.peak_samples.max())

    @property
    def peak_time(self) -> float:
        element, sample = np.unravel_index(self.peak_samples.argmax(), self.peak_samples.shape)
        mesh = self.run.mesh
        return float(
            mesh.starts[element] + mesh.lengths[element] * self.cost_weights.sample_times[sample]
        )

    @property
    def peak_curve(self) -> Array:
        """(periods + 1,) the peaked quantity at each edge."""
        return np.append(self.read[0, 0, PEAK], self.read[self.run.mesh.last, -1, PEAK])

    @property
    def objective_terms(self) -> Array:
        """What adds up to the objective."""
        kind = self.problem.scenario.goal.kind
        if kind == "peak":
            return np.array([self.peak])
        if kind == "cost":
            return np.append(self.burden_by_period, self.discounted_spend_by_period)
        return self.burden_by_period if kind == "burden" else self.discounted_spend_by_period

    @property
    def objective(self) -> float:
        return float(self.objective_terms.sum())

    def sides(self, index: int) -> tuple[Array, Array]:
        """An inequality's quantity and bound: (limited elements, samples), or one at the end."""
        outputs, weights = self.problem.outputs, self.cost_weights
        both = [outputs.quantities.start + index, outputs.bounds.start + index]
        if index < len(self.problem.scenario.limits.always):
            read = weights.sampling @ self.read[weights.limited][..., both]
        else:
            read = self._read_at_horizon[both]
        return read[..., 0], read[..., 1]

    @cached_property
    def _read_at_horizon(self) -> Array:
        problem, last = self.problem, self.cost_weights.last
        states, forcing, moments, inputs = self.run.arguments
        state = states[last, -1].copy()
        state[len(problem.scenario.model.compartments) :] = self.run.counts[problem.periods]
        return problem.outputs.at(state, forcing[last], moments[last, -1], inputs)[0]

    @cached_property
    def limit_statuses(self) -> list[LimitStatus]:
        """The inequalities in the problem's order, then the work limits, and last the budget."""
        limits, found = self.problem.scenario.limits, []
        for index, inequality in enumerate(self.problem.inequalities):
            quantity, bound = (side.ravel() for side in self.sides(index))
            slack = (bound - quantity) if inequality.at_most else (quantity - bound)
            at = int(slack.argmin())
            along = self.read[..., self.problem.outputs.quantities][..., index]
            scale = np.abs(bound).max() or np.abs(along).max() or 1.0
            kind = "always" if index < len(limits.always) else "at_end"
            figures = map(float, (quantity[at], bound[at], slack[at], scale))
            found.append(LimitStatus(inequality.text, kind, *figures))
        found += [each.status(self.run.forcing) for each in self.problem.work_limits.limits]
        if limits.budget is not None:
            spend, budget = self.spend, limits.budget
            text = f"budget <= {budget:.12g}"
            found.append(LimitStatus(text, "budget", spend, budget, budget - spend, budget or 1.0))
        return found

    @property
    def feasible(self) -> bool:
        return all(status.kept for status in self.limit_statuses)

    @property
    def rank(self) -> tuple[float, float]:
        """Plans that keep the limits come first, by objective; then the others, by how near."""
        misses = [-each.slack / each.scale for each in self.limit_statuses if not each.kept]
        return max(misses, default=0.0), self.objective
