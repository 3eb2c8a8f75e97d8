import json

import pytest

from controlplan.errors import InputError
from controlplan.report import folder
from controlplan.report.document import Attachment, Column, Document, Table


def document(*names, **more):
    return Document("T", summary=[Table(name, name, [Column("x", [1])]) for name in names], **more)


def contents(path):
    files = (file for file in path.rglob("*") if file.is_file())
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in files}


def test_a_later_result_removes_our_leftovers_and_nothing_else(tmp_path):
    attachments = [Attachment(name, "x") for name in ("a.ics", "fitted.yaml", "cases.csv")]
    folder.save(document("old", attachments=attachments, inputs=["cases.csv"]), "1", tmp_path)
    (tmp_path / "tables/mine.csv").write_text("mine")
    (tmp_path / "tables/old.tex").write_text("edited by its reader")
    folder.save(document("new"), "2", tmp_path)
    assert set(contents(tmp_path)) == {
        *(f"tables/{name}" for name in ("mine.csv", "old.tex", "new.csv", "new.md", "new.tex")),
        *("fitted.yaml", "cases.csv", "report.html", "report.xlsx", "result.json", folder.RECORD),
    }


@pytest.mark.parametrize("name", ["scenario.yaml", "work-orders.csv"])
def test_a_users_own_scenario_or_work_is_never_overwritten(tmp_path, caplog, name):
    def save(text):
        folder.save(document(attachments=[Attachment(name, text)]), "1", tmp_path)
        return sorted(file.read_text() for file in tmp_path.glob(name[:4] + "*"))

    (tmp_path / name).write_text("mine")
    assert save("first") == ["first", "mine"]
    assert name.replace(".", "-before.") in caplog.text
    folder.save(document("another command"), "1", tmp_path)
    assert save("second") == ["mine", "second"]
    (tmp_path / name).write_text("edited")
    assert save("third") == ["edited", "mine", "third"]


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), InputError("it is open elsewhere")])
@pytest.mark.parametrize("at", ["new.md", "report.xlsx", "result.json"])
def test_a_failed_save_leaves_the_earlier_result_whole(tmp_path, monkeypatch, failure, at):
    folder.save(document("old"), "1", tmp_path)
    before, write = contents(tmp_path), folder.write_whole

    def failing(path, content):
        if path.name == at:
            raise failure
        write(path, content)

    monkeypatch.setattr(folder, "write_whole", failing)
    with pytest.raises(type(failure)):
        folder.save(document("new"), "2", tmp_path)
    assert contents(tmp_path) == before


def test_nothing_is_written_until_all_is_rendered_and_the_result_comes_last(tmp_path, monkeypatch):
    written = []
    monkeypatch.setattr(folder, "write_whole", lambda path, _: written.append(path.name))
    undated = Table("t", "", [Column("day", ["no date"], "date")])
    with pytest.raises(ValueError, match="no date"):
        folder.save(Document("T", summary=[*document("a").summary, undated]), "1", tmp_path)
    assert written == []
    folder.save(document("a"), "1", tmp_path)
    assert written[-1] == "result.json"


@pytest.mark.parametrize("record", ["{", "7", "[[1, 2]]", "outside"])
def test_a_damaged_record_removes_nothing(tmp_path, record):
    (tmp_path / "out").mkdir()
    (tmp_path / "keep.csv").write_bytes(b"x")
    if record == "outside":
        record = json.dumps([["../keep.csv", folder._digest(b"x")]])
    (tmp_path / "out" / folder.RECORD).write_text(record)
    folder.save(document("a"), "1", tmp_path / "out")
    assert (tmp_path / "keep.csv").exists()
    assert (tmp_path / "out/result.json").read_text() == "1\n"


def test_names_that_differ_only_in_case_get_files_of_their_own():
    assert {"tables/a.csv", "tables/A-2.csv"} <= set(folder.render(document("a", "A")))
