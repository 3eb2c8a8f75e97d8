"""Seeded draws of a scenario's uncertain values, from `uncertain` and from its fit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from controlplan.dynamics.outbreak import Outbreak
from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array
from controlplan.scenario.distributions import quantile
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import Vocabulary, changing_with_time
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.value_checks import check_values, times_to_try
from controlplan.uncertainty.fit_draws import draws_from_fit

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
        return len(next(iter(self.columns.values())))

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
    if not columns:
        raise scenario.error(
            "uncertain",
            tr(
                "nothing in this scenario is uncertain, so there is nothing to draw. Give ranges, "
                "as in 'uncertain: {{NAME: [LOW, HIGH]}}', or use the scenario that 'controlplan "
                "fit' writes."
            ),
        )
    draws = Draws(dict(sorted(columns.items())), frozenset(fitted), {}, series)
    suspect_times = _suspect_times(scenario)
    reasons = {at: _why_invalid(scenario, draws.values(at), suspect_times) for at in range(count)}
    return replace(draws, invalid={at: reason for at, reason in reasons.items() if reason})


def _suspect_times(scenario: Scenario) -> Callable[[Values], list[float]]:
    """From a draw to those of loading's moments at which it could be refused.

    Trying them all takes longer than simulating the draw.
    """
    seasonal = {"t", *scenario.series, *changing_with_time(scenario.parameters, scenario.series)}
    programmes = (control.programme for control in scenario.controls if control.programme)
    sizes = (size for each in programmes for size in (*each.cuts.values(), *each.adds.values()))
    times = np.array(times_to_try(scenario))
    if any(size.names & seasonal for size in sizes):
        return lambda _: times.tolist()
    if seasonal == {"t"}:
        return lambda _: []
    in_rates = scenario.model.names_in_rates()
    signed = [name in in_rates for name in sorted(scenario.parameters)]
    read = [scenario.series[name] for name in scenario.series if name in in_rates]
    below_zero = any(min(series.values) < 0 for series in read)

    def suspects(values: Values) -> list[float]:
        outbreak = Outbreak(scenario, values)
        found = outbreak.system.parameters_at(outbreak.moments(times), outbreak.inputs)
        odd = ~np.isfinite(found) | ((found < 0) & signed)
        return times[odd.any(axis=1) | below_zero].tolist()

    return suspects


def _why_invalid(
    scenario: Scenario, values: Values, suspect_times: Callable[[Values], list[float]]
) -> str | None:
    """What loading would say of the scenario with these values written into it."""

    def written_into(expressions: Mapping[str, Expression]) -> dict[str, Expression]:
        drawn = {name: Expression.of(values[name]) for name in values.keys() & expressions.keys()}
        return {**expressions, **drawn}

    if not np.isfinite(np.hstack(list(values.values()))).all():
        return tr("a value is not a finite number.")
    order = scenario.memory.order
    if "order" not in scenario.parameters:
        order = values.get("order", order)
    if not 0 < order <= 1:
        return tr("the order is {order:g}, and must lie above 0 and at most at 1.", order=order)
    changed = replace(
        scenario,
        parameters=written_into(scenario.parameters),
        initial=written_into(scenario.initial),
        memory=replace(scenario.memory, order=order),
        series={
            name: replace(each, values=values.get(name, each.values))
            for name, each in scenario.series.items()
        },
    )
    try:
        check_values(changed, Vocabulary(Locations()), suspect_times(values))
    except InputError as error:
        return error.problem
    return None
