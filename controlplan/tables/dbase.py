"""dBASE files, in which SINAN keeps its cases.

dbfread knows the header and the types. Its records come one by one, too slowly for millions, so
their fixed-width fields are cut out here and it parses only the distinct values.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.tables.cells import Cell, Row, as_cell
from controlplan.tables.delimited import code_page
from controlplan.tables.large import Coded, Coder, LargeTable
from controlplan.tables.limits import MAX_CELLS, MAX_ROWS, check_large
from controlplan.tables.table import Table

if TYPE_CHECKING:
    from numpy.typing import NDArray

_VERSIONS = b"\x02\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\xcb\xf5\xfb"
_DELETED = ord("*")
_BLOCK_BYTES, _SAMPLE_ROWS = 1 << 25, 2_000


def is_dbase(opening: bytes) -> bool:
    """Whether a file starts with a version, a month and day, and a field of a known type."""
    return (
        len(opening) > 64
        and opening[0] in _VERSIONS
        and opening[2] <= 12
        and opening[3] <= 31
        and opening[43] in b"CNDFLMIBTYV"
    )


def open_dbase(file: str) -> Table | LargeTable:
    """The table, in which the header is line 1 and the first record is line 2."""
    records = _Records(file)
    header = tuple(field.name for field in records.fields)
    is_small = records.count <= MAX_ROWS and records.count * len(header) <= MAX_CELLS
    every = 1 if is_small else records.count // _SAMPLE_ROWS + 1
    lines, columns = records.read(list(range(len(header))), every)
    if not len(lines):
        raise InputError(
            tr("the file is empty. Check that the export is complete."), Location(file)
        )
    cells = ([values[code] for code in codes.tolist()] for values, codes in columns.values())
    rows = tuple(map(Row, lines.tolist(), zip(*cells, strict=True)))
    table = Table(file, header, 1, rows, notes=[tr("Read as a DBF file.")])
    return table if is_small else LargeTable(table, records.read)


class _Records:
    def __init__(self, file: str) -> None:
        from dbfread import DBF, FieldParser

        place, size = Location(file), Path(file).stat().st_size
        damaged = tr("this DBF file is damaged or cut short. Export it again.")
        try:
            table = DBF(file, ignorecase=False, ignore_missing_memofile=True, encoding="latin-1")
        except (ValueError, struct.error, OSError):
            raise InputError(damaged, place) from None
        self.file, self.fields, self._parser = file, table.fields, FieldParser(table)
        self.count, self._width = table.header.numrecords, table.header.recordlen
        self._start = table.header.headerlen
        self._offsets = list(accumulate((field.length for field in self.fields), initial=1))
        if not self.fields or self._offsets[-1] > self._width:
            raise InputError(damaged, place)
        if size < self._start + self.count * self._width:
            packed = tr("this is a compressed DBC file. Expand it to DBF first, as TabWin does.")
            raise InputError(packed if file.lower().endswith(".dbc") else damaged, place)
        check_large(place, rows=self.count)
        # The header's mark of the code page is often absent or wrong.
        self._page = code_page(next(self._blocks(), b"")[:2_000_000])

    def _blocks(self) -> Iterator[bytes]:
        step = max(_BLOCK_BYTES // self._width, 1)
        with Path(self.file).open("rb") as stream:
            stream.seek(self._start)
            for first in range(0, self.count, step):
                yield stream.read(min(step, self.count - first) * self._width)

    def read(self, columns: list[int], every: int = 1) -> tuple[NDArray[Any], dict[int, Coded]]:
        import numpy as np

        coders, lines, first = {at: Coder() for at in columns}, [], 2
        for content in self._blocks():
            block = np.frombuffer(content, dtype=np.uint8).reshape(-1, self._width)
            kept = np.flatnonzero(block[::every, 0] != _DELETED) * every
            lines.append(kept + first)
            first += len(block)
            for at, coder in coders.items():
                start, end = self._offsets[at : at + 2]
                cut = block[kept, start:end] if end > start else np.zeros((len(kept), 1), np.uint8)
                fields = np.ascontiguousarray(cut).view(f"S{cut.shape[1]}").ravel()
                distinct, codes = np.unique(fields, return_inverse=True)
                coder.add((self._cell(at, each) for each in distinct.tolist()), codes)
        if not lines:
            return np.array([]), {}
        return np.concatenate(lines), {at: coder.column() for at, coder in coders.items()}

    def _cell(self, column: int, content: bytes) -> Cell:
        field = self.fields[column]
        if field.type in "MGP":  # Kept in another file.
            return ""
        if field.type not in "CV":
            with suppress(
                ValueError, OverflowError, struct.error
            ):  # Else its text shows the fault.
                return as_cell(self._parser.parse(field, content.ljust(field.length, b"\0")))
        try:
            return as_cell(content.decode())
        except UnicodeDecodeError:
            return as_cell(content.decode(self._page, "replace"))
