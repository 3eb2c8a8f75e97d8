"""What costs and limits read from the model at one moment, as a CasADi graph."""

from __future__ import annotations

from functools import cached_property

import casadi as ca

from controlplan.analysis.next_generation import next_generation
from controlplan.dynamics.system import System
from controlplan.model.expression import Expression
from controlplan.model.parsing import parse
from controlplan.model.symbolic import Batch, column
from controlplan.scenario.scenario import Scenario

ILLNESS, FINAL, PEAK = 0, 1, 2


def peak_expression(scenario: Scenario) -> Expression | None:
    """What a plan's peak is the peak of."""
    sick = scenario.model.hosts or scenario.model.infected
    return scenario.goal.peak_of or (parse(" + ".join(sick)) if sick else None)


class Outputs:
    """A column: illness, final, peak, then the slices `costs`, `counts`, `prices` and the limits'.

    A limit's `quantities` and `bounds` are in the order `always`, then `at_end`.
    """

    def __init__(self, system: System, groups: list[list[Expression]]) -> None:
        self._system = system
        scope = system.scope_at(system.state, plain=True)
        compartments = len(system.model.compartments)
        counts = system.state[compartments:, 0]
        scope.update((name, counts[index]) for index, name in enumerate(system.counts))
        if any("R_e" in expression.names for group in groups for expression in group):
            scope["R_e"] = next_generation(system).spectral_radius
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
    def slopes_at(self) -> Batch:
        """(outputs, states + controls)"""
        slopes = ca.jacobian(self.values, self._system.variables)
        return Batch(self._system.arguments, slopes, matrix=True)

    @cached_property
    def curvature_at(self) -> Batch:
        """The Hessian of a weighted sum of the outputs and the rates, given those weights."""
        system = self._system
        on_outputs, on_rates = ca.SX.sym("read", self.size), ca.SX.sym("rate", system.size)
        weighted = ca.dot(on_outputs, self.values) + ca.dot(on_rates, system.rates)
        hessian, _ = ca.hessian(weighted, system.variables)
        return Batch([*system.arguments, on_outputs, on_rates], hessian, matrix=True)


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
    key = ("readings", *(tuple(expression.tree for expression in group) for group in groups))
    return system.built(key, lambda: Outputs(system, groups))
