"""What a release offered still works. Add to `interface.json`; never rewrite a saved file."""

import inspect
import json
import shlex
from importlib import import_module
from pathlib import Path

import pytest
import typer
from ruamel.yaml import YAML

import controlplan
from controlplan.cli.main import main

HERE = Path(__file__).resolve().parent
INTERFACE = json.loads((HERE / "interface.json").read_text(encoding="utf-8"))
SCENARIOS = [path for path in sorted(HERE.glob("format-*/*.yaml")) if ".model" not in path.suffixes]
RESULTS = sorted(HERE.glob("format-*/results/*.json"))


def label(path):
    return path.relative_to(HERE).as_posix()


def arguments(function):
    """Those that may be positional, in order, and the rest; each with its default."""
    found = {"positional": [], "keyword": []}
    for each in inspect.signature(function).parameters.values():
        default = "" if each.default is each.empty else f"={each.default!r}"
        kind = "keyword" if each.kind is each.KEYWORD_ONLY else "positional"
        found[kind].append(each.name + default)
    return found


def flags(command):
    application = typer.Typer(add_completion=False)
    application.command()(import_module(f"controlplan.cli.{command}").command)
    options = [name for each in typer.main.get_command(application).params for name in each.opts]
    return [name for name in options if name.startswith("-")]


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key, entry in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(entry, (*path, key))
    else:
        yield path, value


def keys(result):
    """Every dotted key that has a value, whichever row of a list it is in."""
    paths = (path for path, value in leaves(result) if value not in (None, [], {}))
    return {".".join(part for part in path if isinstance(part, str)) for path in paths}


def test_every_public_name_is_recorded_and_none_is_gone():
    assert {*INTERFACE["functions"], *INTERFACE["classes"], "__version__"} == {*controlplan.__all__}


@pytest.mark.parametrize("name", INTERFACE["functions"])
def test_a_function_takes_its_released_arguments(name):
    released, now = INTERFACE["functions"][name], arguments(getattr(controlplan, name))
    assert now["positional"][: len(released["positional"])] == released["positional"]
    before, after = ({*each["positional"], *each["keyword"]} for each in (released, now))
    assert before <= after
    assert all("=" in added for added in after - before)


def test_objects_have_their_released_attributes():
    objects = [
        controlplan.load(SCENARIOS[0]),
        controlplan.load_result(RESULTS[0]),
        controlplan.ControlplanError(),
        controlplan.InputError("a problem"),
        controlplan.NoPlanError("infeasible", "a message"),
    ]
    by_class = {type(each).__name__: each for each in objects}
    for name, attributes in INTERFACE["classes"].items():
        assert set(attributes) <= set(dir(by_class[name]))


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_a_command_takes_its_released_flags(command):
    assert set(INTERFACE["commands"][command]) <= set(flags(command))


@pytest.mark.parametrize("path", SCENARIOS, ids=label)
def test_a_saved_scenario_opens_whole(path):
    yaml = YAML(typ="safe", pure=True)
    written = yaml.load(path)
    if isinstance(written["model"], str):
        written["model"] = yaml.load(path.with_name(written["model"]))
    scenario = controlplan.load(path)
    opened = dict(leaves(json.loads(json.dumps(scenario.document))))
    for key, value in leaves(written):
        assert key == ("fit", "data") or opened[key] == value or str(value) in str(opened[key]), key
    assert not scenario.warnings


@pytest.mark.parametrize("path", RESULTS, ids=label)
def test_a_saved_result_opens_whole(path):
    saved, result = json.loads(path.read_text(encoding="utf-8")), controlplan.load_result(path)
    assert result.data == saved
    assert result.summary()
    if scenario := saved["provenance"]["scenario"]:
        assert controlplan.load(scenario).document == scenario


@pytest.mark.parametrize("path", RESULTS, ids=label)
def test_the_command_that_made_it_still_gives_every_key(path, monkeypatch, capsys):
    monkeypatch.chdir(path.parents[1])
    command = json.loads(Path("commands.json").read_text(encoding="utf-8"))[path.stem]
    assert main([*shlex.split(command), "--json"]) == 0
    saved = json.loads(path.read_text(encoding="utf-8"))
    assert keys(saved) <= keys(json.loads(capsys.readouterr().out))
