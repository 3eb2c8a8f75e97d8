"""From a path to a `Table`, whatever kind of file it is."""

from __future__ import annotations

import os
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.files import permitted, read_bytes
from controlplan.language.messages import tr, translatable
from controlplan.tables.cells import AmbiguityError, Grid, first_few, is_value, quoted
from controlplan.tables.dbase import is_dbase, open_dbase
from controlplan.tables.delimited import read_delimited
from controlplan.tables.framing import HEADER_SEARCH_ROWS, HeaderTest, frame
from controlplan.tables.large import LargeTable
from controlplan.tables.large_text import open_large_text
from controlplan.tables.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, too_large
from controlplan.tables.table import Table
from controlplan.tables.workbook import SIGNATURES, read_workbook

_OTHER_KINDS = {
    (b"%pdf",): translatable("a PDF document"),
    (b"\x1f\x8b",): translatable("a compressed file"),
    (b"<!doctype", b"<html", b"<table"): translatable("a web page"),
    (b"<?xml",): "XML",
    (b"[{", b'{"'): "JSON",
}
_OPENING_BYTES = 200


def read_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, is_header: HeaderTest | None = None
) -> Table:
    """The table in a text file, a workbook or a DBF file, told by its content and not its name.

    `is_header` recognises the header by its cells. Without it, or where it accepts no row, the
    header is the row of names that has data below it.
    """
    table = open_table(path, sheet=sheet, is_header=is_header)
    if isinstance(table, LargeTable):
        raise too_large(Location(str(path)))
    return table


def open_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, is_header: HeaderTest | None = None
) -> Table | LargeTable:
    """As `read_table`, but a table too large to hold is left to be read a few columns at a time."""
    place = Location(str(path))
    content, is_whole = _content(permitted(path))
    opening = b"".join(content[:_OPENING_BYTES].split()).lower().removeprefix(b"\xef\xbb\xbf")
    for signatures, kind in _OTHER_KINDS.items():
        if opening.startswith(signatures):
            problem = tr("this is {kind}. Save the table as xlsx or CSV.", kind=tr(kind))
            raise InputError(problem, place)
    if content.startswith(SIGNATURES):
        if not is_whole:
            raise too_large(place)
        grids = read_workbook(content, place, sheet)
    elif sheet is not None:
        raise InputError(tr("this is not a workbook, so it has no sheets. Name no sheet."), place)
    elif is_dbase(content):
        return open_dbase(str(path))
    elif not is_whole or _is_long(content):
        return open_large_text(str(path), is_header)
    else:
        grids = [read_delimited(content, place)]
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise InputError(tr("the file is empty. Check that the export is complete."), place)
    return frame(_only_table(grids, place, is_header), str(path), is_header)


def _content(path: Path) -> tuple[bytes, bool]:
    """The file's bytes, or only the first where there are too many; and whether they are all."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            with path.open("rb") as stream:
                return stream.read(_OPENING_BYTES), False
    except (OSError, ValueError):
        pass  # Reading it says what is wrong.
    return read_bytes(path, MAX_FILE_BYTES), True


def _is_long(text: bytes) -> bool:
    return text.count(b"\n") > MAX_ROWS + 1 or max(map(text.count, b",;|\t")) > MAX_CELLS * 0.9


def _only_table(grids: list[Grid], place: Location, is_header: HeaderTest | None) -> Grid:
    """The one sheet that holds data, beside any that hold only notes."""
    with_data = [
        grid
        for grid in grids
        if sum(any(map(is_value, row.cells)) for row in grid.rows[:HEADER_SEARCH_ROWS]) > 1
    ]
    recognised = [
        grid
        for grid in grids
        if is_header and any(is_header(row.cells) for row in grid.rows[:HEADER_SEARCH_ROWS])
    ]
    grids = [grid for grid in with_data if grid in recognised] or with_data or grids
    if len(grids) > 1:
        sheets = [grid.sheet or "" for grid in grids]
        raise AmbiguityError(
            tr("several sheets hold tables: {names}.", names=first_few([*map(quoted, sheets)], 10)),
            tr("Save the one to read as a file of its own."),
            place,
            "sheet",
            sheets,
        )
    return grids[0]
