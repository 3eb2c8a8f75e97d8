"""A model's equations as plain text or LaTeX, with only the brackets that they need."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from controlplan.model.expression import ACROSS_PLACES, Expression, Node, Operation
from controlplan.model.model import Model

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"+": _SUM, "-": _SUM, "negate": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_GREEK = frozenset({
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi",
    "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi",
    "Omega",
})  # fmt: skip
_TERMS_A_LINE = 4


def as_text(expression: Expression) -> str:
    """Text that parses to the same value."""
    return _text(expression.tree)


def as_latex(expression: Expression) -> str:
    return _latex(expression.tree)


def equations_as_text(model: Model) -> str:
    """D stands for the derivative of the scenario's order."""
    blocks = [_aligned({f"D {name}": rate for name, rate in model.equations.items()})]
    if model.definitions:
        blocks.append(f"where\n{_aligned(model.definitions)}")
    if model.counts:
        blocks.append(f"counting\n{_aligned({f'D {n}': r for n, r in model.counts.items()})}")
    return "\n\n".join(blocks)


def equations_as_latex(model: Model) -> str:
    """An `align*` environment, which needs the package amsmath."""
    rows = [
        rf"D^{{\varphi}} {_symbol(name)} &= {_broken(rate.tree)}"
        for name, rate in model.equations.items()
    ]
    rows += [f"{_symbol(name)} &= {_broken(e.tree)}" for name, e in model.definitions.items()]
    return "\\begin{align*}\n  " + " \\\\\n  ".join(rows) + "\n\\end{align*}"


def _aligned(named: Mapping[str, Expression]) -> str:
    width = max(map(len, named))
    return "\n".join(f"{name:{width}} = {as_text(value)}" for name, value in named.items())


def _binding(node: Node) -> int:
    if isinstance(node, Operation):
        return _BINDING.get(node.name, _ATOM)
    return _SUM if isinstance(node, float) and node < 0 else _ATOM


def _terms(node: Node) -> list[tuple[str, Node]]:
    """The signed terms of a sum. A bracketed sum that is subtracted stays one term."""
    if isinstance(node, Operation) and node.name in ("+", "-"):
        left, right = node.operands
        return _terms(left) + (_terms(right) if node.name == "+" else [("-", right)])
    if isinstance(node, Operation) and node.name == "negate":
        return [("-", node.operands[0])]
    return [("+", node)]


def _joined(terms: list[str]) -> str:
    text = " ".join(terms)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def _text(node: Node, needs: int = _SUM) -> str:
    if _binding(node) < needs:
        return f"({_text(node)})"
    if not isinstance(node, Operation):
        return node if isinstance(node, str) else repr(node).removesuffix(".0")
    first, last = node.operands[0], node.operands[-1]
    match node.name:
        case "+" | "-" | "negate":
            return _joined([f"{sign} {_text(term, _PRODUCT)}" for sign, term in _terms(node)])
        case "*":
            return f"{_text(first, _PRODUCT)} * {_text(last, _PRODUCT)}"
        case "/":
            return f"{_text(first, _PRODUCT)} / {_text(last, _POWER)}"
        case "^":
            return f"{_text(first, _ATOM)}^{_text(last, _ATOM)}"
    return f"{node.name}({', '.join(map(_text, node.operands))})"


def _broken(node: Node) -> str:
    """A long sum over several lines."""
    terms = [f"{sign} {_latex(term, _PRODUCT)}" for sign, term in _terms(node)]
    for index in range(_TERMS_A_LINE, len(terms), _TERMS_A_LINE):
        terms[index] = f"\\\\\n    &\\quad {terms[index]}"
    return _joined(terms)


def _latex(node: Node, needs: int = _SUM) -> str:
    if _binding(node) < needs:
        return rf"\left({_latex(node)}\right)"
    if isinstance(node, str):
        return _symbol(node)
    if not isinstance(node, Operation):
        digits, _, exponent = _text(node).partition("e")
        power = rf"{digits} \times 10^{{{int(exponent or 0)}}}"
        return digits if not exponent else rf"\left({power}\right)" if needs == _ATOM else power
    first, last = node.operands[0], node.operands[-1]
    match node.name:
        case "+" | "-" | "negate":
            return _joined([f"{sign} {_latex(term, _PRODUCT)}" for sign, term in _terms(node)])
        case "*":
            left, right = _latex(first, _PRODUCT), _latex(last, _PRODUCT)
            # Side by side, 2 and 3 would read as 23, and 2 and a half as a mixed number.
            is_number = right[0].isdigit() or (left[-1].isdigit() and right.startswith(r"\frac"))
            return left + (r" \cdot " if is_number else r" \, ") + right
        case "/":
            return rf"\frac{{{_latex(first)}}}{{{_latex(last)}}}"
        case "^":
            return f"{{{_latex(first, _ATOM)}}}^{{{_latex(last)}}}"
        case "sqrt":
            return rf"\sqrt{{{_latex(first)}}}"
        case "abs":
            return rf"\left|{_latex(first)}\right|"
    function = "Gamma" if node.name == "gamma" else node.name
    if function in ACROSS_PLACES:
        function = f"operatorname{{{function}}}"
    return rf"\{function}\left({', '.join(map(_latex, node.operands))}\right)"


def _symbol(name: str) -> str:
    """`beta_h` and `β1` take subscripts; a name made of words stays upright and whole."""
    parts = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|([0-9]+))?", name)
    if parts and (len(parts[1]) == 1 or parts[1] in _GREEK):
        below = parts[2] or parts[3]
        return _word(parts[1]) + (f"_{{{_word(below)}}}" if below else "")
    return _word(name)


def _word(word: str) -> str:
    if len(word) == 1 and (spelt := _spelt(word)) in _GREEK:
        word = spelt
    if word in _GREEK:
        return f"\\{word}"
    if word.isascii() and (word.isdigit() or (len(word) == 1 and word.isalpha())):
        return word
    return r"\text{" + word.replace("_", r"\_") + "}"


def _spelt(letter: str) -> str:
    """The English spelling of a Greek letter."""
    name = unicodedata.name(unicodedata.normalize("NFKC", letter)[0], "")
    spelt = name.rpartition(" ")[2].replace("LAMDA", "LAMBDA") if name.startswith("GREEK") else ""
    return spelt.lower() if "SMALL" in name else spelt.capitalize()
