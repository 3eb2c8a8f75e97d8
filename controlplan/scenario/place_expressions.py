"""An expression as one place sees it, with `visited`, `present` and `total` written out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

from controlplan.model.expression import ACROSS_PLACES, Expression, Node, Operation
from controlplan.model.parsing import NAME_IN_TEXT, chain
from controlplan.model.typesetting import as_text
from controlplan.scenario.scenario import at_place

Named = dict[str, Expression]


class Placer:
    """Rewrites expressions. `local` holds the names of which each place has its own copy."""

    def __init__(self, places: Sequence[str], travel: Mapping[tuple[str, str], float]) -> None:
        self.places = places
        self.local: set[str] = set()
        at_home = dict.fromkeys(places, 1.0)
        for (home, _), share in travel.items():
            at_home[home] -= share
        self._shares: dict[tuple[str, str], list[tuple[float, str]]] = {
            (function, place): [(max(at_home[place], 0.0), place)]
            for function in ("visited", "present")
            for place in places
        }
        for (home, away), share in travel.items():
            self._shares["visited", home].append((share, away))
            self._shares["present", away].append((share, home))

    def copies(self, name: str) -> list[str]:
        return [at_place(name, p) for p in self.places] if name in self.local else [name]

    def differs(self, node: Node) -> bool:
        """Whether its value may differ from place to place."""
        if not isinstance(node, Operation):
            return node in self.local
        if node.name in ACROSS_PLACES:
            return node.name != "total"
        return any(map(self.differs, node.operands))

    def at(self, expression: Expression, place: str, parts: Named | None = None) -> Expression:
        """What other places need too is worked out once, under a name of its own in `parts`."""
        if not expression.names & self.local and not expression.functions & ACROSS_PLACES.keys():
            return expression
        text = NAME_IN_TEXT.sub(
            lambda name: at_place(name[0], place) if name[0] in self.local else name[0],
            expression.text,
        )
        text = text if self.differs(expression.tree) else expression.text
        return Expression(text, self._node(expression.tree, place, parts))

    def total(self, expression: Expression) -> Expression:
        if expression.tree == 0:
            return expression
        tree = self._total(expression.tree, None)
        return Expression(f"total({expression.text})", tree)

    def overall(self, expression: Expression) -> Expression:
        """The sum over places, unless it is one figure for them all already."""
        if self.differs(expression.tree):
            return self.total(expression)
        return self.at(expression, self.places[0])

    def _node(self, node: Node, place: str, parts: Named | None) -> Node:
        if not isinstance(node, Operation):
            return at_place(node, place) if isinstance(node, str) and node in self.local else node
        if node.name not in ACROSS_PLACES:
            return Operation(node.name, tuple(self._node(n, place, parts) for n in node.operands))
        if node.name == "total":
            if parts is None:
                return self._total(node.operands[0], parts)
            if (name := _text(node)) not in parts:
                parts[name] = Expression(name, self._total(node.operands[0], parts))
            return name
        shares = self._shares[node.name, place]
        if shares == [(1.0, place)]:
            return self._node(node.operands[0], place, parts)
        terms = (
            Operation("*", (share, self._shared(node.operands[0], other, parts)))
            for share, other in shares
        )
        return chain([("+", term) for term in terms], "+")

    def _total(self, node: Node, parts: Named | None) -> Node:
        return chain([("+", self._node(node, place, parts)) for place in self.places], "+")

    def _shared(self, node: Node, place: str, parts: Named | None) -> Node:
        if parts is None or not isinstance(node, Operation):
            return self._node(node, place, parts)
        if (name := at_place(f"({_text(node)})", place)) not in parts:
            parts[name] = Expression(name, self._node(node, place, parts))
        return name


def _text(node: Node) -> str:
    return as_text(Expression("", node))


def in_one_place(value: Any) -> Any:
    """`value` with `visited(x)`, `present(x)` and `total(x)` as `x` in every expression."""

    def stripped(node: Node) -> Node:
        if not isinstance(node, Operation):
            return node
        operands = tuple(map(stripped, node.operands))
        return operands[0] if node.name in ACROSS_PLACES else Operation(node.name, operands)

    if isinstance(value, Expression):
        across = value.functions & ACROSS_PLACES.keys()
        return Expression(value.text, stripped(value.tree)) if across else value
    if is_dataclass(value) and not isinstance(value, type):
        inner = {f.name: in_one_place(getattr(value, f.name)) for f in fields(value) if f.compare}
        return replace(value, **inner)
    if isinstance(value, Mapping):
        return {key: in_one_place(each) for key, each in value.items()}
    if isinstance(value, tuple) and value and is_dataclass(value[0]):
        return tuple(map(in_one_place, value))
    return value


def expressions_in(value: Any) -> Iterator[Expression]:
    """Every expression within validated keys."""
    if isinstance(value, Expression):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from expressions_in(each)
    elif hasattr(value, "__dict__"):
        yield from expressions_in(vars(value))
