"""An xlsx workbook to the rows of its sheets, within limits on what it may unpack to."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from itertools import repeat
from typing import Any

from controlplan.errors import InputError, Location, suggestion
from controlplan.tables.cells import Cell, Grid, Row, fold, quoted, tidy
from controlplan.tables.limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS, check_size

_LAST_EXCEL_ROW = 1_048_576
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def read_workbook(content: bytes, place: Location, sheet: str | None) -> list[Grid]:
    """The sheet named, or else every visible sheet."""
    try:
        has_formulas = _inspect(content, place)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            return list(_grids(content, place, sheet, has_formulas))
    except InputError:
        raise
    except Exception:  # On a damaged file, zipfile and openpyxl raise errors of every kind.
        raise InputError(
            "this is a damaged workbook, or an archive that is not xlsx. "
            "Save the table again as xlsx or CSV.",
            place,
        ) from None


def _inspect(content: bytes, place: Location) -> bool:
    """Refuse what would unpack past the limits, and tell whether there are formulas."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        if len(parts) > MAX_WORKBOOK_PARTS or unpacked > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB "
                f"or {MAX_WORKBOOK_PARTS:,} parts. Save the one sheet as CSV.",
                place,
            )
        has_formulas = False
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # Only these two are unpacked a bounded piece at a time.
            with archive.open(part) as stream:
                # Reading a piece past the declared size fails the checksum where the size lies.
                xml = stream.read(part.file_size + 1)
            if b"<!ENTITY" in xml.replace(b"\0", b""):  # Entities can expand without bound.
                raise zipfile.BadZipFile
            check_size(place, rows=xml.count(b"</row>") - 1)
            has_formulas = has_formulas or _FORMULA.search(xml) is not None
    return has_formulas


def _grids(
    content: bytes, place: Location, sheet: str | None, has_formulas: bool
) -> Iterator[Grid]:
    from openpyxl import load_workbook

    def opened(*, data_only: bool) -> Any:
        stream = io.BytesIO(content)
        return load_workbook(stream, read_only=True, data_only=data_only, keep_links=False)

    values = opened(data_only=True)
    formulas = opened(data_only=False) if has_formulas else None
    cells = 0
    for name in _chosen_sheets(values, sheet, place):
        rows: list[Row] = []
        written = _cells(formulas[name]) if formulas else repeat(())
        for line, (saved, typed) in enumerate(zip(_cells(values[name]), written, strict=False), 1):
            cells += len(saved) or 1
            if line > _LAST_EXCEL_ROW:
                raise zipfile.BadZipFile
            check_size(place, rows=len(rows), cells=cells)
            row = [_cell(cell.value) for cell in saved]
            for column, cell in enumerate(typed):
                # A formula that no program has worked out must not pass for an empty cell.
                if cell.data_type == "f" and row[column] == "" and saved[column].data_type == "n":
                    row[column] = "=formula with no saved value"
            while row and row[-1] == "":
                row.pop()
            if row:
                rows.append(Row(line, tuple(row)))
        yield Grid(rows, f"sheet {quoted(name)} of a workbook", sheet=name)


def _chosen_sheets(book: Any, sheet: str | None, place: Location) -> list[str]:
    if sheet is None:
        return [each.title for each in book.worksheets if each.sheet_state == "visible"]
    names = [each.title for each in book.worksheets]
    chosen = [sheet] if sheet in names else [name for name in names if fold(name) == fold(sheet)]
    if not chosen:
        raise InputError(f"there is no sheet {quoted(sheet)}. {suggestion(sheet, names)}", place)
    return chosen


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs declare a wrong size, which would cut the table.
    return sheet.iter_rows()


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.date()
    if isinstance(value, date):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return tidy(str(value))
