"""The report of `optimize`. Other commands that end in a plan can start from this document."""

from __future__ import annotations

from importlib import import_module

from controlplan.language.messages import tr
from controlplan.report.ahead import recent, without_history
from controlplan.report.document import Document, Paragraph, Section
from controlplan.report.records import row_of
from controlplan.report.sections.advice import advice
from controlplan.report.sections.answer import advice_title, headlines, lead
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.check import check_sections
from controlplan.report.sections.comparison import comparison_dataset, comparison_sections
from controlplan.report.sections.costates import costate_datasets, costate_sections
from controlplan.report.sections.curves import curves_section
from controlplan.report.sections.lasting import the_choice
from controlplan.report.sections.places import place_sections
from controlplan.report.sections.plan import plan_datasets, plan_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.thresholds import threshold_sections
from controlplan.report.sections.work_orders import (
    break_even,
    work_order_calendar,
    work_order_datasets,
    work_order_sections,
)
from controlplan.report.terms import Terms, subtitle
from controlplan.results.optimize import OptimizeRecord


def page(data: OptimizeRecord) -> Document:
    aim = tr("Planned for the lowest {objective}", objective=Terms.of(data).objective)
    choice = the_choice(data)
    return Document(
        title=data.get("name") or tr("Control plan"),
        subtitle=subtitle(aim, data),
        summary=[
            lead(data),
            headlines(data),
            *_nominal_note(data),
            *choice,
            advice(data, advice_title(data)),
            cautions(data, has_choice=bool(choice)),
            break_even(data),
            scenario_notes(data),
        ],
        sections=recent(
            [
                *place_sections(data),
                *work_order_sections(data),
                plan_section(data),
                *comparison_sections(data),
                *_uncertainty_sections(data),
                *threshold_sections(data, row_of(without_history(data), "no action")),
                curves_section(data),
                assumptions_section(data, with_notes=False),
                *check_sections(data),
                *costate_sections(data),
                provenance_section(data),
            ],
            data,
        ),
        datasets=[
            *work_order_datasets(data),
            *plan_datasets(data),
            comparison_dataset(data),
            *costate_datasets(data),
        ],
        attachments=work_order_calendar(data),
    )


def _nominal_note(data: OptimizeRecord) -> list[Paragraph]:
    if not data.get("uncertainty"):
        return []
    words = tr(
        "These figures are at the scenario's own values. “{section}” gives their ranges.",
        section=tr("How sure it is"),
    )
    return [Paragraph(words, "note")]


def _uncertainty_sections(data: OptimizeRecord) -> list[Section]:
    if not data.get("uncertainty"):
        return []
    return list(import_module("controlplan.report.pages.uncertainty").sections(data))
