"""The scenario with a fit's estimates and their uncertainty written into it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from controlplan.calibration.drift import WEEKS_AHEAD, Walk, walk_name, week_in
from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.reports import fit_of
from controlplan.dynamics.outbreak import Outbreak
from controlplan.language.dates import days_text
from controlplan.language.messages import LANGUAGES, speaking, tr
from controlplan.language.wording import listed, number, time_unit
from controlplan.model.symbolic import Array
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario, name_and_place


def with_values(outbreak: Outbreak) -> Scenario:
    """The outbreak's scenario, with the values that it has in place of the written ones."""
    return load(outbreak.scenario, _changes(outbreak))


def fitted_scenario(
    study: FitStudy, files: Sequence[Path], remarks: Sequence[str], seed: int
) -> Scenario:
    """`remarks` join its notes, which every report of a plan shows."""
    best = study.best
    scenario, reports = best.problem.observer.scenario, best.problem.reports
    ranges, paths = fit_of(scenario).estimate, [file.absolute().as_posix() for file in files]
    made = tr(
        "{names} estimated from {files}, {days}, at order {order}, with a typical error of "
        "{error} per {period}.",
        names=listed(dict.fromkeys(name_and_place(name)[0] for name in best.values)),
        files=listed(file.name for file in files),
        days=days_text(reports.dates[reports.periods_used.min()], reports.last_day),
        order=number(best.run.outbreak.memory.order),
        error=number(best.rmse),
        period=time_unit(reports.per),
    )
    changes = _changes(best.run.outbreak) | {
        "time.start": reports.start.isoformat(),
        "fit.data": paths if paths[1:] else paths[0],
        "fit.draws": {name: _shortened(study.drawn(name), *ranges[name]) for name in best.values},
        "notes": [*own_notes(scenario), *(_note(each) for each in (made, *remarks))],
    }
    # The draws say more of these, and keep their ties to the other estimates.
    for name in scenario.document.get("uncertain") or ():
        if name in best.values or name in scenario.document["fit"]["estimate"]:
            changes[f"uncertain.{name}"] = None
    if study.walk:
        changes |= _walk_onward(study, study.walk, np.random.default_rng([seed, 1]))
    return load(scenario, changes)


def own_notes(scenario: Scenario) -> list[str]:
    """Without those that an earlier fit wrote, in whatever language."""
    openings = []
    for language in LANGUAGES:
        with speaking(language):
            openings.append(_note(""))
    return [note for note in scenario.notes if not note.startswith(tuple(openings))]


def _note(remark: str) -> str:
    return str(tr("From controlplan fit: {remark}", remark=remark))


def _changes(outbreak: Outbreak) -> dict[str, Any]:
    scenario, changes = outbreak.scenario, dict[str, Any]()
    names = [place.name for place in scenario.places]
    for name, value in outbreak.values.items():
        bare, place = name_and_place(name)
        if place:
            at = names.index(place)
            row = changes.get(f"places.table.{at}", scenario.document["places"]["table"][at])
            kept = {key: own for key, own in row.items() if key.rpartition(".")[2] != bare}
            changes[f"places.table.{at}"] = kept | {bare: value}
        elif name in scenario.series:
            changes[f"series.{name}.values"] = _row(value)
        elif name in scenario.parameters:
            changes[f"parameters.{name}"] = value
        else:
            changes["memory.order" if name == "order" else f"initial.{name}"] = value
    return changes


def _walk_onward(study: FitStudy, walk: Walk, rng: np.random.Generator) -> dict[str, Any]:
    """After the reports the walk fades, and each draw of it wanders on."""
    outbreak = study.best.run.outbreak
    scenario, name = outbreak.scenario, str(walk_name(outbreak.scenario))
    past = np.vstack([outbreak.values[name], study.drawn(name)])
    shocks = rng.standard_normal((len(past), len(WEEKS_AHEAD)))
    shocks[0] = 0
    best, *draws = np.hstack([past, walk.onward(past[:, -1], WEEKS_AHEAD, shocks)])
    times = scenario.series[name].time
    later = times[-1] + WEEKS_AHEAD * week_in(scenario)
    return {
        f"series.{name}.time": " ".join(f"{time:.10g}" for time in (*times, *later)),
        f"series.{name}.values": _row(best),
        "fit.series_draws": {name: [_row(draw, 3) for draw in draws]},
    }


def _row(values: Array, decimals: int = 6) -> str:
    return " ".join(f"{value:z.{decimals}f}" for value in values)


def _shortened(draws: Array, low: float, high: float) -> list[float]:
    """To the digits that tell them apart, which keeps the file readable."""
    share = np.ptp(draws) / max(np.abs(draws).max(), 1e-300)
    digits = 4 - int(np.log10(max(share, 1e-12)))
    return [min(max(float(f"{draw:.{digits}e}"), low), high) for draw in draws]
