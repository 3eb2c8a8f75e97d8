"""Charts as matplotlib figures. Saving needs no pyplot, no display and none of the user's style."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from controlplan.language.messages import tr
from controlplan.report import colours
from controlplan.report.charts import (
    Axis,
    Band,
    Bars,
    Chart,
    Contours,
    Grid,
    Line,
    Map,
    Panel,
    Points,
    Rule,
    Steps,
)
from controlplan.report.maps import draw_grid, draw_map, named_points
from controlplan.report.marks import Legend, draw_marks, floats, literal
from controlplan.report.point_names import name_points
from controlplan.report.ticks import label_dates, label_numbers

_WIDTH = 6.2  # inches: fits a page of A4, and stays legible on a phone
_DPI = 180
_LINE_LETTERS = 78  # that fit across the figure
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.color": colours.INK,
    "axes.edgecolor": "#b4bcc4",
    "axes.labelcolor": colours.INK,
    "axes.labelsize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # A fixed place spares measuring every tick again.
    "grid.color": "#e3e7eb",
    "xtick.color": "#b4bcc4",
    "ytick.color": "#b4bcc4",
    "xtick.labelcolor": "#47525e",
    "ytick.labelcolor": "#47525e",
    "xtick.labelsize": 9.5,
    "ytick.labelsize": 9.5,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "svg.fonttype": "none",  # Text stays text: smaller, searchable, and in any script.
    "svg.hashsalt": "controlplan",
}
_STYLED = (
    "axes", "contour", "figure", "font", "grid", "legend", "lines", "patch", "path", "savefig",
    "svg", "text", "xtick", "ytick",
)  # fmt: skip


@dataclass(frozen=True)
class Picture:
    png: bytes
    svg: bytes


def picture(chart: Chart) -> Picture:
    """Both files of a chart, from one layout."""
    png = io.BytesIO()
    with _style():
        canvas = _drawn(chart)
        canvas.print_png(png, pil_kwargs={"compress_level": 3})
        return Picture(png.getvalue(), _as_svg(canvas.figure))


def svg(chart: Chart) -> bytes:
    with _style():
        return _as_svg(_drawn(chart).figure)


def _drawn(chart: Chart) -> FigureCanvasAgg:
    canvas = FigureCanvasAgg(Figure(dpi=_DPI))
    draw(chart, canvas.figure)
    return canvas


def _as_svg(figure: Figure) -> bytes:
    stream = io.BytesIO()
    figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": "controlplan"})
    return stream.getvalue()


class _ShownOnce(Figure):
    def _repr_html_(self) -> None:
        """Jupyter is showing this as a cell's value, so pyplot need not show it again."""
        from matplotlib import pyplot

        pyplot.close(self)


def on_screen(chart: Chart) -> Figure:
    """The chart with its title, as a figure that pyplot knows."""
    from matplotlib import pyplot

    figure = pyplot.figure(FigureClass=_ShownOnce)
    with _style():
        figure.suptitle(literal(chart.title, 70, 1), x=0.01, ha="left", fontsize=12)
        draw(chart, figure)
    return figure


@contextmanager
def _style() -> Iterator[None]:
    defaults = matplotlib.rcParamsDefault
    plain = {key: defaults[key] for key in defaults if key.partition(".")[0] in _STYLED}
    with matplotlib.rc_context(plain | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def draw(chart: Chart, figure: Figure) -> None:
    """Size the figure, fill it and fix its layout."""
    columns = max(min(chart.columns, len(chart.panels)), 1)
    rows = [chart.panels[at : at + columns] for at in range(0, len(chart.panels), columns)]
    heights = [max(_height(panel, len(rows), columns) for panel in row) for row in rows]
    layout = ConstrainedLayoutEngine(h_pad=0.06, w_pad=0.06)
    figure.set_layout_engine(layout)
    grid = figure.add_gridspec(len(rows), columns, height_ratios=heights)
    legend: Legend = []
    by_label: dict[str, str] = {}
    drawn: list[Axes] = []
    for index, panel in enumerate(chart.panels):
        axes = figure.add_subplot(grid[divmod(index, columns)])
        legend += draw_marks(axes, panel.marks, panel.x or chart.x, by_label)
        for mark in panel.marks:
            if isinstance(mark, Grid):
                draw_grid(axes, mark, panel.x or chart.x, heights[index // columns])
            elif isinstance(mark, Map):
                draw_map(axes, mark, heights[index // columns])
        if not _has(panel, Grid | Map):
            _scale(axes, panel, panel.x or chart.x)
        drawn.append(axes)
    sharing = [index for index, panel in enumerate(chart.panels) if _shares_x(panel)]
    ends = [end for index in sharing for end in drawn[index].get_xlim()]
    for index, (axes, panel) in enumerate(zip(drawn, chart.panels, strict=True)):
        if index in sharing:
            axes.set_xlim(min(ends), max(ends))
        _label(axes, panel, panel.x or chart.x, columns, heights[index // columns])
        if index in sharing and index + columns in sharing:
            axes.tick_params(labelbottom=False)
            axes.set_xlabel("")
    figure.set_size_inches(_WIDTH, sum(heights) + 0.5 + _add_legend(figure, legend))
    layout.execute(figure)
    figure.set_layout_engine(None)  # Or every file would work it out again.
    for axes, panel in zip(drawn, chart.panels, strict=True):
        axes.apply_aspect()
        marks = [named_points(mark) if isinstance(mark, Map) else mark for mark in panel.marks]
        name_points(axes, marks, panel.x or chart.x)


def _has(panel: Panel, kind: Any) -> bool:
    return any(isinstance(mark, kind) for mark in panel.marks)


def _shares_x(panel: Panel) -> bool:
    return panel.x is None and not _has(panel, Bars | Contours | Map)


def _height(panel: Panel, rows: int, columns: int) -> float:
    """In inches."""
    if bars := [mark for mark in panel.marks if isinstance(mark, Bars)]:
        lanes = sum(not mark.stacked for mark in bars)
        wrapped = any(len(name) > 28 for name in bars[0].names)
        each = max(0.36 if wrapped else 0.27, 0.17 * lanes)
        return min(0.5 + each * len(bars[0].names), 150)
    if grids := [mark for mark in panel.marks if isinstance(mark, Grid)]:
        return 0.9 + 0.17 * len(grids[0].names)
    if _has(panel, Contours | Map):
        return 3.8 if columns == 1 else 2.6
    if rows == 1:
        return 2.3 if columns > 1 or not _has(panel, Line | Points) else 3.0
    return (1.8 if _has(panel, Line | Points) else 1.4) + (0.45 if panel.x else 0)


def _scale(axes: Axes, panel: Panel, x: Axis) -> None:
    if x.log and axes.dataLim.x1 > 0:
        axes.set_xscale("log")
    if _has(panel, Bars):
        axes.margins(x=0.04)
    elif not _has(panel, Contours):
        axes.margins(x=0.04 if _has(panel, Points) else 0)
    if x.origin is None:
        axes.set_xlim(x.low, x.high)
    if _has(panel, Bars):
        return
    y = panel.y
    heights = _heights(panel)
    positive = heights[heights > 0]
    if y.log and positive.size:
        # A curve starts where it leaves zero; a band reaches down to the axis.
        axes.set_yscale("log", nonpositive="clip" if _has(panel, Band) else "mask")
        lowest = max(positive.min(), positive.max() / 10**y.decades)
        axes.set_ylim(y.low or lowest / 1.5, y.high or positive.max() * 1.5)
    else:
        axes.set_ylim(y.low, y.high)


def _heights(panel: Panel) -> np.ndarray:
    values: list[float | None] = []
    for mark in panel.marks:
        if isinstance(mark, Line | Steps | Points | Contours):
            values += mark.y
        elif isinstance(mark, Band):
            values += [*mark.low, *mark.high]
        elif isinstance(mark, Rule):
            values.append(mark.y)
    heights = floats(values)
    return heights[np.isfinite(heights)]


def _label(axes: Axes, panel: Panel, x: Axis, columns: int, height: float) -> None:
    letters = _LINE_LETTERS // columns
    has_bars = _has(panel, Bars)
    if panel.title:
        axes.set_title(literal(panel.title, letters - (36 // columns if has_bars else 14)))
    places = (getattr(mark, "x", getattr(mark, "edges", None)) for mark in panel.marks)
    firsts = (next(iter(place), None) for place in places if hasattr(place, "__len__"))  # type: ignore[arg-type]
    if x.origin is not None or any(isinstance(first, date) for first in firsts):
        label_dates(axes.xaxis, max(8 // columns, 3))
    else:
        label_numbers(axes.xaxis, max((5 if has_bars else 7) // columns, 3), x.percent)
    axes.set_xlabel(_axis_label(x, axes.get_xscale(), letters - (24 // columns if has_bars else 8)))
    axes.set_ylabel(_axis_label(panel.y, axes.get_yscale(), int(12 * height)))
    if _has(panel, Grid):
        return
    if not has_bars:
        label_numbers(axes.yaxis, 3 if height < 1.6 else 5, panel.y.percent)
    if not _has(panel, Contours):
        axes.grid(axis="x" if has_bars else "y")


def _axis_label(axis: Axis, scale: str, width: int) -> str:
    if scale != "log" or "log" in axis.label.lower():
        return literal(axis.label, width, 3)
    remark = tr("log scale")
    joint = ", " if len(axis.label) + len(remark) + 2 <= width else "\n"
    return joint.join(filter(None, (literal(axis.label, width), remark)))


def _add_legend(figure: Figure, entries: Legend) -> float:
    """One legend under all the panels, where it hides nothing. Returns its height in inches."""
    handles: dict[str, Any] = {}
    for label, handle in entries:
        if label:
            # A leading underscore would hide the entry.
            handles.setdefault(" " * label.startswith("_") + literal(label, 70, 1), handle)
    if not handles:
        return 0
    columns = max(min(_LINE_LETTERS // (max(map(len, handles)) + 7), len(handles)), 1)
    if sum(len(label) + 7 for label in handles) <= _LINE_LETTERS:
        columns = len(handles)
    rows = math.ceil(len(handles) / columns)
    figure.legend(
        handles.values(),
        handles.keys(),
        loc="outside lower center",
        ncols=math.ceil(len(handles) / rows),
        columnspacing=1.4,
    )
    return 0.15 + 0.21 * rows
