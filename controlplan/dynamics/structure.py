"""What of a scenario shapes its graph."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

import numpy as np

from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario


def order_groups(scenario: Scenario) -> Array:
    """(states,) 0 for `memory.order`, then each other order from the lowest up."""
    own = dict(scenario.memory.orders)
    orders = sorted(set(own.values()))
    names = (*scenario.model.compartments, *scenario.model.counts)
    return np.array([1 + orders.index(own[name]) if name in own else 0 for name in names])


def structure_of(scenario: Scenario) -> Hashable:
    """Equal for scenarios that differ only in numbers that are inputs of the graph."""
    model = scenario.model

    def trees(named: Mapping[str, Expression] | None) -> Hashable:
        return None if named is None else tuple((name, e.tree) for name, e in named.items())

    def derived(named: Mapping[str, Expression]) -> Hashable:
        return frozenset((name, e.tree if e.names else None) for name, e in named.items())

    programmes = [control.programme for control in scenario.controls if control.programme]
    return (
        *map(trees, (model.equations, model.definitions, model.counts)),
        *map(trees, (model.new_infections, model.disease_free, scenario.resources)),
        (model.compartments, model.infected, model.hosts, model.controls, bool(model.flows)),
        derived(scenario.parameters),
        derived(scenario.initial),
        tuple(control.name for control in scenario.controls),
        (scenario.memory.raised, order_groups(scenario).tobytes(), frozenset(scenario.series)),
        (repr(programmes), scenario.time.period) if programmes else None,
    )
