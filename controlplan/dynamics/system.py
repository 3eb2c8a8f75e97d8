"""A scenario's equations as one CasADi graph, with every number of the scenario as an input."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Any, TypeVar

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array, Batch, Symbolic, column, symbolic_algebra
from controlplan.scenario.scenario import Scenario

Scope = dict[str, Symbolic]
Built = TypeVar("Built")
_SYSTEMS_KEPT = 16
_systems: dict[Hashable, System] = {}
_latest: tuple[Scenario, System] | None = None


class System:
    """Symbols and right-hand sides, shared by all scenarios that differ only in their numbers.

    Functions of the system take `arguments`:

    - `state`: the compartments, then the counts;
    - `forcing`: the controls as the equations see them (level^order where raised);
    - `time`;
    - `inputs`: from `inputs_for`. Each of `settable` equals its own input, plus its expression
      unless that is switched off. So the slope along that input is the slope along the quantity,
      carried into whatever is derived from it.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.model = model = scenario.model
        self.controls = tuple(control.name for control in scenario.controls)
        self.counts = tuple(model.counts)
        self.settable = (*sorted(scenario.parameters), *model.compartments)
        self.size = len(model.compartments) + len(self.counts)
        self._raised = scenario.memory.raised
        self._built: dict[Hashable, Any] = {}

        self.state = ca.SX.sym("state", self.size)
        self.forcing = ca.SX.sym("forcing", len(self.controls))
        self.time = ca.SX.sym("t")
        self.variables = ca.vertcat(self.state, self.forcing)
        self.given = ca.SX.sym("given", len(self.settable))
        self._derived = ca.SX.sym("derived", len(self.settable))
        self._order = ca.SX.sym("order")
        self.rounding = ca.SX.sym("rounding", self.variables.numel())
        self.inputs = ca.vertcat(self.given, self._derived, self._order, self.rounding)
        self.arguments = (self.state, self.forcing, self.time, self.inputs)
        self.algebra = symbolic_algebra(self.variables, self.rounding)

        self.parameters: Scope = {"t": self.time}
        for name, expression in scenario.parameters.items():
            self.parameters[name] = self._settable(name, expression)
        starts = [self._settable(name, scenario.initial[name]) for name in model.compartments]
        self.start = ca.substitute(column(starts + [0] * len(self.counts)), self.time, ca.SX(0))
        self.scope = self.scope_at(self.state)
        """Names as the equations see them."""
        self.rates = self.evaluate(
            [*(model.equations[name] for name in model.compartments), *model.counts.values()],
            self.scope,
        )

    def _settable(self, name: str, expression: Expression) -> Symbolic:
        index = self.settable.index(name)
        if not expression.names:
            return self.given[index]
        derived = expression.evaluate(self.parameters, self.algebra)
        return self.given[index] + self._derived[index] * derived

    def scope_at(
        self, state: Symbolic, plain: bool = False, in_denominators: Scope | None = None
    ) -> Scope:
        """Every name's value. Costs and limits take them `plain`, not raised to the order."""
        scope = dict.fromkeys(self.model.controls, ca.SX(0)) | self.parameters
        scope.update((name, self.forcing[i]) for i, name in enumerate(self.controls))
        scope.update((name, state[i]) for i, name in enumerate(self.model.compartments))
        for name in self._raised:
            if plain and name in self.controls:
                scope[name] = scope[name] ** (1 / self._order)
            elif not plain and name in self.parameters:
                scope[name] = scope[name] ** self._order
        for name, expression in self.model.definitions.items():
            scope[name] = expression.evaluate(scope, self.algebra, in_denominators)
        return scope

    def evaluate(
        self, expressions: list[Expression], scope: Scope, in_denominators: Scope | None = None
    ) -> Symbolic:
        return column([each.evaluate(scope, self.algebra, in_denominators) for each in expressions])

    def built(self, key: Hashable, build: Callable[[], Built]) -> Built:
        """What `build` makes of this system, made once."""
        if key not in self._built:
            self._built[key] = build()
        return self._built[key]

    @cached_property
    def rates_at(self) -> Batch:
        return Batch(self.arguments, self.rates)

    @cached_property
    def slopes_at(self) -> Batch:
        """The rates' Jacobian along the state and then the forcing."""
        return Batch(self.arguments, ca.jacobian(self.rates, self.variables), matrix=True)

    @cached_property
    def start_at(self) -> Batch:
        """The state at time 0, from the inputs."""
        return Batch([self.inputs], self.start)

    @cached_property
    def parameters_at(self) -> Batch:
        """Plain values in the order of `settable`, from the time and the inputs."""
        names = self.settable[: -len(self.model.compartments)]
        return Batch([self.time, self.inputs], column([self.parameters[name] for name in names]))

    def inputs_for(
        self, scenario: Scenario, values: Mapping[str, ArrayLike], rounding: ArrayLike = 0.0
    ) -> Array:
        """Inputs, with `values` in place of parameters, starting values or `order`.

        Arrays of values give arrays of inputs.
        """
        count = len(self.settable)
        leading = np.broadcast_shapes(*(np.shape(value) for value in values.values()))
        inputs = np.zeros((*leading, self.inputs.numel()))
        written = {**scenario.parameters, **scenario.initial}
        for index, name in enumerate(self.settable):
            if name in values:
                inputs[..., index] = values[name]
            elif written[name].names:
                inputs[..., count + index] = 1.0
            else:
                inputs[..., index] = written[name].constant
        inputs[..., 2 * count] = scenario.memory.order
        for name in values.keys() - set(self.settable):
            if name != "order":
                raise KeyError(name)
            inputs[..., 2 * count] = values[name]
        inputs[..., 2 * count + 1 :] = rounding
        return inputs

    def order_in(self, inputs: Array) -> Array:
        return inputs[..., 2 * len(self.settable)]

    def forcing_for(self, levels: ArrayLike, inputs: Array) -> Array:
        """Plain levels, with controls on the last axis, as the equations see them."""
        return np.asarray(levels, dtype=float) ** self.powers(inputs)

    def powers(self, inputs: Array) -> Array:
        """The power to which each control is raised."""
        raised = np.array([name in self._raised for name in self.controls], dtype=bool)
        return np.where(raised, self.order_in(inputs)[..., None], 1.0)

    def can_change(self, start: Array, inputs: Array) -> Array:
        """False for states that start at 0 and stay there whatever the plan.

        Left to the arithmetic, rounding would seed an outbreak where there is no infection.
        """
        empty, absent = start == 0, inputs == 0

        def spread() -> Array:
            rates = ca.Function("rates", list(self.arguments), [self.rates])
            known = self.inputs * ca.DM((~absent).astype(float))
            alive = ~empty
            while True:
                state = self.state * ca.DM(alive.astype(float))
                moving = rates(state, self.forcing, self.time, known)
                wider = alive | [not moving[i].is_zero() for i in range(self.size)]
                if (wider == alive).all():
                    return alive
                alive = wider

        return self.built(("can change", empty.tobytes(), absent.tobytes()), spread)


def system_of(scenario: Scenario) -> System:
    """The scenario's system, reused where an earlier scenario had the same structure."""
    global _latest
    latest = _latest
    if latest is None or latest[0] is not scenario:
        latest = _latest = scenario, _by_structure(scenario)
    return latest[1]


def _by_structure(scenario: Scenario) -> System:
    model = scenario.model

    def trees(named: Mapping[str, Expression] | None) -> Hashable:
        return None if named is None else tuple((name, e.tree) for name, e in named.items())

    def derived(named: Mapping[str, Expression]) -> Hashable:
        return frozenset((name, e.tree if e.names else None) for name, e in named.items())

    key = (
        *map(trees, (model.equations, model.definitions, model.counts)),
        *map(trees, (model.new_infections, model.disease_free)),
        (model.compartments, model.infected, model.hosts, model.controls, bool(model.flows)),
        derived(scenario.parameters),
        derived(scenario.initial),
        tuple(control.name for control in scenario.controls),
        scenario.memory.raised,
    )
    system = _systems.pop(key, None) or System(scenario)
    _systems[key] = system
    if len(_systems) > _SYSTEMS_KEPT:
        del _systems[next(iter(_systems))]
    return system
