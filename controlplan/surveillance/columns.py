"""Which columns hold the time, the counts and the categories of a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from controlplan.errors import InputError, Location
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import some
from controlplan.tables import Cell, Table, fold
from controlplan.tables.cells import is_missing
from controlplan.tables.dates import YEARS, is_date
from controlplan.tables.numbers import is_number, parse_number

ANY_LEAP_YEAR = 2000
_SAMPLE = 400


@dataclass(frozen=True)
class TimeColumns:
    """The columns, by index, that could say when a row's cases happened."""

    dates: list[int]
    weeks: list[int]
    months: list[int]
    years: list[int]
    days: list[int]

    @property
    def all(self) -> frozenset[int]:
        return frozenset(self.dates + self.weeks + self.months + self.years + self.days)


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


def mostly(table: Table, column: int, test: Callable[[Cell], object]) -> bool:
    """Whether most of the column's values pass, judged on rows from all over the table."""
    rows = table.rows[:: len(table) // _SAMPLE + 1]
    cells = [row.cells[column] for row in rows if not is_missing(row.cells[column])]
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def is_year(cell: Cell) -> bool:
    """Whether the cell is a year, written in full."""
    number = parse_number(cell, ".")
    return number is not None and number.is_integer() and int(number) in YEARS


def time_columns(table: Table) -> TimeColumns:
    """The columns whose name and content both fit a part of time, or whose content proves it."""
    found = TimeColumns([], [], [], [], [])
    for at, name in enumerate(table.header):
        # `Cases this week` holds counts, and `Semana de los casos` holds weeks.
        opening = fold(name).partition(" ")[0]
        opens_with_time = any(k.within(opening) for k in (words.DATE, words.WEEK, words.YEAR))
        if words.CASES.within(name) and not opens_with_time and mostly(table, at, is_number):
            continue
        dated, week, month = (kind.within(name) for kind in (words.DATE, words.WEEK, words.MONTH))
        if mostly(table, at, _is_written_date) or (
            (dated or week or month) and mostly(table, at, _is_any_date)
        ):
            found.dates.append(at)
        elif words.YEAR.within(name) and mostly(table, at, is_year):
            found.years.append(at)
        elif (week or month) and mostly(table, at, parse_label):
            (found.weeks if week else found.months).append(at)
        elif mostly(table, at, _is_full_label if dated else _is_marked_label):
            found.weeks.append(at)
        elif words.DAY.make_up(name) and mostly(table, at, parse_label):
            found.days.append(at)
    return found


def _is_written_date(cell: Cell) -> bool:
    return not is_number(cell) and is_date(cell)


def _is_any_date(cell: Cell) -> bool:
    return is_date(cell) or is_date(cell, ANY_LEAP_YEAR)


def _is_marked_label(cell: Cell) -> bool:
    return bool((label := parse_label(cell)) and label.kind)


def _is_full_label(cell: Cell) -> bool:
    return bool((label := parse_label(cell)) and (label.kind or label.year))


def category_columns(table: Table, used: Collection[int]) -> list[int]:
    """The columns that could sort rows into series: places, groups, diseases and other text."""
    return [at for at in range(len(table.header)) if at not in used and _is_category(table, at)]


def _is_category(table: Table, column: int) -> bool:
    name = table.header[column]
    is_group = words.STRATUM.within(name) or words.DISEASE.within(name)
    if mostly(table, column, is_number):
        is_amount = words.COUNT.within(name) or words.MEASURE.within(name)
        return not is_amount and (is_group or words.is_place_code(name))
    return is_group or words.PLACE.within(name) or mostly(table, column, lambda c: not is_date(c))


def count_candidates(table: Table, times: Collection[int]) -> list[list[int]]:
    """The columns that could hold the counts, in ranks from the likeliest."""
    ranks: list[list[int]] = [[], [], [], []]
    for at, name in enumerate(table.header):
        if at in times or words.MEASURE.within(name) or words.CODE.within(name):
            continue
        plain, numeric = words.PLAIN_COUNT.make_up(name), mostly(table, at, is_number)
        if plain and words.CASES.within(name):
            ranks[0].append(at)
        elif not numeric or (not words.COUNT.within(name) and _is_not_a_count(table, at)):
            continue
        elif words.CUMULATIVE.within(name):
            ranks[2].append(at)
        elif plain or words.COUNT.within(name):
            ranks[1].append(at)
        else:
            ranks[3].append(at)
    return ranks


def _is_not_a_count(table: Table, column: int) -> bool:
    """Codes of places, ages, and numbers given to the rows."""
    name = table.header[column]
    if words.is_place_code(name) or words.STRATUM.within(name) or words.PERSON.within(name):
        return True
    if len(table) < 3 or not (words.PLAIN_COUNT.make_up(name) or not fold(name)):
        return False
    numbers = [parse_number(cell, ".") for cell in table.cells(column)]
    return any(numbers == list(range(first, first + len(table))) for first in (0, 1))


def count_column(table: Table, times: Collection[int], options: ReadingOptions) -> int | None:
    """The column of counts, or None where no column could be one."""
    if options.column:
        chosen = named_column(table, options.column)
        if chosen in times and not mostly(table, chosen, is_number):
            raise InputError(
                f"{table.label(chosen)} holds dates or periods. --column names the counts.",
                header_place(table),
            )
        return chosen
    ranks = count_candidates(table, times)
    if options.cumulative and ranks[2]:
        ranks = ranks[2:]
    best = next(filter(None, ranks), [])
    best = [at for at in best if words.NEW.within(table.header[at])] or best
    if len(best) > 1:
        raise InputError(
            f"several columns could hold the cases: {names(table, best)}. Give --column with a "
            "name, or a number from 1. If each is a region, give --region with one, or "
            "--region all.",
            header_place(table),
        )
    return next(iter(best), None)
