"""The built-in models and programmes, and any model's equations."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

from controlplan.commands.common import record
from controlplan.errors import InputError
from controlplan.files import permitted
from controlplan.language.messages import tr
from controlplan.model.library import builtin_models
from controlplan.model.model import Model
from controlplan.model.typesetting import as_text, equations_as_latex, equations_as_text
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.models import ModelsRecord, ModelSummary, StockProgramme
from controlplan.scenario.loading import load, load_model
from controlplan.scenario.programme_library import library, stock_values
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.yaml_reading import read_file


@public
def models(
    model: str | os.PathLike[str] | Scenario | None = None, *, language: str | None = None
) -> Result:
    """List the built-in models and programmes, or give one model's equations as `text` and `latex`.

    `model` is a built-in's name, a model file, a scenario file or a scenario. The name of a
    programme in the library gives its values and their sources.
    """
    data: ModelsRecord = {**record("models"), "models": []}
    if model is None:
        data["models"] = [_summary(load_model(name)) for name in builtin_models()]
        data["programmes"] = [_programme(name) for name in library()]
    elif isinstance(model, str) and model in library():
        data["programmes"] = [_programme(model)]
    else:
        found = _model_in(model)
        data["models"] = [_summary(found)]
        data["equations"] = {name: as_text(rate) for name, rate in found.equations.items()}
        data["definitions"] = {name: as_text(value) for name, value in found.definitions.items()}
        data["descriptions"] = dict(found.descriptions)
        data["text"], data["latex"] = equations_as_text(found), equations_as_latex(found)
    return Result(data)


def _model_in(source: str | os.PathLike[str] | Scenario) -> Model:
    if not isinstance(source, str | os.PathLike | Scenario):
        found = type(source).__name__
        raise InputError(tr("expected a model's name or a file, not a {found}.", found=found))
    if isinstance(source, Scenario) or source in builtin_models():
        return load_model(source)
    if os.path.isfile(permitted(source)):  # noqa: PTH113  (never raises)
        content, _ = read_file(Path(source))
        if isinstance(content, Mapping) and "model" in content:
            return load_model(load(source))
    return load_model(source)


def _summary(model: Model) -> ModelSummary:
    return {
        "name": model.name,
        "source": model.source,
        "compartments": list(model.compartments),
        "parameters": list(model.parameters),
        "controls": list(model.controls),
        "counts": list(model.counts),
    }


def _programme(name: str) -> StockProgramme:
    def written(value: object) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key}: {each}" for key, each in value.items()) + "}"
        return str(value)

    values, sources = stock_values(name), library()[name].get("sources", {})
    return {
        "name": name,
        "description": values.pop("description"),
        "unit": values.pop("unit"),
        "values": [
            {"key": key, "value": written(value), "source": sources.get(key, "")}
            for key, value in values.items()
        ],
    }
