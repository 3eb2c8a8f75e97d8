"""Tables as people save them: CSV, TSV and xlsx, read into named columns of typed cells."""

from controlplan.tables.cells import AmbiguityError, Cell, Row, fold
from controlplan.tables.reading import read_table
from controlplan.tables.table import Table

__all__ = ["AmbiguityError", "Cell", "Row", "Table", "fold", "read_table"]
