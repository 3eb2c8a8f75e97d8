"""The scenario with a fit's estimates and their uncertainty written into it."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.reports import fit_of
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario

_NOTE = "From controlplan fit: "
"""Opens the notes that a later fit replaces."""


def fitted_document(study: FitStudy, data: Path, doubts: Sequence[str]) -> dict[str, Any]:
    """It loads from any folder: the model is within it, and the path of the data is absolute."""
    best = study.best
    scenario, reports = best.problem.observer.scenario, best.problem.reports
    document = copy.deepcopy(dict(scenario.document))

    def section(key: str) -> dict[str, Any]:
        document[key] = document.get(key) or {}
        return document[key]

    for name, value in best.values.items():
        key = "parameters" if name in scenario.parameters else "initial"
        section("memory" if name == "order" else key)[name] = value
        # The draws say more of it, and keep its ties to the other estimates.
        (document.get("uncertain") or {}).pop(name, None)
    section("time")["start"] = reports.start.isoformat()
    ranges = fit_of(scenario).estimate
    section("fit")["data"] = data.absolute().as_posix()
    section("fit")["draws"] = {
        name: _shortened(draws, *ranges[name]) for name, draws in study.draws.items()
    }
    first, last = (reports.dates[reports.used[end]] for end in (0, -1))
    made = (
        f"{', '.join(best.values)} estimated from {data.name}, {first} to the {reports.per} of "
        f"{last}, at order {best.run.outbreak.memory.order:.3g}, with a typical error of "
        f"{best.rmse:.3g} a {reports.per}."
    )
    document["notes"] = [*own_notes(scenario), *(_NOTE + note for note in (made, *doubts))]
    return document


def own_notes(scenario: Scenario) -> list[str]:
    """Without those that an earlier fit wrote."""
    return [note for note in scenario.notes if not note.startswith(_NOTE)]


def _shortened(draws: Array, low: float, high: float) -> list[float]:
    """To the digits that tell them apart, which keeps the file readable."""
    share = np.ptp(draws) / max(np.abs(draws).max(), 1e-300)
    digits = 4 - int(np.log10(max(share, 1e-12)))
    return [min(max(float(f"{draw:.{digits}e}"), low), high) for draw in draws]
