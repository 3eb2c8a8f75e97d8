"""Seeded draws of a scenario's uncertain values, from `uncertain` and from its fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from controlplan.errors import InputError
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array
from controlplan.scenario.distributions import quantile
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import Vocabulary
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.value_checks import check_values
from controlplan.uncertainty.fit_draws import draws_from_fit

Values = dict[str, float]


@dataclass(frozen=True)
class Draws:
    columns: Mapping[str, Array]
    """Each parameter, starting value or `order` that varies, to its value in every draw."""
    fitted: frozenset[str]
    """Those that come from the fit."""
    invalid: Mapping[int, str]
    """Draws that the scenario would be refused with, and why."""

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def values(self, draw: int) -> Values:
        return {name: float(column[draw]) for name, column in self.columns.items()}

    @property
    def valid(self) -> list[int]:
        return [draw for draw in range(len(self)) if draw not in self.invalid]


def draw(scenario: Scenario, count: int, seed: int, stream: int = 0) -> Draws:
    """`count` draws. Those of different streams are independent.

    `uncertain` is drawn as a Latin hypercube, whose means are steadier than those of independent
    draws. A name that is also fitted follows the fit, which knows how it moves with the others.
    """
    for_fit, for_ranges = np.random.default_rng([seed, stream]).spawn(2)
    fitted = draws_from_fit(scenario, count, for_fit)
    columns = dict(fitted)
    for name, distribution in scenario.uncertain.items():
        shares = (for_ranges.permutation(count) + for_ranges.random(count)) / count
        columns.setdefault(name, quantile(distribution, shares))
    if not columns:
        raise scenario.error(
            "uncertain",
            "nothing in this scenario is uncertain, so there is nothing to draw. Give ranges, as "
            "in 'uncertain: {NAME: [LOW, HIGH]}', or use the scenario that 'controlplan fit' "
            "writes.",
        )
    draws = Draws(dict(sorted(columns.items())), frozenset(fitted), {})
    reasons = {at: _why_invalid(scenario, draws.values(at)) for at in range(count)}
    return replace(draws, invalid={at: reason for at, reason in reasons.items() if reason})


def _why_invalid(scenario: Scenario, values: Values) -> str | None:
    """What loading would say of the scenario with these values written into it."""

    def written_into(expressions: Mapping[str, Expression]) -> dict[str, Expression]:
        drawn = {name: Expression.of(values[name]) for name in values.keys() & expressions.keys()}
        return {**expressions, **drawn}

    if not np.isfinite(list(values.values())).all():
        return "a value is not a finite number."
    order = scenario.memory.order
    if "order" not in scenario.parameters:
        order = values.get("order", order)
    if not 0 < order <= 1:
        return f"the order is {order:g}, and must lie above 0 and at most at 1."
    changed = replace(
        scenario,
        parameters=written_into(scenario.parameters),
        initial=written_into(scenario.initial),
        memory=replace(scenario.memory, order=order),
    )
    try:
        check_values(changed, Vocabulary(Locations()))
    except InputError as error:
        return error.problem
    return None
