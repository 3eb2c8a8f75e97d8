"""What each column of a table of places means."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.scenario.schema import ScenarioKeys
from controlplan.tables import Table, fold
from controlplan.tables.cells import is_missing, quoted
from controlplan.tables.numbers import is_number

_NAMES = (
    "name", "place", "region", "nombre", "nome", "municipality", "municipio", "town", "city",
    "district", "distrito", "county", "department", "departamento", "province", "provincia",
    "state", "estado",
)  # fmt: skip
_ROLES = {
    "floor": ("floor", "min", "minimum", "min budget", "min spend", "minimo", "piso"),
    "cap": (
        "cap",
        "max",
        "maximum",
        "max budget",
        "max spend",
        "ceiling",
        "maximo",
        "tope",
        "teto",
    ),
    "cases": ("cases", "casos"),
    "population": ("population", "inhabitants", "poblacion", "populacao", "habitantes"),
    "latitude": ("latitude", "lat", "latitud"),
    "longitude": ("longitude", "lon", "long", "lng", "longitud"),
}
_NEAR_MISS = 0.7


class Meanings:
    """A meaning is a scenario's dotted key, `name`, or one of the roles above.

    The scenario's own names come first, so that a parameter called `cap` is that parameter.
    """

    def __init__(
        self, names: Iterable[str], compartments: Iterable[str], controls: Iterable[str]
    ) -> None:
        parameters = {name: f"parameters.{name}" for name in names}
        initial = {name: f"initial.{name}" for name in compartments}
        bounds = [f"controls.{name}.{end}" for name in controls for end in ("min", "max")]
        keys = [*parameters.values(), *initial.values(), *bounds, "memory.order"]
        self._own = {"order": "memory.order"} | {key: key for key in keys} | initial | parameters
        self._roles = {
            word: role if role in ("floor", "cap", "cases") else parameters.get(role, role)
            for role, words in _ROLES.items()
            for word in words
        }

    def is_header(self, cells: Iterable[object]) -> bool:
        words = [cell for cell in cells if isinstance(cell, str) and cell]
        return len(words) > 1 and any(self._of(word) for word in words)

    def of_columns(self, table: Table) -> tuple[dict[str, int], list[int]]:
        """Each meaning's column, and the columns that hold something but mean nothing."""
        found: dict[str, int] = {}
        rest = []
        for at, heading in enumerate(table.header):
            meanings = self._of(heading)
            if len(meanings) > 1:
                problem = tr(
                    "it could mean {meanings}. Write it as the scenario does.",
                    meanings=listed(meanings, "or"),
                )
                raise InputError(problem, _heading(table, at))
            if meanings and meanings[0] in found:
                problem = tr(
                    "{column} gives {key} too. Keep one.",
                    column=table.label(found[meanings[0]]),
                    key=meanings[0],
                )
                raise InputError(problem, _heading(table, at))
            if meanings:
                found[meanings[0]] = at
            elif not all(map(is_missing, table.cells(at))):
                rest.append(at)
        found["name"] = _naming_column(table, rest)
        rest = [at for at in rest if at != found["name"]]
        for at in rest:
            self._refuse_near_miss(table, at)
        return found, rest

    def _of(self, heading: str) -> list[str]:
        if heading in self._own:
            return [self._own[heading]]
        folded = fold(heading)
        if folded in self._roles:
            return [self._roles[folded]]
        return sorted({key for name, key in self._own.items() if folded and fold(name) == folded})

    def _refuse_near_miss(self, table: Table, at: int) -> None:
        heading = table.header[at]
        if heading.partition(".")[0] in ScenarioKeys.model_fields and "." in heading:
            dotted = [key for key in self._own if "." in key]
            raise InputError(
                tr(
                    "a place can have its own parameters, initial values, memory.order and "
                    "controls' min and max, and this is none of them. {nearest}",
                    nearest=suggestion(heading, dotted),
                ),
                _heading(table, at),
            )
        if not any(map(is_number, table.cells(at))):
            return
        known = {fold(name): name for name in (*self._roles, *self._own)}
        folded = fold(heading)
        near = difflib.get_close_matches(folded[:100], known, n=1, cutoff=_NEAR_MISS)
        near += [word for word in folded.split() if len(word) > 2 and word in known]
        if near:
            raise InputError(
                tr(
                    "the scenario has nothing called {heading}. Did you mean '{name}'? Rename the "
                    "column, or remove it if it is not to be used.",
                    heading=quoted(heading),
                    name=known[near[0]],
                ),
                _heading(table, at),
            )


def _naming_column(table: Table, candidates: list[int]) -> int:
    """The column of a usual name, or else the first of words; of several, one without repeats."""
    usual = [at for name in _NAMES for at in candidates if fold(table.header[at]) == name]
    wordy = [at for at in candidates if not any(map(is_number, table.cells(at)))]
    if not usual + wordy:
        problem = tr("no column names the places. Add one with the heading 'name'.")
        raise InputError(problem, Location(table.file, table.header_line))
    variables = usual[:1] if usual and fold(table.header[usual[0]]) == "name" else usual or wordy
    return next((at for at in variables if len(set(table.texts(at))) == len(table)), variables[0])


def _heading(table: Table, at: int) -> Location:
    return Location(table.file, table.header_line, table.label(at))
