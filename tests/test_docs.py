"""Every snippet of the README and the manual runs, page by page, beside a copy of scenarios/.

`console` blocks hold `$ controlplan ...` lines, `python` blocks share one namespace, and a `yaml`
block is a whole scenario or a fragment to lay over the town. Other blocks are not run.
"""

import re
import shlex
import shutil
import sys
import textwrap
from pathlib import Path

import pytest
from ruamel.yaml import YAML

import controlplan
from controlplan.cli.main import main

REPOSITORY = Path(__file__).resolve().parent.parent
PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)[^\n]*\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def snippets(page):
    text = page.read_text(encoding="utf-8")
    return [
        (block[1], textwrap.dedent(block[2]), text.count("\n", 0, block.start(2)))
        for block in BLOCK.finditer(text)
        if block[1] in ("console", "python", "yaml")
    ]


def run_console(source, capsys):
    lines = re.findall(r"^\$ (.*)", source.replace("\\\n", " "), re.MULTILINE)
    assert lines, "a console block needs a line that begins with '$ '"
    for line in lines:
        if line in ("python run.py test", "python run.py lint"):  # These are what runs this test.
            continue
        program, *words = shlex.split(line.replace("python run.py", "controlplan"), comments=True)
        assert program == "controlplan", f"put '{line}' in a text block"
        redirected = words[-2:-1] == [">"]
        status = main(words[:-2] if redirected else words)
        printed = capsys.readouterr()
        assert status == 0, f"$ {line}\n{printed.err}"
        if redirected:
            Path(words[-1]).write_text(printed.out, encoding="utf-8")


def laid_over(base, fragment):
    if not (isinstance(base, dict) and isinstance(fragment, dict)):
        return fragment
    return base | {key: laid_over(base.get(key), value) for key, value in fragment.items()}


def load_yaml(source):
    yaml = YAML(typ="safe", pure=True)
    keys = yaml.load(source)
    if {"model", "time"} <= keys.keys():
        file = Path("snippet.yaml")
        file.write_text(source, encoding="utf-8")
    else:
        file = Path("scenarios/snippet.yaml")
        yaml.dump(laid_over(yaml.load(Path("scenarios/town.yaml")), keys), file)
    controlplan.load(file)


@pytest.mark.parametrize("page", list(filter(snippets, PAGES)), ids=lambda page: page.name)
def test_snippets_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(REPOSITORY / "scenarios", tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    namespace = {"__name__": "__main__"}
    for language, source, lines_before in snippets(page):
        try:
            if language == "console":
                run_console(source, capsys)
            elif language == "python":
                exec(compile("\n" * lines_before + source, page, "exec"), namespace)
            else:
                load_yaml(source)
        except Exception as error:
            error.add_note(f"in the block at line {lines_before} of {page.name}")
            raise
        finally:
            if pyplot := sys.modules.get("matplotlib.pyplot"):
                pyplot.close("all")


def test_links_lead_to_files():
    broken = [
        (page.name, target)
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:\s]+)[#)]", BLOCK.sub("", page.read_text("utf-8")))
        if not (page.parent / target).exists()
    ]
    assert not broken
