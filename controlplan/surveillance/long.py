"""Tables whose time runs down the rows: counts by period, and line lists."""

from __future__ import annotations

from collections import Counter
from datetime import date

from controlplan.errors import InputError
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    category_columns,
    count_candidates,
    count_column,
    header_place,
    mostly,
    names,
    time_columns,
)
from controlplan.surveillance.counts import (
    Counts,
    add_up,
    check_total_row,
    read_counts,
)
from controlplan.surveillance.cumulative import refuse_rising_total
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import Entry, Records, counted
from controlplan.surveillance.spacing import period_starts
from controlplan.surveillance.stacking import stack_columns
from controlplan.surveillance.timing import Timing, read_timing
from controlplan.tables import Table
from controlplan.tables.cells import is_total
from controlplan.tables.framing import list_lines
from controlplan.tables.numbers import is_number


def read_long(table: Table, options: ReadingOptions, *, all_regions: bool = False) -> Records:
    """The counts of a table with a row for each period, or for each case."""
    found = time_columns(table)
    if stacked := stack_columns(table, found, options, all_regions):
        table, options = stacked
        found = time_columns(table)
    timing = read_timing(table, found, options)
    used = found.all | {timing.column}
    by_case = options.each == "case"
    if by_case and options.cumulative:
        raise InputError("--each case adds rows up, so they cannot be --cumulative. Give one.")
    column = None if by_case and not options.column else count_column(table, used, options)
    warnings: list[str] = []
    if column is None:
        if by_case:
            _warn_of_unused_counts(table, used, warnings)
        else:
            _confirm_line_list(table, timing, used, options)
        table.note("Each row is one case.")
        counts: Counts = [1.0] * len(table)
        cumulative: bool | None = False
    else:
        counts = _counts(table, column, timing, used, options, warnings)
        by_case = by_case or (not options.each and set(counts) == {1} and _has_ids(table))
        cumulative = False if by_case else _is_cumulative(table.header[column], options)
        if by_case:
            table.note("Rows of the same period are added up.")
        used |= {column}
    line_list = by_case or column is None
    undated = [row.line for row, day in zip(table.rows, timing.days, strict=True) if day is None]
    if len(undated) == len(table):
        raise InputError(f"{table.label(timing.column)} is empty.", header_place(table))
    if undated and column is None:
        warnings.append(
            f"Left out {counted(len(undated), 'case')} with no date: {list_lines(undated)}."
        )
    per, starts = _periods(table, timing, options, line_list=line_list)
    entries = [Entry(row, starts[day], counts[row]) for row, day in enumerate(timing.days) if day]
    return Records(table, entries, per, used, cumulative, line_list, warnings)


def _periods(
    table: Table, timing: Timing, options: ReadingOptions, *, line_list: bool
) -> tuple[str, dict[date, date]]:
    days = set(filter(None, timing.days))
    if timing.per is None:
        name = table.header[timing.column]
        return period_starts(days, name, options, table, line_list=line_list, dated=timing.dated)
    if options.each not in (None, "case", timing.per):
        raise InputError(
            f"{table.label(timing.column)} numbers {timing.per}s. Leave out --each {options.each}.",
            header_place(table),
        )
    return timing.per, {day: day for day in days}


def _counts(
    table: Table,
    column: int,
    timing: Timing,
    used: frozenset[int],
    options: ReadingOptions,
    warnings: list[str],
) -> Counts:
    name = table.header[column]
    ranks = count_candidates(table, used)
    if not options.column and column in ranks[3]:
        if _about_people(table) and len(set(timing.days)) < len(table):
            raise InputError(
                f"it is not clear whether {table.label(column)} counts cases. "
                "Give --column with its name if it does, or --each case if each row is one case.",
                header_place(table),
            )
        if not words.DISEASE_NAME.within(name):
            warnings.append(
                f"Took {table.label(column)} for the cases, though its name does not say so. "
                "Confirm it with --column, or give --each case if each row is one case."
            )
    others = [at for rank in ranks[:3] for at in rank if at != column]
    passed_over = f", not from {names(table, others)}" if others else ""
    table.note(f"Cases are from {table.label(column)}{passed_over}.")
    (counts,) = read_counts(table, [column], options, warnings)
    for row, (day, count) in enumerate(zip(timing.days, counts, strict=True)):
        if day is None and count:
            if row < len(table) - 1 or count != add_up(counts[:-1]):
                raise InputError(
                    "this row has a count and no date. Fill in the date, or delete the row.",
                    table.place(row, timing.column),
                )
            table.note(f"Left out line {table.rows[row].line}: the sum of the rows above it.")
            counts[row] = None
    cumulative = _is_cumulative(name, options)
    if cumulative is None and is_total(name) and words.CASES.within(name):
        refuse_rising_total(timing.days, counts, table.place(0, column))
    if not cumulative:
        check_total_row(table, [column], [counts], warnings)
    return counts


def _is_cumulative(name: str, options: ReadingOptions) -> bool | None:
    if options.cumulative is not None:
        return options.cumulative
    if words.CUMULATIVE.within(name):
        return True
    return False if words.NEW.within(name) else None


def _has_ids(table: Table) -> bool:
    return any(words.PERSON.within(name) and not words.PLACE.within(name) for name in table.header)


def _about_people(table: Table) -> bool:
    return _has_ids(table) or any(map(words.STRATUM.within, table.header))


def _confirm_line_list(
    table: Table, timing: Timing, used: frozenset[int], options: ReadingOptions
) -> None:
    """A table without counts is a line list only where it looks like one."""
    categories = category_columns(table, used)
    has_numbers = any(
        mostly(table, at, is_number)
        for at in range(len(table.header))
        if at not in used and at not in categories and not words.PERSON.within(table.header[at])
    )
    repeats = len(set(zip(timing.days, *map(table.cells, categories), strict=True))) < len(table)
    # The same number of rows in every period is a table of counts, whatever its columns' names.
    is_grid = has_numbers and not repeats and len(set(Counter(timing.days).values())) == 1
    has_counts = is_grid or any(map(words.COUNT.within, table.header))
    lists_people = _has_ids(table) or (not has_numbers and (repeats or _about_people(table)))
    if options.each or options.cumulative or has_counts or not lists_people:
        raise InputError(
            f"no column of cases was found among {names(table, range(len(table.header)))}. "
            "Give --column, or --each case if each row is one case.",
            header_place(table),
        )


def _warn_of_unused_counts(table: Table, used: frozenset[int], warnings: list[str]) -> None:
    plain, likely, *_ = count_candidates(table, used)
    for at in plain + likely:
        if not all(cell in ("1", 1.0) for cell in table.cells(at)):
            warnings.append(
                f"Counted rows, and did not use {table.label(at)}. If it holds each row's number "
                "of cases, name it with --column."
            )
