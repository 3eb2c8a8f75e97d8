"""Charts as plain descriptions; `drawing.py` turns them into figures.

A value of `None` leaves a gap. Marks with a `label` enter the legend, once per label. Marks without
a `colour` take `colours.series` in turn.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

Values = Sequence[float | None]
Positions = Sequence[float] | Sequence[date]
Dash = Literal["solid", "dashed", "dotted", "dashdot"]


@dataclass(frozen=True)
class Axis:
    """A label with its unit, and a scale.

    The horizontal axis shows dates if positions are dates, or if it has an `origin`: positions are
    then times since it (see `Calendar.axis`); otherwise they are divided by `divisor`. A `log` axis
    shows at most `decades` powers of ten, and is linear where nothing is positive. `low` and `high`
    fix its ends.
    """

    label: str = ""
    log: bool = False
    low: float | None = None
    high: float | None = None
    percent: bool = False
    decades: float = 6
    origin: date | None = None
    days_per_unit: float = 1.0
    divisor: float = 1.0


@dataclass(frozen=True)
class Line:
    x: Positions
    y: Values
    label: str = ""
    colour: str | None = None
    dash: Dash = "solid"
    width: float = 1.8


@dataclass(frozen=True)
class Steps:
    """A level per period: `edges` has one entry more than `y`."""

    edges: Positions
    y: Values
    label: str = ""
    colour: str | None = None
    dash: Dash = "solid"
    filled: bool = False


@dataclass(frozen=True)
class Band:
    """The area between two curves, such as an interval."""

    x: Positions
    low: Values
    high: Values
    label: str = ""
    colour: str | None = None


@dataclass(frozen=True)
class Points:
    """Markers. `names` are written beside them, as far as there is room without overlap."""

    x: Positions
    y: Values
    label: str = ""
    colour: str | None = None
    names: Sequence[str] = ()
    hollow: bool = False


@dataclass(frozen=True)
class Rule:
    """A reference line across the panel, at a value of `y` or at a position `x`."""

    y: float | None = None
    x: float | date | None = None
    label: str = ""
    colour: str | None = None
    dash: Dash = "dotted"


@dataclass(frozen=True)
class Shade:
    """A grey stretch of the horizontal axis, such as the past."""

    start: float | date
    end: float | date
    label: str = ""
    colour: str | None = None


@dataclass(frozen=True)
class Bars:
    """Horizontal bars, top to bottom, with intervals where `low` and `high` are given.

    Several in one panel, with the same `names`, are grouped, or laid end to end if `stacked`.
    `colour` is one colour, or one per bar. `texts` are written at the bars' ends.
    """

    names: Sequence[str]
    values: Values
    label: str = ""
    colour: str | Sequence[str] | None = None
    low: Values = ()
    high: Values = ()
    texts: Sequence[str] = ()
    stacked: bool = False


@dataclass(frozen=True)
class Contours:
    """Filled contours of `z[row of y][column of x]`, with a colour bar and a line at `level`."""

    x: Sequence[float]
    y: Sequence[float]
    z: Sequence[Values]
    label: str = ""
    level: float | None = None
    level_label: str = ""


@dataclass(frozen=True)
class Grid:
    """A shaded cell for each name and period: `values[name][period]`. Next to nothing is blank."""

    names: Sequence[str]
    edges: Positions
    values: Sequence[Values]
    label: str = ""
    colour: str | None = None


Coordinates = tuple[float, float]
"""Degrees east and north."""


@dataclass(frozen=True)
class Map:
    """Circles whose areas go by `sizes` and shades by `values`. The first few are named."""

    names: Sequence[str]
    points: Sequence[Coordinates]
    sizes: Sequence[float]
    values: Sequence[float]
    label: str = ""
    links: Sequence[tuple[Coordinates, Coordinates]] = ()


Mark = Line | Steps | Band | Points | Rule | Shade | Bars | Contours | Grid | Map


@dataclass(frozen=True)
class Panel:
    """One pair of axes. Without an `x` of its own, it shares the chart's."""

    marks: Sequence[Mark]
    y: Axis = Axis()
    title: str = ""
    x: Axis | None = None


@dataclass(frozen=True)
class Chart:
    """Panels, stacked or in `columns`. Saved as `figures/NAME.png` and `.svg`.

    Each chart costs a few tenths of a second to save, and each panel about a tenth.
    """

    name: str
    title: str
    panels: Sequence[Panel]
    x: Axis = Axis()
    caption: str = ""
    columns: int = 1
