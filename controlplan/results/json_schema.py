"""The results' JSON Schema and their page of the manual, both made from the typed records.

`python -m controlplan.results.json_schema docs/results.md` writes the two anew.
"""

from __future__ import annotations

import ast
import inspect
import json
import pkgutil
import sys
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema
from typing_extensions import get_type_hints, is_typeddict

from controlplan.files import write_whole

SCHEMA_FILE = Path(__file__).with_name("result.schema.json")

_OPENING = """\
# Results

<!-- Written by `python -m controlplan.results.json_schema docs/results.md`. -->

What does this key mean? Every command gives one JSON object: `--json` prints it, `DIR/result.json`
holds it, and in Python it is `result.data`. Times are in the scenario's unit, from time 0. A value
that does not exist is `null`. A key marked ° may be absent.

[result.schema.json](../controlplan/results/result.schema.json) validates any result, and explains
the inner keys too.
"""


def records() -> dict[str, type]:
    """`results/NAME.py` has `NameRecord`, for the command of that name or for a failure."""
    found = {}
    for module in pkgutil.iter_modules([str(SCHEMA_FILE.parent)]):
        members = vars(import_module(f"controlplan.results.{module.name}"))
        if record := members.get(f"{module.name.capitalize()}Record"):
            found[module.name] = record
    return dict(sorted(found.items(), key=lambda item: item[0] == "failure"))


def _lineage(record: type) -> list[type]:
    """Its bases and then itself. A `TypedDict` keeps them out of its `__mro__`."""
    bases = filter(is_typeddict, getattr(record, "__orig_bases__", ()))
    return list(dict.fromkeys([*(each for base in bases for each in _lineage(base)), record]))


def _own_meanings(record: type) -> dict[str, str]:
    """The docstring under each key that the class itself declares."""
    (definition,) = ast.parse(inspect.getsource(record)).body
    meanings = {}
    for field, below in pairwise([*getattr(definition, "body", ()), None]):
        if isinstance(field, ast.AnnAssign):
            text = ast.literal_eval(below.value) if isinstance(below, ast.Expr) else ""
            meanings[ast.unparse(field.target)] = " ".join(text.split())
    return meanings


class _Described(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def typed_dict_schema(self, schema: Any) -> dict[str, Any]:
        described = super().typed_dict_schema(schema)
        for base in _lineage(schema["cls"]):
            for key, meaning in _own_meanings(base).items():
                described["properties"][key]["description"] = meaning
        described.pop("title", None)
        return described


def json_schema() -> dict[str, Any]:
    """Open to further keys, since a later release may add some."""
    adapters: list[Any] = [(name, "validation", TypeAdapter(r)) for name, r in records().items()]
    schemas, definitions = TypeAdapter.json_schemas(adapters, schema_generator=_Described)
    by_name = {name: schema for (name, _), schema in schemas.items()}
    failure = by_name.pop("failure")
    return {
        "$schema": _Described.schema_dialect,
        "title": "controlplan result",
        "type": "object",
        "required": ["format", "command"],
        "if": {"required": ["provenance"]},
        "then": {
            "properties": {"command": {"enum": list(by_name)}},
            "allOf": [
                {"if": {"properties": {"command": {"const": name}}}, "then": schema}
                for name, schema in by_name.items()
            ],
        },
        "else": failure,
        **definitions,
    }


def _inner_records(hint: Any) -> Iterator[type]:
    if is_typeddict(hint):
        yield hint
    for argument in get_args(hint):
        yield from _inner_records(argument)


def manual_page() -> str:
    """Keys that commands share are listed once, under the names of all that have them."""
    every = records()
    users: dict[type, list[str]] = {}
    for name, record in every.items():
        for base in _lineage(record):
            users.setdefault(base, []).append(name)
    groups: dict[tuple[str, ...], list[type]] = {}
    for base in sorted(users, key=lambda base: -len(users[base])):
        groups.setdefault(tuple(users[base]), []).append(base)
    lines, spelled_out = [_OPENING], set[type]()
    for names, bases in groups.items():
        heading = ", ".join(f"`{name}`" for name in names)
        if len(names) == len(every) - 1:
            heading = "Every result"
        elif names == ("failure",):
            heading = "A failure"
        if rows := [row for base in bases for row in _rows(base, spelled_out)]:
            lines += [f"## {heading}", "", "|key|meaning|", "|---|---|", *rows, ""]
    return "\n".join(lines)


def _rows(record: type, spelled_out: set[type]) -> Iterator[str]:
    hints = get_type_hints(record)
    required = TypeAdapter(record).json_schema().get("required", ())
    for key, meaning in _own_meanings(record).items():
        inner = [each for each in _inner_records(hints[key]) if each not in spelled_out]
        spelled_out.update(inner)
        keys = ", ".join(f"`{name}`" for each in inner for name in get_type_hints(each))
        text = f"{meaning} Has {keys}." if keys else meaning
        yield "|`{}`{}|{}|".format(key, "°" * (key not in required), text.replace("|", r"\|"))


if __name__ == "__main__":
    schema = json.dumps(json_schema(), indent=1, ensure_ascii=False)
    write_whole(SCHEMA_FILE, f"{schema}\n".encode())
    for page in sys.argv[1:]:
        write_whole(Path(page), manual_page().encode())
