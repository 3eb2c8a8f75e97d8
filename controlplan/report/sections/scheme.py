"""How far a fixed-step scheme's figures are from the checked solver's."""

from __future__ import annotations

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import capitalised, duration, number, percent, sentences
from controlplan.report.document import Column, Paragraph, Section, Table
from controlplan.report.terms import Terms, label
from controlplan.results.simulate import SimulateRecord


def scheme_sections(data: SimulateRecord) -> list[Section]:
    scheme, check, terms = data["scheme"], data["check"], Terms.of(data)
    words = [
        ntr(
            "These figures come from the {title} scheme, in {count} step of {step}.",
            "These figures come from the {title} scheme, in {count} steps of {step}.",
            scheme["steps"],
            title=scheme["title"],
            step=duration(scheme["step"], terms.calendar.unit),
        ),
        tr(
            "Its curves differ from the checked solver's by up to {share}% of their peaks.",
            share=number(100 * check["trajectory_error"], 2),
        ),
    ]
    if scheme["checked_objective"]:
        share = percent(check["objective_error"])
        words.append(
            tr("Its {objective} differs by {share}.", objective=terms.objective, share=share)
        )
    names = [capitalised(name) for name in (terms.objective, *map(label, data["counts"]))]
    checked = [scheme["checked_objective"], *scheme["checked_counts"].values()]
    columns = [
        Column(tr("Figure"), names, "text"),
        Column(tr("By the scheme"), [data["objective"], *data["counts"].values()], digits=6),
        Column(tr("Checked"), checked, digits=6),
    ]
    table = Table("scheme", tr("The scheme beside the checked solver"), columns)
    return [Section(tr("Numerical check"), [Paragraph(sentences(*words)), table], in_terminal=True)]
