"""A document as one self-contained page, and as the view in a notebook."""

from __future__ import annotations

import base64
from collections.abc import Mapping
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from controlplan.language.wording import printable
from controlplan.report import cells
from controlplan.report.document import Column, Document
from controlplan.version import __version__

_MOST_ROWS = 600
_LONG_TEXT = 24


def as_page(document: Document, pictures: Mapping[int, bytes]) -> str:
    """`pictures` holds each chart's SVG, under the chart's `id`."""
    sources = {
        chart: "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
        for chart, svg in pictures.items()
    }
    template = _environment().get_template("report.html")
    return template.render(document=document, pictures=sources, version=__version__)


def notebook_view(document: Document) -> str:
    """What the terminal shows, as HTML whose style stays within it."""
    return _environment().get_template("notebook.html").render(document=document, pictures={})


def _alignment(column: Column) -> str:
    if cells.is_numeric(column):
        return "number"
    if column.kind == "date":
        return "word date spare" if column.minor else "word date"
    longest = max(map(len, cells.column_texts(column)), default=0)
    return "prose" if longest > _LONG_TEXT else "word"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("controlplan.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
    )
    environment.globals.update(
        kind=lambda part: type(part).__name__,
        identity=id,
        alignment=_alignment,
        body_texts=cells.body_texts,
        total_texts=cells.total_texts,
        most_rows=_MOST_ROWS,
    )
    return environment
