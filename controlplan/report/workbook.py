"""A document as a workbook: its words on the first sheet, then a sheet per table."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from controlplan.language.dates import as_date
from controlplan.language.wording import decimals_for, one_line, printable
from controlplan.report.cells import (
    TOTAL,
    column_texts,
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
_FIRST_YEAR = 1900  # Excel has no earlier dates.


def as_workbook(document: Document) -> bytes:
    stream = io.BytesIO()
    book = _Book(xlsxwriter.Workbook(stream, {"in_memory": True}))
    book.file.set_properties({"title": one_line(document.title)[:250]})
    shown = list(document.parts(Table))
    names = {table.name for table in shown}
    tables = shown + [table for table in document.datasets if table.name not in names]
    sheets = list(zip(_sheet_names(tables), tables, strict=True))
    book.add_summary(document, sheets)
    for name, table in sheets:
        book.add_table(name, table)
    book.file.close()
    return stream.getvalue()


def _sheet_names(tables: Sequence[Table]) -> Iterator[str]:
    taken = {"summary", "history"}  # Excel keeps the second for itself.
    for table in tables:
        name = stem = re.sub(r"[\W_]+", " ", table.name).strip().capitalize()[:27] or "Table"
        copies = 1
        while name.casefold() in taken:
            copies += 1
            name = f"{stem} {copies}"
        taken.add(name.casefold())
        yield name


def _lines(text: str, width: float) -> int:
    return sum(max(math.ceil(len(line) / width), 1) for line in text.split("\n"))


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
        sheet.write_string(row, column, printable(text), self.style(**style))

    def across(self, sheet: Any, row: int, widths: Sequence[int], text: str, **style: Any) -> None:
        """Wrapped text over several columns."""
        if len(widths) > 1:
            sheet.merge_range(row, 0, row, len(widths) - 1, "", self.style(**style))
        self.text(sheet, row, 0, text, text_wrap=True, **style)
        scale = style.get("font_size", 11) / 11
        sheet.set_row(row, scale * _LINE * _lines(text, sum(widths) / scale) + 3)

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
        sheet = self.add_sheet("Summary", widths)
        sheet.hide_gridlines(2)
        self.across(sheet, 0, widths, document.title, bold=True, font_size=16, font_color=_NAVY)
        self.across(sheet, 1, widths, document.subtitle, font_color="#66717d")
        contents = Bullets([Item(name, [table.title]) for name, table in sheets], "Sheets")
        rows: list[tuple[str, str | None]] = [("", ""), *_rows([*document.summary, contents])]
        for section in document.sections:
            if words := list(_rows(section.parts)):
                rows += [(section.title, None), *words] if section.title else words
        for row, (label, text) in enumerate(rows, start=2):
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
                sheet.set_row(row, _LINE * lines + 3)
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
        sheet.set_row(0, _LINE * max(_lines(c.label, width - 3) for c, width in labels) + 6)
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
                total = TOTAL if index == 0 and column.total is None else column.total
                style = side | {"bold": True, "top": 1}
                self.cell(sheet, table.length + 1, index, total, column, decimals, style)
        wrapped = (c for c, width in zip(table.columns, widths, strict=True) if width == _WIDEST)
        for row, texts in enumerate(zip(*map(column_texts, wrapped), strict=True), start=1):
            sheet.set_row(row, _LINE * max(_lines(text, _WIDEST - 4) for text in texts))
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
        elif column.kind == "date" and value is not TOTAL and as_date(value).year > _FIRST_YEAR:
            shown = self.style(num_format="d mmm yyyy", **style)
            sheet.write_datetime(row, index, as_date(value), shown)
        elif column.kind == "flag" and not isinstance(value, str):
            self.text(sheet, row, index, "yes" if value else "no", **style)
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
                    yield figure.label, figure.value + (f" ({figure.note})" if figure.note else "")
            case Bullets() | Warnings() if part.items:
                if part.title:
                    yield part.title, None
                for item in part.items:
                    if isinstance(item, Item):
                        yield item.label, "\n".join([*item.lines, item.note]).strip()
                    else:
                        yield "", f"• {item}"
