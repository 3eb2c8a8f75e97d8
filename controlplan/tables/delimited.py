"""Delimited text to rows: its encoding, its separator and its quotes."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress

from controlplan.errors import InputError, Location
from controlplan.files import decode
from controlplan.language.messages import tr, translatable
from controlplan.tables.cells import Grid, Row, tidy
from controlplan.tables.limits import check_size

# In order of precedence: a comma is the likeliest to stand inside a cell.
_SEPARATORS = {
    "\t": translatable("{encoding} text separated by tabs"),
    ";": translatable("{encoding} text separated by semicolons"),
    "|": translatable("{encoding} text separated by bars"),
    ",": translatable("{encoding} text separated by commas"),
}
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "utf-8": "UTF-8",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
}
# Accents where Spanish and Portuguese have them, the sign in `Nº`, and a space between thousands.
_ACCENTED = re.compile(
    "(?<=[A-Za-z])[áéíóúâêôãõçñü](?![A-Z])|(?<![A-Za-z])[ÁÉÍÓÚÂÊÔÃÕÇÑ](?=[A-Za-z])"
    "|(?<=[A-Z])[ÁÉÍÓÚÂÊÔÃÕÇÑ](?=[A-Z])"
    "|(?<=[A-Z]{2})[ÁÉÍÓÚÃ]\\b|(?<=[Nn])[º°]|(?<=[0-9])\u00a0(?=[0-9])"
)
_SAMPLE_LINES = 200


def read_delimited(content: bytes, place: Location) -> Grid:
    """The non-empty rows of a CSV or TSV file."""
    text, encoding = _decode(content, place)
    check_size(place, rows=text.count("\n") - 1)
    lines = text.split("\n")
    if '""' in text:
        lines = list(map(_unwrapped, lines))
    if declared := re.fullmatch(r'"?sep=([\t;|,])"?[ ,;]*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)
    if separator is None:
        return Grid(
            _rows(lines, "\t", place), tr("{encoding} text in one column", encoding=encoding)
        )
    check_size(place, cells=text.count(separator))
    description = tr(_SEPARATORS[separator], encoding=encoding)
    return Grid(_rows(lines, separator, place), description, separator)


def _unwrapped(line: str) -> str:
    """A spreadsheet that expects another separator saves each line again as one quoted cell."""
    inner = line[1:-1]
    is_one_cell = line[:1] == line[-1:] == '"' and '"' not in inner.replace('""', "")
    is_record = is_one_cell and re.search(r'[;,\t]""[^"]+""([;,\t]|$)', inner)
    return inner.replace('""', '"') if is_record else line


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
    page = code_page(content[:200_000])
    return re.sub("\r\n?", "\n", content.decode(page, "replace")), _CODE_PAGES[page]


def code_page(sample: bytes) -> str:
    """None marks itself: the one that gives the most Spanish and Portuguese letters."""
    return max(_CODE_PAGES, key=lambda page: len(_ACCENTED.findall(sample.decode(page, "replace"))))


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
    read = records((line + "\n" for line in lines), separator, place.file)
    rows = (Row(line, tuple(map(tidy, fields))) for line, fields in read)
    return [row for row in rows if any(row.cells)]


def records(
    lines: Iterable[str], separator: str, file: str | None, first: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """Each record's cells and the line on which it starts, counting from `first`."""
    taken: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line

    try:
        for fields in csv.reader(remembered(), delimiter=separator, skipinitialspace=True):
            if len(taken) > 1:  # A stray quote would swallow the rows below it.
                list(csv.reader(taken, delimiter=separator, skipinitialspace=True, strict=True))
            yield first, fields
            first += len(taken)
            taken.clear()
    except csv.Error:
        raise unclosed_quote(Location(file, first)) from None


def unclosed_quote(place: Location) -> InputError:
    return InputError(
        tr("a quotation mark opens and is not closed, or a cell is far too long. Mend the line."),
        place,
    )
