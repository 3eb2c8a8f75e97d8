"""From a path to a `Table`, whatever kind of file it is."""

from __future__ import annotations

import os
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.files import read_bytes
from controlplan.tables.cells import AmbiguityError, Grid, is_value, quoted
from controlplan.tables.delimited import read_delimited
from controlplan.tables.framing import HEADER_SEARCH_ROWS, HeaderTest, frame
from controlplan.tables.limits import MAX_FILE_BYTES
from controlplan.tables.table import Table
from controlplan.tables.workbook import read_workbook

_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed file",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<table": "a web page",
    b"<?xml": "XML",
    b"[{": "JSON",
    b'{"': "JSON",
}


def read_table(
    path: str | os.PathLike[str], *, sheet: str | None = None, is_header: HeaderTest | None = None
) -> Table:
    """The table in a CSV, TSV or xlsx file, which is told by its content and not by its name.

    `is_header` recognises the header by its cells. Without it, or where it accepts no row, the
    header is the row of names that has data below it.
    """
    place = Location(str(path))
    content = read_bytes(Path(path), MAX_FILE_BYTES)
    opening = b"".join(content[:200].split()).lower()
    for signature, kind in _OTHER_KINDS.items():
        if opening.startswith(signature.lower()):
            raise InputError(f"this is {kind}. Save the table as xlsx or CSV.", place)
    if content.startswith(b"PK\x03\x04"):
        grids = read_workbook(content, place, sheet)
    elif sheet is not None:
        raise InputError("this is a text file, which has no sheets. Name no sheet.", place)
    else:
        grids = [read_delimited(content, place)]
    grids = [grid for grid in grids if grid.rows]
    if not grids:
        raise InputError("the file is empty. Check that the export is complete.", place)
    return frame(_only_table(grids, place, is_header), str(path), is_header)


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
        names = ", ".join(quoted(grid.sheet or "") for grid in grids[:10])
        raise AmbiguityError(
            f"several sheets hold tables: {names}. Save the one to read as a file of its own.",
            place,
            "sheet",
        )
    return grids[0]
