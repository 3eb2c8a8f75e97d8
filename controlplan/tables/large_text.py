"""A very large CSV file: sampled here, and read a few columns at a time by pandas."""

from __future__ import annotations

import csv
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from controlplan.errors import Location
from controlplan.tables.cells import Row, tidy
from controlplan.tables.dates import without_time
from controlplan.tables.delimited import code_page, read_delimited, records, unclosed_quote
from controlplan.tables.framing import HeaderTest, frame, too_many_cells
from controlplan.tables.large import Coded, Coder, LargeTable
from controlplan.tables.limits import check_large, too_large
from controlplan.tables.table import Table

if TYPE_CHECKING:
    from numpy.typing import NDArray

_HEAD_BYTES, _PROBES, _PROBE_BYTES = 1 << 17, 64, 1 << 13
_BLOCK_BYTES, _BLOCK_CELLS = 1 << 24, 4_000_000


def open_large_text(file: str, is_header: HeaderTest | None) -> LargeTable:
    """The table, as its first lines and some from all over the file show it."""
    place, size = Location(file), Path(file).stat().st_size
    check_large(place, size=size)
    with Path(file).open("rb") as stream:
        head = stream.read(_HEAD_BYTES).split(b"\n")[:-1]
        probed = []
        for probe in range(1, _PROBES + 1):
            stream.seek(max(size * probe // _PROBES - _PROBE_BYTES, 0))
            probed += stream.read(_PROBE_BYTES).split(b"\n")[1:-1]
    if len(head) < 2 or b"\0" in head[0]:
        raise too_large(place)
    if sum(line.count(b'"') for line in head) % 2:  # The cut fell within a cell of several lines.
        while len(head) > 2 and not head.pop().count(b'"') % 2:
            pass
    grid = read_delimited(b"\n".join(head), place)
    if not grid.rows:
        raise too_large(place)
    table = frame(grid, file, is_header)
    fields = next(len(row.cells) for row in grid.rows if row.line == table.header_line)
    text = _Text(table, fields, code_page(b"\n".join(head + probed)))
    check_large(place, rows=text.counts[0])
    more = (
        Row(table.header_line, tuple(map(text.decoded, cells[: len(table.header)])))
        for line in probed
        if b"\r" not in line.rstrip(b"\r")
        for cells in csv.reader([line.decode("latin-1")], delimiter=text.separator)
        if len(cells) == fields >= len(table.header)
    )
    sample = replace(table, rows=(*table.rows, *more), totals=(), notes=table.notes[:1])
    return LargeTable(sample, text.read)


@dataclass
class _Text:
    head: Table
    fields: int
    """In the header's line, with any empty ones at its end."""
    page: str

    @property
    def separator(self) -> str:
        return self.head.separator or "\t"

    def decoded(self, text: str) -> str:
        """Bytes pass through the parsers as Latin-1, and only distinct values are decoded."""
        content = text.encode("latin-1")
        try:
            return tidy(content.decode())
        except UnicodeDecodeError:
            return tidy(content.decode(self.page, "replace"))

    def _body(self, stream: BinaryIO) -> BinaryIO:
        for _ in range(self.head.rows[0].line - 1):
            stream.readline()
        return stream

    @cached_property
    def counts(self) -> tuple[int, int]:
        """The lines and the separators below the header."""
        lines, separators, last = 0, 0, b"\n"
        with Path(self.head.file).open("rb") as stream:
            self._body(stream)
            while block := stream.read(_BLOCK_BYTES):
                lines += block.count(b"\n")
                separators += block.count(self.separator.encode())
                last = block[-1:]
                check_large(Location(self.head.file), rows=lines)
        return lines + (last != b"\n"), separators

    def read(self, columns: list[int]) -> tuple[NDArray[Any], dict[int, Coded]]:
        import numpy as np
        import pandas as pd

        coders = {at: Coder() for at in columns}
        try:
            for block in self._blocks(columns):
                for at, coder in coders.items():
                    codes, distinct = pd.factorize(block[at].to_numpy())
                    coder.add((without_time(self.decoded(each)) for each in distinct), codes)
        except pd.errors.ParserError:
            self._lines  # noqa: B018 (It names the line at fault.)
            raise unclosed_quote(Location(self.head.file)) from None
        read = {at: coder.column() for at, coder in coders.items()}
        rows = len(read[columns[0]].codes)
        if self.counts == (rows, rows * (self.fields - 1)) and self.fields > 1:
            return np.arange(rows, dtype=np.int32) + self.head.rows[0].line, read
        lines = np.array(self._lines, dtype=np.int32)
        if len(lines) != rows:
            raise unclosed_quote(Location(self.head.file))
        return lines[lines > 0], {at: Coded(v, codes[lines > 0]) for at, (v, codes) in read.items()}

    def _blocks(self, columns: list[int]) -> Iterator[Any]:
        import pandas as pd

        with Path(self.head.file).open("rb") as stream:
            yield from pd.read_csv(
                self._body(stream),
                sep=self.separator,
                header=None,
                names=range(max(len(self.head.header), max(columns) + 1)),
                usecols=columns,
                index_col=False,
                dtype=object,  # As a category, `1.060` and `05` would become numbers.
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                encoding="latin-1",
                low_memory=False,
                chunksize=max(_BLOCK_CELLS // self.fields, 1),
            )

    @cached_property
    def _lines(self) -> array[int]:
        """Each record's line, or 0 where it is blank or a footnote.

        pandas passes over a row with too many cells, and a stray quote that swallows others. This
        slower look is needed only where the lines and separators do not tally.
        """
        lines, width, first = array("i"), len(self.head.header), self.head.rows[0].line
        with Path(self.head.file).open(encoding="latin-1") as stream:
            body = islice(stream, first - 1, None)
            for line, cells in records(body, self.separator, self.head.file, first):
                if len(cells) > width and any(map(str.strip, cells[width:])):
                    place = Location(self.head.file, line)
                    raise too_many_cells(
                        len(cells), width, self.head.header_line, self.separator, place
                    )
                lines.append(line if len(cells) >= min(width, 2) and any(cells) else 0)
        return lines
