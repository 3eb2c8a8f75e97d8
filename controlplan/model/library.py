"""The built-in models: every YAML file in the folder `builtin`."""

from __future__ import annotations

from functools import cache
from pathlib import Path


@cache
def builtin_models() -> dict[str, Path]:
    """Name to model file, in alphabetical order."""
    return {path.stem: path for path in sorted(Path(__file__).with_name("builtin").glob("*.yaml"))}
