"""Putting in a scenario's document whatever it names, so that it stands on its own."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.scenario.json_values import as_json
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_files import existing_file, inline_model
from controlplan.scenario.place_files import inline_places, move_into_table
from controlplan.scenario.programme_library import inline_programmes
from controlplan.scenario.series_files import inline_series


def inline_all(document: dict[str, Any], locations: Locations, folder: Path) -> list[str]:
    """Give what reading the files warns of."""
    inline_model(document, locations, folder)
    _inline_draws(document, locations, folder)
    warnings = inline_places(document, locations, folder)
    inline_programmes(document, locations)
    move_into_table(document, locations)
    return warnings + inline_series(document, locations, folder)


def inline_above(
    key: str, document: dict[str, Any], locations: Locations, folder: Path
) -> list[str]:
    """Likewise, where a change at `key` reaches into what is so far only named."""
    if key.startswith("model."):
        inline_model(document, locations, folder)
    elif re.match(r"(places\.(table|travel)|fit\.draws|programmes\.[^.]*)\.(?!from$)", key):
        inline_model(document, locations, folder)
        _inline_draws(document, locations, folder)
        warnings = inline_places(document, locations, folder)
        inline_programmes(document, locations)
        return warnings
    return []


def _inline_draws(document: dict[str, Any], locations: Locations, folder: Path) -> None:
    fit = document.get("fit")
    if not isinstance(fit, dict) or not isinstance(fit.get("draws"), str):
        return
    from controlplan.tables import read_table

    table = read_table(existing_file(folder, fit["draws"], locations, "fit.draws"))
    draws = {name: table.numbers(name) for name in table.header}
    for name, values in draws.items():
        if None in values:
            problem = tr("this draw has no value. Remove its row, or fit again.")
            raise InputError(problem, table.place(values.index(None), name))
    fit["draws"] = as_json(draws, locations, "fit.draws")
