"""The report's own parts, sorted into the page's tabs, and its files for downloading."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from markupsafe import Markup

from controlplan.language.messages import current_language, speaking, translatable
from controlplan.report.charts import Chart
from controlplan.report.document import Document, Headlines, Part, Section, Warnings
from controlplan.report.html import as_page, fragment
from controlplan.report.text_tables import as_csv
from controlplan.report.workbook import as_workbook
from controlplan.scenario.writing import to_yaml
from controlplan.web.study import Answer

TABS = {
    "advice": translatable("What to do"),
    "forecast": translatable("Forecast"),
    "orders": translatable("Work orders"),
    "own": translatable("Your plan"),
    "comparison": translatable("Comparison"),
    "details": translatable("Details"),
    "cases": translatable("Case file"),
}
FILES = {
    "report.html": translatable("Report"),
    "report.xlsx": translatable("Workbook"),
    "scenario.yaml": translatable("Scenario"),
    "plan.csv": translatable("Plan"),
}
# By the names of tables and charts, which no language changes. Other sections are details.
_TAB_OF_PART = {
    "coming-periods": "forecast",
    "fit": "forecast",
    "epidemic": "forecast",
    "orders": "orders",
    "cover": "orders",
    "plan": "orders",
    "places": "orders",
    "costs": "comparison",
}
_drawing = threading.Lock()  # matplotlib's style is shared by all threads.


def document_of(answer: Answer) -> Document:
    return _document(answer, current_language())


def shown(answer: Answer, tab: str) -> list[tuple[str, Markup]]:
    """Headings with their HTML. Besides the tabs, there are `headline`, `summary`, `warnings`."""
    return _shown(answer, tab, current_language())


@lru_cache(maxsize=16)
def _document(answer: Answer, language: str) -> Document:
    return answer.result.document(language)


@lru_cache(maxsize=32)
def _shown(answer: Answer, tab: str, language: str) -> list[tuple[str, Markup]]:
    with speaking(language):
        sections = _by_tab(_document(answer, language)).get(tab, [])
        return [(each.title, fragment(each.parts, _pictures(each.parts))) for each in sections]


def _by_tab(document: Document) -> dict[str, list[Section]]:
    """The lead and the large figures stand above the tabs, wherever the report has them."""
    lead, *summary = document.summary
    figures = list(document.parts(Headlines))[:1]
    charts = [part for part in summary if isinstance(part, Chart)]
    tabs = {
        "summary": [Section("", document.summary)],
        "warnings": [Section("", list(document.parts(Warnings)))],
        "headline": [Section("", [lead, *figures])],
        "advice": [Section("", [part for part in summary if part not in (*figures, *charts)])],
        "forecast": [Section("", charts)],
    }
    tab = "details"
    for section in (each for each in document.sections if each.parts):
        parts = [part for part in section.parts if part not in figures]
        if len(parts) < len(section.parts):
            tab = "advice"
        elif section.title:  # Otherwise it continues the last.
            names = (getattr(part, "name", "") for part in parts)
            tab = next(filter(None, map(_TAB_OF_PART.get, names)), "details")
        tabs.setdefault(tab, []).append(replace(section, parts=parts))
    return tabs


def _pictures(parts: Sequence[Part]) -> dict[int, bytes]:
    pictures = {}
    for chart in (part for part in parts if isinstance(part, Chart) and part.panels):
        with _drawing:
            from controlplan.report.drawing import svg

            pictures[id(chart)] = svg(chart)
    return pictures


def file_of(answer: Answer, name: str) -> bytes:
    """One of `FILES`, as `--out` writes it."""
    document = document_of(answer)
    if name == "scenario.yaml":
        own = (str(each.content) for each in document.attachments if each.name == name)
        return (next(own, None) or to_yaml(answer.data["provenance"]["scenario"])).encode()
    if name == "plan.csv":  # Programs read it, so it is the same in every language.
        with speaking("en"):
            return as_csv(
                next(each for each in document_of(answer).datasets if each.name == "plan")
            )
    if name == "report.xlsx":
        return as_workbook(document)
    return as_page(document, _pictures(list(document.parts(Chart)))).encode()
