"""The report of `simulate`: what given levels cost, and what follows from them."""

from __future__ import annotations

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, count_name, listed, rounded, sentences
from controlplan.report.ahead import recent
from controlplan.report.document import Document, Headline, Headlines, Paragraph, Part
from controlplan.report.sections.advice import advice
from controlplan.report.sections.answer import spend_headline
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.check import check_sections
from controlplan.report.sections.curves import curves_section
from controlplan.report.sections.places import place_sections
from controlplan.report.sections.plan import plan_datasets, plan_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.scheme import scheme_sections
from controlplan.report.sections.thresholds import reproduction_words
from controlplan.report.sections.work_orders import (
    work_order_calendar,
    work_order_datasets,
    work_order_sections,
)
from controlplan.report.terms import Terms, label, subtitle
from controlplan.report.work import Work, by_bare_name
from controlplan.results.simulate import SimulateRecord

_MOST_FIGURES = 4


def page(data: SimulateRecord) -> Document:
    summary: list[Part] = [_lead(data), _headlines(data)]
    if data.get("R0") is not None:
        summary.append(Paragraph(reproduction_words(data)))
    return Document(
        title=data.get("name") or tr("Simulation"),
        subtitle=subtitle(tr("Simulation"), data),
        summary=[
            *summary,
            advice(data, tr("The levels simulated")),
            cautions(data),
            scenario_notes(data),
        ],
        sections=recent(
            [
                curves_section(data),
                *place_sections(data),
                *work_order_sections(data),
                plan_section(data),
                assumptions_section(data, with_notes=False),
                *(scheme_sections(data) if data.get("scheme") else check_sections(data)),
                provenance_section(data),
            ],
            data,
        ),
        datasets=[*work_order_datasets(data), *plan_datasets(data)],
        attachments=work_order_calendar(data),
    )


def _counts(data: SimulateRecord) -> dict[str, float]:
    return {name: total for name, total in data["counts"].items() if "[" not in name}


def _lead(data: SimulateRecord) -> Paragraph:
    work = Work(data)
    terms, found = work.terms, _found(data)
    if work.used:
        names = listed(map(label, by_bare_name(work.used)))
        words = [tr("With {names} as given, {finding}.", names=names, finding=found)]
    elif work.levels:
        words = [tr("With every control idle, {finding}.", finding=found)]
    else:
        words = [f"{capitalised(found)}."]
    if data["peak"] and data["peak_time"] is not None:
        words.append(
            tr(
                "{subject} peaks {when}, at {height}.",
                subject=capitalised(terms.peak_subject),
                when=terms.calendar.at(data["peak_time"]),
                height=rounded(data["peak"]),
            )
        )
    if not data.get("feasible", True):
        words.append(tr("These levels break a limit or a bound."))
    return Paragraph(sentences(*words), "lead")


def _found(data: SimulateRecord) -> str:
    if counts := _counts(data):
        totals = (
            tr("{amount} {outcome}", amount=rounded(total), outcome=count_name(name))
            for name, total in counts.items()
        )
        return tr("the model gives {totals}", totals=listed(totals))
    if data["burden"]:
        return tr("the burden comes to {amount}", amount=Terms.of(data).money(data["burden"]))
    names = [name for name in data["trajectory"] if name != "time"][:_MOST_FIGURES]
    ends = (
        tr("{name} at {level}", name=name, level=rounded(data["trajectory"][name][-1]))
        for name in names
    )
    return tr("the run ends with {values}", values=listed(ends))


def _headlines(data: SimulateRecord) -> Headlines:
    terms, counts = Terms.of(data), _counts(data)
    costs = [spend_headline(data)] if data["setting"]["controls"] else []
    if data["burden"]:
        note = tr("what the illness costs")
        if data["spend"] and terms.goal == "cost":
            total = terms.money(data["objective"])
            note = tr("what the illness costs; {total} with the controls", total=total)
        costs.append(Headline(tr("Burden"), terms.money(data["burden"]), note))
    names = sorted(counts, key=lambda name: name != terms.count)
    figures = [
        Headline(capitalised(label(name)), rounded(counts[name]), terms.described(name))
        for name in names[: _MOST_FIGURES - len(costs)]
    ]
    return Headlines(figures + costs)
