"""Which column of a long table holds the counts, or whether each row is one case."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    category_columns,
    header_place,
    mostly,
    name_of,
    named_column,
    names,
)
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import Candidate, UnsettledError
from controlplan.tables import Table, fold
from controlplan.tables.cells import is_missing, is_total
from controlplan.tables.numbers import is_number, parse_number

EACH_CASE: Candidate = {"each": "case"}
_CODED_ANSWERS = 5
"""So many columns of numbers, beside an id and an age or sex, are a form's answers."""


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
        elif plain or words.COUNT.within(name) or words.VALUE.make_up(name):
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


def count_column(
    table: Table, time: int, times: Collection[int], options: ReadingOptions
) -> int | None:
    """The column of counts, or None where each row is one case."""
    if options.column:
        chosen = named_column(table, options.column)
        if chosen in times and not mostly(table, chosen, is_number):
            problem = tr(
                "{column} holds dates or periods. Name the column of counts.",
                column=table.label(chosen),
            )
            raise InputError(problem, header_place(table))
        return _filled(table, chosen)
    ranks = count_candidates(table, times)
    if options.each == "case" or (not options.each and _is_case_form(table, time, ranks)):
        return None
    if options.cumulative and ranks[2]:
        ranks = ranks[2:]
    elif not any(ranks[:3]):
        for at, name in enumerate(table.header):
            if at not in times and words.CASES.within(name) and not words.MEASURE.within(name):
                _filled(table, at)
    best = next(filter(None, ranks), [])
    best = [at for at in best if words.NEW.within(table.header[at])] or best
    best.sort(key=lambda at: not is_total(table.header[at]))
    if not best:
        _confirm_line_list(table, time, times, options)
        return None
    is_unnamed = best[0] in ranks[-1]
    may_list_cases = is_unnamed and _about_people(table) and _has_repeats(table, time)
    candidates = [EACH_CASE] * may_list_cases + _naming(table, best)
    if len(best) > 1:
        if is_unnamed and not may_list_cases:  # Each may be a region.
            candidates.insert(min(len(best), 8), {"region": "all"})
        problem = tr("several columns could hold the cases: {names}.", names=names(table, best))
        raise UnsettledError(problem, header_place(table), candidates)
    if may_list_cases:
        problem = tr("it is not clear whether {column} counts cases.", column=table.label(best[0]))
        raise UnsettledError(problem, header_place(table), candidates)
    return _filled(table, best[0])


def _naming(table: Table, columns: list[int]) -> list[Candidate]:
    return [{"column": name_of(table, at)} for at in columns]


def _filled(table: Table, column: int) -> int:
    if all(map(is_missing, table.cells(column))) and "-" not in table.cells(column):
        problem = tr("{column} is empty. Fill in the counts.", column=table.label(column))
        raise InputError(problem, header_place(table))
    return column


def has_ids(table: Table) -> bool:
    """Whether a column seems to number people or records."""
    return any(
        words.PERSON.within(name) and not words.PLACE.within(name) and not words.PERIOD.within(name)
        for name in table.header
    )


def _about_people(table: Table) -> bool:
    return has_ids(table) or any(map(words.STRATUM.within, table.header))


def _has_repeats(table: Table, time: int) -> bool:
    return len(set(table.cells(time))) < len(table)


def _is_case_form(table: Table, time: int, ranks: list[list[int]]) -> bool:
    """Whether the columns are those of a notification form, whose numbers are codes."""
    header = table.header
    if ranks[0] or any(words.CASES.within(header[at]) for at in ranks[1] + ranks[2]):
        return False
    if not ranks[1] and len(header) > 2 and any(map(words.is_case_form, header)):
        return not any(words.DISEASE_NAME.make_up(header[at]) for at in ranks[3])
    are_answers = all({*table.texts(at)} <= {"0", "1", ""} for at in ranks[1])
    if sum(map(words.is_case_form, header)) > 1 and (
        are_answers or len(ranks[3]) >= _CODED_ANSWERS
    ):
        return True
    return (
        not ranks[1] + ranks[2]
        and len(ranks[3]) >= _CODED_ANSWERS
        and has_ids(table)
        and any(map(words.STRATUM.within, header))
        and _has_repeats(table, time)
        and not any(words.DISEASE_NAME.within(header[at]) for at in ranks[3])
    )


def _confirm_line_list(
    table: Table, time: int, times: Collection[int], options: ReadingOptions
) -> None:
    """A table without counts is a line list only where it looks like one."""
    header, categories = table.header, category_columns(table, times)
    numeric = [
        at
        for at, name in enumerate(header)
        if at not in times and at not in categories and not words.PERSON.within(name)
        if mostly(table, at, is_number)
    ]
    when = list(zip(*map(table.cells, {time, *times}), strict=True))
    repeats = len(set(zip(when, *map(table.cells, categories), strict=True))) < len(table)
    # The same number of rows in every period is a table of counts, whatever its columns' names.
    is_grid = numeric and not repeats and len(set(Counter(when).values())) == 1
    has_counts = is_grid or any(map(words.COUNT.within, header))
    lists_people = has_ids(table) or (not numeric and (repeats or _about_people(table)))
    if options.each or options.cumulative or has_counts or not lists_people:
        of_people = [at for at in numeric if words.OF_PEOPLE.within(header[at])]
        raise UnsettledError(
            tr(
                "no column of cases was found among {names}.",
                names=names(table, range(len(header))),
            ),
            header_place(table),
            _naming(table, of_people) + [EACH_CASE] * (not is_grid or has_ids(table)),
            tr("Name the column of counts 'cases'."),
        )
