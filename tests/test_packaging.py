"""A wheel built from the sdist works away from the repository, and run.py sets up only once."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


def run(*command, **options):
    ran = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


@pytest.fixture(scope="module")
def installed(repository, tmp_path_factory):
    built, target = tmp_path_factory.mktemp("dist"), tmp_path_factory.mktemp("site")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", built, repository)
    (wheel,) = built.glob("*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "-t", target, wheel)
    return target


def test_the_wheel_has_every_data_file_and_example(installed, repository):
    def data_files(folder):
        files = (file for file in folder.rglob("*") if file.is_file())
        return {file.relative_to(folder) for file in files if file.suffix not in (".py", ".pyc")}

    examples = {"examples" / name for name in data_files(repository / "scenarios")}
    assert Path("examples/girardot.yaml") in examples
    expected = data_files(repository / "controlplan") | examples
    assert data_files(installed / "controlplan") == expected


def test_init_then_optimize_from_the_wheel(installed, tmp_path):
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(installed)}}
    where = "from controlplan.commands.init import EXAMPLES; print(EXAMPLES)"
    assert Path(run(sys.executable, "-c", where, **elsewhere).strip()).samefile(
        installed / "controlplan" / "examples"
    )
    (program,) = installed.glob("bin/controlplan*")
    run(program, "init", **elsewhere)
    printed = run(program, "optimize", "scenario.yaml", "--out", "results", "--json", **elsewhere)
    result = json.loads(printed)
    assert result["objective"] == pytest.approx(971_279.4, rel=1e-4)
    assert result == json.loads((tmp_path / "results" / "result.json").read_bytes())
    for name in ("plan.csv", "trajectory.csv", "comparison.csv", "report.html", "report.xlsx"):
        assert (tmp_path / "results" / name).stat().st_size


def test_the_script_installs_only_when_something_changed(repository, tmp_path, monkeypatch):
    (tmp_path / "run.py").write_bytes((repository / "run.py").read_bytes())
    (tmp_path / "pyproject.toml").write_text("first")
    specification = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    script = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(script)

    def steps_for(*arguments):
        steps = []

        def set_up(command, advice):
            steps.append("venv" if "venv" in command else command[-1])
            script.PYTHON.parent.mkdir(parents=True, exist_ok=True)
            script.PYTHON.touch()

        monkeypatch.setattr(script, "set_up", set_up)
        monkeypatch.setattr(script, "python", lambda *words, **_: 0 if words[0] == "-c" else 3)
        assert script.main(list(arguments)) == 3
        return steps

    assert steps_for("optimize") == ["venv", "."]
    assert steps_for("optimize") == []
    assert steps_for("test") == [".[test]"]
    (tmp_path / "pyproject.toml").write_text("second")
    assert steps_for("test") == [".[test]"]
    assert steps_for("optimize") == []
