"""Cells and rows, and the words by which a cell is recognised."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from controlplan.errors import InputError, Location
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import sentences

# Text files give only text; a workbook also gives numbers and dates. An empty cell is "".
Cell = str | float | date
Position = tuple[int, int]
"""A row and a column."""

_MISSING = frozenset(
    ("", "-", "--", "–", "—", ".", "..", "...", "…", "?", "na", "n/a", "n.a.", "#n/a", "#n/d")
) | frozenset(
    ("nan", "null", "none", "<na>", "nat", "nd", "n/d", "n.d.", "s/d", "s/i", "missing")
) | frozenset(("no data", "sin dato", "sin datos", "sem dado", "sem dados"))  # fmt: skip
_TOTAL = re.compile(
    r"((grand|gran|sub) ?)?(total|totals|totales|totais)( .*)?|.* total"
    r"|sum|suma|soma|all|todos|todas|totaux|overall|all ages|both( sexes)?|ambos( sexos)?"
)
_VALUE = re.compile(r"[-+−$€£]? ?[.,]?\d[\d\s.,:/'’+\-eETWZ%]*|\d{1,2}[ /-]\w{3,10}[ /-]\d{2,4}")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x1a"))


class Row(NamedTuple):
    """The cells of one record, and the line of the file or row of the sheet where it starts."""

    line: int
    cells: tuple[Cell, ...]
    repeats: int = 1
    """How many equal records of a large table it stands for."""


@dataclass(frozen=True)
class Grid:
    """The non-empty rows of a text file or a sheet, before any is taken as the header."""

    rows: list[Row]
    description: str
    separator: str | None = None
    sheet: str | None = None
    merged: Sequence[tuple[Position, Position]] = ()
    """The first and last cells of each range, counted from 0."""
    uncalculated: Sequence[Position] = ()
    from_1904: bool = False


class AmbiguityError(InputError):
    """The file reads in two ways. The `cure` settles it, and so would an option named `setting`."""

    def __init__(
        self, question: str, cure: str, place: Location, setting: str, choices: Sequence[str] = ()
    ) -> None:
        super().__init__(sentences(question, cure), place)
        self.question, self.cure, self.setting, self.choices = question, cure, setting, choices
        self.args = (question, cure, place, setting, choices)


def as_cell(value: object) -> Cell:
    """A value from a workbook or a database."""
    if value is None:
        return ""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value))


def tidy(text: str) -> str:
    """The text without invisible characters and outer spaces."""
    return (text if text.isascii() and text.isprintable() else text.translate(_INVISIBLE)).strip()


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """A name without its case, accents and punctuation: `Año_Epi` gives `ano epi`."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def as_text(cell: Cell) -> str:
    """The cell as a person would type it."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return str(cell)


def quoted(cell: Cell) -> str:
    """The cell in quotes, short and printable enough for a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in as_text(cell)[:61])
    return f"'{text[:60]}…'" if len(text) > 60 else f"'{text}'"


def first_few(texts: Sequence[str], shown: int) -> str:
    """`a, b and 12 more`."""
    items = ", ".join(texts[:shown])
    if len(texts) <= shown:
        return items
    return tr("{items} and {count:,} more", items=items, count=len(texts) - shown)


def list_lines(lines: Sequence[int]) -> str:
    """`line 3`, or `lines 3, 4, 9 and 12 more`."""
    numbers = first_few([*map(str, lines)], 3)
    return ntr("line {numbers}", "lines {numbers}", len(lines), numbers=numbers)


def is_dash(cell: Cell) -> bool:
    """Whether the cell holds a dash, which some agencies write for 0 and others for no value."""
    return cell in ("-", "--", "–", "—")


def is_missing(cell: Cell) -> bool:
    """Whether the cell is empty or holds a usual mark for "no value"."""
    return isinstance(cell, str) and cell.casefold() in _MISSING


def is_value(cell: Cell) -> bool:
    """Whether the cell looks like a number or a date, rather than a name."""
    return not isinstance(cell, str) or _VALUE.fullmatch(cell) is not None


def is_total(cell: Cell) -> bool:
    """Whether the cell is the label of a total, such as `Grand Total` or `Total geral`."""
    return (
        isinstance(cell, str)
        and 2 < len(cell) < 80
        and not (cell[0].isdigit() and cell[-1].isdigit())
        and _TOTAL.fullmatch(fold(cell)) is not None
    )
