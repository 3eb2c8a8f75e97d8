"""Numbers under any usual decimal and thousands marks.

`1.063` alone could be either of two numbers, so the marks are settled for many cells together.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from controlplan.tables.cells import Cell

OTHER_MARK = {".": ",", ",": "."}

_FORMS = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?P<mark>[{thousands} '’])\d{{3}}(?:(?P=mark)\d{{3}})*)"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for decimal, thousands in OTHER_MARK.items()
}


@lru_cache(maxsize=1 << 16)
def parse_number(cell: Cell, decimal: str) -> float | None:
    """The finite number in the cell under this decimal mark, or None."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if not isinstance(cell, str):
        return None
    # A footnote mark, as in `12²`, would be normalised to a digit.
    if any(letter.isdigit() and not letter.isdecimal() for letter in cell):
        return None
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    form = _FORMS[decimal].fullmatch(text)
    if form is None:
        return None
    if form["mark"]:
        text = text.replace(form["mark"], "")
    number = float(text.replace(decimal, "."))
    return number if math.isfinite(number) else None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return any(parse_number(cell, mark) is not None for mark in OTHER_MARK)


def reads_two_ways(cell: Cell) -> bool:
    """Whether the cell's value depends on which mark is the decimal one."""
    point, comma = parse_number(cell, "."), parse_number(cell, ",")
    return point is not None and comma is not None and point != comma


def proven_marks(cells: Iterable[Cell]) -> dict[str, Cell]:
    """Each decimal mark that some cell needs, with the first such cell."""
    proven: dict[str, Cell] = {}
    for cell in cells:
        marks = [mark for mark in OTHER_MARK if parse_number(cell, mark) is not None]
        if len(marks) == 1:
            proven.setdefault(marks[0], cell)
    return proven


def mark_of_counts(cells: Iterable[Cell], separator: str | None) -> str | None:
    """The decimal mark under which cells like `1.063` are whole, where the rest bear that out."""
    cells = list(cells)
    marks = {"." if "." in str(cell) else "," for cell in cells if reads_two_ways(cell)}
    if len(marks) != 1:
        return None
    (thousands,) = marks
    beside_plain_counts = any(parse_number(cell, ".") for cell in cells if not reads_two_ways(cell))
    if beside_plain_counts or (separator, thousands) in ((",", ","), (";", ".")):
        return OTHER_MARK[thousands]
    return None
