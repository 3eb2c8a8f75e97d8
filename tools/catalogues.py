"""Bring the gettext catalogues up to date with the source: `python run.py catalogues`.

New sentences get an empty entry, and those that are no longer said are dropped.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

import controlplan
from controlplan.commands.init import examples
from controlplan.files import EXAMPLES
from controlplan.language.catalogues import FOLDER
from controlplan.language.messages import LANGUAGES
from controlplan.model.library import builtin_models
from controlplan.scenario.programme_library import library
from controlplan.scenario.yaml_reading import read_file

PACKAGE = Path(controlplan.__file__).parent
_FORMS = {"tr": 1, "translatable": 1, "ntr": 2}
_IN_TEMPLATE = re.compile(r"""\b(n?tr)\(((?:\s*(?:"[^"]*"|'[^']*')\s*,?)+)""")
_HEADER = """# Model-written, and not yet reviewed by a native speaker.
# docs/languages.md says how to correct an entry."""
# Babel's own rules add a third form, for whole millions.
_PLURALS = "nplurals=2; plural=(n != 1);"

Sentence = str | tuple[str, ...]


def sentences() -> dict[Sentence, str]:
    """Everything that can be said, to the first file that says it."""
    found: dict[Sentence, str] = {}
    for file in sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.html")]):
        source = file.read_text(encoding="utf-8")
        if file.suffix == ".html":
            source = "\n".join(f"{name}({texts})" for name, texts in _IN_TEMPLATE.findall(source))
        for sentence in _said_in(source):
            found.setdefault(sentence, file.relative_to(PACKAGE).as_posix())
    for text in _builtin_texts():
        found.setdefault(text, "model/builtin")
    for text in _example_texts():
        found.setdefault(text, "scenarios")
    found.pop("", None)
    return found


def _builtin_texts() -> Iterator[str]:
    for path in builtin_models().values():
        yield from _model_texts(read_file(path)[0])
    for entry in library().values():
        yield from (entry["description"], entry["unit"], *entry.get("sources", {}).values())


def _example_texts() -> Iterator[str]:
    for name, title in examples().items():
        scenario = read_file(EXAMPLES / f"{name}.yaml")[0]
        yield from (title, *scenario.get("notes", ()))
        if isinstance(scenario["model"], dict):
            yield from _model_texts(scenario["model"])


def _model_texts(model: dict) -> Iterator[str]:
    yield model.get("source", "")
    for section in ("compartments", "parameters", "controls", "descriptions"):
        if isinstance(model.get(section), dict):
            yield from filter(None, model[section].values())
    yield from (row["statement"] for row in model.get("published_thresholds", ()))


def _said_in(source: str) -> Iterator[Sentence]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: node.lineno):
        forms = call.args[: _FORMS.get(getattr(call.func, "id", ""), 0)]
        if any(isinstance(form, ast.JoinedStr | ast.BinOp) for form in forms):
            raise ValueError(f"a sentence must be one literal: {ast.unparse(call)}")
        if len(forms) == 1:
            yield from _literals(forms[0])
        elif forms and all(isinstance(form, ast.Constant) for form in forms):
            yield tuple(ast.literal_eval(form) for form in forms)


def _literals(node: ast.expr) -> Iterator[str]:
    if isinstance(node, ast.IfExp):
        yield from (*_literals(node.body), *_literals(node.orelse))
    elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value:
        yield node.value


def read_catalogue(language: str) -> Catalog:
    with (FOLDER / f"{language}.po").open("rb") as source:
        return read_po(source, locale=language)


def write_catalogue(language: str, known: Catalog, said: dict[Sentence, str]) -> int:
    """Return how many entries still lack a translation."""
    catalogue = Catalog(language, header_comment=_HEADER, fuzzy=False)
    catalogue.mime_headers = [("Plural-Forms", _PLURALS)]
    missing = 0
    for sentence, file in said.items():
        entry = known.get(sentence)
        text = entry.string if entry and entry.id == sentence else None
        catalogue.add(sentence, text, locations=[(file, 0)]).flags.clear()
        missing += not (text if isinstance(text, str) else text and all(text))
    with (FOLDER / f"{language}.po").open("wb") as target:
        target.write(
            f'{_HEADER}\nmsgid ""\nmsgstr ""\n"Language: {language}\\n"\n'
            f'"Plural-Forms: {_PLURALS}\\n"\n'
            '"Content-Type: text/plain; charset=utf-8\\n"\n\n'.encode()
        )
        write_po(target, catalogue, width=0, omit_header=True, include_lineno=False)
    return missing


if __name__ == "__main__":
    for code in LANGUAGES[1:]:
        lacking = write_catalogue(code, read_catalogue(code), sentences())
        print(f"{FOLDER / code}.po: {lacking} to translate")
