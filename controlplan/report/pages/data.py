"""The report of `data`: the series that a case file gave, and how it was read."""

from __future__ import annotations

from datetime import timedelta

from controlplan.language.dates import as_date, day_text
from controlplan.language.wording import counted, fixed
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Mark, Panel, Points, Steps
from controlplan.report.document import (
    Bullets,
    Column,
    Data,
    Document,
    Headline,
    Headlines,
    Kind,
    Table,
    Warnings,
)
from controlplan.report.sections.provenance import provenance_section

# Not `cases`: with `--out .` that could replace the very file that was read.
_SERIES_FILE = "case-series"


def page(data: Data) -> Document:
    per = data["per"]
    series = Table(
        _SERIES_FILE,
        f"Cases per {per}",
        [
            Column("First day", data["date"], "date", key="date"),
            Column("Cases", data["cases"], _kind(data), key="cases", missing="missing"),
        ],
    )
    return Document(
        title=f"Cases in {data['region']}" if data["region"] else "Reported cases",
        subtitle=data["name"],
        summary=[
            _headlines(data),
            Warnings(data["warnings"]),
            _chart(data),
            Bullets(data["understood"], "What was understood"),
        ],
        sections=[provenance_section(data)],
        datasets=[series],
        inputs=[f"{_SERIES_FILE}.csv"],
    )


def _kind(data: Data) -> Kind:
    return "number" if any(isinstance(count, float) for count in data["cases"]) else "integer"


def _headlines(data: Data) -> Headlines:
    per, cases = data["per"], data["cases"]
    peak = max(count for count in cases if count is not None)
    when = day_text(data["date"][cases.index(peak)])
    missing = cases.count(None)
    return Headlines(
        [
            Headline("Cases", fixed(data["total"], 0), f"from {day_text(data['date'][0])}"),
            Headline("Span", counted(len(cases), per), f"{missing or 'none'} missing"),
            Headline(
                f"Highest {per}", fixed(peak, 0), f"{'on' if per == 'day' else 'from'} {when}"
            ),
        ]
    )


def _chart(data: Data) -> Chart:
    starts = [as_date(day) for day in data["date"]]
    edges = [*starts, starts[-1] + timedelta(data["days"][-1])]
    marks: list[Mark] = [Steps(edges, data["cases"], colour=colours.PLAN, filled=True)]
    middles = [day + timedelta(days // 2) for day, days in zip(starts, data["days"], strict=True)]
    missing = [day for day, count in zip(middles, data["cases"], strict=True) if count is None]
    if missing:
        marks.append(Points(missing, [0] * len(missing), "missing", colours.BAD, hollow=True))
    partial = [data["date"].index(day) for day in data["partial"]]
    if partial:
        counts = [data["cases"][at] for at in partial]
        marks.append(
            Points([middles[at] for at in partial], counts, "part of a week", colours.GREY)
        )
    axis = Axis(f"Cases per {data['per']}", low=0)
    return Chart("cases", "Reported cases", [Panel(marks, axis)])
