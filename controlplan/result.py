"""What every command returns: one JSON object, and the ways to look at it."""

from __future__ import annotations

import copy
import json
import math
import os
from collections.abc import Mapping
from dataclasses import FrozenInstanceError
from datetime import date
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from controlplan.errors import InputError, Location, suggestion
from controlplan.files import decode, read_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from controlplan.report.document import Document

FORMAT = 1
_LARGEST_FILE = 200_000_000


class Result:
    """A command's answer. It cannot be changed: whatever it hands out is a copy.

    Each key of the JSON object is an attribute, and tables among them are pandas frames.
    """

    __slots__ = ("_data",)
    _data: dict[str, Any]

    def __init__(self, data: Mapping[str, Any]) -> None:
        object.__setattr__(self, "_data", _plain(data))

    @property
    def data(self) -> dict[str, Any]:
        """The JSON object, as plain dicts and lists."""
        return copy.deepcopy(self._data)

    def to_json(self) -> str:
        """The JSON object as text: strict, and in ASCII so that it survives any console."""
        return json.dumps(self._data, indent=2, allow_nan=False)

    def summary(self) -> str:
        """What the command prints on the terminal."""
        from controlplan.report.terminal import as_text

        return as_text(self._document())

    def plot(self, name: str | None = None) -> Figure:
        """The report's first figure, or the one saved as `figures/NAME.png`.

        It shows in Jupyter, and elsewhere with `matplotlib.pyplot.show()`.
        """
        from controlplan.report.charts import Chart
        from controlplan.report.drawing import on_screen

        charts = {chart.name: chart for chart in self._document().parts(Chart)}
        if not charts:
            raise InputError("this result has no figure. Print it to see what it holds.")
        if name is not None and name not in charts:
            raise InputError(f"there is no figure '{name}'. {suggestion(str(name), charts)}")
        return on_screen(charts[name or next(iter(charts))])

    def save(self, directory: str | os.PathLike[str]) -> Path:
        """Write `result.json`, the reports, the tables and the figures; return the folder."""
        from controlplan.report.folder import save

        folder = Path(directory).expanduser()
        save(self._document(), self.to_json(), folder)
        return folder

    def _document(self) -> Document:
        from controlplan.report.pages import document_for

        return document_for(self.data)

    def _repr_html_(self) -> str:
        from controlplan.report.html import notebook_view

        return notebook_view(self._document())

    def __getattr__(self, name: str) -> Any:
        from controlplan.report.frames import columns_of

        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._data:
            raise AttributeError(f"this result has no '{name}'. {suggestion(name, self._data)}")
        value = copy.deepcopy(self._data[name])
        columns = columns_of(value)
        if columns is None:
            return value
        import pandas as pd

        return pd.DataFrame(columns)

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"a result cannot be changed, so '{name}' cannot be set")

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"a result cannot be changed, so '{name}' cannot be deleted")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._data]

    def __reduce__(self) -> tuple[type[Result], tuple[dict[str, Any]]]:
        return Result, (self.data,)

    def __eq__(self, other: object) -> bool:
        return self._data == other._data if isinstance(other, Result) else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(self._data))

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Result of {self._data.get('command')} with {', '.join(self._data)}>"


def load_result(path: str | os.PathLike[str]) -> Result:
    """Reopen a saved result, from its folder or its `result.json`, without solving again."""
    from controlplan.report.rehearsal import rehearse

    file = Path(path).expanduser()
    if file.is_dir():
        file /= "result.json"
    place = Location(str(file))
    cure = "Name a folder that was written with --out, or run the command again."
    text, _ = decode(read_bytes(file, _LARGEST_FILE), place)
    try:
        data = json.loads(text)
        result = Result(data) if isinstance(data, dict) else None
    except (ValueError, RecursionError) as error:
        place = Location(str(file), getattr(error, "lineno", None))
        raise InputError(f"this is not JSON, or it is damaged. {cure}", place) from None
    if result is None or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError(f"this is not a result of controlplan. {cure}", place)
    if data["format"] > FORMAT:
        raise InputError(
            f"this result has format {data['format']}, and this release reads up to {FORMAT}. "
            "Upgrade controlplan.",
            place,
        )
    if data.get("status") in ("infeasible", "not converged"):
        raise InputError(f"this run ended as '{data['status']}': it has no plan to show.", place)
    try:
        rehearse(result._document())
    except InputError as error:
        raise InputError(error.problem, place) from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else "a value is out of place"
        raise InputError(f"this result is damaged: {fault}. {cure}", place) from error
    return result


def _plain(value: Any) -> Any:
    """A copy made of JSON's own types, with null for what is not finite."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or type(value) in (bool, int, str):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(entry) for entry in value]
    if hasattr(value, "tolist"):  # numpy's arrays and scalars, without importing it
        return _plain(value.tolist())
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, str | PurePath):
        return str(value)
    raise TypeError(f"a result cannot hold a {type(value).__name__}")
