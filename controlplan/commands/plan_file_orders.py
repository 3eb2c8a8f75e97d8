"""Work in the layout of `work-orders.csv`, such as that really done, as a plan's levels."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from typing import TypeVar

import numpy as np

from controlplan.dynamics.outbreak import Outbreak
from controlplan.errors import InputError, Location, suggestion
from controlplan.language.messages import tr
from controlplan.language.wording import money
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Scenario, Time, at_place, name_and_place
from controlplan.tables import Table, fold
from controlplan.tables.cells import is_missing, list_lines, quoted
from controlplan.tables.dates import is_date
from controlplan.tables.numbers import is_number, parse_number

Value = TypeVar("Value")

_HEADINGS = {
    "start": ("start", "inicio"),
    "end": ("end", "fin", "fim"),
    "programme": ("programme", "program", "programa"),
    "place": ("place", "lugar", "local"),
    "units": ("units", "unidades"),
    "spend": ("spend", "gasto"),
}
_SAME_SPEND = 0.02


def order_columns(table: Table) -> dict[str, int]:
    """The columns of work orders, by meaning; none in a table of another layout."""
    found = {key: at for key, each in _HEADINGS.items() if (at := table.find(*each)) is not None}
    if len(found.keys() & {"programme", "units", "start"}) < 2:
        return {}
    for key in ("start", "end", "programme", "units"):
        if key not in found:
            problem = tr("work orders need a column '{name}'. Add it.", name=key)
            raise InputError(problem, Location(table.file, table.header_line))
    return found


def levels_of_orders(scenario: Scenario, table: Table, columns: dict[str, int]) -> dict[str, Array]:
    """Each programme's work per unit time, up to the last order's end.

    An order's units are spread evenly over its days, and orders that overlap add up.
    """
    programmes = [control.name for control in scenario.controls if control.programme]
    names = _programme_of_rows(scenario, table, columns, programmes)
    units = _filled(table, columns["units"], table.numbers(columns["units"], whole=True))
    edges = np.array(scenario.time.edges[: scenario.time.periods + 1])
    starts, ends = _spans(scenario.time, table, columns["start"], columns["end"])
    for row in np.flatnonzero(np.array(units) < 0):
        problem = tr("units of work cannot be negative. Correct it.")
        raise InputError(problem, table.place(int(row), columns["units"]))
    for row in np.flatnonzero(ends <= starts):
        problem = tr("the work must end after it starts. Correct the start or the end.")
        raise InputError(problem, table.place(int(row), columns["end"]))
    inside = np.diff(np.clip(edges, starts[:, None], ends[:, None]), axis=1)
    if not inside.any():
        problem = tr("none of this work lies between time 0 and the horizon. Check time.start.")
        raise InputError(problem, Location(table.file))
    if outside := [table.lines[row] for row in np.flatnonzero((starts < 0) | (ends > edges[-1]))]:
        table.warn(
            tr(
                "Left out the work before time 0 or past the horizon, on {lines} of the plan.",
                lines=list_lines(outside),
            )
        )
    periods = np.flatnonzero(inside.any(axis=0))[-1] + 1
    done = {name: np.zeros(periods) for name in programmes}
    for name, count, shares in zip(names, units, inside / (ends - starts)[:, None], strict=True):
        done[name] += count * shares[:periods]
    if "spend" in columns:
        _compare_spend(scenario, table, columns["spend"], names, units)
    return {name: each / np.diff(edges)[:periods] for name, each in done.items()}


def _filled(table: Table, column: int, values: Sequence[Value | None]) -> list[Value]:
    if None in values:
        problem = tr("this cell is empty. Fill it in, or delete the row.")
        raise InputError(problem, table.place(values.index(None), column))
    return [value for value in values if value is not None]


def _programme_of_rows(
    scenario: Scenario, table: Table, columns: dict[str, int], programmes: list[str]
) -> list[str]:
    bare = {name_and_place(name)[0] for name in programmes}
    places = {place.name for place in scenario.places}
    names = _known(table, columns["programme"], bare, tr("the scenario has no such programme."))
    if "place" in columns and (places or not all(map(is_missing, table.cells(columns["place"])))):
        where = _known(table, columns["place"], places, tr("the scenario has no such place."))
        return list(map(at_place, names, where))
    if places:
        problem = tr("work orders need a column '{name}'. Add it.", name="place")
        raise InputError(problem, Location(table.file, table.header_line))
    return names


def _known(table: Table, column: int, known: set[str], refusal: str) -> list[str]:
    """The column's names as the scenario spells them."""
    spelt = {fold(name): name for name in known}
    texts = _filled(table, column, [text or None for text in table.texts(column)])
    for row, text in enumerate(texts):
        if fold(text) not in spelt:
            problem = tr(
                "{name}: {refusal} {nearest}",
                name=quoted(text),
                refusal=refusal,
                nearest=suggestion(text, known),
            )
            raise InputError(problem, table.place(row, column))
    return [text if text in known else spelt[fold(text)] for text in texts]


def _spans(time: Time, table: Table, first: int, last: int) -> tuple[Array, Array]:
    """When each order starts and ends. As a date, the end is the last day of the work."""
    edges = np.array(time.edges[: time.periods + 1])
    cell = next((cell for cell in table.cells(first) if not is_missing(cell)), "0")
    if is_number(cell) and not (is_date(cell) and (parse_number(cell, ".") or 0) > time.horizon):
        times = np.array([_filled(table, at, table.numbers(at)) for at in (first, last)])
        nearest = edges[np.abs(times[..., None] - edges).argmin(axis=-1)]  # Files round them.
        starts, ends = np.where(np.abs(times - nearest) < time.period / 100, nearest, times)
        return starts, ends
    if (zero := time.start) is None:
        problem = tr("the scenario has no time.start, so dates cannot be placed. Give it one.")
        raise InputError(problem, table.place(0, first))
    order = table.date_order([first, last])
    firsts, lasts = (_filled(table, at, table.dates(at, order=order)) for at in (first, last))
    on_edge = {time.date(edge): float(edge) for edge in edges[::-1]}
    names_next_start = time.period * DAYS_IN[time.unit] > 1 and all(
        start in on_edge and end in on_edge and start < end
        for start, end in zip(firsts, lasts, strict=True)
    )

    def moment(day: date) -> float:
        return on_edge.get(day, (day - zero).days / DAYS_IN[time.unit])

    after = timedelta(0 if names_next_start else 1)
    return np.array([*map(moment, firsts)]), np.array([moment(day + after) for day in lasts])


def _compare_spend(
    scenario: Scenario, table: Table, column: int, names: list[str], units: list[float]
) -> None:
    """The budget is charged at the scenario's prices, so real ones that differ should be known."""
    work = Outbreak(scenario).field_work
    prices = {
        scenario.controls[at].name: price
        for at, price in zip(work.columns, work.unit_cost, strict=True)
    }
    try:
        spends = table.numbers(column)
    except InputError:  # No level depends on it.
        return
    pairs = [
        (spend, count * prices[name])
        for name, count, spend in zip(names, units, spends, strict=True)
        if spend is not None
    ]
    written, priced = sum(spend for spend, _ in pairs), float(sum(price for _, price in pairs))
    if abs(written - priced) > _SAME_SPEND * priced:
        table.warn(
            tr(
                "The plan's {column} comes to {written}, and its units to {priced} at the "
                "scenario's prices, which are the ones used. If prices have changed, correct "
                "unit_cost.",
                column=table.label(column),
                written=money(written, scenario.costs.currency),
                priced=money(priced, scenario.costs.currency),
            )
        )
