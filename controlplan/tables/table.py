"""A header and its rows, with columns read as texts, numbers or dates."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.tables.cells import (
    AmbiguityError,
    Cell,
    Position,
    Row,
    as_text,
    fold,
    is_missing,
    quoted,
)
from controlplan.tables.dates import DAY_FIRST, counted_from_1904, read_dates
from controlplan.tables.numbers import (
    mark_of_counts,
    parse_number,
    proven_marks,
    reads_two_ways,
)

# A column's name, in any letter case and with or without accents, or its index from 0.
Column = str | int


@dataclass(frozen=True)
class Table:
    """The data rows of a file, each as wide as the header.

    `totals` are the rows labelled as totals, which are not among `rows`. `notes` are sentences
    on how the file was read; reading a column adds to them where a choice was made.
    """

    file: str
    header: tuple[str, ...]
    header_line: int
    rows: tuple[Row, ...]
    totals: tuple[Row, ...] = ()
    separator: str | None = None
    notes: list[str] = field(default_factory=list, compare=False)
    warnings: list[str] = field(default_factory=list, compare=False)
    titles: tuple[str, ...] = ()
    """The lines above the header."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By column, where a line below the header gives them."""
    sheet: str | None = None
    uncalculated: Mapping[Position, str] = field(default_factory=dict)
    """(line, column) to the address of a formula that has no result."""
    merged: Mapping[Position, str] = field(default_factory=dict)
    """(line, column) to the range with which the cell shares its value."""
    from_1904: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def lines(self) -> list[int]:
        """Each row's line in the file."""
        return [row.line for row in self.rows]

    def find(self, *names: str) -> int | None:
        """The index of the column with the first of these names that the table has, or None."""
        for name in names:
            for spelling in (str, str.casefold, fold):
                wanted = spelling(name)
                found = [at for at, has in enumerate(self.header) if spelling(has) == wanted]
                if len(found) == 1 and wanted:
                    return found[0]
                if found and wanted:
                    raise InputError(
                        tr(
                            "columns {first} and {second} are both named {name}. Rename one.",
                            first=found[0] + 1,
                            second=found[1] + 1,
                            name=quoted(name),
                        ),
                        Location(self.file, self.header_line),
                    )
        return None

    def index(self, column: Column) -> int:
        """The column's index; an error offers the nearest name where there is no such column."""
        found = column if isinstance(column, int) else self.find(column)
        if found is None:
            nearest = suggestion(str(column), filter(None, self.header))
            raise InputError(
                tr("there is no column {name}. {cure}", name=quoted(str(column)), cure=nearest),
                Location(self.file, self.header_line),
            )
        return found

    def label(self, column: Column) -> str:
        """The column as a message names it."""
        index = self.index(column)
        return tr(
            "column {name}", name=quoted(self.header[index]) if self.header[index] else index + 1
        )

    def place(self, row: int, column: Column | None = None) -> Location:
        """Where the row with this index stands, or one cell of it."""
        return Location(
            self.file, self.rows[row].line, None if column is None else self.label(column)
        )

    def cells(self, column: Column) -> list[Cell]:
        """The column as it was saved."""
        index = self.index(column)
        return [row.cells[index] for row in self.rows]

    def labels(self, column: Column) -> list[Cell]:
        """The column as it was saved, refused where a formula in it has not been worked out."""
        if found := self._first_among(self.uncalculated, column):
            raise uncalculated_formula(*found)
        return self.cells(column)

    def texts(self, column: Column) -> list[str]:
        """The column as text, "" where it is empty."""
        return [as_text(cell) for cell in self.labels(column)]

    def numbers(
        self, column: Column, *, whole: bool = False, decimal: str | None = None
    ) -> list[float | None]:
        """The column as finite numbers, None where a cell is empty or marked as missing.

        `whole` says that the column counts things, such as people: `1.063` is then 1063 unless
        the column shows otherwise. `decimal` is the decimal mark, where the user stated it.
        """
        if found := self._first_among(self.merged, column):
            problem = tr(
                "cells {range} are merged, so their number may be for each or for all together. "
                "Unmerge them, and give each its own.",
                range=found[0],
            )
            raise InputError(problem, found[1])
        decimal = decimal or self.decimal_mark([column], whole=whole)
        numbers = []
        for row, cell in enumerate(self.labels(column)):
            number = parse_number(cell, decimal)
            if number is None and str(cell).endswith("%"):
                problem = tr("{cell} is a percentage. Write 5% as 0.05.", cell=quoted(cell))
                raise InputError(problem, self.place(row, column))
            if number is None and not is_missing(cell):
                raise InputError(
                    tr(
                        "{cell} is not a number. Write one like {example}, or leave the cell "
                        "empty.",
                        cell=quoted(cell),
                        example=f"1234{decimal}5",
                    ),
                    self.place(row, column),
                )
            numbers.append(number)
        return numbers

    def decimal_mark(self, columns: Sequence[Column], *, whole: bool = False) -> str:
        """The decimal mark that these columns share, refused where the file leaves it open."""
        cells = dict.fromkeys(cell for column in columns for cell in self.cells(column))
        proven = proven_marks(cells)
        if len(proven) == 2:
            raise InputError(
                tr(
                    "{first} and {second} use the point and the comma in different ways. Write all "
                    "the numbers in one way.",
                    first=quoted(proven[","]),
                    second=quoted(proven["."]),
                ),
                self.place_of(proven[","], columns),
            )
        unsure = next(filter(reads_two_ways, cells), None)
        mark = next(iter(proven), None)
        if unsure is None:
            return mark or "."
        if mark is None:
            mark = mark_of_counts(cells, self.separator) if whole else self._usual_mark(unsure)
        if mark is None:
            point, comma = (as_text(parse_number(unsure, each) or 0.0) for each in ".,")
            raise AmbiguityError(
                tr(
                    "{cell} could be {first} or {second}.",
                    cell=quoted(unsure),
                    first=point,
                    second=comma,
                ),
                tr(
                    "Write the numbers without thousands marks, and decimals with other than "
                    "three digits."
                ),
                self.place_of(unsure, columns),
                "decimal",
            )
        if whole or mark not in str(unsure):
            value = as_text(parse_number(unsure, mark) or 0.0)
            self.note(tr("{cell} is read as {value}.", cell=quoted(unsure), value=value))
        return mark

    def dates(
        self, column: Column, *, order: str | None = None, year: int | None = None
    ) -> list[date | None]:
        """The column as dates, None where missing. `order` is `day-first` or `month-first`."""
        saved = self.labels(column)
        cells = list(map(counted_from_1904, saved)) if self.from_1904 else saved
        dates, order = read_dates(
            cells, lambda cell: self.place(cells.index(cell), column), order, year
        )
        self.note_order(order)
        return dates

    def date_order(self, columns: Sequence[Column]) -> str | None:
        """The order of day and month that these columns share, where it matters."""
        cells = [cell for column in columns for cell in self.labels(column)]
        return read_dates(cells, lambda cell: self.place_of(cell, columns))[1]

    def note_order(self, order: str | None) -> None:
        """Record the order of day and month, where it mattered."""
        if order:
            self.note(
                tr("Dates are day-first.") if order == DAY_FIRST else tr("Dates are month-first.")
            )

    def note(self, sentence: str) -> None:
        """Record, once, a choice made in reading."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        """Record, once, what could make the reading misleading."""
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def copy(self) -> Table:
        """The same table, to be read afresh."""
        return replace(self, notes=list(self.notes), warnings=list(self.warnings))

    def rewritten(self, column: int, cells: Mapping[Cell, Cell]) -> Table:
        """The table, with these cells of the column replaced."""
        rows = (
            row._replace(cells=(*row.cells[:column], cells[cell], *row.cells[column + 1 :]))
            if (cell := row.cells[column]) in cells
            else row
            for row in self.rows
        )
        return replace(self, rows=tuple(rows))

    def only(self, rows: Iterable[int]) -> Table:
        """The table with these rows alone, and so without the totals of all."""
        return replace(self, rows=tuple(self.rows[row] for row in rows), totals=())

    def _first_among(
        self, cells: Mapping[Position, str], column: Column
    ) -> tuple[str, Location] | None:
        index = self.index(column)
        for at, row in enumerate(self.rows if cells else ()):
            if (row.line, index) in cells:
                return cells[row.line, index], self.place(at, column)
        return None

    def _usual_mark(self, unsure: Cell) -> str | None:
        """The mark that the other columns prove, or else the point of a plain CSV file."""
        proven = proven_marks({cell for row in self.rows for cell in row.cells})
        if len(proven) == 1:
            return next(iter(proven))
        return "." if not proven and self.separator == "," and "." in str(unsure) else None

    def place_of(self, cell: Cell, columns: Sequence[Column]) -> Location:
        """Where the first such cell stands in these columns."""
        column = next(column for column in columns if cell in self.cells(column))
        return self.place(self.cells(column).index(cell), column)


def uncalculated_formula(address: str, place: Location) -> InputError:
    problem = tr(
        "cell {address} holds a formula that has never been worked out. Open the workbook in a "
        "spreadsheet program, recalculate it and save it.",
        address=address,
    )
    return InputError(problem, place)
