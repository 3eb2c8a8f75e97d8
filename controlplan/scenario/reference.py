"""The manual's page of scenario keys, made from the schema and the size limits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from controlplan.model import parsing
from controlplan.scenario import sizes
from controlplan.scenario.distributions import FORMS

Schema = dict[str, Any]

_OPENING = """\
# Scenario keys

Every key of a [scenario](scenarios.md) and of a [model](models.md). A key with no value counts as
absent, and paths start from the scenario's folder.

<!-- Made by: python -m controlplan.scenario.json_schema -->
"""
_CLOSING = f"""\
`mean` and `sd` are those of the parameter itself; a `normal` is cut off at `low` and `high`.

## Size limits

| what | at most |
|---|---|
| A scenario or model file | {sizes.MAX_FILE_BYTES / 1e6:g} MB |
| Compartments of a model | {sizes.MAX_COMPARTMENTS:,} |
| Places; their compartments together; links between them | {sizes.MAX_PLACES:,}; \
{sizes.MAX_PLACED_COMPARTMENTS:,}; {sizes.MAX_LINKS:,} |
| Periods, with the follow-up's | {sizes.MAX_PERIODS:,} |
| An expression | {parsing.MAX_LENGTH:,} characters; {parsing.MAX_NESTING} brackets deep |
| A list or mapping | {sizes.MAX_ENTRIES:,} entries; {sizes.MAX_NESTING} levels deep |
| A document, with its files and aliases written out | {sizes.MAX_VALUES:,} values; \
{sizes.MAX_CHARACTERS:,} characters |

## Completion in editors

Copy [scenario.schema.json](../controlplan/scenario/scenario.schema.json) beside a scenario that
begins with `# yaml-language-server: $schema=scenario.schema.json`.
"""


def reference_page(schema: Schema) -> str:
    forms = (
        f"| `{name}` | {'; or '.join(', '.join(form) for form in each)} |\n"
        for name, each in (FORMS | {"normal": FORMS["normal"][-1:]}).items()
    )
    distributions = f"## Distributions\n\n| `distribution` | keys |\n|---|---|\n{''.join(forms)}"
    return "\n".join([_OPENING, *_tables(schema, "", schema, set()), distributions, _CLOSING])


def _tables(section: Schema, key: str, schema: Schema, seen: set[str]) -> Iterator[str]:
    """The section's table, and then those of the sections within it."""
    rows: dict[tuple[str, str], list[str]] = {}
    inner: list[str] = []
    for name, field in section["properties"].items():
        default = "required" if name in section.get("required", ()) else field.get("default", "")
        default = f"{default:g}" if isinstance(default, float) else str(default).lower()
        choices = [each for option in field.get("anyOf", ()) for each in option.get("enum", ())]
        meaning = field["description"]
        if not all(each in meaning for each in choices):
            meaning += f" One of: {', '.join(choices)}."
        rows.setdefault((meaning, default), []).append(f"`{name}`")
        for kind, path in _sections_in(field, f"{key}.{name}".lstrip(".")):
            if kind not in seen:
                seen.add(kind)
                inner += _tables(schema["$defs"][kind], path, schema, seen)
    heading = f"## `{key}`" if key else "## Top level"
    lines = [f"| {', '.join(names)} | {' | '.join(cells)} |\n" for cells, names in rows.items()]
    yield f"{heading}\n\n| key | meaning | default |\n|---|---|---|\n{''.join(lines)}"
    yield from inner


def _sections_in(field: Any, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(field, dict):
        if "$ref" in field:
            yield field["$ref"].rpartition("/")[2], key
        for option in field.get("anyOf", ()):
            yield from _sections_in(option, key)
        yield from _sections_in(field.get("additionalProperties"), f"{key}.NAME")
        yield from _sections_in(field.get("items"), f"{key}.N")
