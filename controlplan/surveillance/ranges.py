"""Periods that are written as their first and last days, such as `2019-12-16/2019-12-22`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_high

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.surveillance.records import Spacing
from controlplan.surveillance.series import Per
from controlplan.tables import Cell
from controlplan.tables.cells import is_missing, quoted
from controlplan.tables.dates import is_date, read_dates
from controlplan.tables.numbers import is_number

Range = tuple[date, date]

_IN_DIGITS = re.compile(
    r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d{4}|\d\d)|(?<!\d)\d{8}(?!\d)"
)
_BETWEEN = re.compile(r"\s+(?:-|to|a|al|au|à|até|ate|hasta|through)\s+|\s*[–—]\s*|-", re.I)
_OPENING = re.compile(r"^(?:from|del?|du|desde)\s+|^[^(]*\(|\)$", re.I)
_MONTH_ONCE = re.compile(r"^([^\W\d]+)\.? (\d\d?) ?[-–] ?(\d\d?,? \d{4})$")  # Jan 3-9, 2016
_USUAL_DAYS: dict[Per, range] = {"day": range(1, 2), "week": range(7, 8), "month": range(28, 32)}


class OverlapError(InputError):
    """Two periods share days."""


def split_range(cell: Cell) -> tuple[str, str] | None:
    """The two dates that the cell holds. The first may share the last one's month or year."""
    if not isinstance(cell, str) or not 9 < len(cell) < 80 or is_date(cell):
        return None
    found = [each[0] for each in _IN_DIGITS.finditer(cell)]
    if len(found) == 2 and all(map(is_date, found)):
        return found[0], found[1]
    text = _MONTH_ONCE.sub(r"\1 \2 - \1 \3", _OPENING.sub("", cell))
    for between in _BETWEEN.finditer(text):
        first, last = text[: between.start()], text[between.end() :]
        if is_number(last) or not is_date(last) or not (year := re.search(r"\d{4}$", last)):
            continue
        same_month = re.sub(r"^\d\d?(?=\D)", first, last) if first.isdecimal() else ""
        for whole in (first, f"{first} {year[0]}", same_month):
            if not is_number(whole) and is_date(whole):
                return whole, last
    return None


def read_ranges(
    cells: Sequence[Cell], place_of: Callable[[Cell], Location], order: str | None
) -> list[Range | None]:
    """Each cell's first and last days, or None where it is empty."""
    halves = {}
    for cell in dict.fromkeys(cells):
        if pair := split_range(cell):
            halves[cell] = pair
        elif not is_missing(cell):
            raise InputError(
                tr(
                    "{cell} is not a range of dates. Write it like 2016-01-03/2016-01-09.",
                    cell=quoted(cell),
                ),
                place_of(cell),
            )
    within: dict[Cell, Cell] = {half: cell for cell, pair in halves.items() for half in pair}
    read, _ = read_dates(list(within), lambda half: place_of(within[half]), order)
    days = {half: day for half, day in zip(within, read, strict=True) if day}
    ranges = {}
    for cell, (opening, closing) in halves.items():
        first, last = days[opening], days[closing]
        if (first.month, last.month) == (12, 1) and first > last and opening not in str(cell):
            first = first.replace(year=first.year - 1)  # 27 Dec - 2 Jan 2016
        if re.fullmatch(r"\(.*\]", str(cell)):  # An interval of pandas or R, open on the left.
            first += timedelta(1)
        if first > last:
            problem = tr("{cell} ends before it starts. Correct the dates.", cell=quoted(cell))
            raise InputError(problem, place_of(cell))
        ranges[cell] = (first, last)
    return [ranges.get(cell) for cell in cells]


def spacing_of(ranges: Iterable[Range], place: Location) -> Spacing:
    """The periods' lengths. A day that ends one and starts the next belongs to the next."""
    ordered = sorted(set(ranges))
    gaps = [(later[0] - earlier[1]).days for earlier, later in pairwise(ordered)]
    shares_ends = 0 in gaps and 1 not in gaps and all(first < last for first, last in ordered)
    for gap, (earlier, later) in zip(gaps, pairwise(ordered), strict=True):
        if gap < (0 if shares_ends else 1):
            raise OverlapError(
                tr(
                    "the periods {first} and {second} overlap, so cases would count twice. Keep "
                    "one kind of period, or correct the dates.",
                    first="/".join(map(str, earlier)),
                    second="/".join(map(str, later)),
                ),
                place,
            )
    lengths = {first: (last - first).days + (not shares_ends) for first, last in ordered}
    usual = median_high(lengths.values())
    if (
        1 < usual < 7
        and gaps
        and all((day - ordered[0][0]) % timedelta(7) == timedelta() for day in lengths)
    ):
        return Spacing("week")  # Monday to Friday.
    per: Per = next((per for per, days in _USUAL_DAYS.items() if usual in days), "period")
    return Spacing(per, lengths)
