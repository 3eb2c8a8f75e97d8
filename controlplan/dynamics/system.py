"""A scenario's equations as one CasADi graph, with every number of the scenario as an input."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.cover import FieldWork
from controlplan.dynamics.programme_graph import ProgrammeGraph
from controlplan.dynamics.series import series_basis
from controlplan.dynamics.structure import order_groups, structure_of
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array, Batch, Symbolic, column, entries, symbolic_algebra
from controlplan.scenario.scenario import Scenario, name_and_place

Scope = dict[str, Symbolic]
Built = TypeVar("Built")
_FEW_STATES = 40
_in_use: WeakValueDictionary[Hashable, System] = WeakValueDictionary()
"""By structure. Scenarios hold their systems; this only lets a like scenario find one."""


class System:
    """Symbols and right-hand sides, shared by all scenarios that differ only in their numbers.

    Functions of the system take `arguments`:

    - `state`: the compartments, then the counts;
    - `forcing`: the controls as the equations see them (level^order where raised), and then what
      `cover.py` adds for programmes;
    - `moment`: the time, and how far each series has moved since time 0. So `[0.0]` is time 0;
    - `inputs`: from `inputs_for`. Each of `settable` equals its own input, plus its expression
      unless that is switched off. So the slope along that input is the slope along the quantity,
      carried into whatever is derived from it.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.model = model = scenario.model
        self.controls = tuple(control.name for control in scenario.controls)
        self.counts = tuple(model.counts)
        self.series = tuple(sorted(scenario.series))
        self.settable = (*sorted(scenario.parameters), *model.compartments)
        self.size = len(model.compartments) + len(self.counts)
        self.order_group = order_groups(scenario)
        self._raised = scenario.memory.raised
        self._built: dict[Hashable, Any] = {}
        self._index = {name: index for index, name in enumerate(self.settable)}

        working = sum(control.programme is not None for control in scenario.controls)
        width = len(self.controls) + (2 * working + 1) * (working > 0)
        self.state = ca.SX.sym("state", self.size)
        self.forcing = ca.SX.sym("forcing", width)
        self.moment = ca.SX.sym("moment", 1 + len(self.series))
        self.time = self.moment[0]
        self.variables = ca.vertcat(self.state, self.forcing)
        self.given = ca.SX.sym("given", len(self.settable))
        derived = ca.SX.sym("derived", len(self.settable))
        self.series_at_start = at_start = ca.SX.sym("series", len(self.series))
        self._order = ca.SX.sym("order")
        self.rounding = ca.SX.sym("rounding", self.variables.numel())
        self.inputs = ca.vertcat(self.given, derived, self._order, at_start, self.rounding)
        self.arguments = (self.state, self.forcing, self.moment, self.inputs)
        self.algebra = symbolic_algebra(self.variables, self.rounding)
        self._given, self._derived = entries(self.given), entries(derived)

        self.parameters: Scope = {"t": self.time}
        self.parameters.update(
            zip(self.series, entries(at_start + self.moment[1:, 0]), strict=True)
        )
        for name, expression in scenario.parameters.items():
            self.parameters[name] = self._settable(name, expression)
        starts = [self._settable(name, scenario.initial[name]) for name in model.compartments]
        self.start = ca.substitute(
            column(starts + [0] * len(self.counts)), self.moment, 0 * self.moment
        )
        self._work = ProgrammeGraph(scenario, self._value, self.forcing, self.moment, self.inputs)
        self.programmes, self.cover = self._work.columns, self._work.cover
        self.scope = self.scope_at(self.state)
        """Names as the equations see them."""
        self.rates = self.evaluate(
            [*(model.equations[name] for name in model.compartments), *model.counts.values()],
            self.scope,
        )

    def _value(self, expression: Expression) -> Symbolic:
        return expression.evaluate(self.parameters, self.algebra)

    def _settable(self, name: str, expression: Expression) -> Symbolic:
        index = self._index[name]
        if not expression.names:
            return self._given[index]
        return self._given[index] + self._derived[index] * self._value(expression)

    def shift_of(self, series: str) -> Symbolic:
        return self.moment[1 + self.series.index(series)]

    def scope_at(
        self, state: Symbolic, plain: bool = False, in_denominators: Scope | None = None
    ) -> Scope:
        """Every name's value. Costs and limits take them `plain`.

        Plain names are not raised to the order, and programmes neither cut nor add to them.
        """
        scope = dict.fromkeys(self.model.controls, ca.SX(0)) | self.parameters
        scope.update(zip(self.controls, entries(self.forcing), strict=False))
        scope.update(zip(self.model.compartments, entries(state), strict=False))
        for name in self._raised:
            if plain and name in self.controls:
                scope[name] = scope[name] ** (1 / self._order)
            elif not plain and name in self.parameters:
                scope[name] = scope[name] ** self._order
        acting = scope | self._work.effects(scope)
        for name, expression in self.model.definitions.items():
            # A definition is the model's own, so it holds the programmes' effects even if plain.
            acting[name] = scope[name] = expression.evaluate(acting, self.algebra, in_denominators)
        return scope if plain else acting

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
    def cover_at(self) -> Batch:
        return Batch(self.arguments, self.cover)

    @cached_property
    def start_at(self) -> Batch:
        """The state at time 0, from the inputs."""
        return Batch([self.inputs], self.start)

    @cached_property
    def parameters_at(self) -> Batch:
        """Plain values in the order of `settable`, from the moment and the inputs."""
        names = self.settable[: -len(self.model.compartments)]
        return Batch([self.moment, self.inputs], column([self.parameters[name] for name in names]))

    @cached_property
    def place_of(self) -> Array:
        """(variables,) the number of each one's place: 0 without places, and −1 for the time."""
        working = [self.controls[index] for index in self.programmes]
        names = (*self.model.compartments, *self.counts, *self.controls, *working, *working)
        numbers: dict[str | None, int] = {}
        places = [numbers.setdefault(name_and_place(name)[1], len(numbers)) for name in names]
        return np.array(places + [-1] * bool(working))

    @cached_property
    def blocks(self) -> Array:
        """(places, states of one) each place's compartments and then its counts."""
        places = self.place_of[: self.size]
        return np.argsort(places, kind="stable").reshape(places.max() + 1, -1)

    @property
    def is_small(self) -> bool:
        """Whether dense derivatives of the whole are quicker than those place by place."""
        return len(self.blocks) == 1 or self.size <= _FEW_STATES

    def inputs_for(
        self, scenario: Scenario, values: Mapping[str, ArrayLike], rounding: ArrayLike = 0.0
    ) -> Array:
        """Inputs, with `values` in place of parameters, starting values, series or `order`.

        Arrays of values give arrays of inputs. A series' points are on a last axis of their own.
        """
        count = len(self.settable)
        shapes = [np.shape(v)[: -1 if n in scenario.series else None] for n, v in values.items()]
        inputs = np.zeros((*np.broadcast_shapes(*shapes), self.inputs.numel()))
        if "inputs" not in scenario.built:
            written = {**scenario.parameters, **scenario.initial}
            expressions = [written[name] for name in self.settable]
            given = [0.0 if each.names else each.constant for each in expressions]
            derived = [float(bool(each.names)) for each in expressions]
            scenario.built["inputs"] = np.array([*given, *derived, scenario.memory.order])
        inputs[..., : 2 * count + 1] = scenario.built["inputs"]
        for name, value in values.items():
            if name in self._index:
                inputs[..., self._index[name]] = value
                inputs[..., count + self._index[name]] = 0.0
            elif name == "order":
                inputs[..., 2 * count] = value
            elif name not in scenario.series:
                raise KeyError(name)
        first = 2 * count + 1
        for index, name in enumerate(self.series, first):
            series = scenario.series[name]
            inputs[..., index] = values.get(name, series.values) @ series_basis(
                series, np.zeros(())
            )
        sizes = inputs[..., first + len(self.series) :]
        plain = self.size + len(self.controls)
        sizes[..., :plain] = np.atleast_1d(rounding)[:plain]
        if len(self.programmes) and np.any(rounding):
            # Cover is rounded by what a level's rounding builds up in one period.
            work = sizes[..., self.size + self.programmes] * scenario.time.period
            sizes[..., -len(self.programmes) - 1 : -1] = work / self.field_work_for(inputs).target
        return inputs

    def order_in(self, inputs: Array) -> Array:
        return inputs[..., 2 * len(self.settable)]

    def forcing_for(self, levels: ArrayLike, inputs: Array) -> Array:
        """Of plain levels that are held for ever, with controls on the last axis."""
        levels = np.asarray(levels, dtype=float)
        if not len(self.programmes):
            return levels ** self.powers(inputs)
        cover = self.field_work_for(inputs).steady_cover(levels)
        return self.forcing_at_cover(levels, cover, inputs)

    def forcing_at_cover(self, levels: ArrayLike, cover: ArrayLike, inputs: Array) -> Array:
        """The forcing that keeps each programme at its `cover`, at any time."""
        upkeep = self.field_work_for(inputs).decay * cover
        parts = [np.asarray(levels, dtype=float), upkeep, np.asarray(cover), np.zeros(1)]
        leading = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
        return np.concatenate([np.broadcast_to(p, (*leading, p.shape[-1])) for p in parts], axis=-1)

    def field_work_for(self, inputs: Array) -> FieldWork:
        return self._work.numbers_for(inputs)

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
            while not alive.all():
                state = self.state * ca.DM(alive.astype(float))
                moving = ca.sparsify(rates(state, self.forcing, self.moment, known)).row()
                if alive[moving].all():
                    break
                alive[moving] = True
            return alive

        return self.built(("can change", empty.tobytes(), absent.tobytes()), spread)


def system_of(scenario: Scenario) -> System:
    """The scenario's system, shared with any other scenario in use that has the same structure."""
    if "system" not in scenario.built:
        key = structure_of(scenario)
        scenario.built["system"] = _in_use[key] = _in_use.get(key) or System(scenario)
    return scenario.built["system"]
