"""Choosing rows by region and by `--where`, and sorting them into places."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from controlplan.errors import InputError, Location, suggestion
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    category_columns,
    header_place,
    mostly,
    named_column,
    names,
)
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.records import Findings, Records, counted, some
from controlplan.tables import fold
from controlplan.tables.cells import as_text, is_total, quoted
from controlplan.tables.framing import list_lines
from controlplan.tables.numbers import is_number

Key = tuple[str, ...]


def means_all(region: str | None) -> bool:
    """Whether `--region` asks for the sum of all regions."""
    return region is not None and is_total(region) and " " not in region


def _spelling(text: str) -> str:
    """A value as it is compared: the code `05` is `5` once a spreadsheet has saved it."""
    return re.sub(r"^0+(?=\d+$)", "", fold(text))


class Categories:
    """The columns that sort a file's rows into series, and the rows that `--where` keeps."""

    def __init__(self, records: Records, options: ReadingOptions) -> None:
        self.table = table = records.table
        self.line_list = records.line_list
        self.columns = category_columns(table, records.used)
        self._spellings: dict[int, list[str]] = {}
        self.rows = sorted({entry.row for entry in records.entries})
        for name, value in (options.where or {}).items():
            self._keep(named_column(table, str(name)), str(value))
        self.strata = self._named(words.STRATUM)
        self.places = [at for at in self._named(words.PLACE) if at not in self.strata]
        for at in self._named(words.DISEASE):
            if len(self.values(at, self.rows)) > 1:
                raise InputError(
                    f"{table.label(at)} has several values: {some(self.values(at, self.rows))}. "
                    f"Choose one with {self.where_option(at, self.rows)}.",
                    header_place(table),
                )

    def _named(self, kind: words.Words) -> list[int]:
        return [at for at in self.columns if kind.within(self.table.header[at])]

    def spellings(self, column: int) -> list[str]:
        """Each row's value in the column, as it is compared."""
        if column not in self._spellings:
            texts = self.table.texts(column)
            spelling = {text: _spelling(text) for text in set(texts)}
            self._spellings[column] = [spelling[text] for text in texts]
        return self._spellings[column]

    def text(self, column: int, row: int) -> str:
        """A cell as it was written."""
        return as_text(self.table.rows[row].cells[column])

    def values(self, column: int, rows: Iterable[int]) -> list[str]:
        """The distinct values of these rows, each as it is first written."""
        spellings = self.spellings(column)
        first: dict[str, int] = {}
        for row in rows:
            first.setdefault(spellings[row], row)
        return [self.text(column, row) for row in first.values()]

    def key(self, columns: Iterable[int], row: int) -> Key:
        """The row's values in these columns, as they are compared."""
        return tuple(self.spellings(at)[row] for at in columns)

    def where_option(self, column: int, rows: list[int]) -> str:
        """The option that keeps the first of these rows' values in the column."""
        name = self.table.header[column] or column + 1
        return f'--where "{name}={self.text(column, rows[0])[:60]}"'

    def _keep(self, column: int, value: str) -> None:
        wanted, spellings = _spelling(value), self.spellings(column)
        kept = [row for row in self.rows if spellings[row] == wanted]
        if not kept:
            raise InputError(
                f"no row has {quoted(value)} in {self.table.label(column)}. "
                f"{suggestion(value, self.values(column, self.rows))}",
                Location(self.table.file),
            )
        self._check_blanks(column, kept, None)
        self.rows = kept
        self.table.note(f"Kept the rows with {quoted(value)} in {self.table.label(column)}.")

    def treat_text_as_places(self) -> None:
        """Where no name marks a column of places, the user's word makes the text columns such."""
        self.places = self.places or [
            at
            for at in self.columns
            if at not in self.strata and 2 * self.spellings(at).count("") < len(self.table)
        ]

    @cached_property
    def naming_column(self) -> int | None:
        """The column that names the smallest places, in words where one does."""
        return max(
            self.places,
            key=lambda at: (not mostly(self.table, at, is_number), self._variety(at)),
            default=None,
        )

    def _variety(self, column: int) -> int:
        return len(set(self.spellings(column)))

    def rows_of(self, region: str, findings: Findings) -> tuple[str, list[int]]:
        """The region as the file writes it, and its rows. Of nested places, the smallest."""
        matches = self._matches(region, self.places)
        if not matches:
            matches = self._matches(region, self.columns)
            self.places = [*self.places, *matches]
        if not matches:
            texts = self.places or [at for at in self.columns if at not in self.strata]
            known = {name for at in texts for name in self.values(at, self.rows) if name}
            cure = suggestion(region, known) if known else "It has no regions: leave out --region."
            raise InputError(f"the file has no {quoted(region)}. {cure}", Location(self.table.file))
        column = min(matches, key=lambda at: (len(matches[at]), -self._variety(at)))
        rows = matches[column]
        if not all(set(rows) <= set(others) for others in matches.values()):
            raise InputError(
                f"{quoted(region)} stands for different rows in columns "
                f"{names(self.table, matches)}. In place of --region, choose one as in "
                f"{self.where_option(column, rows)}.",
                Location(self.table.file),
            )
        self._check_namesakes(region, column, rows, findings)
        self._check_blanks(column, rows, findings)
        wider = [at for at in matches if len(matches[at]) > len(rows)]
        findings.understood.append(
            f"The region is {quoted(self.text(column, rows[0]))} in {self.table.label(column)}"
            + (f", not the wider one in {names(self.table, wider)}." if wider else ".")
        )
        return self.text(column, rows[0]), rows

    def _matches(self, region: str, columns: list[int]) -> dict[int, list[int]]:
        wanted = _spelling(region)
        matches = {}
        for at in columns:
            spellings = self.spellings(at)
            # DATASUS writes a code before each name: `354140 Presidente Prudente`.
            fitting = {
                each
                for each in set(spellings)
                if each == wanted
                or ((coded := re.fullmatch(r"(\d{2,}) (.+)", each)) and wanted in coded.groups())
            }
            if rows := [row for row in self.rows if spellings[row] in fitting]:
                matches[at] = rows
        return matches

    def _check_namesakes(
        self, region: str, column: int, rows: list[int], findings: Findings
    ) -> None:
        for at in self.places:
            is_finer = self._variety(at) > self._variety(column) and column != self.naming_column
            if is_finer or len(values := self.values(at, rows)) == 1:
                continue
            problem = (
                f"{quoted(region)} may be several places: its rows have {some(values)} in "
                f"{self.table.label(at)}. Choose one with {self.where_option(at, rows)}."
            )
            if not self.line_list:
                raise InputError(problem, Location(self.table.file))
            findings.warnings.append(problem)

    def _check_blanks(self, column: int, rows: list[int], findings: Findings | None) -> None:
        """Merged cells leave a name on the first of its rows alone."""
        spellings, chosen = self.spellings(column), set(rows)
        blank = [row for row in self.rows if not spellings[row] and row not in chosen]
        below = next((row for row in blank if row - 1 in chosen), None)
        if below is not None and not self.line_list:
            raise InputError(
                "this cell is empty, so the row may belong with the one above. Fill it in.",
                self.table.place(below, column),
            )
        if blank and findings:
            lines = list_lines([self.table.rows[row].line for row in blank])
            findings.warnings.append(
                f"Left out {counted(len(blank), 'row')} with nothing in "
                f"{self.table.label(column)}: {lines}."
            )

    def check_status(self, rows: list[int], findings: Findings) -> None:
        """A line list often keeps the cases that were discarded."""
        for at in self._named(words.STATUS) if self.line_list else []:
            if len(values := self.values(at, rows)) > 1:
                findings.warnings.append(
                    f"Counted every row, whatever its {self.table.label(at)}: {some(values)}. "
                    f"Keep one kind with an option like {self.where_option(at, rows)}."
                )
