"""Dates in any usual form. Whether day or month comes first is settled for a whole column."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.tables.cells import AmbiguityError, Cell, as_text, fold, is_missing, quoted

DAY_FIRST, MONTH_FIRST = ORDERS = ("day-first", "month-first")
YEARS = range(1900, 2201)

_MONTH_NAMES = (
    "january enero janeiro janvier janv",
    "february febrero fevereiro fevrier fevr",
    "march marzo marco mars",
    "april abril avril",
    "may mayo maio mai",
    "june junio junho juin",
    "july julio julho juillet juil juill",
    "august agosto aout",
    "september septiembre setiembre setembro sept septembre",
    "october octubre outubro octobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre",
)
MONTHS = {
    form: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for form in (name, name[:3])
    if form != "jui"
}
_TIME_OF_DAY = re.compile(
    r"(T|,? +)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.? ?m\.?)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)?$", re.I
)
_FILLER = re.compile(
    r"\b(de|del|of|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|lunes|martes|miercoles"
    r"|jueves|viernes|sabado|domingo|segunda|terca|quarta|quinta|sexta|feira"
    r"|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche)\b|(?<=\d)(st|nd|rd|th|er)\b"
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_DAYS_TO_1904 = 1462
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
_SERIALS = range(20_000, 80_000)  # 1954 to 2119


@lru_cache(maxsize=1 << 16)
def parse_date(cell: Cell, order: str, year: int | None = None) -> date | None:
    """The date in the cell, or None. `year` completes a date that has only day and month."""
    if isinstance(cell, date):
        return cell if cell.year in YEARS else None
    text = as_text(cell)
    if len(text) > 60:
        return None
    if serial := _SERIAL.fullmatch(text):
        days = int(serial[1])
        return _SPREADSHEET_EPOCH + timedelta(days) if days in _SERIALS else None
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return _date(compact[1], compact[2], compact[3])
    if re.fullmatch(r"(19|20)\d\d-W\d\d-[1-7]", text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    text = without_time(text)
    parts = re.findall(r"[0-9]+|[^\s0-9]+", _FILLER.sub(" ", fold(text)))
    if len(parts) == 2 and year is not None and not re.fullmatch(r"\d+[.,]\d+", text):
        parts.append(str(year))
    if len(parts) != 3:
        return None
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        return _date(first, second, third)
    if first in MONTHS or (order == MONTH_FIRST and second not in MONTHS):
        return _date(third, first, second)
    return _date(third, second, first)


def without_time(text: str) -> str:
    """A date without the time of day that follows it."""
    return _TIME_OF_DAY.sub("", text) if ":" in text else text


def counted_from_1904(cell: Cell) -> Cell:
    """The cell, with a serial date of older Excel for Mac as that of any other spreadsheet."""
    serial = _SERIAL.fullmatch(as_text(cell))
    if serial and int(serial[1]) in _SERIALS:
        return float(int(serial[1]) + _DAYS_TO_1904)
    return cell


def full_year(year: str) -> int:
    """`16` is 2016, and `98` is 1998."""
    return int(year) + (0 if len(year) != 2 else 2000 if int(year) < 69 else 1900)


def _date(year: str, month: str, day: str) -> date | None:
    try:
        found = date(full_year(year), MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if found.year in YEARS else None


def is_date(cell: Cell, year: int | None = None) -> bool:
    """Whether the cell is a date in either order."""
    return any(parse_date(cell, order, year) for order in ORDERS)


def read_dates(
    cells: Sequence[Cell],
    place_of: Callable[[Cell], Location],
    order: str | None = None,
    year: int | None = None,
) -> tuple[list[date | None], str | None]:
    """The dates (None where missing), and the order of day and month where it mattered."""
    distinct = [cell for cell in dict.fromkeys(cells) if not is_missing(cell)]
    for cell in distinct:
        if not is_date(cell, year):
            problem = tr("{cell} is not a date. Write it like 2016-01-31.", cell=quoted(cell))
            raise InputError(problem, place_of(cell))
    ordered = [
        cell
        for cell in distinct
        if parse_date(cell, DAY_FIRST, year) != parse_date(cell, MONTH_FIRST, year)
    ]
    stated = order is not None
    order = order or _proven_order(ordered, place_of, year)
    dates = {}
    for cell in distinct:
        if (found := parse_date(cell, order, year)) is None:
            raise InputError(
                tr(
                    "{cell} is not a {order} date. Write all the dates in one order.",
                    cell=quoted(cell),
                    order=order,
                ),
                place_of(cell),
            )
        dates[cell] = found
    _refuse_swapped(dates, ordered, place_of)
    if year is None and not stated:
        _refuse_short_year_first(dates, place_of)
    return [dates.get(cell) for cell in cells], order if ordered else None


def _proven_order(cells: list[Cell], place_of: Callable[[Cell], Location], year: int | None) -> str:
    for cell in cells:
        orders = [order for order in ORDERS if parse_date(cell, order, year)]
        if len(orders) == 1:
            return orders[0]
    if cells:
        raise AmbiguityError(
            tr(
                "{cell} could have the day or the month first, and no other date settles it.",
                cell=quoted(cells[0]),
            ),
            tr("Write the dates like 2016-01-31."),
            place_of(cells[0]),
            "dates",
        )
    return DAY_FIRST


def _span(dates: Sequence[date]) -> timedelta:
    return max(dates) - min(dates)


def _refuse_swapped(
    dates: dict[Cell, date], ordered: list[Cell], place_of: Callable[[Cell], Location]
) -> None:
    """A spreadsheet set to the other order converts days 1 to 12, wrongly, and leaves the rest."""
    converted = [cell for cell in dates if isinstance(cell, date)]
    if not converted or not ordered or any(day.day > 12 for day in converted):
        return
    swapped = [date(day.year, day.day, day.month) for day in converted]
    if _span(swapped + [dates[cell] for cell in ordered]) < _span(list(dates.values())):
        raise InputError(
            tr(
                "{cell} is text while other dates are stored as dates, and those seem to have day "
                "and month swapped by the spreadsheet. Use the original export, or retype the "
                "dates like 2016-01-31.",
                cell=quoted(ordered[0]),
            ),
            place_of(ordered[0]),
        )


def _refuse_short_year_first(dates: dict[Cell, date], place_of: Callable[[Cell], Location]) -> None:
    """`16-01-03` is taken as 16 January 2003, unless the dates lie closer with the year first."""
    forms = [re.fullmatch(r"(\d\d)\D(\d\d)\D(\d\d)", as_text(cell)) for cell in dates]
    others = [day for form in forms if form and (day := _date(form[1], form[2], form[3]))]
    if dates and len(others) == len(dates) and _span(others) < _span(list(dates.values())):
        cell = next(iter(dates))
        raise AmbiguityError(
            tr(
                "{cell} could have the year first or last. If it is first, write the years with "
                "four digits.",
                cell=quoted(cell),
            ),
            tr("Write the dates like 2016-01-31."),
            place_of(cell),
            "dates",
        )
