"""A verdict on each claim of the four published papers."""

from __future__ import annotations

import os
from pathlib import Path
from typing import cast

from controlplan.commands.common import record
from controlplan.commands.init import EXAMPLES
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.papers import abboubakar, helikumi, khan, rezapour
from controlplan.papers.findings import Caution, Claim, Figure, Finding, Misprint, Threshold
from controlplan.progress import announce
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.reproduce import (
    ClaimRow,
    FigureRow,
    MisprintRow,
    PublishedLevel,
    ReproduceRecord,
)
from controlplan.scenario.loading import load_model
from controlplan.surveillance import CaseSeries, ReadingOptions, read_cases

_MODELS = {
    "helikumi": "zika-seair-sei",
    "rezapour": "zika-rezapour",
    "khan": "zika-khan",
    "abboubakar": "zika-abboubakar",
}


@public
def reproduce(
    paper: str | None = None,
    *,
    data: str | os.PathLike[str] | None = None,
    language: str | None = None,
) -> Result:
    """Check the claims of `helikumi`, `rezapour`, `khan` or `abboubakar`, or else of all four.

    `data` is a file of Colombia's weekly cases, without which two claims cannot be tested.
    """
    papers = list(_MODELS) if paper is None else [_named(paper)]
    if data is not None and "helikumi" not in papers:
        problem = tr("only helikumi's claims use data. Leave it out, or name that paper.")
        raise InputError(problem, Location(key="--data"))
    cases = None if data is None else _weekly(data)
    checks = {
        "helikumi": lambda examples: helikumi.check(examples, cases),
        "rezapour": rezapour.check,
        "khan": khan.check,
        "abboubakar": abboubakar.check,
    }
    options = {"paper": paper, "data": None if data is None else os.fspath(data)}
    found: ReproduceRecord = {
        **record("reproduce", options=options, seed=0, warnings=cases.warnings if cases else ()),
        "papers": [],
        "claims": [],
        "misprints": [],
        "published_levels": [],
        "figures": [],
    }
    for name in papers:
        model = load_model(_MODELS[name])
        found["papers"].append({"paper": name, "model": model.name, "source": model.source})
        for finding in checks[name](EXAMPLES):
            announce(tr("Checking {author} et al.", author=name.title()))
            _add(found, name, finding)
    return Result(found)


def _add(found: ReproduceRecord, paper: str, finding: Finding) -> None:
    """A finding's fields are its row's keys."""
    row = {"paper": paper, **vars(finding)}
    match finding:
        case Claim():
            found["claims"].append(cast(ClaimRow, row))
        case Misprint():
            found["misprints"].append(cast(MisprintRow, row))
        case Threshold():
            found["published_levels"].append(cast(PublishedLevel, row))
        case Figure():
            found["figures"].append(cast(FigureRow, row))
        case Caution():
            found["warnings"].append(finding.text)


def _named(paper: str) -> str:
    """By its first author or its model."""
    for name, model in _MODELS.items():
        if str(paper).casefold() in (name, model):
            return name
    nearest = suggestion(str(paper), _MODELS)
    raise InputError(tr("there is no paper '{name}'. {nearest}", name=paper, nearest=nearest))


def _weekly(data: str | os.PathLike[str]) -> CaseSeries:
    if not isinstance(data, str | os.PathLike):
        problem = tr("expected the path of a case file, not a {kind}.", kind=type(data).__name__)
        raise InputError(problem, Location(key="--data"))
    try:
        return read_cases(Path(data), ReadingOptions(per="week"))
    except InputError as error:
        if "--" not in error.problem:
            raise
        cure = tr("Give that option to 'controlplan data', and its output to --data.")
        raise InputError(sentences(error.problem, cure), error.place) from None
