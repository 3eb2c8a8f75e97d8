"""The report of `optimize`. Other commands that end in a plan can start from this document."""

from __future__ import annotations

from importlib import import_module

from controlplan.report.document import Data, Document, Paragraph, Section
from controlplan.report.sections.answer import headlines, lead
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.check import check_sections
from controlplan.report.sections.comparison import comparison_dataset, comparison_sections
from controlplan.report.sections.curves import curves_section
from controlplan.report.sections.plan import advice, plan_datasets, plan_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.thresholds import threshold_sections
from controlplan.report.terms import Terms, subtitle


def page(data: Data) -> Document:
    return Document(
        title=data.get("name") or "Control plan",
        subtitle=subtitle(f"Planned for the lowest {Terms.of(data).objective}", data),
        summary=[
            lead(data),
            headlines(data),
            *_nominal_note(data),
            advice(data),
            cautions(data),
            scenario_notes(data),
        ],
        sections=[
            plan_section(data),
            *comparison_sections(data),
            *_uncertainty_sections(data),
            *threshold_sections(data),
            curves_section(data),
            assumptions_section(data, with_notes=False),
            *check_sections(data),
            provenance_section(data),
        ],
        datasets=[*plan_datasets(data), comparison_dataset(data)],
    )


def _nominal_note(data: Data) -> list[Paragraph]:
    if not data.get("uncertainty"):
        return []
    words = "These figures are at the scenario's own values. “How sure it is” gives their ranges."
    return [Paragraph(words, "note")]


def _uncertainty_sections(data: Data) -> list[Section]:
    if not data.get("uncertainty"):
        return []
    return list(import_module("controlplan.report.pages.uncertainty").sections(data))
