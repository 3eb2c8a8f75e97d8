"""Numbered weeks and months, such as `SE 01`, `202421`, `2016-W05` and `Jan 2016`."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from datetime import date
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from epiweeks import Week

from controlplan.errors import InputError, Location
from controlplan.surveillance.options import ReadingOptions
from controlplan.tables import Cell, fold
from controlplan.tables.cells import as_text
from controlplan.tables.dates import MONTHS, YEARS
from controlplan.tables.numbers import parse_number

WEEK_SYSTEMS = {
    "epi": "epidemiological weeks (Sunday to Saturday)",
    "iso": "ISO weeks (Monday to Sunday)",
}
_KINDS = dict.fromkeys(("w", "wk", "week", "epiweek", "ew", "s", "se", "sem", "semana"), "week")
_KINDS |= dict.fromkeys(("month", "mes"), "month")
_FILLERS = ("epi", "epidemiologica", "epidemiological", "de", "of", "no", "cases", "casos")
# In weeks: a step from after the first to before the second crosses New Year.
_YEAR_END, _YEAR_START = 44, 9


class Label(NamedTuple):
    """A period's number in its year. The year and the kind are None where they are not written."""

    year: int | None
    number: int
    kind: str | None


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
    kind = "month" if months else next(iter(kinds), None)
    return Label(next(iter(years), None), (numbers + months)[0], kind)


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=\d)", " ", fold(text))


def week_of(day: date, system: str) -> Week:
    """The epidemiological or ISO week that holds the day."""
    return Week.fromdate(day, "iso" if system == "iso" else "cdc")


@lru_cache(maxsize=1 << 14)
def first_day(year: int, number: int, kind: str, system: str) -> date | None:
    """The first day of a numbered week or month, or None where the year has no such period."""
    try:
        if kind == "month":
            return date(year, number, 1)
        return Week(year, number, "iso" if system == "iso" else "cdc").startdate()
    except ValueError:
        return None


def no_such_period(year: int, number: int, kind: str, system: str, place: Location) -> InputError:
    """The error for a week or month that its year does not have."""
    other = "epi" if system == "iso" else "iso"
    cure = "Check the year and the number."
    if first_day(year, number, kind, other):
        cure = f"It has one in {WEEK_SYSTEMS[other]}: if the file uses those, give --weeks {other}."
    among = f" in {WEEK_SYSTEMS[system]}" if kind == "week" else ""
    return InputError(f"{year} has no {kind} {number}{among}. {cure}", place)


def kind_of(
    labels: Sequence[Label], named: str | None, options: ReadingOptions, place: Location
) -> str:
    """Whether the labels are weeks or months. `named` is what their column's name says."""
    written = {label.kind for label in labels if label.kind}
    if len(written) > 1:
        raise InputError("weeks and months are mixed. Keep one kind of period in the file.", place)
    if kind := next(iter(written), named):
        return kind
    if options.each in ("week", "month"):
        return options.each
    if any(label.year and label.number > 12 for label in labels):
        return "week"
    raise InputError(
        "the periods are numbered, and nothing says whether they are weeks or months. "
        "Give --each week or --each month. Days need dates.",
        place,
    )


def years_from(
    options: ReadingOptions,
    weeks: Sequence[float],
    groups: Sequence[Hashable],
    place: Location,
    note: Callable[[str], None],
) -> list[int]:
    """A year for each period that has none, from `--year` and the order of the periods.

    `weeks` says how far into its year each period lies. Each group, such as a region, is a run
    of its own: otherwise the next region's week 1 would pass for the next year's.
    """
    if options.year is None:
        raise InputError(
            "the file does not give the year. Give --year, the year of the earliest period.", place
        )
    members: dict[Hashable, list[int]] = {}
    for at, group in enumerate(groups):
        members.setdefault(group, []).append(at)
    runs = [_new_years([weeks[at] for at in run]) for run in members.values()]
    crossings = {max(run) if run else 0 for run in runs}
    ordered = sorted(set(weeks))
    looks_split = ordered[0] < _YEAR_START and ordered[-1] > _YEAR_END
    looks_split = looks_split and any(later - week > 13 for week, later in pairwise(ordered))
    if len(crossings) > 1 or (crossings == {0} and looks_split):
        raise InputError(
            "the periods seem to run over New Year, and their order does not show which year "
            "each is in. Add the year to the file.",
            place,
        )
    years = [options.year] * len(weeks)
    for positions, run in zip(members.values(), runs, strict=True):
        for at, passed in zip(positions, run, strict=False):
            years[at] += passed
    onward = f", running on into {max(years)}" if max(years) > options.year else ""
    note(f"The year is {options.year}{onward}.")
    return years


def _new_years(weeks: list[float]) -> list[int]:
    """How many New Years precede each period; nothing where they are in no order."""
    readings = []
    for direction in (1, -1):
        steps = list(pairwise(weeks[::direction]))
        if all(b >= a or (a > _YEAR_END and b < _YEAR_START) for a, b in steps):
            span = sum((b - a) % 53 for a, b in steps)
            readings.append((span, [0, *accumulate(int(b < a) for a, b in steps)][::direction]))
    return min(readings)[1] if readings else []
