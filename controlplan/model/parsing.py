"""From text to expression trees. Nothing here, or later, runs the text as Python."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import sentences
from controlplan.model.expression import (
    ACROSS_PLACES,
    FUNCTIONS,
    Expression,
    Inequality,
    Node,
    Operation,
)

MAX_LENGTH = 20_000
MAX_NESTING = 50
NAME = re.compile(r"[^\W\d]\w*")
NAME_IN_TEXT = re.compile(rf"(?<![\w.]){NAME.pattern}\b(?!\s*\()")
"""Neither a function nor the exponent of a number."""
DECIMAL_MARK = translatable(
    "The decimal mark is a point and thousands have no separator: write 0.5 and 1000, "
    "not 0,5 and 1,000."
)

# Evaluating, comparing and pickling a tree all recurse, so trees are kept shallow.
_MAX_DEPTH = 100
_LONGEST_CHAIN = 12
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME.pattern})|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S)"
)
_CALLABLE = (*FUNCTIONS, *ACROSS_PLACES)
_TYPESET = str.maketrans("−–×·⋅÷", "--***/")
_COMPARISON = re.compile(r"(<=|>=|[<>≤≥])")


def parse(text: str, place: Location | None = None) -> Expression:
    """The expression in `text`, or an InputError at `place`."""
    try:
        return _parse(text.strip())
    except InputError as error:
        raise InputError(error.problem, place) from None


def parse_inequality(text: str, place: Location | None = None) -> Inequality:
    """The inequality in `text`. `<` and `>` mean the same as `<=` and `>=`."""
    parts = _COMPARISON.split(text)
    if len(parts) > 3:
        raise InputError(
            tr(
                "{text} has more than one comparison. Make each a limit of its own.",
                text=excerpt(text),
            ),
            place,
        )
    if len(parts) < 3 or "=" in parts[0] + parts[2] or not all(map(str.strip, parts)):
        raise InputError(
            tr(
                "expected an inequality with <= or >=, such as 'I_h <= 500', not {text}.",
                text=excerpt(text),
            ),
            place,
        )
    left, sign, right = parts
    return Inequality(text.strip(), parse(left, place), parse(right, place), sign[0] in "<≤")


def add_up(terms: Sequence[tuple[str, Expression]]) -> Expression:
    """The sum of expressions, each with its sign, `+` or `-`."""
    if not terms:
        return Expression.of(0)
    if len(terms) == 1 and terms[0][0] == "+":
        return terms[0][1]
    text = " ".join(f"{sign} ({term.text})" for sign, term in terms).removeprefix("+ ")
    return Expression(text, chain([(sign, term.tree) for sign, term in terms], "+"))


def excerpt(text: str, around: int = 0) -> str:
    """`text` in quotes, cut down to the part near one position where it is long."""
    start = max(0, min(around - 30, len(text) - 60))
    before, after = "…" if start else "", "…" if start + 60 < len(text) else ""
    return f"'{before}{' '.join(text[start : start + 60].split())}{after}'"


def decimal_comma_found() -> str:
    return sentences(tr("a comma stands between digits."), tr(DECIMAL_MARK))


def chain(links: Sequence[tuple[str, Node]], join: str) -> Node:
    """`a - b + c` or `a / b * c`: left to right, but in halves where the chain is long."""
    if len(links) > _LONGEST_CHAIN:
        half = len(links) // 2
        return Operation(join, (chain(links[:half], join), chain(links[half:], join)))
    sign, tree = links[0]
    if sign != join:
        tree = Operation("negate", (tree,)) if sign == "-" else Operation("/", (1.0, tree))
    for sign, operand in links[1:]:
        tree = Operation(sign, (tree, operand))
    return tree


@lru_cache(maxsize=8192)
def _parse(text: str) -> Expression:
    if not text:
        raise InputError(tr("expected a number or an expression, but this is empty."))
    if len(text) > MAX_LENGTH:
        raise InputError(
            tr(
                "the expression is longer than the limit of {limit:,d} characters. "
                "Give its parts names of their own.",
                limit=MAX_LENGTH,
            )
        )
    tree = _Parser(text).whole()
    level = [tree]
    for _ in range(_MAX_DEPTH):
        level = [part for node in level if isinstance(node, Operation) for part in node.operands]
        if not level:
            return Expression(text, tree)
    raise _too_deep()


def _too_deep() -> InputError:
    return InputError(
        tr(
            "the expression is nested too deeply (the limit is {brackets} brackets or "
            "{operations} operations within one another). Give its parts names of their own.",
            brackets=MAX_NESTING,
            operations=_MAX_DEPTH,
        )
    )


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


class _Parser:
    """Recursive descent. From loosest to tightest: sums, products, signs, powers."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [
            _Token(str(match.lastgroup), match.group(), match.start())
            for match in _TOKEN.finditer(text.translate(_TYPESET))
        ]
        self.tokens.append(_Token("end", "", len(text)))
        self.position = 0
        self.nesting = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def whole(self) -> Node:
        tree = self.sum()
        if self.next.kind != "end":
            raise self.misplaced()
        return tree

    def sum(self) -> Node:
        links = [("+", self.product())]
        while self.next.text in ("+", "-"):
            links.append((self.take().text, self.product()))
        return chain(links, "+")

    def product(self) -> Node:
        links = [("*", self.factor())]
        while self.next.text in ("*", "/"):
            links.append((self.take().text, self.factor()))
        return chain(links, "*")

    def factor(self) -> Node:
        if self.nesting > MAX_NESTING:
            raise _too_deep()
        self.nesting += 1
        if self.next.text in ("+", "-"):
            sign, tree = self.take().text, self.factor()
            if sign == "-":
                tree = -tree if isinstance(tree, float) else Operation("negate", (tree,))
        else:
            tree = self.atom()
            if self.next.text in ("^", "**"):
                self.take()
                tree = Operation("^", (tree, self.factor()))
        self.nesting -= 1
        return tree

    def atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            if math.isinf(float(token.text)):
                raise self.error(token, tr("a number is too large. Keep it below 1e308."))
            return float(token.text)
        if token.kind == "name":
            return self.call(token) if self.next.text == "(" else token.text
        if token.text == "(":
            tree = self.sum()
            self.close()
            return tree
        if token.kind == "other":
            raise self.not_arithmetic(token)
        if not token.text:
            raise self.error(token, tr("expected a number, a name or '(', but found the end."))
        problem = tr("expected a number, a name or '(', but found '{found}'.", found=token.text)
        hint = tr(DECIMAL_MARK) if token.text == "," and self.next.kind == "number" else ""
        raise self.error(token, sentences(problem, hint))

    def call(self, function: _Token) -> Node:
        name = function.text
        if name not in _CALLABLE:
            nearest = suggestion("log" if name == "ln" else name, _CALLABLE)
            raise self.error(
                function,
                tr(
                    "{name} is not a function. {nearest} To multiply, write '*'.",
                    name=excerpt(name),
                    nearest=nearest,
                ),
            )
        self.take()
        arguments, decimal_comma = [self.sum()], False
        while self.next.text == ",":
            decimal_comma |= self.between_digits(self.take())
            arguments.append(self.sum())
        self.close()
        several = name in ("min", "max")
        # `max(0,5)` has two arguments, but `max(0,5, x)` may well mean 0.5.
        if decimal_comma and len(arguments) > (2 if several else 1):
            raise self.error(
                function,
                sentences(
                    decimal_comma_found(), tr("Put a space after a comma that separates arguments.")
                ),
            )
        if several != (len(arguments) > 1):
            problem = tr("{name} takes one argument, not {count}.", name=name, count=len(arguments))
            if several:
                problem = tr("{name} takes two or more arguments, not 1.", name=name)
            raise self.error(function, problem)
        if several:
            return chain([(name, argument) for argument in arguments], name)
        return Operation(name, tuple(arguments))

    def close(self) -> None:
        if self.next.text != ")":
            raise self.misplaced()
        self.take()

    def between_digits(self, comma: _Token) -> bool:
        return re.fullmatch("[0-9],[0-9]", self.text[comma.at - 1 : comma.at + 2]) is not None

    def misplaced(self) -> InputError:
        """What is wrong with the token that follows a complete expression."""
        token, before = self.next, self.tokens[self.position - 1]
        if token.kind == "end":
            return self.error(token, tr("a '(' is never closed. Add the ')'."))
        if token.text == ")":
            return self.error(token, tr("a ')' closes nothing. Remove it or add the '('."))
        if token.text == ",":
            return self.error(token, sentences(tr("a comma cannot stand here."), tr(DECIMAL_MARK)))
        if token.kind == "other":
            return self.not_arithmetic(token)
        problem = tr(
            "expected an operator between {first} and {second}.",
            first=excerpt(before.text),
            second=excerpt(token.text),
        )
        two_numbers = token.kind == before.kind == "number"
        cure = tr(DECIMAL_MARK) if two_numbers else tr("To multiply, write '*'.")
        return self.error(token, sentences(problem, cure))

    def not_arithmetic(self, token: _Token) -> InputError:
        problem = tr("{sign} is not arithmetic.", sign=repr(token.text))
        cure = tr(
            "Use numbers, names, + - * / ^, round brackets and {functions}.",
            functions=", ".join(FUNCTIONS),
        )
        if token.text == "%":
            cure = tr("Write a share as 0.05, not 5%.")
        return self.error(token, sentences(problem, cure))

    def error(self, token: _Token, problem: str) -> InputError:
        return InputError(
            tr("in {text}, {problem}", text=excerpt(self.text, token.at), problem=problem)
        )
