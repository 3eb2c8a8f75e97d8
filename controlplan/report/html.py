"""A document as one self-contained page, and as the view in a notebook."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from controlplan.language.messages import speaking, tr
from controlplan.language.wording import printable
from controlplan.report import cells
from controlplan.report.charts import Chart
from controlplan.report.document import Column, Document, Part, Table
from controlplan.version import __version__

_MOST_ROWS = 600
_LONG_TEXT = 24


def as_page(document: Document, pictures: Mapping[int, bytes]) -> str:
    """`pictures` holds each chart's SVG, under the chart's `id`."""
    return _rendered("report.html", document, pictures)


def notebook_view(document: Document) -> str:
    """What the terminal shows, as HTML whose style stays within it."""
    return _rendered("notebook.html", document, {})


def fragment(parts: Sequence[Part], pictures: Mapping[int, bytes] | None = None) -> Markup:
    """Parts for another page, inside an element of class `controlplan` styled by `style_sheet`.

    Charts are drawn here, unless `pictures` is given.
    """
    if pictures is None:
        pictures = {}
        for chart in (part for part in parts if isinstance(part, Chart) and part.panels):
            from controlplan.report.drawing import svg

            pictures[id(chart)] = svg(chart)
    return Markup(_rendered("fragment.html", Document("", summary=parts), pictures))


def style_sheet() -> str:
    return _environment().get_template("parts.css").render()


def _rendered(template: str, document: Document, pictures: Mapping[int, bytes]) -> str:
    sources = {
        chart: "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
        for chart, svg in pictures.items()
    }
    with speaking(document.language):
        words = {
            "summary": tr("Summary"),
            "contents": tr("Contents"),
            "footer": tr("Written by controlplan {version}.", version=__version__),
        }
        page = _environment().get_template(template)
        return page.render(document=document, pictures=sources, words=words)


def _scroll_note(table: Table) -> str:
    return tr("{rows:,d} rows: scroll within the table.", rows=table.length)


def _cut_note(table: Table) -> str:
    return tr(
        "These are the first {shown:,d} of {rows:,d} rows. report.xlsx has them all.",
        shown=_MOST_ROWS,
        rows=table.length,
    )


def _alignment(column: Column) -> str:
    if cells.is_numeric(column):
        return "number"
    if column.kind == "date":
        return "word date spare" if column.minor else "word date"
    longest = max(map(len, cells.column_texts(column, _MOST_ROWS)), default=0)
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
        scroll_note=_scroll_note,
        cut_note=_cut_note,
        most_rows=_MOST_ROWS,
    )
    return environment
