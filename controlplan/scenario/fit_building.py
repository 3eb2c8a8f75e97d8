"""What `fit` estimates, and the values that may be estimated or uncertain."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from controlplan.language.messages import ntr, tr, translatable
from controlplan.model.expression import Expression
from controlplan.scenario.names import OF_STATE, Vocabulary, reached_from
from controlplan.scenario.scenario import Fit, Scenario
from controlplan.scenario.schema import FitKeys

CHANGES_WITH_TIME = translatable(
    "'{name}' changes with t, and one number in its place would erase that. Name one of the "
    "constants that it is made of."
)


def build_fit(fit: FitKeys, parameters: Mapping[str, Expression], names: Vocabulary) -> Fit:
    names.check(fit.observes, (*OF_STATE, "count"), "fit.observes")
    if not fit.estimate:
        problem = tr("expected at least one 'parameter: [low, high]'.")
        raise names.locations.error("fit.estimate", problem)
    for name, ends in fit.estimate.items():
        _require_estimable(name, ends, parameters, names, f"fit.estimate.{name}")
    count = max(map(len, fit.draws.values()), default=0)
    for name, values in fit.draws.items():
        key = f"fit.draws.{name}"
        if not values or len(values) < count:
            problem = ntr(
                "expected at least one value, not {found}. Fit again, or remove fit.draws.",
                "expected one value for each of the {count} draws, not {found}. Fit again, or "
                "remove fit.draws.",
                count or 1,
                found=len(values),
            )
            raise names.locations.error(key, problem)
        _require_estimable(name, (min(values), max(values)), parameters, names, key)
    if fit.drift:
        names.require(fit.drift, "parameter", "fit.drift")
    return Fit(
        observes=fit.observes,
        estimate=dict(sorted(fit.estimate.items())),
        error=fit.error,
        drop_last=fit.drop_last,
        draws={name: tuple(values) for name, values in sorted(fit.draws.items())},
        files=tuple(map(Path, fit.data)),
        drift=fit.drift,
        window=fit.window,
        series_draws={name: tuple(rows) for name, rows in sorted(fit.series_draws.items())},
    )


def check_series_draws(scenario: Scenario) -> None:
    if scenario.fit is None:
        return
    count = max(map(len, scenario.fit.draws.values()), default=0)
    for name, rows in scenario.fit.series_draws.items():
        series = scenario.series.get(name)
        if not series or len(rows) != count or any(len(row) != len(series.time) for row in rows):
            problem = tr(
                "expected a row for each of fit.draws, with a value for each point of the series "
                "'{name}'. Fit again, or remove fit.series_draws.",
                name=name,
            )
            raise scenario.error(f"fit.series_draws.{name}", problem)


def _require_estimable(
    name: str,
    ends: tuple[float, float],
    parameters: Mapping[str, Expression],
    names: Vocabulary,
    key: str,
) -> None:
    low, high = ends
    kind = names.kinds.get(names.bare(name, key))
    if name != "order":
        if kind != "compartment":
            require_constant(name, parameters, names, key)
    elif kind in ("parameter", "compartment"):
        problem = tr(
            "here 'order' means memory.order, but a parameter or compartment has that name. "
            "Rename it."
        )
        raise names.locations.error(key, problem)
    elif low <= 0 or high > 1:
        problem = tr(
            "expected a range above 0 and at most 1, not [{low:g}, {high:g}].", low=low, high=high
        )
        raise names.locations.error(key, problem)


def require_constant(
    written: str, parameters: Mapping[str, Expression], names: Vocabulary, key: str
) -> None:
    name = names.bare(written, key)
    names.require(name, "parameter", key)
    if reached_from([name], parameters).intersection(names.of_kind("t", "series")):
        raise names.locations.error(key, tr(CHANGES_WITH_TIME, name=name))
