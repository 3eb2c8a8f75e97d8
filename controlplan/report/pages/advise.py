"""The report of `advise`: one page for the director, then the plan and what it rests on."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from controlplan.language.messages import tr
from controlplan.report.document import Bullets, Document, Paragraph, Section, Warnings
from controlplan.report.pages import optimize
from controlplan.report.sections.answer import lead
from controlplan.report.sections.briefing import briefing
from controlplan.report.sections.fit_curves import drift_sections, fit_chart
from controlplan.report.sections.fit_files import DATA_FILE
from controlplan.report.sections.forecast import fan_chart, forecast_table, hubverse_table
from controlplan.report.sections.stock_values import scenario_files, stock_section
from controlplan.report.sections.trust import forecast_verdict
from controlplan.report.sections.work_orders import work_order_sections
from controlplan.results.advise import AdviseRecord
from controlplan.results.fit import FitRecord


def page(data: AdviseRecord) -> Document:
    plan, ahead, answer = optimize.page(data), data["forecast"], lead(data)
    cautions = [part for part in plan.summary if isinstance(part, Warnings)]
    rest = [part for part in plan.summary if part != answer and part not in cautions]
    tested = [Paragraph(forecast_verdict(data["backtest"]))] if data["backtest"] else []
    read = Bullets(data["understood"], tr("What was understood"))
    fitted = cast(FitRecord, {**data, **data["fit"]})
    orders = len(work_order_sections(data))
    details = [
        Section(tr("The forecast"), [forecast_table(ahead), *tested]),
        Section(tr("Fit to reported cases"), [fit_chart(fitted), read]),
        *drift_sections(fitted),
        *plan.sections[orders:],
    ]
    return replace(
        plan,
        summary=[answer, briefing(data), fan_chart(ahead), *cautions],
        sections=[
            Section(tr("The whole plan"), rest),
            *plan.sections[:orders],
            stock_section(data),
            *(replace(section, in_terminal=False) for section in details),
        ],
        datasets=[*plan.datasets, hubverse_table(ahead)],
        attachments=[*plan.attachments, *scenario_files(data)],
        inputs=[DATA_FILE],
    )
