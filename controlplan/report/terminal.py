"""A document's summary on the terminal."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import wrap

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table as Grid
from rich.text import Text

from controlplan.language.messages import ntr, speaking
from controlplan.language.wording import one_line, printable
from controlplan.report.cells import body_texts, column_texts, is_numeric, total_texts
from controlplan.report.document import (
    Bullets,
    Document,
    Headlines,
    Item,
    Paragraph,
    Part,
    Table,
    Verbatim,
    Warnings,
)

_WIDEST = 100
_MOST_ROWS = 60
_GAP = 2
_TEXT_WIDTH = 16  # to which a column of text may be squeezed
_PLAIN = {
    "–": "-", "—": "-", "−": "-", "·": "|", "×": "x", "≤": "<=", "≥": ">=", "≈": "~", "±": "+/-",
    "…": "...", "→": "->", "‘": "'", "’": "'", "“": '"', "”": '"', "€": "EUR", "£": "GBP",
}  # fmt: skip
_RULED = box.Box("    \n    \n -- \n    \n    \n -- \n    \n    \n", ascii=True)


def show(document: Document, console: Console) -> None:
    """Print the summary, and the sections that are marked for the terminal."""
    writer = _Writer(console.encoding, min(console.width, _WIDEST))
    with speaking(document.language):
        for block in writer.blocks(document):
            is_whole = isinstance(block, Text) and bool(block.no_wrap)
            console.print(block, width=writer.width, soft_wrap=is_whole)


def as_text(document: Document, width: int = 80) -> str:
    """What `show` prints, without colour."""
    stream = io.StringIO()
    console = Console(
        file=stream, width=width, color_system=None, force_jupyter=False, legacy_windows=False
    )
    show(document, console)
    return "\n".join(line.rstrip() for line in stream.getvalue().splitlines())


def encodable(text: str, encoding: str) -> str:
    """The text, with the nearest plain spelling for whatever the encoding lacks."""
    return "".join(_nearest(character, encoding) for character in text)


def _nearest(character: str, encoding: str) -> str:
    if character.isascii() or character.encode(encoding, "ignore"):
        return character
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].split()[0].replace("LAMDA", "LAMBDA")
        return letter.lower() if "SMALL" in name else letter.capitalize()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or bare or "?"


class _Writer:
    """Parts as rich objects. All text goes in as `Text`, which is never read as markup."""

    def __init__(self, encoding: str, width: int) -> None:
        self.encoding = encoding
        self.width = width

    def text(self, text: str, style: str = "") -> Text:
        return Text(encodable(one_line(text), self.encoding), style, overflow="fold")

    def blocks(self, document: Document) -> Iterator[RenderableType]:
        yield self.text(document.title, "bold")
        if document.subtitle:
            yield self.text(document.subtitle, "dim")
        yield from self.parts(document.summary)
        for section in document.sections:
            if section.in_terminal:
                yield from self.parts(section.parts, section.title)

    def parts(self, parts: Sequence[Part], title: str = "") -> Iterator[RenderableType]:
        for part in parts:
            blocks = list(self.part(part))
            if blocks:
                yield Text()
                if title and not getattr(part, "title", ""):
                    yield self.text(title, "bold")
                title = ""
                yield from blocks

    def part(self, part: Part) -> Iterator[RenderableType]:
        match part:
            case Paragraph() if part.text:
                yield self.text(part.text, "dim" if part.tone == "note" else "")
            case Verbatim():
                text = encodable(printable(part.text), self.encoding)
                yield Text(
                    text, overflow="ignore" if part.command else "fold", no_wrap=part.command
                )
            case Headlines() if part.items:
                grid = _grid(3)
                for item in part.items:
                    grid.add_row(
                        self.text(item.label), self.text(item.value, "bold"), self.text(item.note)
                    )
                grid.columns[2].ratio, grid.expand = 1, True
                yield grid
            case Bullets() | Warnings() if part.items:
                if part.title:
                    style = "bold yellow" if isinstance(part, Warnings) else "bold"
                    yield self.text(part.title, style)
                yield self.list(part.items)
            case Table():
                yield from self.table(part)

    def list(self, items: Sequence[str | Item]) -> Grid:
        labelled = any(isinstance(item, Item) for item in items)
        grid = _grid(2, gap=_GAP if labelled else 1)
        grid.columns[0].max_width = self.width // 3
        grid.columns[1].ratio, grid.expand = 1, True
        for item in items:
            if isinstance(item, Item):
                lines = [self.text(line) for line in item.lines]
                lines += [self.text(item.note, "dim")] if item.note else []
                grid.add_row(self.text(item.label), Text("\n").join(lines))
            else:
                grid.add_row(Text("-"), self.text(item))
        return grid

    def table(self, whole: Table) -> Iterator[RenderableType]:
        if whole.title:
            yield self.text(whole.title, "bold")
        for index, table in enumerate(self.fitting(whole)):
            if index:
                yield Text()
            yield self.ruled(table)
        if whole.length > _MOST_ROWS:
            rest = whole.length - _MOST_ROWS
            words = ntr(
                "… and {count} more row in the files.",
                "… and {count} more rows in the files.",
                rest,
            )
            yield self.text(words, "dim")
        if whole.note:
            yield self.text(whole.note, "dim")

    def fitting(self, table: Table) -> Iterator[Table]:
        """The table without the minor columns that do not fit, in pieces if it is still wide."""
        sized = list(zip(table.columns, self.widths(table, _TEXT_WIDTH), strict=True))
        for entry in reversed(sized[1:]):
            if entry[0].minor and sum(size + _GAP for _, size in sized) - _GAP > self.width:
                sized = [other for other in sized if other is not entry]
        piece = sized[:1]
        for entry in sized[1:]:
            if len(piece) > 1 and sum(size + _GAP for _, size in piece) + entry[1] > self.width:
                yield replace(table, columns=[column for column, _ in piece])
                piece = sized[:1]
            piece.append(entry)
        yield replace(table, columns=[column for column, _ in piece])

    def widths(self, table: Table, text_width: int) -> Sequence[int]:
        """Each column's width, with headings wrapped and text wrapped at `text_width`."""
        widths = []
        totals = total_texts(table) or [""] * len(table.columns)
        for column, total in zip(table.columns, totals, strict=True):
            cells = max(self.size(text) for text in [total, *column_texts(column, _MOST_ROWS)])
            heading = min(max(map(self.size, column.label.split()), default=1), _TEXT_WIDTH)
            cells = min(cells, text_width) if column.kind == "text" else cells
            widths.append(max(heading, cells, 1))
        return widths

    def size(self, text: str) -> int:
        return cell_len(encodable(text, self.encoding))

    def ruled(self, table: Table) -> Grid:
        room = self.width - _GAP * (len(table.columns) - 1)
        widest = list(self.widths(table, self.width))
        least = self.widths(table, _TEXT_WIDTH)
        while sum(widest) > room and widest != least:
            loose = (index for index, width in enumerate(widest) if width > least[index])
            widest[max(loose, key=widest.__getitem__)] -= 1
        labels = [encodable(one_line(column.label), self.encoding) for column in table.columns]
        for _ in range(room - sum(widest)):  # Spare room goes to the tallest heading.
            heights = [len(wrap(*heading)) for heading in zip(labels, widest, strict=True)]
            if max(heights) > 1:
                widest[heights.index(max(heights))] += 1
        totals = total_texts(table)
        grid = Grid(
            box=_RULED,
            show_edge=False,
            pad_edge=False,
            padding=(0, 1, 0, 0),
            show_footer=bool(totals),
            header_style="",
            border_style="dim",
        )
        for index, column in enumerate(table.columns):
            grid.add_column(
                self.text(column.label),
                self.text(totals[index] if totals else ""),
                justify="right" if is_numeric(column) else "left",
                overflow="fold",
                width=widest[index],
            )
        for index, row in enumerate(body_texts(table, _MOST_ROWS)):
            style = "bold" if index in table.highlight else "dim" if index in table.muted else ""
            grid.add_row(*map(self.text, row), style=style)
        return grid


def _grid(columns: int, gap: int = _GAP) -> Grid:
    grid = Grid.grid(padding=(0, gap, 0, 0))
    for _ in range(columns):
        grid.add_column(overflow="fold")
    return grid
