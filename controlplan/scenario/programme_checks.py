"""Refusing a programme's impossible values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping

from controlplan.language.messages import tr, translatable
from controlplan.model.expression import Expression
from controlplan.scenario.hints import about
from controlplan.scenario.programme_building import constant_parts
from controlplan.scenario.scenario import Programme, Scenario
from controlplan.scenario.values import showing, value_of

Values = Mapping[str, float]
_ROUNDING = 1e-12
_DOLLARS = ("", "USD", "US$", "$")
_ABOVE_ZERO = translatable("expected a number above 0, not {value:g}{inputs}. Correct it.")
_AMOUNT = translatable("expected a number, 0 or more, not {value:g}{inputs}. Correct it.")
_SHARE = translatable("expected a share from 0 to 1, not {value:g}{inputs}. Write 70% as 0.7.")
_RULES: dict[str, tuple[str, Callable[[float], bool]]] = {
    "target": (_ABOVE_ZERO, lambda x: x > 0),
    "half_life": (_ABOVE_ZERO, lambda x: x > _ROUNDING),
    "reachable": (_SHARE, lambda x: 0 <= x <= 1),
    "covered": (_SHARE, lambda x: 0 <= x <= 1),
}


def check_programmes(scenario: Scenario, at_start: Values, constants: Values) -> None:
    def check(key: str, expression: Expression, part: str) -> None:
        if changing := sorted(name for name in expression.names if name not in constants):
            problem = tr(
                "expected one value for the whole plan, but '{name}' changes with t. Only the "
                "sizes under cuts and adds may change.",
                name=changing[0],
            )
            raise scenario.error(key, problem)
        words, holds = _RULES.get(part, (_AMOUNT, lambda x: x >= 0))
        if not holds(value := value_of(expression, at_start)):
            inputs = showing(expression.names, at_start)
            raise scenario.error(key, tr(words, value=value, inputs=inputs))

    for name, amount in scenario.resources.items():
        check(f"resources.{name}", amount, "amount")
    for key, programme in _programmes(scenario):
        for part, expression in constant_parts(programme):
            check(f"{key}.{part}", expression, part)
        covered, reachable = (
            value_of(e, at_start) for e in (programme.covered, programme.reachable)
        )
        if covered > reachable + _ROUNDING:
            problem = tr(
                "covered ({covered:g}) is above reachable ({reachable:g}), the most that can be "
                "covered. Lower covered or raise reachable.",
                covered=covered,
                reachable=reachable,
            )
            raise scenario.error(f"{key}.covered", problem)
    check_effects(scenario, at_start)


def check_effects(scenario: Scenario, values: Values) -> None:
    """Their sizes at one moment."""
    for key, programme in _programmes(scenario):
        for name, size in programme.cuts.items():
            if not -_ROUNDING <= (value := value_of(size, values)) <= 1 + _ROUNDING:
                problem = tr(
                    "a cut is the share that full cover removes, from 0 to 1, not "
                    "{value:g}{inputs}. Write 80% as 0.8; to raise a value, use adds.",
                    value=value,
                    inputs=showing(size.names, values),
                )
                raise scenario.error(f"{key}.cuts.{name}", problem)
        for name, size in programme.adds.items():
            if math.isnan(value_of(size, values)):
                problem = tr(
                    "this size has no finite value{inputs}. Correct it.",
                    inputs=showing(size.names, values),
                )
                raise scenario.error(f"{key}.adds.{name}", problem)


def programme_warnings(written: Scenario) -> Iterator[str]:
    programmes = dict(_programmes(written))
    used = {resource for programme in programmes.values() for resource in programme.uses}
    for name in sorted(written.resources.keys() - used):
        problem = tr(
            "no programme uses '{name}', so it limits nothing. Name it under a programme's "
            "'uses'; the library's programmes use 'workers'.",
            name=name,
        )
        yield about(f"resources.{name}", problem)
    for key, programme in programmes.items():
        if programme.lead_time + programme.delay >= written.time.horizon + written.time.follow_up:
            problem = tr(
                "no work would take effect before the run ends, so none will be planned. Lengthen "
                "time.follow_up."
            )
            yield about(f"{key}.delay", problem)
        if "unit_cost" in programme.sources and written.costs.currency.upper() not in _DOLLARS:
            problem = tr(
                "the library's price is in US dollars, but costs are in {currency}. Give "
                "unit_cost in that currency.",
                currency=written.costs.currency,
            )
            yield about(f"{key}.unit_cost", problem)


def _programmes(scenario: Scenario) -> Iterator[tuple[str, Programme]]:
    for control in scenario.controls:
        if control.programme:
            yield f"programmes.{control.name}", control.programme
