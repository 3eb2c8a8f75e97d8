"""Marks that show many places at once: a grid of places by periods, and a map."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_rgb

from controlplan.language.messages import tr
from controlplan.language.wording import number
from controlplan.report import colours
from controlplan.report.charts import Axis, Grid, Map, Points
from controlplan.report.marks import floats, literal, positions
from controlplan.report.ticks import label_numbers

_KM_PER_DEGREE = 111.2
_MOST_NAMES = 12
_BLANK = 0.002  # of the largest value


def _shades(colour: str) -> Colormap:
    """From pale to dark in one hue, which reads in grey and with any colour vision."""
    own = np.array(to_rgb(colour))
    return LinearSegmentedColormap.from_list("", [1 - 0.12 * (1 - own), own, 0.45 * own])


def _add_scale(axes: Axes, drawn: ScalarMappable, label: str, height: float) -> None:
    scale = axes.figure.colorbar(drawn, ax=axes, aspect=9 * height, pad=0.02)
    scale.set_label(literal(label, int(13 * height), 3))
    scale.outline.set_visible(False)
    label_numbers(scale.ax.yaxis, 3 if height < 2 else 5)


def draw_grid(axes: Axes, mark: Grid, x: Axis, height: float) -> None:
    values, rows = floats(mark.values), np.arange(len(mark.names) + 1) - 0.5
    top = float(np.nanmax(np.abs(values), initial=0)) or 1.0
    shown = np.ma.masked_where(~(np.abs(values) > _BLANK * top), values)
    drawn = axes.pcolormesh(
        positions(mark.edges, x),
        rows,
        shown,
        cmap=_shades(mark.colour or colours.PLAN),
        vmin=min(0, np.nanmin(values)),
        vmax=top,
        rasterized=True,
    )
    axes.hlines(rows, *axes.get_xlim(), color="white", lw=1)
    axes.set_yticks(rows[1:] - 0.5, [literal(name, 24, 1) for name in mark.names])
    axes.set_ylim(rows[-1], rows[0])
    axes.tick_params(axis="y", length=0, labelcolor=colours.INK, labelsize=9)
    _add_scale(axes, drawn, mark.label, height)


def _plane(mark: Map, points: object) -> np.ndarray:
    """Kilometres east and north of the first place, also across the date line."""
    degrees, (east, north) = floats(points), mark.points[0]
    squeeze = max(math.cos(math.radians(floats(mark.points)[:, 1].mean())), 0.05)
    across = ((degrees[..., 0] - east + 180) % 360 - 180) * squeeze
    return _KM_PER_DEGREE * np.stack([across, degrees[..., 1] - north], axis=-1)


def named_points(mark: Map) -> Points:
    east, north = _plane(mark, mark.points).T
    return Points(east.tolist(), north.tolist(), names=mark.names[:_MOST_NAMES])


def draw_map(axes: Axes, mark: Map, height: float) -> None:
    at, sizes = _plane(mark, mark.points), floats(mark.sizes)
    if mark.links:
        links = list(_plane(mark, mark.links))
        axes.add_collection(LineCollection(links, colors="#c9d0d6", linewidths=0.7, zorder=1))
    largest = min(500, 6000 / len(at) + 40)
    order = np.argsort(-sizes)  # A small place stays visible beside a large one.
    drawn = axes.scatter(
        at[order, 0],
        at[order, 1],
        s=np.maximum(largest * sizes / sizes.max(), 12)[order],
        c=floats(mark.values)[order],
        cmap=_shades(colours.PLAN),
        vmin=0,
        vmax=max(*mark.values, 0) or 1,
        edgecolors=colours.GREY,
        linewidths=0.5,
        zorder=2,
    )
    reach = float(np.ptp(at, axis=0).max())
    low, high = at.min(axis=0) - 0.14 * reach, at.max(axis=0) + 0.14 * reach
    power = 10 ** math.floor(math.log10(reach / 4))
    length = max(step * power for step in (1, 2, 5) if step * power <= reach / 4 * 1.001)
    axes.plot([low[0], low[0] + length], [low[1]] * 2, color=colours.INK, lw=1.5)
    words = tr("{distance} km", distance=number(length))
    axes.annotate(words, low, xytext=(0, 4), textcoords="offset points", fontsize=8.5)
    axes.update_datalim([low, high])
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    _add_scale(axes, drawn, mark.label, height)
