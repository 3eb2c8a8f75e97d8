"""Delimited text to rows: its encoding, its separator and its quotes."""

from __future__ import annotations

import csv
import re
from collections import Counter
from contextlib import suppress

from controlplan.errors import InputError, Location
from controlplan.files import decode
from controlplan.tables.cells import Grid, Row, tidy
from controlplan.tables.limits import check_size

# In order of precedence: a comma is the likeliest to stand inside a cell.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "utf-8": "partly damaged UTF-8",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
}
# Accents where Spanish and Portuguese have them, the sign in `Nº`, and a space between thousands.
_ACCENTED = re.compile(
    "(?<=[A-Za-z])[áéíóúâêôãõçñü](?![A-Z])|(?<![a-z])[ÁÉÍÓÚÂÊÔÃÕÇÑ](?=[A-Za-z])"
    "|(?<=[A-Z]{2})[ÁÉÍÓÚÃ]\\b|(?<=[Nn])[º°]|(?<=[0-9])\u00a0(?=[0-9])"
)
_SAMPLE_LINES = 200


def read_delimited(content: bytes, place: Location) -> Grid:
    """The non-empty rows of a CSV or TSV file."""
    text, encoding = _decode(content, place)
    check_size(place, rows=text.count("\n") - 1)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?[ ,;]*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    if separator is None:
        return Grid(_rows(lines, "\t", place), f"{encoding} text in one column")
    check_size(place, cells=text.count(separator))
    description = f"{encoding} text separated by {_SEPARATORS[separator]}"
    return Grid(_rows(lines, separator, place), description, separator)


def _decode(content: bytes, place: Location) -> tuple[str, str]:
    try:
        text, encoding = decode(content, place)
    except InputError:
        if b"\0" in content:
            raise
        encoding = "cp1252"
    if encoding != "cp1252":
        with suppress(UnicodeError):  # UTF-8 that was once opened as Windows-1252 and saved again.
            text = text.encode("cp1252").decode("utf-8")
        return text, encoding.upper().removesuffix("-SIG")
    # No code page marks itself: take the one that gives the most Spanish and Portuguese letters.
    sample = content[:200_000]
    page = max(_CODE_PAGES, key=lambda page: len(_ACCENTED.findall(sample.decode(page, "replace"))))
    return re.sub("\r\n?", "\n", content.decode(page, "replace")), _CODE_PAGES[page]


def _separator(lines: list[str]) -> str | None:
    """The separator that splits the most lines into one same number of cells."""
    sample = [re.sub('"[^"]*"', "", line) for line in lines[:_SAMPLE_LINES] if line.strip()]

    def agreement(separator: str) -> int:
        widths = Counter(line.count(separator) for line in sample if separator in line)
        return max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    split = sum(best in line for line in sample)
    return best if split and (split > 2 or 2 * split >= len(sample)) else None


def _rows(lines: list[str], separator: str, place: Location) -> list[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows = []
    first = 1
    try:
        for fields in reader:
            if reader.line_num > first:  # A stray quote would swallow the rows below it.
                record = (line + "\n" for line in lines[first - 1 : reader.line_num])
                list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            cells = tuple(map(tidy, fields))
            if any(cells):
                rows.append(Row(first, cells))
            first = reader.line_num + 1
    except csv.Error:
        raise InputError(
            "a quotation mark opens here and is not closed, or a cell is far too long. "
            "Mend the line.",
            Location(place.file, first),
        ) from None
    return rows
