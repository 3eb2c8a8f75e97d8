"""Finding the table among a file's rows: titles, the header, units, totals and footnotes."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.tables.cells import (
    Cell,
    Grid,
    Row,
    as_text,
    fold,
    is_missing,
    is_total,
    is_value,
    list_lines,
)
from controlplan.tables.dates import is_date
from controlplan.tables.limits import check_size
from controlplan.tables.merged_cells import address, filled_down, shared_cells
from controlplan.tables.table import Table, uncalculated_formula

HeaderTest = Callable[[Sequence[Cell]], bool]

HEADER_SEARCH_ROWS = 60
_UNIT = re.compile(
    r"[(\[].*[)\]]|#.*|%|[dmya]{1,4}([-/.][dmya]{1,4}){2}"
    r"|units?|n|count|number|date|text|days?|weeks?|people|persons"
    r"|(°|º|deg ?)?[CFK]|celsius|kelvin|fahrenheit|[mc]m(/d(ay|[ií]a)?)?|in(ch(es)?)?",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"(sources?|fuentes?|fontes?|remarques?|not[ea]s?|obs\.?) ?:", re.IGNORECASE)


def frame(grid: Grid, file: str, is_header: HeaderTest | None) -> Table:
    """The table in the grid, with a note of every row that was left out."""
    rows = filled_down(grid) if grid.merged else grid.rows
    at = _header_position(rows, is_header)
    titles, head = rows[:at], rows[at]
    _refuse_data_above(titles, head, file)
    formulas = {(row + 1, column): address((row, column)) for row, column in grid.uncalculated}
    for (line, _), cell in formulas.items():
        if line == head.line:
            raise uncalculated_formula(cell, Location(file, line))
    body, footnotes = _split_footnotes(rows[at + 1 :], head)
    if len(body) > 1 and _continues_header(head, body[0]) and _has_values(body[1]):
        head = _joined_header(head, body.pop(0))
    units = body[:1] if body and _is_units(body[0]) else []
    repeats = [row for row in body if row.cells == head.cells]
    body = [row for row in body[len(units) :] if row.cells != head.cells]
    blanks = [row for row in body if all(map(is_missing, row.cells))]
    body = [row for row in body if not all(map(is_missing, row.cells))]
    if grid.separator:
        _refuse_split_cells(body, head, grid.separator, file)
    width = max(_extent(row) for row in (head, *body))
    check_size(Location(file), columns=width, cells=width * len(body))
    body, totals = split_totals([_fitted(row, width) for row in body], _fitted(head, width).cells)
    if not body:
        raise InputError(
            tr("there are no rows of data below the header. Check that the export is complete."),
            Location(file, head.line),
        )
    notes = [
        tr("Read as {kind}, with the header on line {line}.", kind=grid.description, line=head.line)
    ]
    for left_out, what in (
        (titles, tr("above the header")),
        (units, tr("units")),
        (repeats, tr("the header again")),
        (blanks, tr("no values")),
        (totals, tr("totals")),
        (footnotes, tr("notes below the table")),
    ):
        if left_out:
            lines = list_lines([row.line for row in left_out])
            notes.append(tr("Left out {lines}: {what}.", lines=lines, what=what))
    header = tuple(" ".join(as_text(cell).split()) for cell in _fitted(head, width).cells)
    return Table(
        file,
        header,
        head.line,
        tuple(body),
        tuple(totals),
        grid.separator,
        notes,
        titles=tuple(" ".join(map(as_text, _filled(row))) for row in titles),
        units={
            n: as_text(unit) for row in units for n, unit in zip(header, row.cells, strict=False)
        },
        sheet=grid.sheet,
        uncalculated=formulas,
        merged=shared_cells(grid, body, header),
        from_1904=grid.from_1904,
    )


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _extent(row: Row) -> int:
    extent = len(row.cells)
    while row.cells[extent - 1] == "":
        extent -= 1
    return extent


def _fitted(row: Row, width: int) -> Row:
    if len(row.cells) == width:
        return row
    return Row(row.line, row.cells[:width] + ("",) * (width - len(row.cells)))


def _has_values(row: Row) -> bool:
    return any(is_value(cell) or is_missing(cell) for cell in _filled(row))


def _is_units(row: Row) -> bool:
    cells = [as_text(cell) for cell in _filled(row) if not is_missing(cell)]
    return bool(cells) and all(map(_UNIT.fullmatch, cells))


def _continues_header(head: Row, row: Row) -> bool:
    """Whether the row names the columns of groups that the header names once each."""
    pairs = list(zip_longest(head.cells, row.cells, fillvalue=""))
    return (
        len(_filled(row)) > 1
        and row.cells[0] == ""
        and any(upper == "" and lower != "" for upper, lower in pairs)
        and not (_has_values(head) or _has_values(row) or _is_units(row))
    )


def _joined_header(head: Row, row: Row) -> Row:
    group, names = "", []
    for upper, lower in zip_longest(head.cells, row.cells, fillvalue=""):
        group = as_text(upper) or group
        names.append(f"{group} {lower}".strip() if lower else upper)
    return Row(head.line, tuple(names))


def _header_position(rows: list[Row], is_header: HeaderTest | None) -> int:
    """The row of names that has data below it. Details of an export have few such rows."""
    top = rows[:HEADER_SEARCH_ROWS]
    widths = sorted(len(_filled(row)) for row in top)
    least = min(2, widths[len(widths) // 2])
    wide_enough = [at for at, row in enumerate(top) if len(_filled(row)) >= least]
    known = [at for at in wide_enough if is_header and is_header(top[at].cells)]
    # Details such as `REGIAO:;SE` are far narrower than the table below them.
    known = [at for at in known if 2 * len(_filled(top[at])) > widths[len(widths) // 2]] or known
    # A header may hold dates, but below one as wide such a row is data.
    known = [
        at
        for at in known
        if not _has_values(top[at])
        or all(len(_filled(top[other])) < len(_filled(top[at])) for other in known if other < at)
    ]
    names = known or [at for at in wide_enough if not _has_values(top[at])]
    names = [at for at in names if not (at - 1 in names and _is_units(top[at]))]
    if not names:
        return wide_enough[0]
    below = {
        at: sum(map(_has_values, top[at + 1 : end])) for at, end in pairwise([*names, len(top)])
    }
    # Rows that begin with a number or a date are data, however few: never pass over them.
    enough = min(4, max(below.values()))
    return next(
        at
        for at, end in pairwise([*names, len(top)])
        if below[at] >= enough or any(is_value(_filled(row)[0]) for row in top[at + 1 : end])
    )


def _refuse_data_above(rows: list[Row], head: Row, file: str) -> None:
    """One row of values may be the years above a header of weeks; more are data."""
    data = [row for row in rows if len(_filled(row)) > 1 and is_value(_filled(row)[0])]
    if len(data) > 1:
        raise InputError(
            tr(
                "this looks like data, but the header seems to be on line {line}. Keep one table "
                "in the file, with its header above it.",
                line=head.line,
            ),
            Location(file, data[0].line),
        )


def _split_footnotes(rows: list[Row], head: Row) -> tuple[list[Row], list[Row]]:
    """A lone name could be a row with empty cells, so notes start at one that is plainly a note."""
    start = len(rows)
    for at in reversed(range(len(rows))):
        first, *others = _filled(rows[at])
        text = as_text(first)
        has_values = any(is_value(cell) or is_date(cell) for cell in (first, *others))
        if _FOOTNOTE.match(text) or (text.startswith(("*", "#", "†", "```")) and not has_values):
            start = at
        elif has_values or len(_filled(head)) == 1:
            break
        elif not others:
            after_total = at > 0 and any(map(is_total, rows[at - 1].cells))
            is_sentence = len(text.split()) > (3 if text.endswith(".") else 6)
            if (after_total or is_sentence or ": " in text) and not text[0].isdigit():
                start = at
    return rows[:start], rows[start:]


def _refuse_split_cells(rows: list[Row], head: Row, separator: str, file: str) -> None:
    """A row longer than the header has a separator inside a cell, such as an unquoted `1,234`."""
    lengths = {len(row.cells) for row in rows}
    for row in rows:
        if len(row.cells) <= len(head.cells):
            continue
        split_number = len(lengths) > 1 and any(
            re.fullmatch(r"\d{1,3} \d{3}", f"{left} {right}") for left, right in pairwise(row.cells)
        )
        if _extent(row) > _extent(head) or split_number:
            place = Location(file, row.line)
            raise too_many_cells(len(row.cells), len(head.cells), head.line, separator, place)


def too_many_cells(
    cells: int, names: int, line: int, separator: str, place: Location
) -> InputError:
    problem = tr(
        "this row has {cells} cells and the header on line {line} has {names}. Put quotes around "
        "any cell that holds {separator}, or name every column.",
        cells=cells,
        line=line,
        names=names,
        separator=repr(separator),
    )
    return InputError(problem, place)


def split_totals(rows: list[Row], header: Sequence[Cell]) -> tuple[list[Row], list[Row]]:
    """Totals are labelled in a column that names the rows, or have no other label or date."""
    totals: set[int] = set()
    for name, *column in zip(header, *(row.cells for row in rows), strict=True):
        labels = set(filter(is_total, set(column)))
        # OpenDengue's `Total` is a definition of a case, beside `Confirmed` in other weeks.
        if not labels or "defini" in fold(as_text(name)):
            continue
        labelled = [at for at, cell in enumerate(column) if cell in labels]
        if len(labelled) == len(rows) > 1:  # A category, such as `All` for sex.
            continue
        names_rows = column.count("") * 10 <= len(column)
        totals.update(at for at in labelled if names_rows or _only_amounts(rows[at], labels))
    return (
        [row for at, row in enumerate(rows) if at not in totals],
        [rows[at] for at in sorted(totals)],
    )


def _only_amounts(row: Row, labels: set[Cell]) -> bool:
    first, *others = _filled(row)
    return first in labels and all(fold(as_text(cell))[:1].isdigit() for cell in others)
