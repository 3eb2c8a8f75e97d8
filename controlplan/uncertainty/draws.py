"""Seeded draws of a scenario's uncertain values, from `uncertain` and from its fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.scenario.distributions import quantile
from controlplan.scenario.scenario import Scenario
from controlplan.uncertainty.fit_draws import draws_from_fit
from controlplan.uncertainty.validity import invalid_draws

Values = dict[str, Any]
"""A number for each name, or a series' points."""


@dataclass(frozen=True)
class Draws:
    columns: Mapping[str, Array]
    """Each parameter, starting value or `order` that varies, to its value in every draw."""
    fitted: frozenset[str]
    """Those that come from the fit."""
    invalid: Mapping[int, str]
    """Draws that the scenario would be refused with, and why."""
    series: Mapping[str, Array] = field(default_factory=dict)
    """Each series that varies, to (draws, its points)."""

    @property
    def varied(self) -> dict[str, Array]:
        return {**self.columns, **self.series}

    def __len__(self) -> int:
        return len(next(iter(self.varied.values())))

    def values(self, draw: int) -> Values:
        return {name: column[draw].tolist() for name, column in self.varied.items()}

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
    series = {name: fitted.pop(name) for name in scenario.series if name in fitted}
    columns = dict(fitted)
    for name, distribution in scenario.uncertain.items():
        shares = (for_ranges.permutation(count) + for_ranges.random(count)) / count
        columns.setdefault(name, quantile(distribution, shares))
    if not columns and not series:
        raise scenario.error(
            "uncertain",
            tr(
                "nothing in this scenario is uncertain, so there is nothing to draw. Give ranges, "
                "as in 'uncertain: {{NAME: [LOW, HIGH]}}', or use the scenario that 'controlplan "
                "fit' writes."
            ),
        )
    draws = Draws(dict(sorted(columns.items())), frozenset(fitted), {}, series)
    return replace(draws, invalid=invalid_draws(scenario, draws.varied))
