"""Each kind of mark, drawn on a pair of axes."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from controlplan.language.messages import tr
from controlplan.language.wording import number, one_line
from controlplan.report import colours
from controlplan.report.charts import (
    Axis,
    Band,
    Bars,
    Contours,
    Grid,
    Line,
    Map,
    Mark,
    Points,
    Rule,
    Shade,
    Steps,
)
from controlplan.report.ticks import label_numbers

Legend = list[tuple[str, Artist]]
_SHADE = "#e9ecef"


def literal(text: str, width: int = 200, lines: int = 2) -> str:
    """Wrapped text that matplotlib will not read as mathematics."""
    wrapped = textwrap.wrap(one_line(text), width, max_lines=lines, placeholder="…")
    return "\n".join(wrapped).replace("$", r"\$")


def floats(values: Any) -> np.ndarray:
    return np.array(values, dtype=float)  # None becomes NaN, which leaves a gap.


def positions(values: Sequence[Any], axis: Axis) -> np.ndarray:
    if len(values) and isinstance(values[0], date):
        return np.asarray(dates.date2num(list(values)))
    if axis.origin is None:
        return floats(values) / axis.divisor
    return dates.date2num(axis.origin) + axis.days_per_unit * floats(values)


def draw_marks(axes: Axes, marks: Sequence[Mark], x: Axis, by_label: dict[str, str]) -> Legend:
    """All but grids and maps. `by_label` keeps a label's colour from panel to panel."""
    legend: Legend = []
    bars: list[tuple[Bars, Any]] = []
    for mark in marks:
        if isinstance(mark, Grid | Map):
            continue
        if isinstance(mark, Contours):
            legend += _contours(axes, mark)
            continue
        colour: Any = mark.colour
        if colour is None and isinstance(mark, Rule | Shade):
            colour = colours.GREY if isinstance(mark, Rule) else _SHADE
        elif colour is None:
            colour = by_label.setdefault(mark.label, colours.series(len(by_label)))
        if isinstance(mark, Bars):
            bars.append((mark, colour))
        else:
            legend.append((mark.label, _curve(axes, mark, x, colour)))
    return legend + _bars(axes, bars)


def _curve(axes: Axes, mark: Mark, x: Axis, colour: str) -> Artist:
    match mark:
        case Line():
            at, y = positions(mark.x, x), floats(mark.y)
            marker = "o" if np.isfinite(y).sum() == 1 else ""
            return axes.plot(at, y, color=colour, ls=mark.dash, lw=mark.width, marker=marker)[0]
        case Steps():
            at, y = np.repeat(positions(mark.edges, x), 2)[1:-1], np.repeat(floats(mark.y), 2)
            if mark.filled:
                axes.fill_between(at, y, color=colour, alpha=0.22, lw=0)
            return axes.plot(at, y, color=colour, ls=mark.dash, lw=1.6)[0]
        case Band():
            low, high = floats(mark.low), floats(mark.high)
            return axes.fill_between(positions(mark.x, x), low, high, color=colour, alpha=0.2, lw=0)
        case Points():
            return axes.plot(
                positions(mark.x, x),
                floats(mark.y),
                "o",
                color=colour,
                markerfacecolor="white" if mark.hollow else colour,
                markersize=6 if len(mark.y) <= 20 else 4 if len(mark.y) <= 200 else 2,
                zorder=2.9 if mark.hollow else 3,
                rasterized=len(mark.y) > 1000,
            )[0]
        case Rule(y=None):
            return axes.axvline(positions([mark.x], x)[0], color=colour, ls=mark.dash, lw=1.2)
        case Rule(y=height) if height is not None:
            return axes.axhline(height, color=colour, ls=mark.dash, lw=1.2)
        case Shade():
            start, end = positions([mark.start, mark.end], x)
            return axes.axvspan(start, end, color=colour, lw=0, zorder=0)
    raise TypeError(f"{type(mark).__name__} is not a mark")


def _bars(axes: Axes, series: list[tuple[Bars, Any]]) -> Legend:
    if not series:
        return []
    names = series[0][0].names
    rows = np.arange(len(names))
    lanes = max(sum(not bars.stacked for bars, _ in series), 1)
    height, lane, reached = 0.7 / lanes, 0, np.zeros(len(names))
    legend: Legend = []
    for bars, colour in series:
        values = floats(bars.values)
        at = rows + (0 if bars.stacked else (lane - (lanes - 1) / 2) * height)
        left = reached if bars.stacked else np.zeros(len(names))
        axes.barh(at, np.nan_to_num(values), height, left=left, color=colour)
        ends = left + np.nan_to_num(values)
        if bars.stacked:
            reached = ends
        else:
            lane += 1
        if len(bars.low):
            low, high = floats(bars.low), floats(bars.high)
            axes.hlines(at, low, high, color=colours.INK, lw=1.2)
            ends = np.fmax(ends, high)
        for text, end, row in zip(bars.texts, ends, at, strict=False):
            # Beside a negative bar there is room right of zero, and none by the names.
            axes.annotate(
                literal(text, 40, 1),
                (max(end, 0), row),
                xytext=(4, 0),
                textcoords="offset points",
                va="center",
                fontsize=9,
            )
        if isinstance(colour, str):
            legend.append((bars.label, Patch(color=colour)))
    axes.set_yticks(rows, [literal(name, 28) for name in names])
    axes.set_ylim(max(len(names), 1) - 0.45, -0.55)
    axes.tick_params(axis="y", length=0, labelcolor=colours.INK)
    return legend


def _contours(axes: Axes, mark: Contours) -> Legend:
    z = np.ma.masked_invalid(floats(mark.z))
    if z.count() == 0 or min(z.shape) < 2:
        return []
    if z.max() - z.min() <= 1e-12 * abs(z.max()):
        name, value = mark.label or tr("The value"), number(float(z.max()))
        words = literal(tr("{name} is {value} throughout", name=name, value=value), 30)
        axes.text(0.5, 0.5, words, ha="center", va="center", transform=axes.transAxes)
        axes.set(xlim=(min(mark.x), max(mark.x)), ylim=(min(mark.y), max(mark.y)))
        return []
    filled = axes.contourf(mark.x, mark.y, z, levels=10, cmap="YlGnBu", alpha=0.85)
    scale = axes.figure.colorbar(filled, ax=axes, label=literal(mark.label, 30))
    label_numbers(scale.ax.yaxis, 5)
    if mark.level is None or not z.min() < mark.level < z.max():
        return []
    axes.contour(mark.x, mark.y, z, [mark.level], colors=colours.BAD, linewidths=2.2)
    label = mark.level_label or f"{mark.label} = {number(mark.level)}"
    return [(label, Line2D([], [], color=colours.BAD, lw=2.2))]
