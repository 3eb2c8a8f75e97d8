"""A document as a workbook: its words on the first sheet, then a sheet per table."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import shorten, wrap
from typing import Any

import xlsxwriter

from controlplan.language.dates import as_date
from controlplan.language.messages import current_language, tr, translatable, translated
from controlplan.language.wording import decimals_for, one_line, printable, with_unit
from controlplan.report.cells import (
    column_texts,
    flag_text,
    is_missing,
    is_numeric,
    shared_decimals,
)
from controlplan.report.document import (
    Bullets,
    Column,
    Document,
    Headlines,
    Item,
    Paragraph,
    Part,
    Table,
    Verbatim,
    Warnings,
)

_NAVY = "#12344d"
_A4 = 9
_LABEL_WIDTH, _TEXT_WIDTH, _WIDEST = 28, 90, 60
_LINE = 15  # points
_TALLEST = 409  # points: Excel's limit for a row
_LONGEST = 32_767  # UTF-16 units: its limit for a cell
_MOST_LINES = 24  # of the summary's text in one row
_DATES = {"en": "d mmm yyyy", "es": "[$-C0A]d mmm yyyy", "pt": "[$-416]d mmm yyyy"}
_MOST_COLUMNS, _MOST_ROWS = 16_384, 1_048_000
_FIRST_YEAR = 1900  # Excel has no earlier dates.
_SHORT_NAMES = {
    "orders": translatable("Work orders"),
    "work-orders": translatable("Orders to fill in"),
    "periods": translatable("Periods"),
    "costs": translatable("Costs"),
    "outcomes": translatable("Outcomes"),
    "thresholds": translatable("Thresholds"),
    "programmes": translatable("Programmes"),
    "controls": translatable("Controls"),
    "places": translatable("Places"),
    "sharing": translatable("Sharing"),
    "cover": translatable("Cover"),
    "plan": translatable("Plan"),
    "trajectory": translatable("Trajectory"),
    "comparison": translatable("Comparison"),
}
"""For sheets in other languages than English, where a table's title would be cut short."""


def as_workbook(document: Document) -> bytes:
    stream = io.BytesIO()
    book = _Book(xlsxwriter.Workbook(stream, {"in_memory": True}))
    book.file.set_properties({"title": one_line(document.title)[:250]})
    shown = list(document.parts(Table))
    names = {table.name for table in shown}
    tables = shown + [table for table in document.datasets if table.name not in names]
    sheets = list(zip(_sheet_names(tables), map(_within_a_sheet, tables), strict=True))
    book.add_summary(document, sheets)
    for name, table in sheets:
        book.add_table(name, table)
    book.file.close()
    return stream.getvalue()


def _within_a_sheet(table: Table) -> Table:
    if len(table.columns) <= _MOST_COLUMNS and table.length <= _MOST_ROWS:
        return table
    columns = [replace(c, values=c.values[:_MOST_ROWS]) for c in table.columns[:_MOST_COLUMNS]]
    remark = tr("Cut to fit a sheet. The CSV file has it all.")
    return replace(table, columns=columns, title=with_unit(table.title, remark), note=remark)


def _sheet_names(tables: Sequence[Table]) -> Iterator[str]:
    taken = {tr("Summary").casefold(), "history", "historial", "histórico"}  # Excel keeps those.
    for table in tables:
        words = table.name
        if current_language() != "en":
            words = translated(_SHORT_NAMES.get(words, "")) or table.title or words
        words = re.sub(r"[\W_]+", " ", words).strip()
        stem = shorten(words, 27, placeholder="") or words[:27] or tr("Table")
        name = stem = stem[0].upper()[0] + stem[1:]
        copies = 1
        while name.casefold() in taken:
            copies += 1
            name = f"{stem} {copies}"
        taken.add(name.casefold())
        yield name


def _lines(text: str, width: float) -> int:
    return sum(max(math.ceil(len(line) / width), 1) for line in text.split("\n"))


def _set_height(sheet: Any, row: int, points: float) -> None:
    sheet.set_row(row, min(points, _TALLEST))


def _fitting(text: str) -> str:
    """Text that a cell can hold, which says so where it had to be cut."""
    encoded = text.encode("utf-16-le")
    if len(encoded) <= 2 * _LONGEST:
        return text
    # In front, since the end of so long a cell is out of sight.
    remark = tr("[Cut to fit a cell. result.json has the whole text.]") + " "
    return remark + encoded[: 2 * (_LONGEST - len(remark))].decode("utf-16-le", "ignore")


def _continued(rows: Sequence[tuple[str, str | None]]) -> Iterator[tuple[str, str | None]]:
    """Text that is too tall for one row goes on in the next."""
    for label, text in rows:
        if text is None or _lines(text, _TEXT_WIDTH) <= _MOST_LINES:
            yield label, text
            continue
        lines = [piece for line in text.split("\n") for piece in wrap(line, _TEXT_WIDTH)]
        for first in range(0, len(lines), _MOST_LINES):
            yield label, "\n".join(lines[first : first + _MOST_LINES])


def _number_format(value: float, column: Column, decimals: int | None) -> str:
    if column.kind == "percent":
        return "0.0%"
    if decimals is None:
        if value != 0 and not 1e-5 <= abs(value) < 1e15:
            return "0.00E+00"
        decimals = 0 if value == round(value) else decimals_for(value, column.digits)
    return "#,##0." + "0" * decimals if decimals > 0 else "#,##0"


class _Book:
    def __init__(self, file: Any) -> None:
        self.file = file
        self.styles: dict[tuple, Any] = {}

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self.styles:
            self.styles[key] = self.file.add_format({"valign": "top"} | properties)
        return self.styles[key]

    def text(self, sheet: Any, row: int, column: int, text: str, **style: Any) -> None:
        """Never `write`, which would take text for a formula or a link."""
        if text.startswith("<r>"):  # The library would pass this on as XML.
            text = " " + text
        sheet.write_string(row, column, _fitting(printable(text)), self.style(**style))

    def across(self, sheet: Any, row: int, widths: Sequence[int], text: str, **style: Any) -> None:
        """Wrapped text over several columns."""
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", self.style(**style))
        self.text(sheet, row, 0, text, text_wrap=True, **style)
        scale = style.get("font_size", 11) / 11
        _set_height(sheet, row, scale * _LINE * _lines(text, sum(widths) / scale) + 3)

    def add_sheet(self, name: str, widths: Sequence[int]) -> Any:
        sheet = self.file.add_worksheet(name)
        for index, width in enumerate(widths):
            sheet.set_column(index, index, width)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P")
        return sheet

    def add_summary(self, document: Document, sheets: Sequence[tuple[str, Table]]) -> None:
        widths = (_LABEL_WIDTH, _TEXT_WIDTH)
        sheet = self.add_sheet(tr("Summary"), widths)
        sheet.hide_gridlines(2)
        self.across(sheet, 0, widths, document.title, bold=True, font_size=16, font_color=_NAVY)
        self.across(sheet, 1, widths, document.subtitle, font_color="#66717d")
        contents = Bullets([Item(name, [table.title]) for name, table in sheets], tr("Sheets"))
        rows: list[tuple[str, str | None]] = [("", ""), *_rows([*document.summary, contents])]
        for section in document.sections:
            if words := list(_rows(section.parts)):
                rows += [(section.title, None), *words] if section.title else words
        for row, (label, text) in enumerate(_continued(rows), start=2):
            if text is None:
                sheet.set_row(row, 2.2 * _LINE)
                style = self.style(bottom=1, bottom_color=_NAVY)
                sheet.write_blank(row, 1, None, style)
                heading = {"bold": True, "font_size": 12, "font_color": _NAVY, "valign": "bottom"}
                self.text(sheet, row, 0, label, bottom=1, bottom_color=_NAVY, **heading)
            elif label:
                self.text(sheet, row, 0, label, bold=True, text_wrap=True)
                self.text(sheet, row, 1, text, text_wrap=True)
                lines = max(_lines(label, _LABEL_WIDTH - 2), _lines(text, _TEXT_WIDTH))
                _set_height(sheet, row, _LINE * lines + 3)
            elif text:
                self.across(sheet, row, widths, text)

    def add_table(self, name: str, table: Table) -> None:
        widths = [_width(column) for column in table.columns]
        sheet = self.add_sheet(name, widths)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        if sum(widths) > 90:
            sheet.set_landscape()
        header = {"bold": True, "font_color": "white", "bg_color": _NAVY, "text_wrap": True}
        labels = zip(table.columns, widths, strict=True)
        _set_height(sheet, 0, _LINE * max(_lines(c.label, width - 3) for c, width in labels) + 6)
        for index, column in enumerate(table.columns):
            side = {"align": "right"} if is_numeric(column) else {"align": "left", "indent": 1}
            self.text(sheet, 0, index, column.label, valign="vcenter", **header, **side)
            decimals = shared_decimals(column)
            for row, value in enumerate(column.values):
                style: dict[str, Any] = dict(side)
                if row in table.highlight:
                    style |= {"bold": True, "bg_color": "#e6f1f8"}
                elif row in table.muted:
                    style |= {"font_color": "#66717d"}
                self.cell(sheet, row + 1, index, value, column, decimals, style)
            if table.has_total:
                total = tr("Total") if index == 0 and column.total is None else column.total
                style = side | {"bold": True, "top": 1}
                self.cell(sheet, table.length + 1, index, total, column, decimals, style)
        wrapped = (c for c, width in zip(table.columns, widths, strict=True) if width == _WIDEST)
        for row, texts in enumerate(zip(*map(column_texts, wrapped), strict=True), start=1):
            _set_height(sheet, row, _LINE * max(_lines(text, _WIDEST - 4) for text in texts))
        if table.note:
            row = table.length + table.has_total + 2
            self.across(sheet, row, widths[:8], table.note, font_color="#66717d")

    def cell(
        self,
        sheet: Any,
        row: int,
        index: int,
        value: Any,
        column: Column,
        decimals: int | None,
        style: dict[str, Any],
    ) -> None:
        if is_missing(value):
            sheet.write_blank(row, index, None, self.style(**style))
        elif (
            column.kind == "date"
            and row <= len(column.values)
            and as_date(value).year > _FIRST_YEAR
        ):
            shown = self.style(num_format=_DATES[current_language()], **style)
            sheet.write_datetime(row, index, as_date(value), shown)
        elif column.kind == "flag" and not isinstance(value, str):
            self.text(sheet, row, index, flag_text(value), **style)
        elif is_numeric(column) and not isinstance(value, str):
            shown = self.style(num_format=_number_format(value, column, decimals), **style)
            sheet.write_number(row, index, value, shown)
        else:
            self.text(sheet, row, index, one_line(value), text_wrap=True, **style)


def _width(column: Column) -> int:
    texts = column_texts(column)
    if column.total is not None:
        texts.append(f"{column.total:,.{shared_decimals(column) or 0}f}")
    heading = max([len(column.label) // 2, *map(len, column.label.split())])
    return min(max([heading, 7, *map(len, texts)]) + 4, _WIDEST)


def _rows(parts: Sequence[Part]) -> Iterator[tuple[str, str | None]]:
    """A label and its text; text alone; or, with `None` for the text, a heading."""
    for part in parts:
        match part:
            case Paragraph():
                yield "", part.text
            case Verbatim():
                yield from (("", line) for line in part.text.splitlines())
            case Headlines():
                for figure in part.items:
                    yield figure.label, with_unit(figure.value, figure.note)
            case Bullets() | Warnings() if part.items:
                if part.title:
                    yield part.title, None
                for item in part.items:
                    if isinstance(item, Item):
                        yield item.label, "\n".join([*item.lines, item.note]).strip()
                    else:
                        yield "", f"• {item}"
