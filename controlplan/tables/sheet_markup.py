"""What a workbook's XML says that its values do not: size, errors and uncalculated formulas."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from itertools import product
from typing import Any
from xml.parsers import expat

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.tables.cells import Position
from controlplan.tables.limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_PARTS, check_size

_TRUE = ("1", "true")
_LAST_EXCEL_ROW = 1_048_576


@dataclass
class Markup:
    """Of one sheet. `height` and `width` reach to the farthest cell that holds anything."""

    height: int = 0
    width: int = 0
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    uncalculated: list[Position] = field(default_factory=list)
    stand_ins: dict[Position, str | float] = field(default_factory=dict)
    """For cells that would otherwise pass for empty."""

    def holds(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)

    def lacks_result(self, position: Position) -> None:
        self.uncalculated.append(position)
        self.stand_ins[position] = 0.0


def inspect_archive(content: bytes, place: Location) -> tuple[dict[str, Markup], bool]:
    """Each sheet's markup, and whether dates count from 1904. Refuses what unpacks too large."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        if len(parts) > MAX_WORKBOOK_PARTS or unpacked > MAX_UNPACKED_BYTES:
            problem = tr(
                "the workbook unpacks to more than the limit of {size:g} MB or {parts:,} parts. "
                "Save the one sheet as CSV.",
                size=MAX_UNPACKED_BYTES / 1e6,
                parts=MAX_WORKBOOK_PARTS,
            )
            raise InputError(problem, place)
        files = {}
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # Only these two are unpacked a bounded piece at a time.
            with archive.open(part) as stream:
                # Reading a piece past the declared size fails the checksum where the size lies.
                files[part.filename.replace("\\", "/").lower()] = stream.read(part.file_size + 1)
    if "content.xml" in files:
        sheets = _OpenDocument(place)
        _parse(files["content.xml"], sheets)
        return sheets.markups, False
    return _excel_sheets(files)


def _parse(xml: bytes, reader: Any) -> None:
    def refuse(*_: object) -> None:  # Entities can expand without bound.
        raise expat.ExpatError

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, found: reader.start(tag.rpartition(":")[2], found)
    if hasattr(reader, "end"):
        parser.EndElementHandler = lambda tag: reader.end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = reader.text
    parser.Parse(xml, True)


def _bare(attributes: dict[str, str]) -> dict[str, str]:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


class _Elements(list[tuple[str, dict[str, str]]]):
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.append((tag, _bare(attributes)))


def _excel_sheets(files: dict[str, bytes]) -> tuple[dict[str, Markup], bool]:
    elements = _Elements()
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _parse(files[part], elements)
    settings = {
        key: value for tag, each in elements if tag.endswith("Pr") for key, value in each.items()
    }
    targets = {each["Id"]: each["Target"] for tag, each in elements if tag == "Relationship"}
    markups = {}
    for sheet in (each for tag, each in elements if tag == "sheet"):
        reader = _ExcelSheet(settings.get("fullCalcOnLoad") in _TRUE)
        part = posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]]))
        _parse(files[part.lstrip("/").lower()], reader)
        markups[sheet["name"]] = reader.markup
    return markups, settings.get("date1904") in _TRUE


class _ExcelSheet:
    """A program that writes formulas saves no result, or saves 0 and asks Excel to work all out."""

    def __init__(self, awaits_calculation: bool) -> None:
        self.markup, self._awaits_calculation = Markup(), awaits_calculation
        self._row = self._column = -1
        self._columns: dict[str, int] = {}
        self._type = self._value = self._tag = ""
        self._is_formula = self._is_filled = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "c":
            self._move(attributes.get("r"))
            self._type, self._value = attributes.get("t", "n"), ""
            self._is_formula = self._is_filled = False
        elif tag in ("f", "v", "is"):
            self._is_filled, self._is_formula = True, self._is_formula or tag == "f"

    def _move(self, address: str | None) -> None:
        if address is None:
            self._column += 1
            return
        letters = address.rstrip("0123456789")
        if letters not in self._columns:
            digits = (ord(letter) - ord("A") + 1 for letter in reversed(letters.upper()))
            self._columns[letters] = sum(digit * 26**at for at, digit in enumerate(digits)) - 1
        self._row, self._column = int(address[len(letters) :]) - 1, self._columns[letters]

    def text(self, text: str) -> None:
        if self._tag == "v":
            self._value += text

    def end(self, tag: str) -> None:
        self._tag = ""
        if tag == "row" and self._row >= _LAST_EXCEL_ROW:
            raise expat.ExpatError
        if tag != "c" or not self._is_filled:
            return
        position, value = (self._row, self._column), self._value.strip()
        self.markup.holds(*position)
        if self._type == "e":
            self.markup.stand_ins[position] = value
        elif self._is_formula and (
            (not value and self._type != "str")
            or (self._awaits_calculation and re.fullmatch(r"(0\.?0*)?", value))
        ):
            self.markup.lacks_result(position)


class _OpenDocument:
    def __init__(self, place: Location) -> None:
        self.markups: dict[str, Markup] = {}
        self._place, self._markup, self._cells = place, Markup(), 0
        self._rows = self._columns = range(0)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not tag.startswith(("table", "covered")):
            return
        bare = _bare(attributes)
        if tag == "table":
            self._markup = self.markups[bare.get("name", "")] = Markup()
            self._rows = range(0)
        elif tag == "table-row":
            repeats = int(bare.get("number-rows-repeated", 1))
            self._rows, self._columns = range(self._rows.stop, self._rows.stop + repeats), range(0)
        elif tag.endswith("table-cell"):
            first = self._columns.stop
            self._columns = range(first, first + int(bare.get("number-columns-repeated", 1)))
            self._cell(bare)

    def _cell(self, attributes: dict[str, str]) -> None:
        markup, row, column = self._markup, self._rows.start, self._columns.start
        down, across = (
            int(attributes.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns")
        )
        if down * across > 1:
            markup.merged.append(((row, column), (row + down - 1, column + across - 1)))
        kind = attributes.get("value-type")
        if not kind and "formula" not in attributes:
            return
        self._cells -= markup.height * markup.width
        markup.holds(self._rows[-1], self._columns[-1])
        self._cells += markup.height * markup.width
        # Every sheet is read as the file is opened.
        check_size(self._place, rows=markup.height, columns=markup.width, cells=self._cells)
        for position in product(self._rows, self._columns) if kind in (None, "error") else ():
            if kind:
                markup.stand_ins[position] = "#ERROR"
            else:
                markup.lacks_result(position)
