"""What a report says, apart from how it looks.

A page builds one `Document`; the terminal, Jupyter, HTML, workbook, CSV, Markdown, LaTeX and figure
files all come from it. Every string here is plain text: each renderer escapes it in its own way.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from controlplan.language.messages import current_language, tr
from controlplan.language.wording import with_unit
from controlplan.report.charts import Chart


@dataclass(frozen=True)
class Headline:
    """One figure in large type: `Headline("Cases averted", "17,100", "99% of 17,300")`."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Headlines:
    """Two to four headline figures, side by side."""

    items: Sequence[Headline]


@dataclass(frozen=True)
class Paragraph:
    """Running text. A `lead` is the answer in a sentence; a `note` is small print."""

    text: str
    tone: Literal["plain", "lead", "note"] = "plain"


@dataclass(frozen=True)
class Item:
    """An entry of a list: a bold label with a colour swatch, its lines, and small print."""

    label: str
    lines: Sequence[str]
    colour: str | None = None
    note: str = ""


@dataclass(frozen=True)
class Bullets:
    """A list, left out when empty."""

    items: Sequence[str | Item]
    title: str = ""


@dataclass(frozen=True)
class Warnings:
    """Cautions in a box, left out when empty.

    A result's `warnings` are added to the summary unless the page has placed a `Warnings` itself.
    """

    items: Sequence[str]
    title: str = field(default_factory=lambda: tr("What could make this wrong"))


@dataclass(frozen=True)
class Verbatim:
    """Text whose line breaks and spaces matter, such as equations.

    The terminal never breaks a `command`, so that it can be pasted.
    """

    text: str
    command: bool = False


Kind = Literal["text", "number", "amount", "integer", "percent", "date", "flag"]


@dataclass(frozen=True)
class Column:
    """Unrounded values (`None` where there is none) and how to show them.

    | kind    | values              | shown as                                                |
    |---------|---------------------|---------------------------------------------------------|
    | number  | floats of any sizes | each to `digits` significant digits: 2.24, 0.000146     |
    | amount  | floats of one kind  | the same decimals throughout, `digits` for the largest  |
    | integer | whole numbers       | 1,024                                                   |
    | percent | shares, 1 for 100%  | 12.5%                                                   |
    | date    | dates or ISO text   | 18 Oct 2015                                             |
    | flag    | booleans            | yes, no                                                 |

    Digits before the decimal point are never rounded away. `key` heads the column in CSV files
    (default: the heading with its unit). `total` goes into a last row, labelled "Total". `minor`
    columns are dropped, last first, where the terminal is too narrow.
    """

    heading: str
    values: Sequence[Any]
    kind: Kind = "number"
    unit: str = ""
    digits: int = 3
    total: float | None = None
    key: str = ""
    minor: bool = False
    missing: str = "–"

    @property
    def label(self) -> str:
        return with_unit(self.heading, self.unit)


@dataclass(frozen=True)
class Table:
    """Columns of equal length. Saved as `tables/NAME.csv`, `.md` and `.tex`, and as a sheet.

    `highlight` and `muted` are row numbers, from 0.
    """

    name: str
    title: str
    columns: Sequence[Column]
    note: str = ""
    highlight: Sequence[int] = ()
    muted: Sequence[int] = ()

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) != 1:
            raise ValueError(f"table {self.name!r} needs columns, all of one length")

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    @property
    def has_total(self) -> bool:
        return any(column.total is not None for column in self.columns)


Part = Headlines | Paragraph | Bullets | Warnings | Verbatim | Table | Chart
P = TypeVar("P", bound=Part)


@dataclass(frozen=True)
class Section:
    """A heading and its parts. The terminal shows it, without charts, only if `in_terminal`.

    Without a title, it continues the section before it.
    """

    title: str
    parts: Sequence[Part]
    in_terminal: bool = False


@dataclass(frozen=True)
class Attachment:
    """A further file at the top of the folder, such as `calendar.ics`. Text is saved as UTF-8."""

    name: str
    content: str | bytes


@dataclass(frozen=True)
class Document:
    """A whole report.

    `summary` is the first screen, and what the terminal prints. `datasets` are tables for programs:
    they are not on the page, but become `NAME.csv` at the top of the folder, and sheets. Files that
    a later result does not write again are removed, except scenarios (`.yaml`) and those named in
    `inputs`, which other commands are meant to read. It is rendered in the `language` in which it
    was made.
    """

    title: str
    subtitle: str = ""
    summary: Sequence[Part] = ()
    sections: Sequence[Section] = ()
    datasets: Sequence[Table] = ()
    attachments: Sequence[Attachment] = ()
    inputs: Sequence[str] = ()
    language: str = field(default_factory=current_language)

    def parts(self, kind: type[P]) -> Iterator[P]:
        """Every part of one kind, in reading order."""
        for parts in (self.summary, *(section.parts for section in self.sections)):
            yield from (part for part in parts if isinstance(part, kind))
