"""Loading a scenario from a file, a mapping or another scenario."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from controlplan.errors import InputError, Location
from controlplan.files import beside
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.model.model import Model
from controlplan.public import public
from controlplan.scenario.building import build_scenario
from controlplan.scenario.changes import OPTION, Settings, apply_change
from controlplan.scenario.fields import validate
from controlplan.scenario.inlining import inline_above, inline_all
from controlplan.scenario.json_values import as_json
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_building import build_model, declare_model, model_expressions
from controlplan.scenario.model_files import default_outcome, inline_model
from controlplan.scenario.model_schema import ModelKeys
from controlplan.scenario.names import Vocabulary
from controlplan.scenario.scenario import Scenario, at_place
from controlplan.scenario.schema import FORMAT, ScenarioKeys
from controlplan.scenario.yaml_reading import read_file


@public
def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | Scenario,
    changes: Mapping[str, Any] | None = None,
    *,
    language: str | None = None,
) -> Scenario:
    """Read and check a scenario: a YAML file, the same keys in a dict, or one already loaded.

    `changes` maps dotted keys to new values, and `None` removes a key:
    `load("town.yaml", {"memory.order": 1})`. The source itself is never changed.
    Any mistake raises `InputError`, which names its file, line and key.
    """
    if isinstance(source, Scenario) and not changes:
        return source
    document, locations, folder, name = _open(source)
    origin = OPTION if isinstance(changes, Settings) else None
    if not isinstance(changes, Mapping | None):
        raise InputError(tr("expected changes as a dict, such as {{'memory.order': 1}}."))
    warnings = list(source.file_warnings) if isinstance(source, Scenario) else []
    for key, value in (changes or {}).items():
        warnings += inline_above(str(key), document, locations, folder)
        apply_change(document, locations, str(key), value, origin)
    _check_format(document, locations)
    warnings += inline_all(document, locations, folder)
    _refuse_changes_without_effect(changes or {}, document, origin)
    keys = validate(ScenarioKeys, document, locations)
    keys = _pin_defaults(keys, document, folder, name)
    scenario = build_scenario(keys, document, locations, folder.absolute())
    return replace(
        scenario, warnings=(*warnings, *scenario.warnings), file_warnings=tuple(warnings)
    )


def load_model(source: str | os.PathLike[str] | Scenario) -> Model:
    """A built-in, a file's or a scenario's model as written. What it leaves open is a parameter."""
    given = source.document if isinstance(source, Scenario) else {"model": os.fsdecode(source)}
    document: dict[str, Any] = dict(given)
    locations = Locations()
    inline_model(document, locations, Path())
    keys = validate(ModelKeys, document["model"], locations, "model")
    names = Vocabulary(locations)
    declare_model(keys, names)
    for name in document.get("controls") or ():
        names.declare(name, "control", f"controls.{name}")
    for key, expression in model_expressions(keys).items():
        for name in sorted(expression.names - names.kinds.keys()):
            names.declare(name, "parameter", key)
    outcome = keys.outcome or default_outcome(document["model"])
    return build_model(keys.model_copy(update={"outcome": outcome}), names)


def _open(source: Any) -> tuple[dict[str, Any], Locations, Path, str]:
    """A copy of the document, its places, its folder and the name to use if it has none."""
    content: Any
    if isinstance(source, Scenario):
        content, locations = source.document, Locations(source.locations)
        folder, name = source.folder, source.name
    elif isinstance(source, Mapping):
        content, locations, folder, name = source, Locations(), Path(), "Scenario"
    elif isinstance(source, str | os.PathLike):
        path = Path(os.fsdecode(source))
        content, locations = read_file(path)
        folder, name = path.parent, "".join(filter(str.isprintable, path.stem))
    else:
        found = type(source).__name__
        raise InputError(
            tr("expected the path of a scenario file or a dict, not a {found}.", found=found)
        )
    if not isinstance(content, Mapping):
        found = tr("the file is empty.") if content is None else tr("this is not a scenario.")
        cure = tr(
            "Expected 'key: value' lines, with at least model and time. 'controlplan init' writes "
            "an example."
        )
        raise locations.error("", sentences(found, cure))
    return as_json(content, locations), locations, folder, name


def _check_format(document: dict[str, Any], locations: Locations) -> None:
    """Comes before any other check: a later format may have keys that this one lacks."""
    written = document.get("format")
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", str(written)) and float(str(written)) > FORMAT:
        problem = tr(
            "this scenario is in format {written}, but this release reads format {known}. Upgrade "
            "controlplan.",
            written=written,
            known=FORMAT,
        )
        raise locations.error("format", problem)
    if "model" not in document and document.keys() & {"flows", "equations"}:
        problem = tr("this is a model, not a scenario. Name it under 'model' in a scenario file.")
        raise locations.error("", problem)


def _refuse_changes_without_effect(
    changes: Mapping[str, Any], document: dict[str, Any], origin: str | None
) -> None:
    places = document.get("places")
    rows = places.get("table") if isinstance(places, dict) else None
    for key, value in changes.items() if rows and isinstance(rows, list) else ():
        section, _, name = str(key).partition(".")
        own = (isinstance(row, dict) and row.get(name) is not None for row in rows or ())
        if section in ("parameters", "initial") and value is not None and all(own):
            problem = tr(
                "every place has its own {name} in places.table, so this would change nothing. "
                "Change one place's, as {example}.",
                name=name,
                example=at_place(key, str(document["places"]["table"][0].get("name"))),
            )
            raise InputError(problem, Location(origin, key=key))


def _pin_defaults(
    keys: ScenarioKeys, document: dict[str, Any], folder: Path, name: str
) -> ScenarioKeys:
    """Write down what depends on the file's name, its folder or the order of its keys."""
    model = document["model"]
    document["name"] = keys.name or name
    model["name"] = keys.model.name or "own model"
    if outcome := keys.model.outcome or default_outcome(model):
        model["outcome"] = outcome
    pinned = {
        "name": document["name"],
        "model": keys.model.model_copy(update={"name": model["name"], "outcome": outcome}),
    }
    if keys.fit and keys.fit.data:
        files = [beside(folder, file).absolute().as_posix() for file in keys.fit.data if file]
        document["fit"]["data"] = files[0] if len(files) == 1 else files
        pinned["fit"] = keys.fit.model_copy(update={"data": files})
    return keys.model_copy(update=pinned)
