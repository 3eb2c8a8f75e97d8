"""A workbook (xlsx, xls or ods) to the rows of its sheets. Calamine reads the values."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.tables.cells import Grid, Row, as_cell, fold, quoted
from controlplan.tables.limits import check_size
from controlplan.tables.sheet_markup import Markup, inspect_archive

_ARCHIVE, _OLD_EXCEL = SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DATES_FROM_1904 = b"\x22\x00\x02\x00\x01\x00"  # The record in an .xls file that says so.


def read_workbook(content: bytes, place: Location, sheet: str | None) -> list[Grid]:
    """The sheet named, or else every visible sheet."""
    try:
        return list(_grids(content, place, sheet))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except (
        BaseException
    ):  # A damaged file raises errors of every kind, and Rust's are no Exception.
        raise InputError(
            tr(
                "this workbook is damaged or has a password, or it is not xlsx, .xls or .ods. Save "
                "the table again as xlsx or CSV."
            ),
            place,
        ) from None


def _grids(content: bytes, place: Location, sheet: str | None) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook

    if content.startswith(_ARCHIVE):
        markups, from_1904 = inspect_archive(content, place)
    else:
        markups, from_1904 = {}, _DATES_FROM_1904 in content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for name in _chosen_sheets(book, sheet, place):
        markup = markups.get(name, Markup())
        # Calamine sets aside room for every cell up to the farthest.
        check_size(
            place, rows=markup.height, columns=markup.width, cells=markup.height * markup.width
        )
        values = book.get_sheet_by_name(name)
        cells = values.to_python(skip_empty_area=False)
        for (row, column), shown in markup.stand_ins.items():
            cells += [[] for _ in range(row + 1 - len(cells))]
            cells[row] += [""] * (column + 1 - len(cells[row]))
            cells[row][column] = shown
        rows = []
        for line, saved in enumerate(cells, 1):
            typed = list(map(as_cell, saved))
            while typed and typed[-1] == "":
                typed.pop()
            if typed:
                rows.append(Row(line, tuple(typed)))
        yield Grid(
            rows,
            tr("sheet {name} of a workbook", name=quoted(name)),
            sheet=name,
            merged=values.merged_cell_ranges or markup.merged,
            uncalculated=markup.uncalculated,
            from_1904=from_1904,
        )


def _chosen_sheets(book: Any, sheet: str | None, place: Location) -> list[str]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        return [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    names = [each.name for each in sheets]
    chosen = [sheet] if sheet in names else [name for name in names if fold(name) == fold(sheet)]
    if not chosen:
        cure = suggestion(sheet, names)
        raise InputError(
            tr("there is no sheet {name}. {cure}", name=quoted(sheet), cure=cure), place
        )
    return chosen
