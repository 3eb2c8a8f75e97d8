"""Names beside the points of a chart, clear of each other, of the markers and of the lines."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from controlplan.report import colours
from controlplan.report.charts import Axis, Mark, Points
from controlplan.report.marks import floats, literal, positions

# Distances are in typographic points.
_BESIDE = 6
_FURTHER = (20, 34, 50, 68, 90, 115)
_CROWDED = 14
"""Nearer than this to another marker, a name needs a line to say whose it is."""
_DEGREES = (-35, 145, 35, -145, 180, 0, 120, -120, 60, -60, 100, -100)
_LEADER = {"arrowstyle": "-", "color": colours.GREY, "lw": 0.6, "shrinkA": 1, "shrinkB": 3}


def name_points(axes: Axes, marks: Sequence[Mark], x: Axis) -> None:
    """Write each name at the nearest place where it touches nothing. Needs a final layout."""
    points = [mark for mark in marks if isinstance(mark, Points)]
    if not any(mark.names for mark in points):
        return
    places = [np.column_stack([positions(mark.x, x), floats(mark.y)]) for mark in points]
    markers = axes.transData.transform(np.concatenate(places))
    scale, frame = axes.figure.dpi / 72, axes.get_window_extent().padded(4)
    lines = [
        line.get_transform().transform_path(line.get_path())
        for line in axes.lines
        if line.get_linestyle() != "None"
    ]
    taken: list[Bbox] = []
    for mark, place in zip(points, places, strict=True):
        for name, point in zip(mark.names, place, strict=False):
            if not name or not np.isfinite(point).all():
                continue
            centre = axes.transData.transform(point)
            is_crowded = (np.hypot(*(markers - centre).T) < _CROWDED * scale).sum() > 1
            for offset in _offsets(is_crowded):
                text = _written(axes, name, point, offset)
                box = Text.get_window_extent(text).padded(2 * scale)
                leader = Path([centre, centre + scale * offset])
                if (
                    frame.count_contains(box.corners()) == 4
                    and not box.count_overlaps(taken)
                    and not box.padded(scale).count_contains(markers)
                    and not any(line.intersects_bbox(box, filled=False) for line in lines)
                    and not any(leader.intersects_bbox(each, filled=False) for each in taken)
                ):
                    taken.append(box)
                    lines.append(leader)
                    break
                text.remove()


def _offsets(is_crowded: bool) -> Iterator[np.ndarray]:
    for distance in _FURTHER if is_crowded else (_BESIDE, *_FURTHER):
        for angle in map(math.radians, _DEGREES):
            yield distance * np.array([math.cos(angle), math.sin(angle)])


def _written(axes: Axes, name: str, point: np.ndarray, offset: np.ndarray) -> Annotation:
    right, up = np.sign(offset.round(6))
    corner = {"relpos": ((1 - right) / 2, (1 - up) / 2), "patchA": None}
    text = axes.annotate(
        literal(name, 40),
        tuple(point),
        xytext=tuple(offset),
        textcoords="offset points",
        ha="left" if right > 0 else "right",
        va={1: "bottom", 0: "center", -1: "top"}[up],
        fontsize=8.5,
        arrowprops=_LEADER | corner if np.hypot(*offset) > 2 * _BESIDE else None,
    )
    text.update_positions(axes.figure.canvas.get_renderer())  # type: ignore[attr-defined]
    return text
