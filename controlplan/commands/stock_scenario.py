"""A scenario for someone who has only a case file: a starter, with the library's programmes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from controlplan.commands.init import EXAMPLES
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.scenario.loading import load
from controlplan.scenario.programme_library import library
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.yaml_reading import read_file
from controlplan.surveillance import CaseSeries

STARTERS = {"zika": "outbreak", "chikungunya": "outbreak", "dengue": "endemic"}
_OTHER_NAMES = {
    "outbreak": "zika",
    "endemic": "dengue",
    "zica": "zika",
    "chikunguña": "chikungunya",
}
_LONGEST_OUTBREAK = 730
"""Days. A new virus burns out within two years, so a longer record is of a disease that returns."""
_FOLLOW_UP = {"outbreak": 1092, "endemic": 364}
"""Days. With one year, the best plan is often to put a new outbreak off until just after it.
Dengue returns whatever is done, and no fit foresees more than its next season."""
_WORKERS = "0.0006 * population"


def disease_of(
    given: str | None, series: CaseSeries, file_names: list[str], has_weather: bool
) -> tuple[str, list[str]]:
    """The disease, and a warning where it had to be guessed."""
    if given is not None:
        name = str(given).strip().casefold()
        if (name := _OTHER_NAMES.get(name, name)) not in STARTERS:
            problem = tr(
                "there are no stock values for '{name}'. {hint}",
                name=given,
                hint=suggestion(name, STARTERS),
            )
            raise InputError(problem, Location(key="--disease"))
        return name, _borrowed(name)
    words = " ".join([*file_names, *series.understood]).casefold()
    named = [name for name in STARTERS if name in words]
    returns = has_weather or sum(series.days) >= _LONGEST_OUTBREAK
    name = named[0] if len(named) == 1 else "dengue" if returns else "zika"
    guess = tr(
        "The disease was not given, and is taken to be {name}. If it is another, add --disease.",
        name=_title(name),
    )
    return name, [guess, *_borrowed(name)]


def stock_name(disease: str, region: str | None) -> str:
    name = tr("Advice on {disease}", disease=_title(disease))
    return tr("{label}: {text}", label=region, text=name) if region else name


def _title(disease: str) -> str:
    return "Zika" if disease == "zika" else disease


def _borrowed(disease: str) -> list[str]:
    if disease != "chikungunya":
        return []
    warning = tr(
        "The rates and the cost of illness are Zika's, as there are none in stock for chikungunya, "
        "which more often causes symptoms. Put in your own under parameters and costs."
    )
    return [warning]


def stock_scenario(
    disease: str,
    region: str | None,
    population: float,
    budget: float | None,
    workers: float | None,
    changes: Mapping[str, Any] | None,
) -> Scenario:
    """Not yet fitted. The user's `changes` come last, so they can reach every value."""
    stock = {
        "name": stock_name(disease, region),
        "parameters.population": _amount(population, "--population", least=1),
        "parameters.houses": "population / 4",
        "controls": None,
        "programmes": {each.replace("-", "_"): each for each in library()},
        "resources.workers": _WORKERS,
        "time.follow_up": _FOLLOW_UP[STARTERS[disease]],
    }
    if workers is not None:
        stock["resources.workers"] = _amount(workers, "--workers-available")
    if budget is not None:
        stock["limits.budget"] = _amount(budget, "--budget")
    # From the document, so that no message points to a line of a file that the user never saw.
    starter = load(load(_starter(disease), stock).document)
    return load(starter, changes)


def has_stock_workers(scenario: Scenario) -> bool:
    return bool(scenario.document.get("resources", {}).get("workers") == _WORKERS)


def has_stock_costs(scenario: Scenario, disease: str) -> bool:
    stock, own = read_file(_starter(disease))[0]["costs"], scenario.document.get("costs", {})
    return bool(own.get("per_count") == stock["per_count"])


def _starter(disease: str) -> Path:
    return EXAMPLES / f"{STARTERS[disease]}.yaml"


def _amount(value: object, option: str, least: int = 0) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not least <= float(value) < math.inf
    ):
        problem = tr(
            "expected a number, {least} or more, not {value}.", least=least, value=repr(value)
        )
        raise InputError(problem, Location(key=option))
    return int(float(value)) if float(value).is_integer() else float(value)
