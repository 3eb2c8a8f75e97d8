"""Whatever a user writes stays text, in every renderer."""

import csv
import io
import xml.etree.ElementTree as ET
from html.parser import HTMLParser

import openpyxl
import pytest
from rich.console import Console

from controlplan.report.charts import Axis, Bars, Chart, Line, Panel
from controlplan.report.document import (
    Attachment,
    Bullets,
    Column,
    Document,
    Headline,
    Headlines,
    Item,
    Paragraph,
    Section,
    Table,
    Verbatim,
    Warnings,
)
from controlplan.report.folder import render
from controlplan.report.html import notebook_view
from controlplan.report.terminal import as_text, show
from controlplan.report.text_tables import latex

TEXTS = [
    "<script>x</script>",
    "=1+1",
    "@SUM(A1)",
    "a;=1+1",
    "$5 or $6",
    "[red]a[/b] :cat:",
    "Bogotá β ≤ 5%",
    "_a|b*",
    "{{ 7 * 7 }}",
    "<r>a</r>",
]
CONTROLS = "a\x1b[2J\x07\x00\x9b\u202eb"


@pytest.fixture(scope="module")
def document():
    table = Table("../up", "$5 & 6", [Column("=name", TEXTS, "text"), Column("n", [-1.5] * 10)])
    panels = [
        Panel([Bars(TEXTS, range(10))]),
        Panel([Line([0, 1], [0, 1], r"_$\frac$")], Axis("$x^$"), CONTROLS),
    ]
    return Document(
        TEXTS[0],
        CONTROLS,
        [
            *map(Paragraph, TEXTS),
            Headlines([Headline(*TEXTS[:3])]),
            Bullets([Item(TEXTS[0], TEXTS, note=CONTROLS)], TEXTS[0]),
            Warnings(TEXTS),
            Verbatim(TEXTS[0] + CONTROLS),
            table,
        ],
        [Section(TEXTS[0], [Chart("C:\\NUL", TEXTS[0], panels)])],
        [Table("con", "", table.columns)],
        [Attachment("../../é.ics", "é")],
    )


@pytest.fixture(scope="module")
def files(document):
    return render(document)


def test_names_are_never_paths(files):
    assert set(files) == {
        "con-file.csv",
        "e.ics",
        *(f"tables/up.{suffix}" for suffix in ("csv", "md", "tex")),
        *(f"figures/C-NUL.{suffix}" for suffix in ("png", "svg")),
        "report.html",
        "report.xlsx",
    }


def test_html(document, files):
    for page in (files["report.html"].decode(), notebook_view(document)):
        tags, texts = set(), set()
        parser = HTMLParser()
        parser.handle_starttag = lambda tag, _, tags=tags: tags.add(tag)
        parser.handle_data = texts.add
        parser.feed(page)
        assert not tags & {"script", "r"}
        assert texts >= set(TEXTS)
        assert not set(page) & set("\x1b\x00\u202e")


def test_workbook(files):
    book = openpyxl.load_workbook(io.BytesIO(files["report.xlsx"]))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [cell.value.strip() for cell in book["Up"]["A"]] == ["=name", *TEXTS]


def test_csv(files):
    content = files["tables/up.csv"]
    assert content.startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert rows[0] == ["'=name", "n"]
    assert [row[0] for row in rows[2:5]] == ["'=1+1", "'@SUM(A1)", "a;'=1+1"]
    assert rows[7] == ["Bogotá β ≤ 5%", "-1.5"]


def test_markdown_and_latex(files):
    assert r"| \_a\|b\* | -1.5 |" in files["tables/up.md"].decode()
    assert r"\<script\>" in files["tables/up.md"].decode()
    assert r"\caption{\$5 \& 6}" in files["tables/up.tex"].decode()
    assert latex("Bogotá β ≤ 5%") == r"Bogotá $\beta$ $\leq$ 5\%"
    assert latex(r"\input{a_b}") == r"\textbackslash{}input\{a\_b\}"


def test_figures(files):
    svg = ET.fromstring(files["figures/C-NUL.svg"])
    texts = {"".join(node.itertext()).strip() for node in svg.iterfind(".//{*}text")}
    assert texts >= {*TEXTS, r"_$\frac$", "$x^$"}


def test_terminal(document):
    text = as_text(document)
    assert all(entry in text for entry in TEXTS)
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("encoding", "expected"), [("cp1252", "Bogotá beta <= 5%"), ("ascii", "Bogota beta <= 5%")]
)
def test_narrow_encodings(document, encoding, expected):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    show(document, Console(file=stream, width=80))
    stream.seek(0)
    assert expected in stream.read()
