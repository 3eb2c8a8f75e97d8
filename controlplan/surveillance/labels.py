"""Numbered weeks and months, such as `SE 01`, `202421`, `2022SunW9` and `Jan 2016`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.surveillance.weeks import CALENDAR, Numbering, week_number
from controlplan.tables import Cell, fold
from controlplan.tables.cells import as_text
from controlplan.tables.dates import MONTHS, YEARS
from controlplan.tables.numbers import parse_number

_KINDS = dict.fromkeys("w wk week epiweek ew s se sem semana semaine".split(), "week")  # noqa: SIM905
_KINDS |= dict.fromkeys(("m", "month", "mes", "mois"), "month")
_FILLERS = ("epi", "epidemiologica", "epidemiological", "de", "of", "no", "cases", "casos", "cas")
# DHIS2 writes the day on which a week starts, unless it is Monday.
_NAMED_START = re.compile(r"(\d{4})? ?(sun|wed|thu|fri|sat) ?w ?(\d\d?)(?(1)| (\d{4}))")
_LONGER = re.compile(r"\d{4} ?(q\d|biw\d+|\d\d ?b|(april|july|oct|nov)(s\d)?)|q\d \d{4}")


class Label(NamedTuple):
    """A period's number in its year. The rest is None where it is not written."""

    year: int | None
    number: int
    kind: str | None
    system: str | None = None


@lru_cache(maxsize=1 << 14)
def parse_label(cell: Cell) -> Label | None:
    """The week or month that the cell names, or None."""
    text = as_text(cell)
    if isinstance(cell, date) or len(text) > 60:
        return None
    if (number := parse_number(cell, ".")) is not None:
        if not number.is_integer() or number < 0:
            return None
        text = str(int(number))
    if (named := _NAMED_START.fullmatch(fold(text))) and int(named[1] or named[4]) in YEARS:
        return Label(
            int(named[1] or named[4]), int(named[3]), "week", named[2].replace("sun", "epi")
        )
    parts = re.findall(r"[0-9]+|[^\s0-9]+", re.sub(r"\b(\d{4})(\d\d)\b", r"\1 \2", _spaced(text)))
    years = [int(part) for part in parts if re.fullmatch("[0-9]{4}", part)]
    numbers = [int(part) for part in parts if re.fullmatch("[0-9]{1,2}", part)]
    months = [MONTHS[part] for part in parts if part in MONTHS]
    kinds = [_KINDS[part] for part in parts if part in _KINDS]
    fillers = [part for part in parts if part in _FILLERS]
    if len(years + numbers + months) + len(kinds + fillers) != len(parts):
        return None
    if len(numbers + months) != 1 or len(years) > 1 or (years and years[0] not in YEARS):
        return None
    if "m" in parts and not years:  # Males of an age, rather than a month.
        return None
    kind = "month" if months else next(iter(kinds), None)
    return Label(next(iter(years), None), (numbers + months)[0], kind)


def _spaced(text: str) -> str:
    text = re.sub(r"(?i)\bn\.?[º°]|(?<=\d)\.?([ªº]|(st|nd|rd|th)\b)|(?<=\bs)\.(?=e\b)", "", text)
    return re.sub(r"(?<=[a-z])(?=\d)", " ", fold(text))


def is_longer_period(cell: Cell) -> bool:
    """Whether the cell names a fortnight, two months, a quarter or a financial year."""
    return _LONGER.fullmatch(fold(as_text(cell))) is not None


def weeks_in(label: Label, kind: str) -> float:
    """How many weeks into its year the middle of the period lies, roughly."""
    return label.number if kind == "week" else (label.number - 0.5) * 52 / 12


def numbering_of(
    cells: Sequence[Cell], name: str, named: str | None, options: ReadingOptions, place: Location
) -> Numbering:
    """How these labels, under this heading, number periods. `named` is the kind that it implies."""
    labels = [label for cell in cells if (label := parse_label(cell))]
    kind = _kind(labels, named, options, place)
    if kind == "month":
        return Numbering(kind)
    systems = {label.system for label in labels}
    if len(systems) > 1:
        raise InputError(tr("the weeks start on different days. Keep one kind in the file."), place)
    written = next(iter(systems), None)
    return Numbering(kind, written or options.weeks or ("iso" if _is_iso(cells, name) else "epi"))


def _kind(
    labels: Sequence[Label], named: str | None, options: ReadingOptions, place: Location
) -> str:
    written = {label.kind for label in labels if label.kind}
    if len(written) > 1:
        raise InputError(
            tr("weeks and months are mixed. Keep one kind of period in the file."), place
        )
    if kind := next(iter(written), named):
        return kind
    if options.each in ("week", "month"):
        return options.each
    numbers = {(label.year, label.number) for label in labels}
    if any(year and number > 12 for year, number in numbers):
        return "week"
    if any(year and number == 12 and (year + 1, 1) in numbers for year, number in numbers):
        return "month"
    raise UnsettledError(
        tr("the periods are numbered, and nothing says whether they are weeks or months."),
        place,
        either("each", "week", "month"),
    )


def _is_iso(cells: Sequence[Cell], name: str) -> bool:
    """DHIS2 writes ISO weeks as `2023W8`. CHAP may add a 0 and a dash, under `time_period`."""
    if words.ISO.within(name) or words.EPI.within(name):
        return words.ISO.within(name)
    form = r"\d{4}W[1-9]\d?"
    if words.PERIOD.within(name):
        form = r"\d{4}-?W\d\d?" if fold(name) == "time period" else r"\d{4}W\d\d?|W\d\d? \d{4}"
    return all(re.fullmatch(form, as_text(cell)) for cell in cells if parse_label(cell))


def opening_with_last_week(numbers: Sequence[tuple[int, int]]) -> int | None:
    """A year that opens with the week 52 or 53 that holds its 1 January, among (year, week).

    Such a file counts weeks from 1 January, and gives each the ISO number of its first day.
    """
    for run in (list(dict.fromkeys(numbers)), list(dict.fromkeys(reversed(numbers)))):
        for at, (year, number) in enumerate(run):
            opens = number > 51 and (at == 0 or run[at - 1][0] < year)
            if opens and run[at + 1 : at + 3] == [(year, 1), (year, 2)] and _opens(year, number):
                return year
    present = set(numbers)  # Sorting moves such a week 53 to the end, where no week 52 precedes it.
    for year, number in sorted(present):
        skips_52 = number == 53 and (year, 51) in present and (year, 52) not in present
        if skips_52 and _opens(year, number):
            return year
    return None


def _opens(year: int, number: int) -> bool:
    return week_number(date(year, 1, 1), "iso") == number


def checked_numbering(
    numbering: Numbering,
    numbers: Sequence[tuple[int, int]],
    options: ReadingOptions,
    place: Location,
) -> Numbering:
    """The numbering, given the order in which the years and weeks stand."""
    if numbering.kind != "week" or (year := opening_with_last_week(numbers)) is None:
        return numbering
    if options.weeks is None:
        problem = tr("{year} opens with a week numbered 52 or 53, before its week 1.", year=year)
        raise UnsettledError(problem, place, either("weeks", CALENDAR, "iso", "epi"))
    return Numbering("week", numbering.system, by_iso_number=True)
