"""The report of `data`: the series that a case file gave, and how it was read."""

from __future__ import annotations

from datetime import timedelta

from controlplan.language.dates import as_date, day_text
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import fixed
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Mark, Panel, Points, Steps
from controlplan.report.document import (
    Bullets,
    Column,
    Document,
    Headline,
    Headlines,
    Kind,
    Table,
    Warnings,
)
from controlplan.report.sections.provenance import provenance_section
from controlplan.results.data import DataRecord
from controlplan.surveillance.records import periods

# Not `cases`: with `--out .` that could replace the very file that was read.
_SERIES_FILE = "case-series"
_CASES_PER = {
    "day": translatable("Cases per day"),
    "week": translatable("Cases per week"),
    "month": translatable("Cases per month"),
    "period": translatable("Cases per period"),
}
_HIGHEST = {
    "day": translatable("Highest day"),
    "week": translatable("Highest week"),
    "month": translatable("Highest month"),
    "period": translatable("Highest period"),
}


def page(data: DataRecord) -> Document:
    kind: Kind = "number" if any(isinstance(count, float) for count in data["cases"]) else "integer"
    series = Table(
        _SERIES_FILE,
        tr(_CASES_PER[data["per"]]),
        [
            Column(tr("First day"), data["date"], "date", key="date"),
            Column(tr("Cases"), data["cases"], kind, key="cases", missing=tr("missing")),
        ],
    )
    region = data["region"]
    return Document(
        title=tr("Cases in {region}", region=region) if region else tr("Reported cases"),
        subtitle=data["name"],
        summary=[
            _headlines(data),
            Warnings(data["warnings"]),
            _chart(data),
            Bullets(data["understood"], tr("What was understood")),
        ],
        sections=[provenance_section(data)],
        datasets=[series],
        inputs=[f"{_SERIES_FILE}.csv"],
    )


def _headlines(data: DataRecord) -> Headlines:
    per, cases = data["per"], data["cases"]
    peak = max(count for count in cases if count is not None)
    first, highest = day_text(data["date"][0]), day_text(data["date"][cases.index(peak)])
    missing = cases.count(None)
    return Headlines(
        [
            Headline(tr("Cases"), fixed(data["total"], 0), tr("from {day}", day=first)),
            Headline(
                tr("Span"),
                periods(len(cases), per),
                tr("{count:,} missing", count=missing) if missing else tr("none missing"),
            ),
            Headline(
                tr(_HIGHEST[per]),
                fixed(peak, 0),
                tr("on {day}", day=highest) if per == "day" else tr("from {day}", day=highest),
            ),
        ]
    )


def _chart(data: DataRecord) -> Chart:
    starts, cases = [as_date(day) for day in data["date"]], data["cases"]
    edges = [*starts, starts[-1] + timedelta(data["days"][-1])]
    marks: list[Mark] = [Steps(edges, cases, colour=colours.PLAN, filled=True)]
    middles = [day + timedelta(days // 2) for day, days in zip(starts, data["days"], strict=True)]
    if missing := [day for day, count in zip(middles, cases, strict=True) if count is None]:
        marks.append(Points(missing, [0] * len(missing), tr("missing"), colours.BAD, hollow=True))
    if partial := [data["date"].index(day) for day in data["partial"]]:
        counts, label = [cases[at] for at in partial], tr("part of a week")
        marks.append(Points([middles[at] for at in partial], counts, label, colours.GREY))
    if nowcast := data.get("nowcast"):
        label = tr("the file's estimate, once all reports are in")
        marks.append(Points(middles[-len(nowcast) :], nowcast, label, colours.GREY, hollow=True))
    axis = Axis(tr(_CASES_PER[data["per"]]), low=0)
    return Chart("cases", tr("Reported cases"), [Panel(marks, axis)])
