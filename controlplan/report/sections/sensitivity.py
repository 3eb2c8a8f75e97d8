"""Figures and tables of what moves R0 or an outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from controlplan.language.messages import tr
from controlplan.language.wording import fixed, joined, number, sentences
from controlplan.report import colours
from controlplan.report.charts import Axis, Bars, Chart, Contours, Panel, Points, Rule
from controlplan.report.document import Column, Table
from controlplan.report.terms import label
from controlplan.results.analyze import Correlation, Plane

_MOST_BARS = 24
_MOST_SCATTERS = 6


class Effect(NamedTuple):
    name: str
    value: float
    interval: tuple[float, float] | None = None


def signed_bars(name: str, title: str, axis: str, effects: Sequence[Effect], caption: str) -> Chart:
    effects = effects[:_MOST_BARS]
    bars = Bars(
        [label(each.name) for each in effects],
        [each.value for each in effects],
        colour=[colours.BAD if each.value > 0 else colours.PLAN for each in effects],
        low=[each.interval[0] for each in effects if each.interval],
        high=[each.interval[1] for each in effects if each.interval],
        texts=[fixed(each.value, 2) for each in effects],
    )
    return Chart(name, title, [Panel([bars, Rule(x=0, dash="solid")])], Axis(axis), caption)


def prcc_chart(name: str, title: str, rows: Sequence[Correlation], caption: str) -> Chart:
    effects = [
        Effect(row["name"], row["prcc"], (row["low"] or 0.0, row["high"] or 0.0))
        for row in rows
        if row["prcc"] is not None
    ]
    return signed_bars(name, title, tr("PRCC, with its 95% interval"), effects, caption)


def prcc_table(
    outcome: str,
    rows: Sequence[Correlation],
    ranges: Mapping[str, Mapping[str, str | float]],
    note: str,
) -> Table:
    columns = [
        Column(tr("Varied"), [row["name"] for row in rows], "text"),
        Column("PRCC", [row["prcc"] for row in rows], "amount"),
        Column(tr("95% from"), [row["low"] for row in rows], "amount"),
        Column(tr("95% to"), [row["high"] for row in rows], "amount"),
        Column("p", [row["p"] for row in rows], digits=2),
        Column(
            tr("Range"), [_range_words(ranges[row["name"]]) for row in rows], "text", minor=True
        ),
    ]
    return Table("prcc", tr("Partial rank correlations with {name}", name=outcome), columns, note)


def _range_words(given: Mapping[str, str | float]) -> str:
    """A distribution's name and keys stay as a scenario spells them."""
    shown = {key: number(value) for key, value in given.items() if not isinstance(value, str)}
    if given["distribution"] == "uniform":
        return tr("{low} to {high}", low=shown["low"], high=shown["high"])
    return f"{given['distribution']}: {joined(f'{key} {value}' for key, value in shown.items())}"


def scatter_chart(
    name: str,
    title: str,
    outcome: str,
    output: Sequence[float],
    inputs: Mapping[str, Sequence[float]],
) -> Chart:
    """The outcome of each kept sample against each of the first few inputs."""
    spread = sorted(output)
    is_wide = spread[0] >= 0 and spread[-1] > 30 * spread[len(spread) // 4] > 0
    threshold = [Rule(y=1)] if outcome.startswith("R0") and spread[0] < 1 < spread[-1] else []
    panels = [
        Panel(
            [Points(inputs[each], output, colour=colours.PLAN), *threshold],
            Axis(outcome, log=is_wide, decades=4),
            x=Axis(label(each)),
        )
        for each in list(inputs)[:_MOST_SCATTERS]
    ]
    caption = tr(
        "Each point is one of the first {count:,} samples, with everything varied.",
        count=len(output),
    )
    return Chart(name, title, panels, caption=caption, columns=2)


def contour_chart(name: str, title: str, planes: Sequence[Plane], caption: str = "") -> Chart:
    panels, unlined = [], []
    for plane in planes:
        marks = [Contours(plane["x"], plane["y"], plane["R0"], "R0", 1.0)]
        panels.append(Panel(marks, Axis(label(plane["y_name"])), x=Axis(label(plane["x_name"]))))
        known = [value for row in plane["R0"] for value in row if value is not None]
        if known and not min(known) < 1 < max(known):
            unlined.append(plane)
    if unlined:
        caption = sentences(caption, tr("Where there is no line, R0 stays on one side of 1."))
    return Chart(name, title, panels, caption=caption, columns=2 if panels[1:] else 1)
