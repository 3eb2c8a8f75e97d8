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

from controlplan.errors import InputError, Location, known_language, suggestion
from controlplan.files import decode, read_bytes
from controlplan.language.messages import (
    chosen_language,
    current_language,
    language_named,
    speaking,
    tr,
)
from controlplan.public import public
from controlplan.results.messages import DAMAGE, saved_messages, with_messages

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
        messages = saved_messages(data)
        whole = {**data, "messages": messages} if messages else data
        object.__setattr__(self, "_data", _plain(whole))

    @property
    def data(self) -> dict[str, Any]:
        """The JSON object, as plain dicts and lists."""
        return copy.deepcopy(self._data)

    def to_json(self) -> str:
        """The JSON object as text: strict, and in ASCII so that it survives any console."""
        return json.dumps(self._data, indent=2, allow_nan=False)

    def summary(self, language: str | None = None) -> str:
        """What the command prints on the terminal.

        `language` is `en`, `es` or `pt`; by default, the one that the result was made in.
        """
        from controlplan.report.terminal import as_text

        return as_text(self.document(language))

    def plot(self, name: str | None = None, language: str | None = None) -> Figure:
        """The report's first figure, or the one saved as `figures/NAME.png`.

        It shows in Jupyter, and elsewhere with `matplotlib.pyplot.show()`.
        """
        from controlplan.report.charts import Chart
        from controlplan.report.drawing import on_screen

        with speaking(self._language(language)):
            charts = {chart.name: chart for chart in self.document().parts(Chart)}
            if not charts:
                raise InputError(tr("this result has no figure. Print it to see what it holds."))
            if name is not None and name not in charts:
                hint = suggestion(str(name), charts)
                raise InputError(tr("there is no figure '{name}'. {hint}", name=name, hint=hint))
            return on_screen(charts[name or next(iter(charts))])

    def save(self, directory: str | os.PathLike[str], language: str | None = None) -> Path:
        """Write `result.json`, the reports, the tables and the figures; return the folder."""
        from controlplan.report.folder import save

        folder, language = Path(directory).expanduser(), self._language(language)
        english = None if language == "en" else self.document("en")
        with speaking(language):
            save(self.document(), self._retold(language).to_json(), folder, english)
        return folder

    def document(self, language: str | None = None) -> Document:
        """What the report says, apart from how it looks."""
        from controlplan.report.pages import document_for

        with speaking(self._language(language)):
            return document_for(with_messages(self._data))

    def _language(self, asked: str | None) -> str:
        own = language_named(str(self._data.get("language")))
        return known_language(asked) or chosen_language() or own or current_language()

    def _retold(self, language: str) -> Result:
        if language == self._data.get("language", "en"):
            return self
        with speaking(language):
            return Result(with_messages(self._data))

    def _repr_html_(self) -> str:
        from controlplan.report.html import notebook_view

        return notebook_view(self.document())

    def __getattr__(self, name: str) -> Any:
        from controlplan.report.frames import columns_of

        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._data:
            raise AttributeError(f"this result has no '{name}'. {suggestion(name, self._data)}")
        value = copy.deepcopy(self._data[name])
        columns = columns_of(value, name)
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


@public
def load_result(path: str | os.PathLike[str], *, language: str | None = None) -> Result:
    """Reopen a saved result, from its folder or its `result.json`, without solving again."""
    from controlplan.report.rehearsal import rehearse

    file = Path(path).expanduser()
    if file.is_dir():
        file /= "result.json"
    place = Location(str(file))
    cure = tr("Name a folder that was written with --out, or run the command again.")
    text, _ = decode(read_bytes(file, _LARGEST_FILE), place)
    try:
        data = json.loads(text)
        result = Result(data) if isinstance(data, dict) else None
    except (ValueError, RecursionError) as error:
        place = Location(str(file), getattr(error, "lineno", None))
        problem = tr("this is not JSON, or it is damaged. {cure}", cure=cure)
        raise InputError(problem, place) from None
    if result is None or type(data.get("format")) is not int or data["format"] < 1:
        raise InputError(tr("this is not a result of controlplan. {cure}", cure=cure), place)
    if data["format"] > FORMAT:
        problem = tr(
            "this result has format {found}, and this release reads up to {known}. "
            "Upgrade controlplan.",
            found=data["format"],
            known=FORMAT,
        )
        raise InputError(problem, place)
    if (status := data.get("status")) in ("infeasible", "not converged"):
        problem = tr("this run ended as '{status}': it has no plan to show.", status=status)
        raise InputError(problem, place)
    try:
        rehearse(result.document())
    except InputError as error:
        raise InputError(error.problem, place) from None
    except KeyError as error:
        problem = tr("this result is damaged: it lacks {key}. {cure}", key=str(error), cure=cure)
        raise InputError(problem, place) from error
    except DAMAGE as error:
        problem = tr("this result is damaged: a value is out of place. {cure}", cure=cure)
        raise InputError(problem, place) from error
    language = chosen_language()
    return result._retold(language) if language else result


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
