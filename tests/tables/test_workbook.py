import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from controlplan.errors import InputError
from controlplan.tables import read_table

ROWS = [["date", "n"], [datetime(2016, 1, 3, 8), 1.063], [date(2016, 1, 10), 5]]
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def workbook(tmp_path):
    """Saves sheets, given as lists of rows, and applies `edit` to the first sheet's XML."""

    def save(edit=lambda xml: xml, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "plain.xlsx")
        path = tmp_path / "misnamed.csv"
        with (
            zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as edited,
        ):
            for name in plain.namelist():
                edited.writestr(name, edit(plain.read(name)) if name == SHEET else plain.read(name))
        return path

    return save


def test_cells_keep_their_types_beside_a_sheet_of_notes(workbook):
    table = read_table(workbook(Notes=[["About this file"]], Data=[["Title"], [], *ROWS]))
    assert table.dates("date") == [date(2016, 1, 3), date(2016, 1, 10)]
    assert (table.numbers("n"), table.lines) == ([1.063, 5], [4, 5])


def test_several_tables_need_a_choice(workbook):
    path = workbook(Zika=ROWS, Dengue=[*ROWS, [date(2016, 1, 17), 2]])
    with pytest.raises(InputError, match="'Zika', 'Dengue'"):
        read_table(path)
    assert len(read_table(path, sheet="dengue")) == 3


def test_a_wrong_declared_size_loses_no_rows(workbook):
    assert len(read_table(workbook(lambda xml: xml.replace(b"A1:B3", b"A1:A1"), Data=ROWS))) == 2


def test_a_formula_without_a_value_is_not_an_empty_cell(workbook):
    with pytest.raises(InputError, match=r"line 4.*formula"):
        read_table(workbook(Data=[*ROWS, [date(2016, 1, 17), "=1+1"]])).numbers("n")


def test_dates_half_converted_by_a_spreadsheet_are_refused(workbook):
    # 11 and 12 January, written day-first and opened as month-first.
    rows = [["date", "n"], [date(2016, 11, 1), 1], [date(2016, 12, 1), 1], ["13/01/2016", 1]]
    with pytest.raises(InputError, match="swapped"):
        read_table(workbook(Data=rows)).dates("date")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda xml: xml + b" " * 50_000_000, "50 MB"),
        (lambda xml: b'<!DOCTYPE x [<!ENTITY a "aaaa">]>' + xml, "damaged"),
        (lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999"'), "damaged"),
        (lambda xml: xml.replace(b'r="B3"', b'r="XFD3"'), "5,000 columns"),
    ],
)
def test_small_files_that_unpack_to_huge_tables_are_refused(workbook, edit, words):
    with pytest.raises(InputError, match=words):
        read_table(workbook(edit, Data=ROWS))
