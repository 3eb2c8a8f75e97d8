"""The report of `forecast`: how many cases will be reported next."""

from __future__ import annotations

from controlplan.language.dates import days_text
from controlplan.language.messages import tr
from controlplan.language.wording import joined, sentences
from controlplan.report.document import Bullets, Document, Paragraph, Section, Warnings
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.forecast import (
    blend_sentence,
    fan_chart,
    forecast_sentence,
    forecast_table,
    hubverse_table,
    last_day,
    threshold_sentence,
)
from controlplan.report.sections.provenance import provenance_section
from controlplan.results.forecast import ForecastRecord


def page(data: ForecastRecord) -> Document:
    span = days_text(data["date"][0], last_day(data["date"][-1], data["days"][-1]))
    heading = [tr("Forecast of reported cases"), *filter(None, [data["region"]]), span]
    method = tr(
        "It takes control efforts and reporting to go on as they have of late, and the weather to "
        "be as usual. “controlplan backtest” scores it on this file's own past."
    )
    return Document(
        title=data["name"],
        subtitle=joined(heading, " · "),
        summary=[
            Paragraph(forecast_sentence(data), "lead"),
            Paragraph(threshold_sentence(data)),
            fan_chart(data),
            forecast_table(data),
            Paragraph(sentences(blend_sentence(data), method), "note"),
            Warnings(data["warnings"]),
        ],
        sections=[
            Section(tr("The case file"), [Bullets(data["understood"], tr("What was understood"))]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=[hubverse_table(data)],
    )
