"""Tables too large to hold read as small ones do. The limits are lowered for them."""

import struct
from collections import Counter
from datetime import date, timedelta

import pytest

from controlplan.errors import InputError
from controlplan.surveillance import QuestionError, ReadingOptions, read_cases, read_regions
from controlplan.tables import LargeTable, dbase, large_text, limits, open_table, reading

HEADER = ("id", "onset", "report date", "município", "sex", "remark")
FIRST = date(2024, 1, 1)
CASES = [
    (at, FIRST + timedelta(at * 7 % 30), FIRST + timedelta(at % 40),
     ("Açu", "Boa", "Céu")[at % 7 % 3], "FM"[at % 2], "")
    for at in range(900)
]  # fmt: skip


@pytest.fixture(autouse=True)
def low_limits(monkeypatch):
    for module in (reading, dbase):
        monkeypatch.setattr(module, "MAX_ROWS", 100)
    monkeypatch.setattr(large_text, "_HEAD_BYTES", 2000)
    monkeypatch.setattr(large_text, "_PROBE_BYTES", 200)
    monkeypatch.setattr(large_text, "_BLOCK_CELLS", 1800)


def as_text(rows, header=HEADER):
    return "".join(";".join(map(str, row)) + "\n" for row in [header, *rows])


def as_dbase(rows, deleted=()):
    fields = [
        ("ID", "N", 5),
        ("ONSET", "D", 8),
        ("DT_NOTIFIC", "D", 8),
        ("MUNICIPIO", "C", 9),
        ("SEX", "C", 1),
    ]
    width = 1 + sum(length for _, _, length in fields)
    content = struct.pack("<4BIHH20x", 3, 124, 1, 1, len(rows), 33 + 32 * len(fields), width)
    content += (
        b"".join(struct.pack("<11sc4xB15x", n.encode(), k.encode(), size) for n, k, size in fields)
        + b"\r"
    )
    for at, onset, report, town, sex, _ in rows:
        content += f"{' *'[at in deleted]}{at:5}{onset:%Y%m%d}{report:%Y%m%d}{town:9}{sex}".encode(
            "cp850"
        )
    return content + b"\x1a"


def by_day(rows):
    days = Counter(row[1] for row in rows)
    return tuple(days[FIRST + timedelta(at)] for at in range(30))


TEXT = as_text(CASES)
FILES = {
    "plain": TEXT.encode(),
    "Windows": ("Dengue\n" + TEXT + "\nFonte: SINAN").replace("\n", "\r\n").encode("cp1252"),
    "quoted": TEXT.replace(
        "0;2024-01-01;2024-01-01;Boa;F;", '0;2024-01-01;2024-01-01;Boa;F;"a;\nb"'
    ).encode(),
    "ragged": TEXT.replace("M;\n", "M\n").encode(),
    "timed": as_text([(row[0], f"{row[1]} 08:{row[0] % 60:02}", *row[2:]) for row in CASES]).encode(
        "utf-8-sig"
    ),
    "DBF": as_dbase([*CASES, (999, *CASES[0][1:])], deleted=[999]),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_large_list_of_cases(tmp_path, kind):
    (path := tmp_path / "cases").write_bytes(FILES[kind])
    assert isinstance(open_table(path), LargeTable)
    with pytest.raises(QuestionError) as caught:
        read_cases(path)
    chosen = caught.value.answers[0].options
    whole = read_cases(path, ReadingOptions(**chosen))
    assert whole.cases == by_day(CASES)
    assert [text[:20] for text in whole.warnings] == ["Added up all the reg"]
    part = read_cases(path, ReadingOptions(region="ceu", where={"5": "f"}, **chosen))
    assert (part.region, part.total) == ("Céu", sum(row[3:5] == ("Céu", "F") for row in CASES))
    assert read_regions(path, ReadingOptions(**chosen))["Boa"].total == sum(
        row[3] == "Boa" for row in CASES
    )


def test_a_small_dbase_file_is_held_whole(tmp_path):
    (path := tmp_path / "cases.dbf").write_bytes(as_dbase(CASES[:3], deleted=[1]))
    table = open_table(path)
    assert (table.lines, table.texts("municipio"), table.dates("onset")[0]) == (
        [2, 4],
        ["Açu", "Céu"],
        FIRST,
    )
    path.write_bytes(as_dbase(CASES[:3])[:-20])
    with pytest.raises(InputError, match="cut short"):
        open_table(path)


def test_a_large_table_of_counts_gives_one_region(tmp_path):
    rows = [
        (f"town {town}", 202400 + week, town + week % 3)
        for town in range(40)
        for week in range(1, 7)
    ]
    (path := tmp_path / "counts").write_text(as_text(rows, ("city", "SE", "casos")))
    assert read_cases(path, ReadingOptions(region="Town 30")).cases == (31, 32, 30, 31, 32, 30)
    with pytest.raises(InputError, match="Did you mean 'town 30'"):
        read_cases(path, ReadingOptions(region="twn 30"))


@pytest.mark.parametrize(
    ("fault", "words"),
    [("700;x;", "line 702: this row has 7 cells"), ('"700;', "line 702: a quotation mark")],
)
def test_a_fault_far_down_is_found(tmp_path, fault, words):
    text = as_text([(*row[:5], "none") for row in CASES]).replace("\n700;", f"\n{fault}")
    (path := tmp_path / "cases").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_cases(path, ReadingOptions(date_column="onset"))


@pytest.mark.parametrize("limit", ["MAX_LARGE_ROWS", "MAX_LARGE_BYTES"])
def test_past_the_limit_nothing_is_parsed(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 800)
    (path := tmp_path / "cases").write_text(TEXT, encoding="utf-8")
    with pytest.raises(InputError, match="Split it"):
        open_table(path)


def test_a_large_table_keeps_its_thousands_marks(tmp_path):
    rows = [(f"town {n}", 202401 + week, f"1.0{week}0") for n in range(40) for week in (0, 2, 1)]
    (path := tmp_path / "counts").write_text(as_text(rows, ("city", "SE", "casos")))
    assert read_cases(path, ReadingOptions(region="town 3")).cases == (1000, 1010, 1020)
