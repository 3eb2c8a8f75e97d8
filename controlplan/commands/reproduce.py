"""A verdict on each claim of the four published papers."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from controlplan.commands.common import record
from controlplan.commands.init import EXAMPLES
from controlplan.errors import InputError, Location, suggestion
from controlplan.papers import abboubakar, helikumi, khan, rezapour
from controlplan.papers.findings import Caution, Claim, Figure, Misprint, Threshold
from controlplan.progress import announce
from controlplan.result import Result
from controlplan.scenario.loading import load_model
from controlplan.surveillance import CaseSeries, ReadingOptions, read_cases

_MODELS = {
    "helikumi": "zika-seair-sei",
    "rezapour": "zika-rezapour",
    "khan": "zika-khan",
    "abboubakar": "zika-abboubakar",
}
_KEYS = {Claim: "claims", Misprint: "misprints", Threshold: "published_levels", Figure: "figures"}


def reproduce(paper: str | None = None, *, data: str | os.PathLike[str] | None = None) -> Result:
    """Check the claims of `helikumi`, `rezapour`, `khan` or `abboubakar`, or else of all four.

    `data` is a file of Colombia's weekly cases, without which two claims cannot be tested.
    """
    papers = list(_MODELS) if paper is None else [_named(paper)]
    if data is not None and "helikumi" not in papers:
        problem = "only helikumi's claims use data. Leave it out, or name that paper."
        raise InputError(problem, Location(key="--data"))
    cases = None if data is None else _weekly(data)
    checks = {
        "helikumi": lambda examples: helikumi.check(examples, cases),
        "rezapour": rezapour.check,
        "khan": khan.check,
        "abboubakar": abboubakar.check,
    }
    found: dict[str, list[dict[str, Any]]] = {key: [] for key in ("papers", *_KEYS.values())}
    warnings = list(cases.warnings if cases else ())
    for name in papers:
        model = load_model(_MODELS[name])
        found["papers"].append({"paper": name, "model": model.name, "source": model.source})
        for finding in checks[name](EXAMPLES):
            announce(f"Checking {name.title()} et al.")
            if isinstance(finding, Caution):
                warnings.append(finding.text)
            else:
                found[_KEYS[type(finding)]].append({"paper": name, **vars(finding)})
    options = {"paper": paper, "data": None if data is None else os.fspath(data)}
    return Result(found | record("reproduce", options=options, seed=0, warnings=warnings))


def _named(paper: str) -> str:
    """By its first author or its model."""
    for name, model in _MODELS.items():
        if str(paper).casefold() in (name, model):
            return name
    raise InputError(f"there is no paper '{paper}'. {suggestion(str(paper), _MODELS)}")


def _weekly(data: str | os.PathLike[str]) -> CaseSeries:
    if not isinstance(data, str | os.PathLike):
        problem = f"expected the path of a case file, not a {type(data).__name__}."
        raise InputError(problem, Location(key="--data"))
    try:
        return read_cases(Path(data), ReadingOptions(per="week"))
    except InputError as error:
        if "--" not in error.problem:
            raise
        cure = "Give that option to 'controlplan data', and its output to --data."
        raise InputError(f"{error.problem} {cure}", error.place) from None
