"""What programmes add to a system's graph: their cover, their effects and their numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cached_property

import casadi as ca
import numpy as np

from controlplan.dynamics.cover import FieldWork
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array, Batch, Symbolic, column, entries
from controlplan.scenario.scenario import Scenario


class ProgrammeGraph:
    """`value` gives an expression of parameters in the system's symbols."""

    def __init__(
        self,
        scenario: Scenario,
        value: Callable[[Expression], Symbolic],
        forcing: Symbolic,
        moment: Symbolic,
        inputs: Symbolic,
    ) -> None:
        self._value, self._moment, self._inputs = value, moment, inputs
        self._resources = scenario.resources
        self.columns = np.flatnonzero([c.programme is not None for c in scenario.controls])
        self._programmes = programmes = [c.programme for c in scenario.controls if c.programme]
        period, times = scenario.time.period, [[p.lead_time, p.delay] for p in programmes]
        self._times = np.ceil(np.reshape(times, (-1, 2)).T / period * (1 - 1e-9)) * period
        self._decay = [math.log(2) / value(p.half_life) if p.half_life else 0 for p in programmes]

        added, covers = entries(forcing)[len(scenario.controls) :], []
        for index, (programme, decay) in enumerate(zip(programmes, self._decay, strict=True)):
            arriving, at_start = added[index], added[len(programmes) + index]
            elapsed = moment[0] - added[-1]
            gain = -ca.expm1(-decay * elapsed) / decay if programme.half_life else elapsed
            covers.append(at_start * (1 - decay * gain) + arriving * gain)
        self.cover = column(covers)

    def effects(self, scope: Mapping[str, Symbolic]) -> dict[str, Symbolic]:
        """The names that programmes act on, after every cut and then every add."""
        changed: dict[str, Symbolic] = {}
        covering = list(zip(self._programmes, entries(self.cover), strict=True))
        for programme, cover in covering:
            for name, size in programme.cuts.items():
                changed[name] = changed.get(name, scope[name]) * (1 - self._value(size) * cover)
        for programme, cover in covering:
            for name, size in programme.adds.items():
                changed[name] = changed.get(name, scope[name]) + self._value(size) * cover
        return changed

    def numbers_for(self, inputs: Array) -> FieldWork:
        numbers, resources = self._numbers_at(inputs), len(self._resources)
        shape = (*inputs.shape[:-1], 6 + resources, len(self._programmes))
        rows = numbers[..., resources:].reshape(shape)
        fields = [*self._times, *np.moveaxis(rows[..., :6, :], -2, 0), rows[..., 6:, :]]
        return FieldWork(*[self.columns, *fields, numbers[..., :resources]])

    @cached_property
    def _numbers_at(self) -> Batch:
        """The resources, then a row for each of `FieldWork`'s fields from `target` on."""

        def row(expressions: list[Expression | None], absent: float = 0.0) -> list[Symbolic]:
            return [self._value(each) if each else absent for each in expressions]

        programmes = self._programmes
        numbers = row(list(self._resources.values()))
        for key in ("target", "reachable", "covered"):
            numbers += row([getattr(each, key) for each in programmes])
        numbers += [*self._decay, *row([each.capacity for each in programmes], math.inf)]
        numbers += row([each.unit_cost for each in programmes])
        for name in self._resources:
            numbers += row([each.uses.get(name) for each in programmes])
        return Batch([self._inputs], ca.substitute(column(numbers), self._moment, 0 * self._moment))
