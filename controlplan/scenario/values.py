"""A scenario's expressions as plain numbers, for the checks made while loading."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from controlplan.language.messages import tr
from controlplan.model.expression import FLOATS, Algebra, Expression
from controlplan.scenario.scenario import Control, Scenario, name_and_place

_ROUNDING = 1e-12
_MAGNITUDES: Algebra = {
    **FLOATS,
    "+": lambda a, b: abs(a) + abs(b),
    "-": lambda a, b: abs(a) + abs(b),
}


def value_of(expression: Expression, values: Mapping[str, float]) -> float:
    """The value, or NaN where there is no finite one."""
    return _evaluate(expression, values, FLOATS)


def magnitude_of(expression: Expression, values: Mapping[str, float]) -> float:
    """The size that it would have if none of its terms cancelled."""
    return abs(_evaluate(expression, values, _MAGNITUDES))


def is_negative(expression: Expression, values: Mapping[str, float]) -> bool:
    """Whether it is below 0 by more than rounding, which `1 - 0.9 - 0.1` is not."""
    value = value_of(expression, values)
    return value < 0 and not -value <= _ROUNDING * magnitude_of(expression, values)


def evaluated(
    expressions: Mapping[str, Expression], given: Mapping[str, float]
) -> dict[str, float]:
    """`given`, and the value of each expression that it lacks. They are in order of use."""
    values = dict(given)
    for name, expression in expressions.items():
        if name not in given:
            values[name] = value_of(expression, values)
    return values


def moment(scenario: Scenario, time: float) -> dict[str, float]:
    """`t`, and every series at that time."""
    return {"t": time} | {name: series.at(time) for name, series in scenario.series.items()}


def parameters_at(scenario: Scenario, time: float = 0.0) -> dict[str, float]:
    """The plain value of every parameter and series, and `t`."""
    return evaluated(scenario.parameters, moment(scenario, time))


def idle_levels(scenario: Scenario) -> dict[str, float]:
    return dict.fromkeys(scenario.model.controls, 0.0) | {c.name: c.idle for c in scenario.controls}


def controls_by_name(scenario: Scenario) -> dict[str, list[Control]]:
    """The model's controls, each with its copy in every place. Checks try the copies at once."""
    copies: dict[str, list[Control]] = {}
    for control in scenario.controls:
        if not control.programme:
            copies.setdefault(name_and_place(control.name)[0], []).append(control)
    return copies


def model_scope(
    scenario: Scenario, parameters: Mapping[str, float], state: Mapping[str, float]
) -> dict[str, float]:
    """Every name's value as it enters the equations. `state` holds compartments and controls."""
    values, memory = {**parameters, **state}, scenario.memory
    values |= {name: abs(values[name]) ** memory.order for name in memory.raised}
    return evaluated(scenario.model.definitions, values)


def why_never_finite(expression: Expression, known: Mapping[str, float]) -> str | None:
    """What leaves it without a value, whatever the names that are not `known` may be."""
    try:
        expression.evaluate({name: known.get(name) for name in expression.names}, _PARTIAL)
    except ZeroDivisionError:
        return tr("it divides by zero")
    except OverflowError:
        return tr("it is too large")
    except ValueError:
        return tr("a log, root, power or gamma in it is undefined")
    return None


def showing(names: frozenset[str] | set[str], values: Mapping[str, float]) -> str:
    """Such as ` (with a = 1, b = 2)`, to explain a value in a message."""
    shown = [f"{name} = {values[name]:g}" for name in sorted(names) if name in values]
    if not shown:
        return ""
    inputs = tr("(with {values})", values=", ".join(shown[:8]) + ", …" * (len(shown) > 8))
    return _after_a_space(inputs)


def at_time(time: float) -> str:
    """Such as ` at t = 3`, to follow a value in a message."""
    return _after_a_space(tr("at t = {time:g}", time=time))


def _after_a_space(words: str) -> str:
    return tr("{first} {second}", first="", second=words)


def _evaluate(expression: Expression, values: Mapping[str, float], algebra: Algebra) -> float:
    try:
        value: float = expression.evaluate(values, algebra)
    except (ArithmeticError, ValueError):
        return math.nan
    return value if math.isfinite(value) else math.nan


def _unless_unknown(function: Callable[..., float]) -> Callable[..., float | None]:
    def apply(*operands: Any) -> float | None:
        if function is operator.truediv and operands[1] == 0:
            raise ZeroDivisionError
        if None in operands:
            return None
        if not math.isfinite(value := function(*operands)):
            raise OverflowError
        return value

    return apply


_PARTIAL: Algebra = {name: _unless_unknown(function) for name, function in FLOATS.items()}
