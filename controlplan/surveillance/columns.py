"""Which columns hold the time and the categories of a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from controlplan.errors import Location
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.ranges import split_range
from controlplan.surveillance.records import some
from controlplan.tables import Cell, Table, fold
from controlplan.tables.cells import is_missing
from controlplan.tables.dates import YEARS, is_date
from controlplan.tables.numbers import is_number, parse_number

ANY_LEAP_YEAR = 2000
_SAMPLE = 400
_NO_TIMES = (words.COUNT, words.MEASURE, words.PLACE, words.CODE, words.STRATUM, words.OTHER_DATE)


@dataclass(frozen=True)
class TimeColumns:
    """The columns, by index, that could say when a row's cases happened."""

    dates: list[int] = field(default_factory=list)
    weeks: list[int] = field(default_factory=list)
    months: list[int] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    days: list[int] = field(default_factory=list)
    days_of_year: list[int] = field(default_factory=list)

    @property
    def all(self) -> frozenset[int]:
        return frozenset().union(*vars(self).values())


def header_place(table: Table) -> Location:
    """Where the header stands."""
    return Location(table.file, table.header_line)


def names(table: Table, columns: Collection[int]) -> str:
    """The columns' names, for a message; a column without one goes by its number."""
    return some((table.header[at] or at + 1 for at in columns), 8)


def named_column(table: Table, name: str) -> int:
    """The column that a user named, or numbered from 1."""
    number = int(name) if re.fullmatch("[0-9]{1,3}", name) else 0
    if 1 <= number <= len(table.header) and table.find(name) is None:
        return number - 1
    return table.index(name)


def name_of(table: Table, column: int) -> str:
    """What an option calls the column: its name, or its number where the name would not do."""
    name = table.header[column]
    is_plain = fold(name) and name.isprintable() and len(name) < 100 and "=" not in name
    return name if is_plain and table.header.count(name) == 1 else str(column + 1)


def mostly(table: Table, column: int, test: Callable[[Cell], object]) -> bool:
    """Whether most of the column's values pass, judged on rows from all over the table."""
    rows = table.rows[:: len(table) // _SAMPLE + 1]
    cells = [row.cells[column] for row in rows if not is_missing(row.cells[column])]
    passes = {cell: bool(test(cell)) for cell in set(cells)}
    return 2 * sum(map(passes.__getitem__, cells)) > len(cells)


def is_year(cell: Cell) -> bool:
    """Whether the cell is a year, written in full."""
    number = parse_number(cell, ".")
    return number is not None and number.is_integer() and int(number) in YEARS


def holds_years(table: Table, column: int) -> bool:
    """Whether the column's values are years, but for those of cases whose year is not known."""
    return any(map(is_year, table.cells(column))) and mostly(
        table, column, lambda cell: is_year(cell) or words.is_unknown(cell)
    )


def time_columns(table: Table) -> TimeColumns:
    """The columns whose name and content both fit a part of time, or whose content proves it."""
    found = TimeColumns()
    for at, name in enumerate(table.header):
        if _holds_amounts(table, at):
            continue
        dated, week, month = (kind.within(name) for kind in (words.DATE, words.WEEK, words.MONTH))
        day, year = words.DAY.within(name), words.YEAR.within(name)
        if mostly(table, at, _is_written_date) or (
            (dated or week or month) and mostly(table, at, _is_any_date)
        ):
            found.dates.append(at)
        elif year and holds_years(table, at):
            found.years.extend([] if words.OTHER_DATE.within(name) else [at])
        elif (words.DAY_OF_YEAR.within(name) or (day and year)) and mostly(table, at, is_number):
            found.days_of_year.append(at)
        elif day and (week or month) and mostly(table, at, _is_bare_number):
            found.days.extend([] if week else [at])  # The day of the week says nothing.
        elif (week or month or fold(name) == "mm") and mostly(table, at, parse_label):
            (found.weeks if week else found.months).append(at)
        elif mostly(table, at, _is_full_label if dated else _is_marked_label):
            found.weeks.append(at)
        elif words.DAY.make_up(name) and mostly(table, at, parse_label):
            found.days.append(at)
    if not found.dates:
        _add_by_values(table, found)
    return found


def _add_by_values(table: Table, found: TimeColumns) -> None:
    """Under headings in any language, periods count up and start again as the year turns."""
    if found.years and (found.weeks or found.months):
        return
    for at, name in enumerate(table.header) if not found.all else ():
        texts = set(table.texts(at)[:_SAMPLE])
        if not words.CODE.within(name) and all(len(text) == 8 and is_date(text) for text in texts):
            found.dates.append(at)  # 20230131
            return
    runs = {}
    for at, name in enumerate(table.header):
        if at not in found.all and not any(kind.within(name) for kind in _NO_TIMES):
            cells = [parse_number(cell, ".") for cell, _ in groupby(table.cells(at)[:_SAMPLE])]
            runs[at] = [int(each) for each in cells if each is not None and None not in cells]
    for at, run in runs.items() if not (found.weeks or found.months) else ():
        steps = list(pairwise(run))
        lasts = {number for number, following in steps if following != number + 1}
        if lasts and len(run) > 5 and all(b in (a + 1, 1) for a, b in steps):
            found.weeks.extend([at] if lasts <= {52, 53} else [])
            found.months.extend([at] if lasts == {12} else [])
    for at, run in runs.items() if not found.years and (found.weeks or found.months) else ():
        years = sorted(set(run))
        follow = years[1:] and years[-1] - years[0] == len(years) - 1
        if follow and 2 * len(run) < len(table) and all(is_year(float(each)) for each in years):
            found.years.append(at)


def _holds_amounts(table: Table, column: int) -> bool:
    """`Cases this week` holds counts, and `Semana de los casos` holds weeks."""
    name = table.header[column]
    opening = fold(name).partition(" ")[0]
    opens_with_time = any(kind.make_up(opening) for kind in (words.DATE, words.WEEK, words.YEAR))
    is_amount = any(kind.within(name) for kind in (words.CASES, words.RAIN, words.TEMPERATURE))
    return is_amount and not opens_with_time and mostly(table, column, is_number)


def _is_written_date(cell: Cell) -> bool:
    return not is_number(cell) and (is_date(cell) or split_range(cell) is not None)


def _is_any_date(cell: Cell) -> bool:
    return is_date(cell) or is_date(cell, ANY_LEAP_YEAR)


def _is_marked_label(cell: Cell) -> bool:
    return bool((label := parse_label(cell)) and label.kind)


def _is_full_label(cell: Cell) -> bool:
    return bool((label := parse_label(cell)) and (label.kind or label.year))


def _is_bare_number(cell: Cell) -> bool:
    return parse_label(cell) is not None and not _is_full_label(cell)


def category_columns(table: Table, used: Collection[int]) -> list[int]:
    """The columns that could sort rows into series: places, groups, diseases and other text."""
    return [at for at in range(len(table.header)) if at not in used and _is_category(table, at)]


def _is_category(table: Table, column: int) -> bool:
    name = table.header[column]
    is_group = words.STRATUM.within(name) or words.DISEASE.within(name)
    if mostly(table, column, is_number):
        is_amount = words.COUNT.within(name) or words.MEASURE.within(name)
        is_coded = is_group or words.is_place_code(name) or fold(name) == "classi fin"
        return is_coded and not is_amount
    return is_group or words.PLACE.within(name) or mostly(table, column, lambda c: not is_date(c))
