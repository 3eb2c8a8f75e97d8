"""Numbers as they are typed into the page, where 1.234 may be a thousand times 1,234."""

from __future__ import annotations

from controlplan.errors import InputError
from controlplan.language.messages import localised, tr
from controlplan.language.wording import decimals_for
from controlplan.tables.numbers import OTHER_MARK, parse_number, reads_two_ways

_DIGITS = 6


def read_number(text: str, *, is_count: bool = False) -> float:
    """Either mark is taken wherever only one reading is possible.

    The language alone cannot settle 1.234, since Mexico and Colombia write it differently. It is
    read only in a count, which has no decimals, and with the language's own mark for thousands.
    """
    text = text.strip()
    readings = {mark: parse_number(text, mark) for mark in OTHER_MARK}
    values = sorted({value for value in readings.values() if value is not None}, key=abs)
    if not values:
        raise InputError(tr("Write a number, such as {example}.", example=as_typed(2500)))
    if len(values) == 1 or (is_count and readings[localised(".")] == values[1]):
        return values[-1]
    problem = tr(
        "{text} can be read in two ways. Write {large} or {small}.",
        text=text,
        large=as_typed(values[1]).replace(" ", ""),
        small=as_typed(values[0]),
    )
    raise InputError(problem)


def as_typed(value: float) -> str:
    """Text that reads in one way only, in every language: 250 000; 0,25; 1,2340."""
    text = f"{value:z,.{max(decimals_for(value, _DIGITS), 0)}f}".replace(",", " ")
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return localised(text + "0" * reads_two_ways(text))
