"""When each row of a long table happened: from dates, or from years, months, weeks and days."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    ANY_LEAP_YEAR,
    TimeColumns,
    category_columns,
    header_place,
    mostly,
    names,
)
from controlplan.surveillance.labels import (
    Label,
    checked_numbering,
    numbering_of,
    parse_label,
    weeks_in,
)
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.ranges import Range, read_ranges, spacing_of, split_range
from controlplan.surveillance.records import Spacing
from controlplan.surveillance.spacing import period_starts
from controlplan.surveillance.time_column import closes_weeks
from controlplan.surveillance.years import refuse_other_year, years_from, years_in_column
from controlplan.tables import Table, fold
from controlplan.tables.cells import is_missing, quoted
from controlplan.tables.dates import is_date

Days = list[date | None]


def read_timing(
    table: Table, column: int, found: TimeColumns, options: ReadingOptions, line_list: bool = False
) -> tuple[Spacing, Days]:
    """How long the periods are, and the first day of each row's period; None where it has none."""
    if all(map(is_missing, table.labels(column))):
        problem = tr("{column} is empty. Check the export.", column=table.label(column))
        raise InputError(problem, header_place(table))
    spacing, dated, name = None, None, table.header[column]
    if mostly(table, column, split_range):
        table.note(tr("Periods are the ranges of dates in {column}.", column=table.label(column)))
        cells = table.cells(column)
        ranges = read_ranges(cells, lambda cell: table.place_of(cell, [column]), options.dates)
        spacing = spacing_of(filter(None, ranges), header_place(table))
        days = [each and each[0] for each in ranges]
        refuse_other_year([day.year for day in days if day], options, table)
    elif column in found.days_of_year:
        days, name = _days_of_year(table, column, found, options), "day"
    elif column in found.weeks + found.months or (
        column not in found.dates
        and (mostly(table, column, parse_label) or _is_week_without_dates(table, column))
    ):
        spacing, days = _numbered(table, column, found, options)
        name = "day"
    else:
        table.note(tr("Dates are in {column}.", column=table.label(column)))
        days = _dates(table, column, found, options)
        weeks = [at for at in found.weeks if not words.SEASON.within(table.header[at])]
        if weeks and not options.date_column:
            dated = "end" if closes_weeks(table, column, days, weeks[0]) else None
        if not line_list and not options.each:
            spacing = _up_to_end_column(table, column, days, found, options)
    if spacing is None:
        present = filter(None, days)
        spacing, starts = period_starts(
            present, name, options, table, line_list=line_list, dated=dated
        )
        return spacing, [day and starts[day] for day in days]
    if options.each not in (None, "case", spacing.per):
        raise InputError(
            tr(
                "{column} gives periods of another length. Leave out --each {each}.",
                column=table.label(column),
                each=options.each,
            ),
            header_place(table),
        )
    return spacing, days


def _is_week_without_dates(table: Table, column: int) -> bool:
    name = table.header[column]
    is_week = words.WEEK.within(name) and not words.DATE.within(name)
    return is_week and not any(is_date(cell, ANY_LEAP_YEAR) for cell in set(table.cells(column)))


def _up_to_end_column(
    table: Table, column: int, days: Days, found: TimeColumns, options: ReadingOptions
) -> Spacing | None:
    """The periods' true lengths, where another column gives their last days."""
    ends = [at for at in found.dates if at != column and words.END.within(table.header[at])]
    if len(ends) != 1 or not words.START.within(table.header[column]):
        return None
    ranges: list[Range] = []
    try:
        lasts = replace(table, notes=[]).dates(ends[0], order=options.dates)
        pairs = zip(days, lasts, strict=True)
        ranges = [(day, last) for day, last in pairs if day and last and day <= last]
        if len(ranges) < sum(map(bool, days)):
            return None
        spacing = spacing_of(ranges, header_place(table))
    except InputError:
        # A slip in a last day leaves the first days to go by. Months among weeks are no slip.
        lengths = Counter((last - first).days // 25 for first, last in set(ranges))
        if len(lengths) > 1 and lengths.total() - max(lengths.values()) > 1:
            raise
        return None
    table.note(tr("The periods' last days are in {column}.", column=table.label(ends[0])))
    return spacing


def _dates(table: Table, column: int, found: TimeColumns, options: ReadingOptions) -> Days:
    cells = set(table.cells(column))
    if any(map(is_date, cells)) or not any(is_date(cell, ANY_LEAP_YEAR) for cell in cells):
        days = table.dates(column, order=options.dates)
        refuse_other_year([day.year for day in set(days) if day], options, table)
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
        written = f"{year}-{month:02}-{day:02}"
        problem = tr("there is no date {date}. Check the year and the day.", date=written)
        raise InputError(problem, place) from None


def _days_of_year(table: Table, column: int, found: TimeColumns, options: ReadingOptions) -> Days:
    table.note(tr("Days of the year are in {column}.", column=table.label(column)))
    numbers = table.numbers(column)
    years = _years(table, [None if n is None else n / 7 for n in numbers], found, options)
    days: Days = []
    for row, (number, year) in enumerate(zip(numbers, years, strict=True)):
        if number is not None and number not in range(
            1, date(year, 12, 31).timetuple().tm_yday + 1
        ):
            problem = tr("{year} has no day {number:g}. Correct it.", year=year, number=number)
            raise InputError(problem, table.place(row, column))
        days.append(None if number is None else date(year, 1, 1) + timedelta(number - 1))
    return days


def _labels(table: Table, column: int) -> list[Label | None]:
    cells = table.labels(column)
    for row, cell in enumerate(cells):
        if parse_label(cell) is None and not is_missing(cell):
            raise InputError(
                tr(
                    "{cell} is not a numbered period. Write it like 5 or 2016-W05.",
                    cell=quoted(cell),
                ),
                table.place(row, column),
            )
    return [parse_label(cell) for cell in cells]


def _numbered(
    table: Table, column: int, found: TimeColumns, options: ReadingOptions
) -> tuple[Spacing | None, Days]:
    """The spacing is None where a column of days makes dates of the months."""
    name, place = table.header[column], header_place(table)
    labels = _labels(table, column)
    present = list(filter(None, labels))
    is_month = words.MONTH.within(name) or column in found.months
    is_week = column in found.weeks and any(label.number > 12 for label in present)
    named = "week" if words.WEEK.within(name) or is_week else "month" if is_month else None
    numbering = numbering_of(list(dict.fromkeys(table.cells(column))), name, named, options, place)
    if all(label.year for label in present):
        years = [(label and label.year) or 0 for label in labels]
        refuse_other_year(list(filter(None, years)), options, table)
    elif any(label.year for label in present):
        row = next(row for row, label in enumerate(labels) if label and not label.year)
        problem = tr("this period has no year and others do. Add it.")
        raise InputError(problem, table.place(row, column))
    else:
        weeks = [label and weeks_in(label, numbering.kind) for label in labels]
        years = _years(table, weeks, found, options)
    if numbering.kind == "month" and found.days:
        parts = [found.days[0], column, *found.years]
        table.note(tr("Dates are in columns {names}.", names=names(table, parts)))
        dated = zip(years, labels, _labels(table, found.days[0]), strict=True)
        days = [
            month and day and calendar_day(year, month.number, day.number, table.place(row))
            for row, (year, month, day) in enumerate(dated)
        ]
        if any(days):
            return None, days
    numbers = [label and (year, label.number) for label, year in zip(labels, years, strict=True)]
    numbering = checked_numbering(numbering, list(filter(None, numbers)), options, place)
    table.note(
        tr(
            "Periods are {periods}, from {column}.",
            periods=numbering.description,
            column=table.label(column),
        )
    )
    starts = {each: numbering.first_day(*each) for each in dict.fromkeys(numbers) if each}
    for each, start in starts.items():
        if start is None:
            raise numbering.no_such_period(*each, table.place(numbers.index(each), column))
    return numbering.spacing, [each and starts[each] for each in numbers]


def _years(
    table: Table, weeks: Sequence[float | None], found: TimeColumns, options: ReadingOptions
) -> list[int]:
    """Each row's year; 0 for a row that has no period."""
    rows = [row for row, week in enumerate(weeks) if week is not None]
    if found.years:
        years = years_in_column(table, found.years, rows, weeks)
        refuse_other_year(years, options, table)
    else:
        columns = [
            [fold(text) for text in texts]
            for at in category_columns(table, found.all)
            if 2 * (texts := table.texts(at)).count("") < len(table)  # Not a column of remarks.
        ]
        groups = [tuple(column[row] for column in columns) for row in rows]
        years = years_from(table, options, [week for week in weeks if week is not None], groups)
    by_row = dict(zip(rows, years, strict=True))
    return [by_row.get(row, 0) for row in range(len(table))]
