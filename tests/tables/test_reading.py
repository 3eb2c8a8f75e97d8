from datetime import date

import pytest

from controlplan.errors import InputError
from controlplan.tables import read_table

PLACES = "Región,Población\nNariño,1200\nSão Tomé,35\n"


@pytest.fixture
def table(tmp_path):
    def read(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        *map(PLACES.encode, ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850"]),
        PLACES.encode().decode("cp1252"),
        b"Title \xff\n" + PLACES.encode(),
        PLACES.replace("1200", "1\u00a0200").encode("cp1252"),
        *(PLACES.replace(",", separator) for separator in [";", "\t", "|", " , "]),
        PLACES.replace("\n", "\r"),
        PLACES.replace("\n", ",\n,,\n"),
        "sep=;\n" + PLACES.replace(",", ";"),
        "Places, by size\n\nExported,2020-01-01\n" + PLACES,
        "Group,Values\n" + PLACES.replace("n\n", "n\n,(people)\n"),
        PLACES + "Total general,1235\nFuente: DANE, 2016\n",
        PLACES.replace("São", "Región,Población\nSão"),
    ],
)
def test_ways_of_saving_read_alike(table, content):
    read = table(content)
    assert read.texts("REGION") == ["Nariño", "São Tomé"]
    assert read.numbers("poblacion") == [1200, 35]


def test_rows_keep_their_lines_and_left_out_rows_are_noted(table):
    read = table('Title\n\nname,n\n"two\nlines",1\n\nb,2\nTotal,3\n')
    assert read.lines == [4, 7]
    assert "Left out line 8: totals." in read.notes


def test_data_is_not_taken_for_a_total_or_a_footnote(table):
    remark = table("date,n,remark\n2016-01-03,1,\n2016-01-04,2,total revised\n2016-01-05,3,\n")
    assert remark.numbers("n") == [1, 2, 3]
    assert table("sex,n\nAll,1\nAll,2\n").numbers("n") == [1, 2]
    assert table("name,n\nHuila,1\nMeta,\n").numbers("n") == [1, None]
    assert table("name,n\nHuila,1\nNota Bene,\nSt. Thomas Is.,\n").numbers("n") == [1, None, None]


def test_floats_are_exact(table):
    values = [1e-05, 0.125, 1.125, 0.1 + 0.2, -2.5e300]
    assert table("u,v\n" + "".join(f"{v!r},1.125\n" for v in values)).numbers("u") == values
    assert table("t,u\n0,1.125\n7,2.250\n").numbers("u") == [1.125, 2.25]


@pytest.mark.parametrize(
    ("cells", "whole", "numbers"),
    [
        (["1.234,5", "1.063"], False, [1234.5, 1063]),
        (["1,234.5", "1,063"], False, [1234.5, 1063]),
        (["0,125", "1,125"], False, [0.125, 1.125]),
        (["1\u202f234", "1'063", "１２", "NA"], False, [1234, 1063, 12, None]),
        (["771", "1.063"], True, [771, 1063]),
        (["771", "1,063"], True, [771, 1063]),
    ],
)
def test_marks(table, cells, whole, numbers):
    read = table("name;n\n" + "".join(f"a;{cell}\n" for cell in cells))
    assert read.numbers("n", whole=whole) == numbers


@pytest.mark.parametrize("cells", ["1,063", "1,5 1.5", "inf", "1e999", "12²", "1_000", "1.2.3"])
def test_doubtful_numbers_are_refused(table, cells):
    read = table("name;n\nb;2\n" + "".join(f"a;{cell}\n" for cell in cells.split()))
    with pytest.raises(InputError, match="line 3, column 'n'"):
        read.numbers("n")


@pytest.mark.parametrize(
    "cell",
    ["2016/1/31", "31.01.16", "1/31/2016 1:05 PM", "31JAN2016", "domingo, 31 de enero de 2016",
     "42400", "2016-01-31T23:00:00-05:00"],
)  # fmt: skip
def test_dates(table, cell):
    assert table(f"day;n\n{cell};1\n").dates("day") == [date(2016, 1, 31)]


def test_columns_are_found_exactly_first(table):
    read = table("I,i,Año\n1,2,3\n")
    assert (read.numbers("i"), read.find("year", "ano"), read.find("year")) == ([2], 2, None)
    with pytest.raises(InputError, match="Did you mean 'Año'"):
        read.texts("Años")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("a,b\n", "no rows"),
        ('a,b\n1,"x\n2,y\n', "line 2: a quotation mark"),
        (b"\xd0\xcf\x11\xe0\x00", ".xls"),
        ("<html><table>", "web page"),
        (b"PK\x03\x04broken", "damaged"),
        (b"n\n" + b"1\n" * 500_003, "500,000 rows"),
        (b"a," * 5_001 + b"\n1,2", "5,000 columns"),
        (b"," * 25_000_001, "25 MB"),
    ],
    ids=lambda value: str(value[:12]),
)
def test_unusable_files_are_refused(table, content, words):
    with pytest.raises(InputError, match=words):
        table(content)


def test_lines_that_a_spreadsheet_saved_as_one_cell(tmp_path):
    (path := tmp_path / "a.csv").write_text('"place;""n"";""m"""\nA;1;2\nB;3;4\n')
    assert read_table(path).numbers("m") == [2, 4]
