"""The JSON Schema that gives editors completion in scenario files.

`python -m controlplan.scenario.json_schema` writes scenario.schema.json and docs/inputs.md anew.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from controlplan.files import write_whole
from controlplan.model.expression import Expression
from controlplan.scenario.reference import reference_page
from controlplan.scenario.schema import ScenarioKeys

SCHEMA_FILE = Path(__file__).with_name("scenario.schema.json")
REFERENCE_FILE = Path(__file__).parents[2] / "docs" / "inputs.md"


class _ForEditors(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> dict[str, Any]:
        """An optional key may be left blank, and shows its default where that is a plain value."""
        described = self.generate_inner(schema["schema"])
        options = described["anyOf"] if described.keys() == {"anyOf"} else [described]
        blank = [] if {"type": "null"} in options else [{"type": "null"}]
        default = schema.get("default")
        if isinstance(default, Expression):
            default = default.constant
        shown = isinstance(default, bool | int | float | str) and default != ""
        return {"anyOf": [*options, *blank], **({"default": default} if shown else {})}


def json_schema() -> dict[str, Any]:
    schema = ScenarioKeys.model_json_schema(schema_generator=_ForEditors)
    for section in schema["$defs"].values():
        del section["title"]
    del schema["$defs"]["ProgrammeKeys"]["required"]  # The library may give them.
    return {"$schema": _ForEditors.schema_dialect, **schema, "title": "controlplan scenario"}


if __name__ == "__main__":
    write_whole(
        SCHEMA_FILE, f"{json.dumps(json_schema(), indent=2, ensure_ascii=False)}\n".encode()
    )
    write_whole(REFERENCE_FILE, reference_page(json_schema()).encode())
