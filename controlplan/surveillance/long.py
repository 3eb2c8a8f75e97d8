"""Tables whose time runs down the rows: counts by period, and line lists."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from controlplan.errors import InputError
from controlplan.language.messages import ntr, tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import ANY_LEAP_YEAR, TimeColumns, names, time_columns
from controlplan.surveillance.count_column import count_candidates, count_column, has_ids
from controlplan.surveillance.counts import Counts, add_up, read_counts
from controlplan.surveillance.cumulative import refuse_rising_total
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import Entry, Records
from controlplan.surveillance.time_column import time_column
from controlplan.surveillance.timing import Days, read_timing
from controlplan.surveillance.totals import check_totals, zero_dashes
from controlplan.tables import Cell, Table, fold
from controlplan.tables.cells import is_missing, is_total, list_lines, quoted
from controlplan.tables.dates import is_date
from controlplan.tables.numbers import parse_number

_NOWCASTS = ("casos est", "nowcast", "nowcast cases", "cases nowcast")
_MISTYPED_SHARE = 0.01


def read_long(table: Table, options: ReadingOptions) -> Records:
    """The counts of a table with a row for each period, or for each case."""
    if options.each == "case" and options.cumulative:
        raise InputError(tr("--each case adds rows up, so they cannot be --cumulative. Give one."))
    found = time_columns(table)
    time = time_column(table, found, options)
    used = found.all | {time}
    column = count_column(table, time, used, options)
    line_list = column is None or options.each == "case"
    if column is not None and not options.each and has_ids(table):
        line_list = {parse_number(cell, ".") for cell in table.cells(column)} == {1}
    table, unknown = _without_unknown_times(table, time, found, column is None)
    spacing, starts = read_timing(table, time, found, options, line_list)
    if column is None:
        _describe_line_list(table, used, starts)
        entries = [
            Entry(at, start, float(row.repeats))
            for at, (row, start) in enumerate(zip(table.rows, starts, strict=True))
            if start
        ]
        return Records(table, entries, spacing, used, cumulative=False, line_list=True)
    cumulative = False if line_list else is_cumulative(table.header[column], options)
    _describe_column(table, column, used, options)
    (counts,) = read_counts(table, [column], options)
    _check_undated(table, time, counts, starts, unknown)
    if cumulative is None and is_total(name := table.header[column]) and words.CASES.within(name):
        refuse_rising_total(starts, counts, table.place(0, column))
    adds_up = False
    if not cumulative:
        agreement = check_totals(table, {column: counts})
        if adds_up := bool(agreement.columns) and options.gaps != "missing":
            zero_dashes(table, {column: counts}, agreement)
    if line_list:
        table.note(tr("Rows of the same period are added up."))
    return Records(
        table,
        [Entry(row, start, counts[row]) for row, start in enumerate(starts) if start],
        spacing,
        used | {column},
        cumulative,
        line_list,
        column,
        adds_up,
        undated={row: count for row in unknown if (count := counts[row])},
        nowcast={} if cumulative else _nowcast(table, column, options),
    )


def _without_unknown_times(
    table: Table, time: int, found: TimeColumns, by_case: bool
) -> tuple[Table, list[int]]:
    """The table with no time in the rows that say it is unknown, and those rows.

    Nor does a rare mistyped date stop a list of cases, which may be too long to mend by hand.
    """
    cells = table.cells(time)
    unknown = {cell for at in (time, *found.years) for cell in set(table.cells(at))}
    unknown = set(filter(words.is_unknown, unknown))
    if by_case and time in found.dates:
        cases: Counter[Cell] = Counter()
        for cell, row in zip(cells, table.rows, strict=True):
            cases[cell] += row.repeats
        mistyped = [c for c in cases if not (is_missing(c) or is_date(c, ANY_LEAP_YEAR))]
        if mistyped and sum(cases[cell] for cell in mistyped) <= _MISTYPED_SHARE * cases.total():
            table.warn(tr("Took cells like {cell} to hold no date.", cell=quoted(mistyped[0])))
            unknown.update(mistyped)
    if not unknown:
        return table, []
    rows, undated = list(table.rows), []
    for at, row in enumerate(rows):
        if any(row.cells[each] in unknown for each in (time, *found.years)):
            rows[at] = row._replace(cells=(*row.cells[:time], "", *row.cells[time + 1 :]))
            undated.append(at)
    return replace(table, rows=tuple(rows)), undated


def _describe_line_list(table: Table, used: frozenset[int], starts: Days) -> None:
    table.note(tr("Each row is one case."))
    if undated := [row for row, start in zip(table.rows, starts, strict=True) if start is None]:
        table.warn(
            ntr(
                "Left out {count} case with no date: {lines}.",
                "Left out {count} cases with no date: {lines}.",
                sum(row.repeats for row in undated),
                lines=list_lines([row.line for row in undated]),
            )
        )
    plain, likely, *_ = count_candidates(table, used)
    for at in plain + likely:
        if not all(cell in ("1", 1.0) for cell in table.cells(at)):
            table.warn(
                tr(
                    "Counted rows, and did not use {column}. If it holds each row's number of "
                    "cases, name it as the column of counts.",
                    column=table.label(at),
                )
            )


def _describe_column(
    table: Table, column: int, used: frozenset[int], options: ReadingOptions
) -> None:
    *named, unnamed = count_candidates(table, used)
    label = table.label(column)
    is_disease = words.DISEASE_NAME.within(table.header[column])
    if not options.column and column in unnamed and not is_disease:
        table.warn(
            tr(
                "Took {column} for the cases, though its name does not say so. Check that it is, "
                "and that each row is not one case.",
                column=label,
            )
        )
    if others := [at for rank in named for at in rank if at != column]:
        passed_over = names(table, others)
        table.note(
            tr("Cases are from {column}, not from {others}.", column=label, others=passed_over)
        )
    else:
        table.note(tr("Cases are from {column}.", column=label))


def _check_undated(
    table: Table, time: int, counts: Counts, starts: Days, unknown: list[int]
) -> None:
    """A last row with no date may be the sum of the others, and is then emptied."""
    known = set(unknown)
    for row, (start, count) in enumerate(zip(starts, counts, strict=True)):
        if start or not count or row in known:
            continue
        if row < len(table) - 1 or count != add_up(counts[:-1]):
            raise InputError(
                tr("this row has a count and no date. Fill in the date, or delete the row."),
                table.place(row, time),
            )
        line = table.rows[row].line
        table.note(tr("Left out line {line}: the sum of the rows above it.", line=line))
        counts[row] = None


def is_cumulative(name: str, options: ReadingOptions) -> bool | None:
    """Whether counts of this name are running totals; None where nothing says."""
    if options.cumulative is not None:
        return options.cumulative
    if words.CUMULATIVE.within(name):
        return True
    return False if words.NEW.within(name) else None


def _nowcast(table: Table, column: int, options: ReadingOptions) -> dict[int, float]:
    """InfoDengue gives, beside each week's reports so far, what it expects them to come to."""
    at = next((at for at, name in enumerate(table.header) if fold(name) in _NOWCASTS), column)
    if at == column or fold(table.header[column]) not in ("cases", "casos"):
        return {}
    try:
        expected = table.numbers(at, decimal=options.decimal)
    except InputError:  # The counts do not depend on it.
        return {}
    return {row: each for row, each in enumerate(expected) if each is not None}
