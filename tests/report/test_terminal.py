from controlplan.report.document import Column, Document, Section, Table
from controlplan.report.terminal import as_text


def test_a_wide_table_is_split_and_loses_no_digit():
    values = [1_234_567_890 + index for index in range(12)]
    columns = [Column(f"Column {index}", [value]) for index, value in enumerate(values)]
    table = Table("wide", "Wide", [Column("Name", ["a long name " * 6], "text"), *columns])
    text = as_text(Document("Title", summary=[table]))
    assert max(map(len, text.splitlines())) <= 80
    assert all(f"{value:,}" in text for value in values)


def test_minor_columns_go_only_when_there_is_no_room():
    columns = [Column(name, [10**13], minor=name == "minor") for name in ("a", "minor", *"cde")]
    document = Document("Title", summary=[Table("t", "", columns)])
    assert "minor" not in as_text(document, 80)
    assert "minor" in as_text(document, 100)


def test_only_marked_sections_are_shown_and_a_cut_table_says_so():
    table = Table("t", "", [Column("n", range(100), "integer", total=4950)])
    text = as_text(
        Document("T", sections=[Section("Kept", [table], True), Section("Not", [table])])
    )
    assert "Kept" in text
    assert "Not" not in text
    assert "4,950" in text
    assert "40 more rows" in text
