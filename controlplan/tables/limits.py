"""The largest tables that are read."""

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr

# Of a table that is held whole.
MAX_FILE_BYTES = 25_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_WORKBOOK_PARTS = 2_000
MAX_ROWS = 500_000
MAX_COLUMNS = 5_000
MAX_CELLS = 5_000_000
# Of one that is read a few columns at a time.
MAX_LARGE_BYTES = 2_000_000_000
MAX_LARGE_ROWS = 5_000_000


def check_size(place: Location, *, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table that is past any limit."""
    if columns > MAX_COLUMNS:
        problem = tr(
            "the table is larger than the limit of {limit:,} columns. Save only those needed.",
            limit=MAX_COLUMNS,
        )
        raise InputError(problem, place)
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise too_large(place)


def too_large(place: Location) -> InputError:
    """The refusal of a table that would have to be held whole."""
    problem = tr(
        "the table is larger than the limit of {rows:,} rows, {cells:,} cells or {size:g} MB. Save "
        "only the rows and columns that are needed. A list of cases may be larger, as CSV or DBF.",
        rows=MAX_ROWS,
        cells=MAX_CELLS,
        size=MAX_FILE_BYTES / 1e6,
    )
    return InputError(problem, place)


def check_large(place: Location, *, size: int = 0, rows: int = 0) -> None:
    """Refuse a file that is too large to read in any way."""
    if size > MAX_LARGE_BYTES or rows > MAX_LARGE_ROWS:
        problem = tr(
            "the file is larger than the limit of {rows:,} rows or {size:g} GB. Split it into "
            "several files, and name them all.",
            rows=MAX_LARGE_ROWS,
            size=MAX_LARGE_BYTES / 1e9,
        )
        raise InputError(problem, place)
