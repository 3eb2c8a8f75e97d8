"""Choosing rows by region and by `--where`, and sorting them into places."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import ntr, tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    category_columns,
    header_place,
    mostly,
    name_of,
    named_column,
    names,
)
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import Candidate, UnsettledError, as_flags
from controlplan.surveillance.records import Findings, Records, some
from controlplan.tables import Table, fold
from controlplan.tables.cells import as_text, is_total, list_lines, quoted
from controlplan.tables.numbers import is_number

Key = tuple[str, ...]


class AbsentError(InputError):
    """No row has the region or the value that was asked for."""


def means_all(region: str | None) -> bool:
    """Whether `--region` asks for the sum of all regions."""
    return region is not None and is_total(region) and " " not in region


def spelling(text: str) -> str:
    """A value as it is compared: the code `05` is `5` once a spreadsheet has saved it."""
    return re.sub(r"^0+(?=\d+$)", "", fold(text))


def is_region(text: str, region: str) -> bool:
    """DATASUS writes a code before each name, `354140 Presidente Prudente`, and either will do."""
    written, wanted = spelling(text), spelling(region)
    coded = re.fullmatch(r"(\d{2,}) (.+)", written)
    return wanted in (written, *(coded.groups() if coded else ()))


def no_such_region(region: str, known: set[str], file: str) -> AbsentError:
    cure = suggestion(region, known) if known else tr("It has no regions: leave out --region.")
    problem = tr("the file has no {region}. {cure}", region=quoted(region), cure=cure)
    return AbsentError(problem, Location(file))


def no_such_value(table: Table, column: int, value: str, known: Iterable[str]) -> AbsentError:
    problem = tr(
        "no row has {value} in {column}. {cure}",
        value=quoted(value),
        column=table.label(column),
        cure=suggestion(value, known),
    )
    return AbsentError(problem, Location(table.file))


def rows_with(table: Table, column: int, value: str, rows: Sequence[int]) -> list[int]:
    """Those of the rows that have this value in the column. There must be some."""
    texts = table.texts(column)
    known = {texts[row] for row in rows}
    fitting = {text for text in known if spelling(text) == spelling(value)}
    if not fitting:
        raise no_such_value(table, column, value, known)
    return [row for row in rows if texts[row] in fitting]


def _are_forms_of_one_disease(values: Sequence[str]) -> bool:
    """As `Dengue con signos de alarma` and `Dengue grave` are."""
    names = {words.DISEASE_NAME.words.intersection(fold(value).split()) for value in values}
    is_denied = any(map(words.NOT_A_CASE.within, values))
    return len(names) == 1 and len(names.pop()) == 1 and not is_denied


class Categories:
    """The columns that sort a file's rows into series, and the rows that `--where` keeps."""

    def __init__(self, records: Records, options: ReadingOptions) -> None:
        self.table = table = records.table
        self.line_list = records.line_list
        self.columns = category_columns(table, records.used)
        self._spellings: dict[int, list[str]] = {}
        self.rows = sorted({entry.row for entry in records.entries} | records.undated.keys())
        self._given = {
            named_column(table, str(at)): str(v) for at, v in (options.where or {}).items()
        }
        for column, value in self._given.items():
            self._keep(column, value)
        self.strata = self._named(words.STRATUM)
        self.places = [at for at in self._named(words.PLACE) if at not in self.strata]
        for at in self._named(words.DISEASE):
            values = self.values(at, self.rows)
            if len(values) > 1 and self.line_list and _are_forms_of_one_disease(values):
                table.note(
                    tr(
                        "Added up {values} of {column}.",
                        values=some(values),
                        column=table.label(at),
                    )
                )
            elif len(values) > 1:
                problem = tr(
                    "{column} has several values: {values}.",
                    column=table.label(at),
                    values=some(values),
                )
                raise UnsettledError(problem, header_place(table), self.choices(at, self.rows))

    def _named(self, kind: words.Words) -> list[int]:
        return [at for at in self.columns if kind.within(self.table.header[at])]

    def spellings(self, column: int) -> list[str]:
        """Each row's value in the column, as it is compared."""
        if column not in self._spellings:
            texts = self.table.texts(column)
            spelt = {text: spelling(text) for text in set(texts)}
            self._spellings[column] = [spelt[text] for text in texts]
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

    def choices(self, column: int, rows: Iterable[int]) -> list[Candidate]:
        """For each of these rows' values in the column, the option that keeps it."""
        values = sorted(self.values(column, rows), key=lambda value: not value)
        return [{"where": {name_of(self.table, column): value}} for value in values]

    def _keep(self, column: int, value: str) -> None:
        kept = rows_with(self.table, column, value, self.rows)
        self._check_blanks(column, kept, None)
        self.rows = kept
        label = self.table.label(column)
        self.table.note(
            tr("Kept the rows with {value} in {column}.", value=quoted(value), column=label)
        )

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

        def fitness(at: int) -> tuple[bool, int, bool]:
            is_code = words.CODE.within(self.table.header[at])
            return not mostly(self.table, at, is_number), self._variety(at), not is_code

        return max(self.places, key=fitness, default=None)

    def _variety(self, column: int) -> int:
        return len(set(self.spellings(column)))

    def rows_of(self, region: str, findings: Findings) -> tuple[str, list[int]]:
        """The region as the file writes it, and its rows. Of nested places, the smallest."""
        matches = self._matches(region, self.places, self.rows)
        if not matches:
            matches = self._matches(region, self.columns, self.rows)
            self.places = [*self.places, *matches]
        if not matches:
            texts = self.places or [at for at in self.columns if at not in self.strata]
            known = {name for at in texts for name in self.values(at, self.rows) if name}
            raise no_such_region(region, known, self.table.file)
        column = self._narrowest(matches)
        everywhere = self._matches(region, list(matches), range(len(self.table)))
        chosen = [at for at in matches if at in self._given]
        if chosen and self._narrowest(everywhere) is None:  # Such as residence, not notification.
            column, matches = chosen[0], {chosen[0]: matches[chosen[0]]}
        if column is None:
            raise UnsettledError(
                tr(
                    "{region} stands for different rows in columns {names}.",
                    region=quoted(region),
                    names=names(self.table, matches),
                ),
                Location(self.table.file),
                [self.choices(at, rows)[0] for at, rows in matches.items()],
            )
        rows = matches[column]
        self._check_namesakes(region, column, rows, findings)
        self._check_blanks(column, rows, findings)
        found = {"region": quoted(self.text(column, rows[0])), "column": self.table.label(column)}
        if wider := [at for at in matches if len(matches[at]) > len(rows)]:
            others = names(self.table, wider)
            findings.understood.append(
                tr(
                    "The region is {region} in {column}, not the wider one in {others}.",
                    others=others,
                    **found,
                )
            )
        else:
            findings.understood.append(tr("The region is {region} in {column}.", **found))
        return self.text(column, rows[0]), rows

    def _matches(
        self, region: str, columns: list[int], rows: Sequence[int]
    ) -> dict[int, list[int]]:
        matches = {}
        for at in columns:
            spellings = self.spellings(at)
            fitting = {each for each in set(spellings) if is_region(each, region)}
            if found := [row for row in rows if spellings[row] in fitting]:
                matches[at] = found
        return matches

    def _narrowest(self, matches: dict[int, list[int]]) -> int | None:
        """The column whose rows lie within those of all the others, if one does."""
        column = min(matches, key=lambda at: (len(matches[at]), -self._variety(at)))
        return column if all({*matches[column]} <= {*rows} for rows in matches.values()) else None

    def _check_namesakes(
        self, region: str, column: int, rows: list[int], findings: Findings
    ) -> None:
        if is_number(region):  # A code is one place.
            return
        for at in self.places:
            is_finer = self._variety(at) > self._variety(column) and column != self.naming_column
            if is_finer or len(values := self.values(at, rows)) == 1:
                continue
            found = {
                "region": quoted(region),
                "values": some(values),
                "column": self.table.label(at),
            }
            problem = tr(
                "{region} may be several places: its rows have {values} in {column}.", **found
            )
            if not self.line_list:
                raise UnsettledError(problem, Location(self.table.file), self.choices(at, rows))
            findings.warnings.append(self._with_example(problem, at, rows))

    def _with_example(self, problem: str, column: int, rows: list[int]) -> str:
        option = as_flags(self.choices(column, rows)[0])
        return tr(
            "{problem} Keep one with an option like {option}.", problem=problem, option=option
        )

    def _check_blanks(self, column: int, rows: list[int], findings: Findings | None) -> None:
        """Merged cells, saved as text, leave a name on the first of its rows alone."""
        spellings, chosen = self.spellings(column), set(rows)
        blank = [row for row in self.rows if not spellings[row] and row not in chosen]
        below = next((row for row in blank if row - 1 in chosen), None)
        if below is not None and not self.line_list:
            raise InputError(
                tr("this cell is empty, so the row may belong with the one above. Fill it in."),
                self.table.place(below, column),
            )
        if blank and findings:
            findings.warnings.append(
                ntr(
                    "Left out {count} row with nothing in {column}: {lines}.",
                    "Left out {count} rows with nothing in {column}: {lines}.",
                    sum(self.table.rows[row].repeats for row in blank),
                    column=self.table.label(column),
                    lines=list_lines([self.table.rows[row].line for row in blank]),
                )
            )

    def check_status(self, rows: list[int], findings: Findings) -> None:
        """A line list often keeps the cases that were discarded."""
        for at in self._named(words.STATUS) if self.line_list else []:
            if len(values := self.values(at, rows)) > 1:
                problem = tr(
                    "Counted every row, whatever its {column}: {values}.",
                    column=self.table.label(at),
                    values=some(values),
                )
                findings.warnings.append(self._with_example(problem, at, rows))
