"""Excel's limits: 32,767 characters in a cell, 409 points in a row and 16,384 columns."""

import io

import openpyxl

from controlplan.report.document import Column, Document, Paragraph, Table
from controlplan.report.workbook import as_workbook

WORDS = [f"word{index}" for index in range(6000)]


def opened(*parts):
    return openpyxl.load_workbook(io.BytesIO(as_workbook(Document("Title", summary=parts))))


def test_long_text_goes_on_in_further_rows_or_says_that_it_is_cut():
    texts = [" ".join(WORDS), "🦟" * 20_000]
    book = opened(Paragraph(texts[0]), Table("t", "", [Column("text", texts, "text")], texts[0]))
    summary = " ".join(cell.value or "" for cell in book["Summary"]["A"])
    assert [word for word in summary.split() if word.startswith("word")] == WORDS
    for cell in book["T"]["A"][1:3]:
        assert cell.value.startswith("[Cut to fit a cell")
        assert len(cell.value.encode("utf-16-le")) <= 2 * 32_767
    assert max(row.height or 0 for sheet in book for row in sheet.row_dimensions.values()) <= 409


def test_a_table_wider_than_a_sheet_says_so(monkeypatch):
    monkeypatch.setattr("controlplan.report.workbook._MOST_COLUMNS", 10)
    book = opened(Table("t", "Wide", [Column("n", [1])] * 11))
    assert book["T"].max_column == 10
    assert "Cut to fit a sheet" in book["T"]["A4"].value
