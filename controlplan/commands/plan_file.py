"""A plan as users bring it: like `plan.csv` or `work-orders.csv`, in a file or a frame."""

from __future__ import annotations

import difflib
import math
import os
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from controlplan.commands.plan_file_orders import levels_of_orders, order_columns
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import ntr, tr
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario, name_and_place
from controlplan.tables import Table, fold, read_table
from controlplan.tables.cells import first_few, is_missing, is_value, quoted
from controlplan.tables.dates import is_date
from controlplan.tables.frames import table_of
from controlplan.tables.numbers import is_number

if TYPE_CHECKING:
    import pandas as pd

_TIMES = {"time": ("time", "tiempo", "tempo"), "date": ("date", "fecha", "data")}
_REMARKS = ("remark", "note", "nota", "comment", "comentario", "observa", "obs")


@dataclass(frozen=True)
class GivenPlan:
    levels: dict[str, Array]
    """Each control that the plan sets, to its levels in the first periods."""
    warnings: list[str]


def given_plan(
    scenario: Scenario, source: str | os.PathLike[str] | pd.DataFrame, held: Collection[str] = ()
) -> GivenPlan:
    """The plan's levels. The controls that are `held` need no column."""
    table = _table(source)
    if orders := order_columns(table):
        levels = levels_of_orders(scenario, table, orders)
    else:
        levels = _levels(scenario, table)
    idle = [each.name for each in scenario.controls if each.name not in {*levels, *held}]
    if idle:
        table.warn(
            ntr(
                "The plan has no column for {names}, which is taken to be idle.",
                "The plan has no columns for {names}, which are taken to be idle.",
                len(idle),
                names=first_few(idle, 6),
            )
        )
    return GivenPlan(levels, table.warnings)


def _table(source: str | os.PathLike[str] | pd.DataFrame) -> Table:
    if isinstance(source, str | os.PathLike):
        return read_table(source)
    import pandas as pd

    if not isinstance(source, pd.DataFrame):
        problem = tr("expected a file's path or a frame like result.plan.")
        raise InputError(problem, Location(key="plan"))
    if source.empty:
        raise InputError(tr("the plan has no rows. Give one per period."), Location(key="plan"))
    return table_of(source, "plan")


def _levels(scenario: Scenario, table: Table) -> dict[str, Array]:
    """A column such as `insecticide[Port]` overrides one for all places."""
    controls = [control.name for control in scenario.controls]
    names = list(dict.fromkeys([*(name_and_place(name)[0] for name in controls), *controls]))
    found = {name: at for name in names if (at := table.find(name)) is not None}
    times = {key: at for key, each in _TIMES.items() if (at := table.find(*each)) is not None}
    for at in sorted(set(range(len(table.header))) - {*found.values(), *times.values()}):
        _leave_out(table, at, names)
    _check_periods(scenario, table, times)
    if controls and not found:
        problem = tr("no column names a control. Add one of: {names}.", names=first_few(names, 10))
        raise InputError(problem, Location(table.file))
    levels: dict[str, Array] = {}
    for name, at in found.items():
        column = table.numbers(at)
        if None in column:
            problem = tr("expected a level. Write one in every row, 0 included.")
            raise InputError(problem, table.place(column.index(None), at))
        levels |= dict.fromkeys(scenario.named_everywhere(name), np.array(column, dtype=float))
    return {name: levels[name] for name in controls if name in levels}


def _leave_out(table: Table, column: int, controls: list[str]) -> None:
    """Words are remarks. Anything else may be a misspelt control, which would be idle unnoticed."""
    name = table.header[column]
    cells = [cell for cell in table.cells(column) if not is_missing(cell)]
    is_near = difflib.get_close_matches(fold(name), map(fold, controls), n=1, cutoff=0.8)
    if not cells and not is_near:
        return
    if not name and table.texts(column) == [*map(str, range(len(table)))]:  # pandas's index
        return
    amounts = [cell for cell in cells if is_number(cell) or (is_value(cell) and not is_date(cell))]
    if is_near or (2 * len(amounts) > len(cells) and not fold(name).startswith(_REMARKS)):
        problem = tr(
            "the scenario has no control {name}. {nearest} If the column holds no levels, "
            "remove it.",
            name=quoted(name),
            nearest=suggestion(name, controls),
        )
        raise InputError(problem, Location(table.file, key=table.label(column)))
    table.warn(
        tr("The plan's {column} holds remarks, and was left out.", column=table.label(column))
    )


def _check_periods(scenario: Scenario, table: Table, columns: dict[str, int]) -> None:
    time = scenario.time
    if "time" not in columns and not (time.start and columns):
        problem = tr("add a column 'time' with each period's start.")
        raise InputError(problem, Location(table.file))
    times = table.numbers(columns["time"]) if "time" in columns else None
    days = table.dates(columns["date"]) if "date" in columns and time.start else None
    for row, start in enumerate(time.edges[: min(time.periods, len(table))]):
        if times and not math.isclose(_or_nan(times[row]), start, abs_tol=time.period / 100):
            raise _misplaced(f"{start:g}", table.place(row, columns["time"]))
        if days and days[row] != time.date(start):
            raise _misplaced(str(time.date(start)), table.place(row, columns["date"]))
    if len(table) > time.periods:
        problem = tr("this row lies past the horizon. Remove it, or lengthen time.horizon.")
        raise InputError(problem, table.place(time.periods, next(iter(columns.values()))))


def _or_nan(number: float | None) -> float:
    return math.nan if number is None else number


def _misplaced(start: str, place: Location) -> InputError:
    problem = tr("expected {start}. Give one row for each period's start, in order.", start=start)
    return InputError(problem, place)
