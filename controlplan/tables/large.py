"""A table of millions of rows, of which only a sample and a few columns are ever held."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.tables.cells import Cell, Row
from controlplan.tables.framing import split_totals
from controlplan.tables.limits import MAX_CELLS, MAX_ROWS
from controlplan.tables.table import Table

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Coded(NamedTuple):
    """A column as its distinct values, and for each row the position of its own among them."""

    values: list[Cell]
    codes: NDArray[Any]


class Coder:
    """Builds a `Coded` column from one block of rows after another."""

    def __init__(self) -> None:
        self._positions: dict[Cell, int] = {}
        self._blocks: list[NDArray[Any]] = []

    def add(self, values: Iterable[Cell], codes: NDArray[Any]) -> None:
        import numpy as np

        positions = [self._positions.setdefault(each, len(self._positions)) for each in values]
        self._blocks.append(np.array(positions, dtype=np.int32)[codes])

    def column(self) -> Coded:
        import numpy as np

        return Coded(list(self._positions), np.concatenate(self._blocks))


@dataclass
class LargeTable:
    """`read` gives each row's line in the file, and the columns asked for."""

    sample: Table
    """Rows from all over the file."""
    read: Callable[[list[int]], tuple[NDArray[Any], dict[int, Coded]]]

    def __post_init__(self) -> None:
        self._columns: dict[int, Coded] = {}
        self._wanted: set[int] = set()

    def expect(self, columns: Iterable[int]) -> None:
        """Have the next pass over the file read these columns too."""
        self._wanted.update(columns)

    def load(self, columns: Collection[int]) -> None:
        """Read those of the columns that are not held yet, in one pass."""
        if set(columns) - self._columns.keys():
            self._lines, read = self.read(sorted({*columns, *self._wanted} - self._columns.keys()))
            self._columns |= read

    def values(self, column: int) -> list[Cell]:
        """The distinct values of a loaded column."""
        return self._columns[column].values

    def rows_with(self, values: Mapping[int, Collection[Cell]]) -> NDArray[Any]:
        """For each row, whether any of these columns has one of the values given for it."""
        import numpy as np

        found = np.zeros(len(self._lines), dtype=bool)
        for column, wanted in values.items():
            distinct, codes = self._columns[column]
            found |= np.array([each in wanted for each in distinct], dtype=bool)[codes]
        return found

    def narrowed(self, columns: Sequence[int], rows: NDArray[Any] | None, *, merge: bool) -> Table:
        """These loaded columns of these rows. With `merge`, equal rows become one that repeats."""
        import numpy as np

        kept = np.arange(len(self._lines)) if rows is None else np.flatnonzero(rows)
        repeats = np.ones(len(kept), dtype=int)
        if merge:
            kept, repeats = self._distinct(columns, kept)
        if len(kept) > MAX_ROWS or len(kept) * len(columns) > MAX_CELLS:
            problem = tr(
                "{count:,} different rows are past the limit of {limit:,}. Choose one region.",
                count=len(kept),
                limit=min(MAX_ROWS, MAX_CELLS // len(columns)),
            )
            raise InputError(problem, Location(self.sample.file))
        cells = (
            [distinct[code] for code in codes[kept].tolist()]
            for distinct, codes in map(self._columns.__getitem__, columns)
        )
        header = tuple(self.sample.header[at] for at in columns)
        made = map(Row, self._lines[kept].tolist(), zip(*cells, strict=True), repeats.tolist())
        body, totals = split_totals([row for row in made if row.cells != header], header)
        if not body:
            problem = tr("no row has all the values that were chosen. Check them.")
            raise InputError(problem, Location(self.sample.file))
        totals = totals if rows is None else []
        return replace(self.sample.copy(), header=header, rows=tuple(body), totals=tuple(totals))

    def _distinct(self, columns: Sequence[int], rows: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        """The first of each set of equal rows, and how many there are."""
        import numpy as np
        import pandas as pd

        kinds = np.zeros(len(rows), dtype=np.int64)
        for distinct, codes in map(self._columns.__getitem__, columns):
            kinds = pd.factorize(kinds * len(distinct) + codes[rows])[0]
        # Kinds are numbered as they first appear, so the highest so far rises at each new one.
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(kinds), prepend=-1))
        return rows[firsts], np.bincount(kinds)
