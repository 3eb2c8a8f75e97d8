"""What may stand in a limit, and on which side."""

from __future__ import annotations

import math
from collections.abc import Mapping

from controlplan.language.messages import tr
from controlplan.model.expression import Expression, Inequality, Node, Operation
from controlplan.model.model import Model
from controlplan.scenario.names import OF_STATE, Vocabulary
from controlplan.scenario.scenario import Limits, Scenario, name_and_place
from controlplan.scenario.schema import LimitKeys
from controlplan.scenario.values import value_of

# Of two sides, the one with the kind of name that comes last here is the quantity.
_RANKS = {"control": 1, "programme": 1, "definition": 1, "compartment": 1, "R_e": 2, "count": 3}


def build_limits(keys: LimitKeys, model: Model, names: Vocabulary) -> Limits:
    """The limits, each turned so that what a plan can change is its `quantity`."""

    def rank(side: Expression) -> int:
        return max((_RANKS.get(names.kinds[name], 0) for name in side.names), default=0)

    def checked(limit: Inequality, key: str, kinds: tuple[str, ...]) -> Inequality:
        left, right = limit.quantity, limit.bound
        names.check(Expression(limit.text, _excess(limit)), kinds, key)
        if "R_e" in left.names | right.names and not model.new_infections:
            problem = tr(
                "R_e needs a model that marks its infections ('infection: true', or "
                "new_infections)."
            )
            raise names.locations.error(key, problem)
        if rank(left) == rank(right) == 0:
            problem = tr("no plan can change either side. Limit a compartment, a control or R_e.")
            raise names.locations.error(key, problem)
        if rank(right) > rank(left):
            return Inequality(limit.text, right, left, not limit.at_most)
        return limit

    kinds = (*OF_STATE, "R_e")
    return Limits(
        keys.budget,
        tuple(checked(row, f"limits.always.{n}", kinds) for n, row in enumerate(keys.always)),
        tuple(
            checked(row, f"limits.at_end.{n}", (*kinds, "count"))
            for n, row in enumerate(keys.at_end)
        ),
    )


def check_count_limits(scenario: Scenario, constants: Mapping[str, float]) -> None:
    """A count is the highest value so far, which a smooth program can only cap from above."""
    for n, limit in enumerate(scenario.limits.at_end):
        for count, slope in _slopes(_excess(limit), scenario.model, constants).items():
            name = name_and_place(count)[0]
            if math.isnan(slope):
                problem = tr(
                    "the count '{name}' may only be added, or multiplied by constants, as in "
                    "'{name} <= 500'.",
                    name=name,
                )
            elif slope < 0:
                problem = tr(
                    "the count '{name}' can only be capped from above, as in '{name} <= 500'.",
                    name=name,
                )
            else:
                continue
            # With places, limits are repeated, and their numbers are no longer those of the file.
            raise scenario.error("limits.at_end" + ("" if scenario.places else f".{n}"), problem)


def _excess(limit: Inequality) -> Node:
    """What must be 0 or less."""
    sides = (limit.quantity.tree, limit.bound.tree)
    return Operation("-", sides if limit.at_most else sides[::-1])


def _slopes(node: Node, model: Model, constants: Mapping[str, float]) -> dict[str, float]:
    """Each count's coefficient in `node`: NaN where that is not a constant."""
    if not isinstance(node, Operation):
        return {node: 1.0} if isinstance(node, str) and node in model.counts else {}
    inner = [_slopes(operand, model, constants) for operand in node.operands]
    if not any(inner):
        return {}

    def constant(operand: Node) -> float:
        factor = Expression("", operand)
        return (
            value_of(factor, constants)
            if all(name in constants for name in factor.names)
            else math.nan
        )

    match node.name, node.operands:
        case "+", _:
            weights = [1.0, 1.0]
        case "-", _:
            weights = [1.0, -1.0]
        case "negate", _:
            weights = [-1.0]
        case "*", (left, right):
            weights = [constant(right), constant(left)]
        case "/", (_, below):
            weights = [constant(Operation("/", (1.0, below))), math.nan]
        case _:
            weights = [math.nan] * len(inner)
    total: dict[str, float] = {}
    for weight, slopes in zip(weights, inner, strict=True):
        for count, slope in slopes.items():
            total[count] = total.get(count, 0.0) + weight * slope
    return total
