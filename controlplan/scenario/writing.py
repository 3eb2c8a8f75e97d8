"""A scenario's document as YAML text that loads as the same scenario."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq

from controlplan.scenario.json_values import as_json
from controlplan.scenario.model_files import builtin_name
from controlplan.scenario.places import Places

_INFINITE_BOUNDS = {("min", "-.inf"): -math.inf, ("max", ".inf"): math.inf}


def to_yaml(document: Mapping[str, Any], comment: str = "") -> str:
    """The text of a scenario file, under `comment`. An unchanged built-in model goes by name."""
    content = as_json(document, Places())
    if name := builtin_name(content.get("model")):
        content["model"] = name
    yaml = YAML(pure=True)
    yaml.width = 1_000_000  # A formula reads best on one line.
    yaml.indent(mapping=2, sequence=4, offset=2)
    stream = io.StringIO()
    for line in comment.splitlines():
        printable = "".join(letter if letter.isprintable() else " " for letter in line)
        stream.write(f"# {printable}".rstrip() + "\n")
    yaml.dump(_laid_out(content, "", 0), stream)
    return stream.getvalue()


def _laid_out(value: Any, key: str, depth: int) -> Any:
    """Short inner lists and mappings go on one line, as people write them."""
    laid: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        laid = CommentedMap((k, _laid_out(item, k, depth + 1)) for k, item in value.items())
    elif isinstance(value, list):
        laid = CommentedSeq(_laid_out(item, key, depth + 1) for item in value)
    else:
        return _INFINITE_BOUNDS.get((key, value), value)
    items = value.values() if isinstance(value, dict) else value
    if depth > 1 and len(str(value)) < 100 and not any(isinstance(i, dict) for i in items):
        laid.fa.set_flow_style()
    return laid
