"""A pandas frame as a `Table`, so that it is read and checked as a file would be."""

from __future__ import annotations

import math
from numbers import Real
from typing import TYPE_CHECKING, Any

from controlplan.tables.cells import Cell, Row, as_cell
from controlplan.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd


def table_of(frame: pd.DataFrame, name: str) -> Table:
    """Lines count as in the CSV file that the frame would make. Infinity is an empty cell."""
    import pandas as pd

    def cell(value: Any) -> Cell:
        if pd.api.types.is_scalar(value) and (pd.isna(value) or value == math.inf):
            return ""
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        return float(value) if is_number else as_cell(value)

    if frame.index.name or not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    records = enumerate(frame.itertuples(index=False, name=None), start=2)
    rows = tuple(Row(line, tuple(map(cell, record))) for line, record in records)
    return Table(name, tuple(map(str, frame.columns)), 1, rows, separator=",")
