"""Start from an example: a commented scenario and the files that it names."""

from __future__ import annotations

import os
import re
from pathlib import Path

from controlplan.errors import InputError, Location, suggestion
from controlplan.files import EXAMPLES, write_whole
from controlplan.language.messages import tr
from controlplan.public import public

STARTER = "town"
FOR_CASE_FILES = ("outbreak", "endemic")
FILE_NAME = "scenario.yaml"


@public
def init(
    example: str = STARTER, *, to: str | os.PathLike[str] = FILE_NAME, language: str | None = None
) -> Path:
    """Write a commented example scenario as the file `to`, and return its path.

    Files that the example names are copied beside it. Nothing is ever overwritten.
    """
    return write_example(example, Path(to))[0]


def examples() -> dict[str, str]:
    """Each example's name, with its title."""
    titles = {}
    for file in sorted(EXAMPLES.glob("*.yaml"), key=lambda file: file.stem):
        text = file.read_text(encoding="utf-8")
        if re.search(r"^time:", text, re.MULTILINE):  # Otherwise it is a model file.
            title = re.search(r"^name: *(.*)", text, re.MULTILINE)
            titles[file.stem] = title[1].strip("\"' ") if title else ""
    return titles


def write_example(example: str, target: Path) -> list[Path]:
    """Copy an example and its companions; return their paths, the scenario's first."""
    known = examples()
    name = example.removesuffix(".yaml")
    if name not in known:
        raise InputError(
            tr(
                "there is no example '{name}'. {nearest} 'controlplan init --list' shows them all.",
                name=example,
                nearest=suggestion(name, known),
            )
        )
    if os.path.lexists(target):
        raise _already_there(target)
    source = EXAMPLES / f"{name}.yaml"
    copies = {target: source.read_bytes()}
    for companion in _files_named_in(source):
        if companion.removesuffix(".yaml") in known:
            continue
        copy, content = target.parent / companion, (EXAMPLES / companion).read_bytes()
        if copy == target:
            problem = tr("the example has another file of this name. Choose another.")
            raise InputError(problem, Location(str(target)))
        if os.path.lexists(copy) and not (copy.is_file() and copy.read_bytes() == content):
            raise _already_there(copy)
        copies[copy] = content
    # The scenario comes last, so that a run that was cut short can be repeated.
    for path, content in reversed(copies.items()):
        if not os.path.lexists(path):
            write_whole(path, content)
    return list(copies)


def _files_named_in(source: Path) -> list[str]:
    """Comments count: they name the tables that commands take as arguments."""
    words = re.findall(r"[\w./-]*\w", source.read_text(encoding="utf-8"))
    named = {word.removeprefix("./").removeprefix("scenarios/") for word in words}
    files = (file for file in EXAMPLES.rglob("*") if file.is_file())
    return sorted(named & {file.relative_to(EXAMPLES).as_posix() for file in files})


def _already_there(path: Path) -> InputError:
    return InputError(
        tr(
            "it exists already, and nothing was written. Rename it, or start in another folder "
            "(--out DIR)."
        ),
        Location(str(path)),
    )
