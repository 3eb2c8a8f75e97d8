from pathlib import Path

import pytest

import controlplan
from controlplan.commands import init


@pytest.fixture
def example_with_companions(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("examples")
    (folder / "models").mkdir()
    (folder / "dengue.yaml").write_text(
        "# Unlike other.yaml: controlplan allocate dengue.yaml scenarios/places.csv.\n"
        "name: Dengue\nmodel: models/sir.yaml\ntime: {horizon: 7}\nfit: {data: cases.csv}\n"
    )
    (folder / "other.yaml").write_text("time: {horizon: 7}\n")
    for name in ("places.csv", "cases.csv", "more-cases.csv", "models/sir.yaml", "model.yaml"):
        (folder / name).write_text(name)
    monkeypatch.setattr(init, "EXAMPLES", folder)


def test_writes_the_town_and_says_what_comes_next(cli, repository):
    ran = cli("init")
    assert ran.status == 0
    assert Path("scenario.yaml").read_bytes() == (repository / "scenarios/town.yaml").read_bytes()
    assert "controlplan optimize" in ran.out
    assert "Zika in Girardot" in ran.out


def test_never_overwrites(cli):
    Path("scenario.yaml").write_text("mine")
    ran = cli("init", "girardot")
    assert (ran.status, Path("scenario.yaml").read_text()) == (2, "mine")
    assert "scenario.yaml: it exists already" in ran.err


def test_listing_writes_nothing(cli):
    assert "town-budget" in cli("init", "--list", "--json").json["examples"]
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("name", "advice"), [("giradot", "Did you mean 'girardot'"), ("../pyproject", "--list")]
)
def test_an_unknown_example(cli, name, advice):
    ran = cli("init", name)
    assert ran.status == 2
    assert advice in ran.err


def test_copies_the_files_that_an_example_names(cli, example_with_companions):
    ran = cli("init", "dengue", "--out", "new", "--json")
    names = ["scenario.yaml", "cases.csv", "models/sir.yaml", "places.csv"]
    assert ran.json["files"] == [str(Path("new", name)) for name in names]
    assert Path("new/models/sir.yaml").read_text() == "models/sir.yaml"
    assert list(ran.json["examples"]) == ["dengue", "other"]


def test_a_users_own_companion_stops_everything(tmp_path, example_with_companions):
    (tmp_path / "cases.csv").write_text("mine")
    with pytest.raises(controlplan.InputError, match=r"cases\.csv: it exists already"):
        controlplan.init("dengue", to=tmp_path / "scenario.yaml")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_an_identical_companion_is_shared(tmp_path, example_with_companions):
    controlplan.init("dengue", to=tmp_path / "first.yaml")
    assert controlplan.init("dengue", to=tmp_path / "second.yaml").is_file()
