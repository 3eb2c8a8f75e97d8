"""A quick pass over a document, which fails wherever rendering it would meet a damaged value."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

from controlplan.report.cells import body_texts, total_texts
from controlplan.report.charts import Band, Chart, Grid, Line, Map, Mark, Points, Steps
from controlplan.report.document import Document, Table
from controlplan.report.terminal import as_text


def rehearse(document: Document) -> None:
    as_text(document)
    for table in (*document.parts(Table), *document.datasets):
        body_texts(table)
        total_texts(table)
    for chart in document.parts(Chart):
        for panel in chart.panels:
            for mark in panel.marks:
                _check(mark)


def _check(mark: Mark) -> None:
    series: list[Sequence[object]]
    match mark:
        case Line() | Points():
            series = [mark.x, mark.y]
        case Steps():
            series = [mark.edges[1:], mark.y]
        case Band():
            series = [mark.x, mark.low, mark.high]
        case Grid():
            series = [mark.edges[1:], *mark.values]
        case Map():
            series = [*zip(*mark.points, strict=True), mark.sizes, mark.values]
        case _:
            return
    for point in zip(*series, strict=True):
        if not all(isinstance(value, int | float | date | None) for value in point):
            raise TypeError(f"a curve holds {point}")
