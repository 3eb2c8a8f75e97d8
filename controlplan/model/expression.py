"""Arithmetic expressions as trees, and their value in any algebra."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Algebra = Mapping[str, Callable[..., Any]]


@dataclass(frozen=True)
class Operation:
    """An operator (`+ - * / ^`, or `negate`) or a function, applied to its operands."""

    name: str
    operands: tuple[Node, ...]


Node = float | str | Operation
"""A number, a name or an operation."""

OPERATORS: Algebra = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "negate": operator.neg,
}
FUNCTIONS: Algebra = {
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "sin": math.sin,
    "cos": math.cos,
    "tanh": math.tanh,
    "abs": abs,
    "min": min,
    "max": max,
    "gamma": math.gamma,
}
ACROSS_PLACES: Algebra = dict.fromkeys(("visited", "present", "total"), operator.pos)
"""Loading writes these out, place by place. In a place that is alone, each is its argument."""
FLOATS: Algebra = {**OPERATORS, **FUNCTIONS, **ACROSS_PLACES, "^": math.pow, "number": float}


@dataclass(frozen=True)
class Expression:
    """What the user wrote, and its tree. `pi` is the name of a constant, not one of `names`."""

    text: str
    tree: Node

    @classmethod
    def of(cls, number: float) -> Expression:
        return cls(repr(float(number)), float(number))

    @cached_property
    def names(self) -> frozenset[str]:
        found, waiting = set(), [self.tree]
        while waiting:
            node = waiting.pop()
            if isinstance(node, Operation):
                waiting.extend(node.operands)
            elif isinstance(node, str) and node != "pi":
                found.add(node)
        return frozenset(found)

    @cached_property
    def functions(self) -> frozenset[str]:
        """The names of its operators and functions."""
        found, waiting = set(), [self.tree]
        while waiting:
            if isinstance(node := waiting.pop(), Operation):
                found.add(node.name)
                waiting.extend(node.operands)
        return frozenset(found)

    @cached_property
    def constant(self) -> float:
        """The value of an expression that has no names."""
        return float(self.evaluate({}))

    def evaluate(
        self,
        values: Mapping[str, Any],
        algebra: Algebra = FLOATS,
        in_denominators: Mapping[str, Any] | None = None,
    ) -> Any:
        """The value. In floats, an impossible operation raises ArithmeticError or ValueError.

        Names below a fraction bar take their value from `in_denominators`, where it is given.
        """
        below = values if in_denominators is None else in_denominators

        def value(node: Node, scope: Mapping[str, Any]) -> Any:
            if isinstance(node, str):
                return algebra["number"](math.pi) if node == "pi" else scope[node]
            if not isinstance(node, Operation):
                return algebra["number"](node)
            if node.name == "/":
                return algebra["/"](value(node.operands[0], scope), value(node.operands[1], below))
            return algebra[node.name](*[value(operand, scope) for operand in node.operands])

        return value(self.tree, values)


@dataclass(frozen=True)
class Inequality:
    """`quantity <= bound`, or `quantity >= bound` where `at_most` is false."""

    text: str
    quantity: Expression
    bound: Expression
    at_most: bool
