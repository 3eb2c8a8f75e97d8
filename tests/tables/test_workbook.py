import re
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter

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


def written(path, rows, merges=(), **options):
    """As a program writes it: formulas have a stored 0, and Excel is asked to work them out."""
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet()
        for cells in merges:
            sheet.merge_range(cells, "")
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return read_table(path)


def test_an_uncalculated_formula_matters_only_where_it_is_read(tmp_path):
    rows = [["name", "n", "share"], ["a", 2, "=B2/5"], ["b", 3, "=B3/5"], ["Total", "=SUM(B2:B3)"]]
    table = written(tmp_path / "book.xlsx", rows)
    assert table.numbers("n") == [2, 3]
    for read in (table.numbers, table.texts, table.dates):
        with pytest.raises(InputError, match="cell C2"):
            read("share")


def test_a_formula_s_saved_result_is_read_and_its_error_is_not_an_empty_cell(workbook):
    def saved(cell):
        return workbook(lambda xml: re.sub(rb'<c r="B3".*?</c>', cell, xml), Data=ROWS)

    assert read_table(saved(b'<c r="B3"><f>1+1</f><v>2</v></c>')).numbers("n") == [1.063, 2]
    with pytest.raises(InputError, match="#DIV/0!"):
        read_table(saved(b'<c r="B3" t="e"><f>1/0</f><v>#DIV/0!</v></c>')).numbers("n")


def test_merged_labels_hold_for_each_row_and_merged_amounts_are_refused(tmp_path):
    rows = [
        ["Title"],
        ["place", "year", "n", "m"],
        ["Açu", 2016, 1, 4],
        ["", "", 2, 5],
        ["Boa", 2017, 3],
    ]
    table = written(tmp_path / "book.xlsx", rows, ["A1:D1", "A3:A4", "B3:B4", "C5:D5"])
    assert (table.texts("place"), table.labels("year")) == (
        ["Açu", "Açu", "Boa"],
        [2016, 2016, 2017],
    )
    for column in "nm":
        with pytest.raises(InputError, match="C5:D5"):
            table.numbers(column)


def test_dates_from_1904_with_and_without_a_format(tmp_path):
    rows = [["a", "b", "c"], [date(2016, 1, 3), 40910, "40910"]]
    table = written(tmp_path / "book.xlsx", rows, date_1904=True, default_date_format="dd/mm/yy")
    assert table.dates("a") == table.dates("b") == table.dates("c") == [date(2016, 1, 3)]


def open_document(path, *rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def cell(value, more=""):
    kind = {str: "string", date: "date"}.get(type(value), "float")
    stored = "" if kind == "string" else f'office:{"date-" * (kind == "date")}value="{value}"'
    opening = f'<table:table-cell office:value-type="{kind}" {stored} {more}>'
    return f"{opening}<text:p>{value}</text:p></table:table-cell>"


def test_xls_and_ods_read_as_xlsx_does(tmp_path, repository):
    down = 'table:number-rows-spanned="2"'
    ods = open_document(
        tmp_path / "book.ods",
        map(cell, ["date", "n", "place", "cap"]),
        [cell(date(2016, 1, 3)), cell(1.063), cell("Açu", down), cell(9, down)],
        [
            cell(date(2016, 1, 10)),
            cell(5),
            '<table:covered-table-cell table:number-columns-repeated="2"/>',
        ],
    )
    for table in map(read_table, [ods, repository / "tests/field/merged-cells.xls"]):
        assert (table.dates("date")[1], table.numbers("n")) == (date(2016, 1, 10), [1.063, 5])
        assert table.texts("place") == ["Açu", "Açu"]
        with pytest.raises(InputError, match="D2:D3"):
            table.numbers("cap")


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ('<table:table-cell table:formula="of:=1+1"/>', "cell B2"),
        (cell(1, 'table:number-columns-repeated="900000000"'), "5,000 columns"),
    ],
    ids=["formula", "repeats"],
)
def test_faults_in_an_ods_file_are_named(tmp_path, last, words):
    with pytest.raises(InputError, match=words):
        read_table(open_document(tmp_path / "a.ods", map(cell, "mn"), [cell(1), last])).numbers("n")
