"""A scenario's document as YAML text that loads as the same scenario."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Mapping
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from controlplan.scenario.json_values import as_json
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_files import builtin_name

_PLAIN = re.compile(r"-?[\w(][\w ()*/+^.,<>=-]*")
_INFINITE_BOUNDS = {("min", "-.inf"): -math.inf, ("max", ".inf"): math.inf}


def to_yaml(document: Mapping[str, Any], comment: str = "") -> str:
    """The text of a scenario file, under `comment`. An unchanged built-in model goes by name."""
    content = as_json(document, Locations())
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
    """Short inner lists and mappings, and lists of numbers, go on one line."""
    laid: CommentedMap | CommentedSeq
    if isinstance(value, dict):
        laid = CommentedMap((_quoted(k), _laid_out(v, k, depth + 1)) for k, v in value.items())
    elif isinstance(value, list):
        laid = CommentedSeq(_laid_out(item, key, depth + 1) for item in value)
    elif (key, value) in _INFINITE_BOUNDS:
        return _INFINITE_BOUNDS[key, value]
    else:
        return _quoted(value) if isinstance(value, str) else value
    items = value.values() if isinstance(value, dict) else value
    is_short = len(str(value)) < 100 and not any(isinstance(i, dict) for i in items)
    is_numbers = isinstance(value, list) and all(isinstance(i, int | float) for i in value)
    if depth > 1 and (is_short or is_numbers):
        laid.fa.set_flow_style()
    return laid


def _quoted(text: str) -> str:
    """Left to itself, the emitter leaves bare some text that cannot be read back, such as `:-`."""
    plain = _PLAIN.fullmatch(text) and text.count("(") == text.count(")")
    return text if plain else DoubleQuotedScalarString(text)
