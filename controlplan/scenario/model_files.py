"""Finding a model by its built-in name or its path, and putting it in a scenario's document."""

from __future__ import annotations

import os
from functools import cache
from pathlib import Path
from typing import Any

from controlplan.errors import InputError, suggestion
from controlplan.files import beside, permitted
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.model.library import builtin_models
from controlplan.model.parsing import excerpt
from controlplan.scenario.json_values import as_json
from controlplan.scenario.locations import Locations
from controlplan.scenario.yaml_reading import read_file


def inline_model(document: dict[str, Any], locations: Locations, folder: Path) -> None:
    """Where `model` names a built-in or a file, replace the name by a copy of the model."""
    reference = document.get("model")
    if not isinstance(reference, str):
        return
    reference = reference.strip()
    if reference in builtin_models():
        model, written = _read_builtin(reference)
    else:
        model, written = _read(_find(reference, locations, folder))
    document["model"] = as_json(model, written, "model")
    locations.update(written)


def builtin_name(model: Any) -> str | None:
    """The name of the built-in model that this document is an unchanged copy of."""
    name = model.get("name") if isinstance(model, dict) else None
    if not isinstance(name, str) or name not in builtin_models():
        return None
    builtin = _read_builtin(name)[0]
    default = default_outcome(builtin)
    return name if {"outcome": default} | model == {"outcome": default} | builtin else None


def default_outcome(model: dict[str, Any]) -> str | None:
    """`cases`, else the first count, of a model's valid document."""
    in_flows = [flow["count"].strip() for flow in model.get("flows") or () if flow.get("count")]
    counts = in_flows or list(model.get("counts") or ())
    return "cases" if "cases" in counts else next(iter(counts), None)


def _find(reference: str, locations: Locations, folder: Path) -> Path:
    path = permitted(beside(folder, reference), locations.at("model"))
    if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        return path
    if path.suffix or "/" in reference or "\\" in reference:
        try:
            neighbours = [other.name for other in permitted(path.parent).glob("*.y*ml")]
        except (OSError, InputError):
            neighbours = []
        nearest = suggestion(path.name, [*neighbours, *builtin_models()])
        problem = tr(
            "there is no model file {path}. Paths start from the scenario's folder.", path=str(path)
        )
        raise locations.error("model", sentences(problem, nearest))
    problem = tr("{name} is neither a built-in model nor a file.", name=excerpt(reference))
    raise locations.error("model", sentences(problem, suggestion(reference, builtin_models())))


def existing_file(folder: Path, written: str, locations: Locations, key: str) -> Path:
    path = permitted(beside(folder, written.strip()), locations.at(key))
    if not os.path.isfile(path):  # noqa: PTH113
        problem = tr(
            "there is no file {path}. Paths start from the scenario's folder.", path=str(path)
        )
        raise locations.error(key, problem)
    return path


@cache
def _read_builtin(name: str) -> tuple[dict[str, Any], Locations]:
    return _read(builtin_models()[name], f"built-in model {name}")


def _read(path: Path, shown_as: str | None = None) -> tuple[dict[str, Any], Locations]:
    model, locations = read_file(path, "model", shown_as)
    if not isinstance(model, dict) or "model" in model:
        raise InputError(
            tr(
                "expected a model file, with 'compartments' and 'flows', or 'equations', at its "
                "top level (not under 'model')."
            ),
            locations["model"],
        )
    return {**model, "name": model.get("name") or path.stem}, locations
