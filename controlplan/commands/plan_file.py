"""A plan as users bring it: `plan.csv`, a sheet laid out like it, or a result's `plan` frame."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Sequence
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from controlplan.errors import InputError, Location, suggestion
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

Locate = Callable[[int | None, str | None], Location]


def read_plan(
    scenario: Scenario, source: str | os.PathLike[str] | pd.DataFrame
) -> dict[str, Array]:
    """Each control that the plan sets, to its levels in the first periods, a row per period."""
    controls = [control.name for control in scenario.controls]
    columns, locate = (
        _from_file(Path(source), controls)
        if isinstance(source, str | os.PathLike)
        else _from_frame(source)
    )
    for name in sorted(columns.keys() - {*controls, "time", "date"}):
        # Not skipped as a remark: a misspelt control would then be idle unnoticed.
        problem = f"the scenario has no control '{name}'. {suggestion(name, controls)}"
        problem += " If the column holds no levels, remove it."
        raise InputError(problem, locate(None, name))
    _check_periods(scenario, columns, locate)
    levels = {name: np.array(columns[name], dtype=float) for name in controls if name in columns}
    if not levels and controls:
        problem = f"no column names a control. Add one of: {', '.join(controls)}."
        raise InputError(problem, locate(None, None))
    for name, column in levels.items():
        for row in np.flatnonzero(~np.isfinite(column)):
            problem = "expected a level. Write one in every row, 0 included."
            raise InputError(problem, locate(int(row), name))
    return levels


def _from_file(path: Path, controls: list[str]) -> tuple[dict[str, Sequence[Any]], Locate]:
    from controlplan.tables import read_table

    table = read_table(path)
    index = {
        name: at for name in ("time", "date", *controls) if (at := table.find(name)) is not None
    }
    columns: dict[str, Sequence[Any]] = {
        name: table.dates(at) if name == "date" else table.numbers(at) for name, at in index.items()
    }
    for at, name in enumerate(table.header):
        if at not in index.values() and any(table.texts(at)):
            index[name], columns[name] = at, table.texts(at)

    def locate(row: int | None, column: str | None) -> Location:
        if row is None:
            return Location(str(path), key=column and table.label(index[column]))
        return table.place(row, column and index[column])

    return columns, locate


def _from_frame(frame: pd.DataFrame) -> tuple[dict[str, Sequence[Any]], Locate]:
    import pandas as pd

    def locate(row: int | None, column: str | None) -> Location:
        parts = ("plan", row is not None and f"row {row + 1}", column and f"column '{column}'")
        return Location(key=", ".join(part for part in parts if part))

    if not isinstance(frame, pd.DataFrame):
        raise InputError("expected a file's path or a frame like result.plan.", locate(None, None))
    return {
        str(name): list(pd.to_datetime(column, errors="coerce").dt.date)
        if name == "date"
        else list(pd.to_numeric(column, errors="coerce").astype(float))
        for name, column in frame.items()
    }, locate


def _check_periods(scenario: Scenario, columns: dict[str, Sequence[Any]], locate: Locate) -> None:
    time = scenario.time
    keys = [key for key in ("time", "date") if key in columns and (key == "time" or time.start)]
    if not keys:
        raise InputError("add a column 'time' with each period's start.", locate(None, None))
    if not len(columns[keys[0]]):
        raise InputError("the plan has no rows. Give one per period.", locate(None, None))
    starts = time.edges[: time.periods]
    for row, key in product(range(len(columns[keys[0]])), keys):
        given = columns[key][row]
        if row == len(starts):
            problem = "this row lies past the horizon. Remove it, or lengthen time.horizon."
            raise InputError(problem, locate(row, key))
        if key == "date":
            expected, agrees = str(time.date(starts[row])), given == time.date(starts[row])
        else:
            expected = f"{starts[row]:g}"
            agrees = given is not None and math.isclose(
                given, starts[row], abs_tol=time.period / 100
            )
        if not agrees:
            problem = f"expected {expected}. Give one row for each period's start, in order."
            raise InputError(problem, locate(row, key))
