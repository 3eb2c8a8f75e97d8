"""Tables as people save them (text, workbooks and DBF), read into named columns of typed cells."""

from controlplan.tables.cells import AmbiguityError, Cell, Row, fold
from controlplan.tables.large import LargeTable
from controlplan.tables.reading import open_table, read_table
from controlplan.tables.table import Table

__all__ = [
    "AmbiguityError",
    "Cell",
    "LargeTable",
    "Row",
    "Table",
    "fold",
    "open_table",
    "read_table",
]
