"""The largest tables that are read."""

from controlplan.errors import InputError, Location

MAX_FILE_BYTES = 25_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_WORKBOOK_PARTS = 2_000
MAX_ROWS = 500_000
MAX_COLUMNS = 5_000
MAX_CELLS = 5_000_000


def check_size(place: Location, *, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table that is past any limit."""
    for size, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(
                f"the table is larger than the limit of {limit:,} {what}. "
                "Save only the rows and columns that are needed.",
                place,
            )
