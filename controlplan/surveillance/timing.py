"""When each row of a long table happened: from dates, or from years, months, weeks and days."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from controlplan.errors import InputError, Location
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    ANY_LEAP_YEAR,
    TimeColumns,
    category_columns,
    header_place,
    is_year,
    mostly,
    named_column,
    names,
)
from controlplan.surveillance.labels import (
    WEEK_SYSTEMS,
    Label,
    first_day,
    kind_of,
    no_such_period,
    parse_label,
    week_of,
    years_from,
)
from controlplan.surveillance.options import ReadingOptions
from controlplan.tables import Table, fold
from controlplan.tables.cells import is_missing, is_value, quoted
from controlplan.tables.dates import is_date
from controlplan.tables.numbers import parse_number


@dataclass(frozen=True)
class Timing:
    """A day for each row, None where it has none.

    For numbered periods these are first days, and `per` is `week` or `month`. For dates `per` is
    None, and `dated` is `end` where a column of weeks shows that they close their weeks.
    """

    column: int
    days: list[date | None]
    per: str | None = None
    dated: str | None = None


def read_timing(table: Table, found: TimeColumns, options: ReadingOptions) -> Timing:
    """Each row's day, from the one column that gives it or the one that the user named."""
    column = _time_column(table, found, options)
    if is_value(table.header[column]):
        raise InputError(
            "the table has no header. Add a first line that names the columns, like date,cases.",
            header_place(table),
        )
    if column in found.weeks + found.months or (
        column not in found.dates and mostly(table, column, parse_label)
    ):
        return _numbered(table, column, found, options)
    table.note(f"Dates are in {table.label(column)}.")
    days = _dates(table, column, found, options)
    weeks = [] if options.date_column else found.weeks
    return Timing(column, days, dated=_check_weeks(table, column, days, weeks))


def _time_column(table: Table, found: TimeColumns, options: ReadingOptions) -> int:
    if options.date_column:
        return named_column(table, options.date_column)
    header = table.header
    dates = [at for at in found.dates if not words.OTHER_DATE.within(header[at])]
    choices = dates + found.weeks or found.months
    for preferred in (
        lambda at: len(set(table.cells(at))) > 1,
        lambda at: any(kind.within(header[at]) for kind in (words.DATE, words.WEEK, words.START)),
        lambda at: at in dates,
        lambda at: not words.END.within(header[at]),
        lambda at: mostly(table, at, lambda cell: (label := parse_label(cell)) and label.year),
    ):
        choices = list(filter(preferred, choices)) or choices
    if len({tuple(table.cells(at)) for at in choices}) > 1:
        raise InputError(
            f"several columns give a time: {names(table, choices)}. "
            "Give --date-column with the one to count cases by.",
            header_place(table),
        )
    # Where no content fits, reading a column with the right name finds the cell at fault.
    choices = choices or [
        at for at, name in enumerate(header) if words.DATE.make_up(name) or words.WEEK.make_up(name)
    ]
    if not choices:
        raise InputError(
            f"no column of dates or weeks was found among {names(table, range(len(header)))}. "
            "Give --date-column. Columns are separated by commas, semicolons, tabs or bars.",
            header_place(table),
        )
    return choices[0]


def _dates(
    table: Table, column: int, found: TimeColumns, options: ReadingOptions
) -> list[date | None]:
    cells = set(table.cells(column))
    if any(map(is_date, cells)) or not any(is_date(cell, ANY_LEAP_YEAR) for cell in cells):
        days = table.dates(column, order=options.dates)
        refuse_other_year([day.year for day in days if day], options, table)
        return days
    days = table.dates(column, order=options.dates, year=ANY_LEAP_YEAR)
    weeks = [None if day is None else day.timetuple().tm_yday / 7 for day in days]
    years = _years(table, weeks, found, options)
    return [
        day and calendar_day(year, day.month, day.day, table.place(row, column))
        for row, (day, year) in enumerate(zip(days, years, strict=True))
    ]


def calendar_day(year: int, month: int, day: int, place: Location) -> date:
    """The date, refused where the calendar has none such."""
    try:
        return date(year, month, day)
    except ValueError:
        raise InputError(
            f"there is no date {year}-{month:02}-{day:02}. Check the year and the day.", place
        ) from None


def _labels(table: Table, column: int) -> list[Label | None]:
    cells = table.cells(column)
    for row, cell in enumerate(cells):
        if parse_label(cell) is None and not is_missing(cell):
            raise InputError(
                f"{quoted(cell)} is not a numbered period. Write it like 5 or 2016-W05.",
                table.place(row, column),
            )
    return [parse_label(cell) for cell in cells]


def _numbered(table: Table, column: int, found: TimeColumns, options: ReadingOptions) -> Timing:
    name = table.header[column]
    labels = _labels(table, column)
    present = list(filter(None, labels))
    named = "week" if words.WEEK.within(name) else "month" if words.MONTH.within(name) else None
    kind = kind_of(present, named, options, header_place(table))
    system = options.weeks or ("iso" if words.ISO.within(name) else "epi")
    if all(label.year for label in present):
        years = [(label and label.year) or 0 for label in labels]
        refuse_other_year(list(filter(None, years)), options, table)
    elif any(label.year for label in present):
        row = next(row for row, label in enumerate(labels) if label and not label.year)
        raise InputError("this period has no year and others do. Add it.", table.place(row, column))
    else:
        years = _years(table, [label and weeks_in(label, kind) for label in labels], found, options)
    if kind == "month" and found.days:
        table.note(f"Dates are in columns {names(table, [found.days[0], column, *found.years])}.")
        parts = zip(years, labels, _labels(table, found.days[0]), strict=True)
        return Timing(
            found.days[0],
            [
                month and day and calendar_day(year, month.number, day.number, table.place(row))
                for row, (year, month, day) in enumerate(parts)
            ],
        )
    periods = WEEK_SYSTEMS[system] if kind == "week" else "months"
    table.note(f"Periods are {periods}, from {table.label(column)}.")
    days: list[date | None] = []
    for row, (label, year) in enumerate(zip(labels, years, strict=True)):
        days.append(label and first_day(year, label.number, kind, system))
        if label and days[-1] is None:
            raise no_such_period(year, label.number, kind, system, table.place(row, column))
    return Timing(column, days, kind)


def weeks_in(label: Label, kind: str) -> float:
    """How many weeks into its year the middle of the period lies, roughly."""
    return label.number if kind == "week" else (label.number - 0.5) * 52 / 12


def _years(
    table: Table, weeks: Sequence[float | None], found: TimeColumns, options: ReadingOptions
) -> list[int]:
    """Each row's year, from a column of years or `--year`; 0 for a row that has no period."""
    rows = [row for row, week in enumerate(weeks) if week is not None]
    if found.years:
        years = years_in_column(table, found.years, rows)
        refuse_other_year(years, options, table)
    else:
        columns = [
            [fold(text) for text in texts]
            for at in category_columns(table, found.all)
            if 2 * (texts := table.texts(at)).count("") < len(table)  # Not a column of remarks.
        ]
        groups = [tuple(column[row] for column in columns) for row in rows]
        known = [week for week in weeks if week is not None]
        years = years_from(options, known, groups, header_place(table), table.note)
    by_row = dict(zip(rows, years, strict=True))
    return [by_row.get(row, 0) for row in range(len(table))]


def years_in_column(table: Table, columns: list[int], rows: Sequence[int]) -> list[int]:
    """The years of these rows."""
    if len({tuple(table.cells(at)) for at in columns}) > 1:
        raise InputError(
            f"several columns give a year: {names(table, columns)}. Keep the one that goes with "
            "the periods.",
            header_place(table),
        )
    cells = table.cells(columns[0])
    for row in rows:
        if not is_year(cells[row]):
            raise InputError(
                f"{quoted(cells[row])} is not a year. Write the year, like 2016, in every row.",
                table.place(row, columns[0]),
            )
    return [int(parse_number(cells[row], ".") or 0) for row in rows]


def refuse_other_year(years: Sequence[int], options: ReadingOptions, table: Table) -> None:
    """`--year` supplies a year and selects nothing, so it must not seem to have."""
    if options.year is not None and set(years) - {options.year}:
        raise InputError(
            f"the file gives its own years, and {min(set(years) - {options.year})} is among "
            "them. Leave out --year, which is for files that give none.",
            Location(table.file),
        )


def _check_weeks(
    table: Table, column: int, days: list[date | None], week_columns: list[int]
) -> str | None:
    """Refuse dates that lie outside the weeks beside them; `end` where they close those weeks."""
    if not week_columns:
        return None
    pairs = {
        (day, label.number): row
        for row, (day, cell) in enumerate(zip(days, table.cells(week_columns[0]), strict=True))
        if day and (label := parse_label(cell)) and label.kind != "month"
    }
    for system in WEEK_SYSTEMS:
        if pairs and all(week_of(day, system).week == number for day, number in pairs):
            closing = all(week_of(day + timedelta(1), system).week != n for day, n in pairs)
            return "end" if closing else None
    for (day, number), row in pairs.items():
        if all(week_of(day, system).week != number for system in WEEK_SYSTEMS):
            raise InputError(
                f"{day} does not lie in week {number}. Give --date-column with the one to go "
                f"by: {names(table, [column, week_columns[0]])}.",
                table.place(row),
            )
    return None
