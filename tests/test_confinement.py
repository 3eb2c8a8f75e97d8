"""Under `confined_to`, no way of naming a file leads out of the folder."""

import shutil

import pytest

import controlplan as cp
from controlplan.errors import InputError
from controlplan.files import EXAMPLES, confined_to
from controlplan.scenario.loading import load_model
from controlplan.surveillance import read_cases, read_series
from controlplan.tables import read_table

REFUSAL = "only the files that were given"


@pytest.fixture
def inside(tmp_path):
    for name in ("inside", "inside-too"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a.csv").write_text("date,cases\n2016-01-03,1\n2016-01-10,2\n")
    shutil.copy(EXAMPLES / "town.yaml", tmp_path / "inside")
    return tmp_path / "inside"


def refusal(inside, read):
    with confined_to(inside), pytest.raises(InputError, match=REFUSAL) as caught:
        read()
    return caught.value.problem


@pytest.mark.parametrize(
    "change",
    [
        lambda path: {"model": path},
        lambda path: {"series.rain": {"file": path}},
        lambda path: {"places": {"table": path}},
        lambda path: {"places": {"table": [{"name": "A"}], "travel": path}},
        lambda path: {"fit.draws": path},
    ],
    ids=["model", "series", "places", "travel", "draws"],
)
def test_a_scenario_names_nothing_outside(inside, change):
    paths = [
        f"{folder}/{name}"
        for folder in ("../inside-too", f"{inside}-too", "~", "C:", "../absent/../inside")
        for name in ("a.csv", "absent.csv")
    ]
    paths += [
        "..\\inside-too\\a.csv",
        "C:\\a.csv",
        f"/{inside}-too/a.csv",
        "../inside-too/../inside/a.csv",
    ]
    said = {refusal(inside, lambda p=p: cp.load(inside / "town.yaml", change(p))) for p in paths}
    assert len(said) == 1


@pytest.mark.parametrize(
    "read", [read_cases, read_series, read_table, cp.load, load_model], ids=lambda f: f.__name__
)
def test_a_link_does_not_lead_out(inside, read):
    try:
        (inside / "link").symlink_to(f"{inside}-too", target_is_directory=True)
    except OSError:
        pytest.skip("this system makes no links")
    for name in ("link/a.csv", "link/absent.csv", "link/../inside/a.csv"):
        assert refusal(inside, lambda name=name: read(inside / name))


def test_the_case_file_of_a_fit_is_guarded_where_it_is_read(inside):
    with confined_to(inside):
        scenario = cp.load(EXAMPLES / "simulated.yaml", {"fit.data": f"{inside}-too/a.csv"})
    assert refusal(inside, lambda: cp.fit(scenario))


def test_own_and_shipped_files_load_and_the_guard_ends_with_the_block(inside):
    (inside / "sub").mkdir()
    with confined_to(inside):
        assert read_cases(inside / "sub/../a.csv").cases == (1, 2)
        assert cp.load(inside / "town.yaml").model.name
        assert cp.load(EXAMPLES / "three-towns.yaml").places
        assert cp.load(EXAMPLES / "girardot-programmes.yaml").controls
        with confined_to(inside.parent), pytest.raises(InputError, match=REFUSAL):
            read_cases(f"{inside}-too/a.csv")
    assert read_cases(f"{inside}-too/a.csv").cases == (1, 2)
