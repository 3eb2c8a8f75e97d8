"""The report of `simulate`: what given levels cost, and what follows from them."""

from __future__ import annotations

from controlplan.language.wording import capitalised, listed, rounded
from controlplan.report.dates import Calendar
from controlplan.report.document import Data, Document, Headline, Headlines, Paragraph, Part
from controlplan.report.sections.answer import spend_headline
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.check import check_sections
from controlplan.report.sections.curves import curves_section
from controlplan.report.sections.plan import advice, controls_in_use, plan_datasets, plan_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.scheme import scheme_sections
from controlplan.report.sections.thresholds import reproduction_words
from controlplan.report.terms import Terms, subtitle

_MOST_FIGURES = 4


def page(data: Data) -> Document:
    summary: list[Part] = [_lead(data), _headlines(data)]
    if data.get("R0") is not None:
        summary.append(Paragraph(reproduction_words(data)))
    return Document(
        title=data.get("name") or "Simulation",
        subtitle=subtitle("Simulation", data),
        summary=[
            *summary,
            advice(data, "The levels simulated"),
            cautions(data),
            scenario_notes(data),
        ],
        sections=[
            curves_section(data),
            plan_section(data),
            assumptions_section(data, with_notes=False),
            *(scheme_sections(data) if data.get("scheme") else ()),
            *(check_sections(data) if data.get("check") and not data.get("scheme") else ()),
            provenance_section(data),
        ],
        datasets=plan_datasets(data),
    )


def _lead(data: Data) -> Paragraph:
    terms, calendar, used = Terms.of(data), Calendar.of(data), controls_in_use(data)
    if used:
        opening = f"With {listed(used)} as given, the"
    else:
        opening = "With every control idle, the" if data["setting"]["controls"] else "The"
    if data["counts"]:
        totals = listed(f"{rounded(total)} {name}" for name, total in data["counts"].items())
        words = f"{opening} model gives {totals}."
    elif data["burden"]:
        words = f"{opening} burden comes to {terms.money(data['burden'])}."
    else:
        names = [name for name in data["trajectory"] if name != "time"][:_MOST_FIGURES]
        ends = listed(f"{name} at {rounded(data['trajectory'][name][-1])}" for name in names)
        words = f"{opening} run ends with {ends}."
    if data.get("peak"):
        words += f" {capitalised(terms.peak_subject)} peaks {calendar.at(data['peak_time'])}"
        words += f", at {rounded(data['peak'])}."
    if not data.get("feasible", True):
        words += " These levels break a limit or a bound."
    return Paragraph(words, "lead")


def _headlines(data: Data) -> Headlines:
    terms = Terms.of(data)
    costs = [spend_headline(data)] if data["setting"]["controls"] else []
    if data["burden"]:
        note = "what the illness costs"
        if data["spend"] and terms.objective == "total cost":
            note += f"; {terms.money(data['objective'])} with the controls"
        costs.append(Headline("Burden", terms.money(data["burden"]), note))
    names = sorted(data["counts"], key=lambda name: name != terms.outcome)
    counts = [
        Headline(capitalised(name), rounded(data["counts"][name]), terms.described(name))
        for name in names[: _MOST_FIGURES - len(costs)]
    ]
    return Headlines(counts + costs)
