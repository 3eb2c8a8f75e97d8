"""What costs and limits read from the model at one moment, as a CasADi graph."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import casadi as ca
from numpy.typing import ArrayLike

from controlplan.analysis.next_generation import next_generation
from controlplan.dynamics.system import Scope, System
from controlplan.model.expression import Expression
from controlplan.model.parsing import chain
from controlplan.model.symbolic import Array, Batch, SparseBatch, column, entries
from controlplan.scenario.scenario import Scenario, name_and_place

ILLNESS, FINAL, PEAK = 0, 1, 2


def peak_expression(scenario: Scenario) -> Expression | None:
    """What a plan's peak is the peak of."""
    sick = scenario.model.hosts or scenario.model.infected
    return scenario.goal.peak_of or (_total(sick) if sick else None)


def _total(names: Sequence[str]) -> Expression:
    bare = dict.fromkeys(name_and_place(name)[0] for name in names)
    return Expression(" + ".join(bare), chain([("+", name) for name in names], "+"))


def _plain_scope(system: System) -> Scope:
    counts = entries(system.state)[len(system.model.compartments) :]
    return system.scope_at(system.state, plain=True) | dict(zip(system.counts, counts, strict=True))


class Outputs:
    """A column: illness, final, peak, then the slices `costs`, `counts`, `prices` and the limits'.

    A limit's `quantities` and `bounds` are in the order `always`, then `at_end`.
    """

    def __init__(self, system: System, groups: list[list[Expression]]) -> None:
        self._system = system
        scope, counts = _plain_scope(system), system.state[len(system.model.compartments) :, 0]
        for name in {name for group in groups for each in group for name in each.names}:
            bare, place = name_and_place(name)
            if bare == "R_e":
                scope[name] = next_generation(system).effective_number(place)
        parts = [*(system.evaluate(group, scope) for group in groups), column([counts])]
        self.values = column(parts)
        self.size = self.values.numel()
        slices, start = [], 0
        for part in parts:
            slices.append(slice(start, start := start + part.numel()))
        _, self.costs, self.prices, self.quantities, self.bounds, self.counts = slices
        self.at = Batch(system.arguments, self.values)

    @cached_property
    def has_corners(self) -> bool:
        """Whether `abs`, `min` or `max` acts on anything that a plan can change."""
        system = self._system
        return bool(ca.depends_on(ca.vertcat(self.values, system.rates), system.rounding))

    @cached_property
    def spend_is_direct(self) -> bool:
        """Whether the controls' costs are the same whatever the outbreak does."""
        return not ca.depends_on(self.values[self.costs, 0], self._system.state)

    @cached_property
    def slopes(self) -> SparseBatch:
        """(outputs, states + forcing)"""
        return SparseBatch(self._system.arguments, ca.jacobian(self.values, self._system.variables))

    @cached_property
    def curvature(self) -> SparseBatch:
        """The Hessian of a weighted sum of the outputs and the rates, given those weights."""
        system = self._system
        on_outputs, on_rates = ca.SX.sym("read", self.size), ca.SX.sym("rate", system.size)
        weighted = ca.dot(on_outputs, self.values) + ca.dot(on_rates, system.rates)
        hessian, _ = ca.hessian(weighted, system.variables)
        return SparseBatch([*system.arguments, on_outputs, on_rates], hessian)

    def slopes_at(self, *arguments: ArrayLike) -> Array:
        return self.slopes.dense(self.slopes(*arguments))

    def curvature_at(self, *arguments: ArrayLike) -> Array:
        return self.curvature.dense(self.curvature(*arguments))


def outputs_of(scenario: Scenario, system: System) -> Outputs:
    costs, zero = scenario.costs, Expression.of(0)
    limits = (*scenario.limits.always, *scenario.limits.at_end)
    groups = [
        [costs.illness, costs.final, peak_expression(scenario) or zero],
        [control.cost for control in scenario.controls],
        [costs.per_count.get(name, zero) for name in system.counts],
        [limit.quantity for limit in limits],
        [limit.bound for limit in limits],
    ]
    key = ("outputs", *(tuple(expression.tree for expression in group) for group in groups))
    return system.built(key, lambda: Outputs(system, groups))


def place_burdens(scenario: Scenario, system: System) -> Batch:
    """Each place's cost of illness, and then each one's final cost."""
    terms = [place.costs.illness for place in scenario.places]
    terms += [place.costs.final for place in scenario.places]
    return system.built(
        ("place burdens", *(each.tree for each in terms)),
        lambda: Batch(system.arguments, system.evaluate(terms, _plain_scope(system))),
    )
