"""The case files of a fit: one series, or one for each of the scenario's places."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from controlplan.calibration.place_series import side_by_side
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import (
    CaseSeries,
    QuestionError,
    ReadingOptions,
    read_cases,
    read_regions,
)
from controlplan.tables import fold
from controlplan.tables.cells import first_few


def read_counts(scenario: Scenario, files: Sequence[Path], reading: ReadingOptions) -> CaseSeries:
    if not scenario.places:
        return read_cases(files, reading)
    regions = _regions(files, reading)
    names = {fold(place.name): place.name for place in scenario.places}
    parts = [(names[fold(name)], series) for name, series in regions if fold(name) in names]
    others = [*dict.fromkeys(name for name, _ in regions if fold(name) not in names)]
    if not parts and len(others) > 1:
        problem = tr(
            "the file's regions ({regions}) are none of the scenario's places ({places}). Spell "
            "them alike.",
            regions=first_few(others, 4),
            places=first_few([*names.values()], 4),
        )
        raise InputError(problem, Location(str(files[0])))
    if not parts:
        series = read_cases(files, reading)
        said = tr("The file has no count for each place, so it is fitted as the total of them all.")
        return replace(series, warnings=(*series.warnings, said))
    series, warnings = side_by_side(parts), []
    if others:
        said = tr("Not fitted, as no place has that name: {names}.", names=first_few(others, 6))
        warnings.append(said)
    if absent := [name for name in names.values() if name not in series.places]:
        said = tr(
            "The file has no counts for {names}, so nothing tests what the model says of them.",
            names=first_few(absent, 6),
        )
        warnings.append(said)
    return replace(series, warnings=(*series.warnings, *warnings))


def _regions(files: Sequence[Path], reading: ReadingOptions) -> list[tuple[str, CaseSeries]]:
    if reading.region:
        series = read_cases(files, reading)
        return [(series.region or reading.region, series)]
    try:
        return [each for file in files for each in read_regions(file, reading).items()]
    except QuestionError:
        raise
    except InputError:  # There are no regions. Any other fault recurs as the total is read.
        return []
