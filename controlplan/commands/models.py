"""The built-in models, and any model's equations."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from controlplan.commands.common import record
from controlplan.errors import InputError
from controlplan.model.library import builtin_models
from controlplan.model.model import Model
from controlplan.model.typesetting import as_text, equations_as_latex, equations_as_text
from controlplan.result import Result
from controlplan.scenario.loading import load, load_model
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.yaml_reading import read_file


def models(model: str | os.PathLike[str] | Scenario | None = None) -> Result:
    """List the built-in models, or give one model's equations as `text` and as `latex`.

    `model` is a built-in's name, a model file, a scenario file or a scenario.
    """
    if model is None:
        rows = [_summary(load_model(name)) for name in builtin_models()]
        return Result(record("models") | {"models": rows})
    found = _model_in(model)
    equations = {
        "equations": {name: as_text(rate) for name, rate in found.equations.items()},
        "definitions": {name: as_text(value) for name, value in found.definitions.items()},
        "descriptions": found.descriptions,
        "text": equations_as_text(found),
        "latex": equations_as_latex(found),
    }
    return Result(record("models") | {"models": [_summary(found)]} | equations)


def _model_in(source: str | os.PathLike[str] | Scenario) -> Model:
    if isinstance(source, Scenario):
        return source.model
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a model's name or a file, not a {type(source).__name__}.")
    if source not in builtin_models() and os.path.isfile(source):  # noqa: PTH113  (never raises)
        content, _ = read_file(Path(source))
        if isinstance(content, Mapping) and "model" in content:
            return load(source).model
    return load_model(source)


def _summary(model: Model) -> dict[str, Any]:
    keys = ("name", "source", "compartments", "parameters", "controls")
    return {key: getattr(model, key) for key in keys} | {"counts": list(model.counts)}
