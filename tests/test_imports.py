"""Imports go one way, and heavy libraries load only where they are used."""

import ast
import subprocess
import sys

import pytest

LAYERS = [
    {"language"},
    {"errors", "files", "interruption", "progress", "public", "threads", "version"},
    {"tables"},
    {"surveillance"},
    {"model"},
    {"scenario"},
    {"dynamics"},
    {"analysis"},
    {"solvers"},
    {"planning"},
    {"parallel"},
    {"calibration"},
    {"uncertainty"},
    {"forecasting"},
    {"decisions"},
    {"papers"},
    {"results"},
    {"report"},
    {"result"},
    {"commands"},
    {"__init__"},
    {"web"},
    {"cli"},
    {"__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
SOLVERS = {part for part in LEVEL if LEVEL["dynamics"] <= LEVEL[part] <= LEVEL["papers"]}
HEAVY = {"pandas", "scipy", "matplotlib", "pyomo", "jinja2", "openpyxl", "xlsxwriter", "dask"}


@pytest.fixture(scope="module")
def imports(repository):
    """(file, its part of the package, the library or part imported), also within functions."""
    package, found = repository / "controlplan", set()
    for file in package.rglob("*.py"):
        path = file.relative_to(package)
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path} has a relative import"
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    target, inner, *_ = f"{prefix}{alias.name}.".split(".")
                    if target == "controlplan":
                        target = inner if inner in LEVEL else "__init__"
                    found.add((path.as_posix(), path.parts[0].removesuffix(".py"), target))
    return found


def test_each_part_imports_only_those_before_it(imports):
    assert {part for _, part, _ in imports} <= LEVEL.keys(), "give the new part a layer"
    upward = [(file, to) for file, part, to in imports if LEVEL.get(to, 0) > LEVEL[part]]
    assert upward == [("__init__.py", "web")]  # It names `serve`, for type checkers.


def test_reports_know_no_solver(imports):
    banned = SOLVERS | {"casadi", "pyomo"}
    assert not [
        (file, to) for file, part, to in imports if part in ("report", "results") and to in banned
    ]


def test_only_decisions_use_pyomo(imports):
    assert {part for _, part, to in imports if to == "pyomo"} <= {"decisions"}


def libraries_loaded_by(*words):
    script = (
        "import sys; from controlplan.cli.main import main; status = main()\n"
        "print(*sys.modules, file=sys.stderr); sys.exit(status)"
    )
    ran = subprocess.run([sys.executable, "-c", script, *words], capture_output=True)
    assert ran.returncode == 0, ran.stderr
    return {module.partition(".")[0] for module in ran.stderr.decode().splitlines()[-1].split()}


@pytest.mark.parametrize("words", [["--help"], ["optimize", "--help"], ["--version"]])
def test_help_loads_nothing_heavy(words):
    loaded = libraries_loaded_by(*words)
    assert "typer" in loaded
    assert not loaded & (HEAVY | {"numpy", "casadi", "pydantic", "rich", "ruamel"})


def test_optimize_as_json_loads_only_what_solves(cases):
    loaded = libraries_loaded_by("optimize", cases / "town.yaml", "--set=time.horizon=28", "--json")
    assert "casadi" in loaded
    assert not loaded & HEAVY
