"""How far a fixed-step scheme's figures are from the checked solver's."""

from __future__ import annotations

from controlplan.language.wording import capitalised, counted, number, percent
from controlplan.report.document import Column, Data, Paragraph, Section, Table
from controlplan.report.terms import Terms


def scheme_sections(data: Data) -> list[Section]:
    scheme, check, terms = data["scheme"], data["check"], Terms.of(data)
    words = (
        f"These figures come from the {scheme['title']} scheme, in "
        f"{counted(scheme['steps'], 'step')} of "
        f"{counted(scheme['step'], data['setting']['time']['unit'])}. Its curves differ from the "
        f"checked solver's by up to {number(100 * check['trajectory_error'], 2)}% of their peaks"
    )
    if scheme["checked_objective"]:
        words += f", and its {terms.objective} by {percent(check['objective_error'])}"
    columns = [
        Column(
            "Figure", [capitalised(name) for name in (terms.objective, *data["counts"])], "text"
        ),
        Column("By the scheme", [data["objective"], *data["counts"].values()], digits=6),
        Column(
            "Checked", [scheme["checked_objective"], *scheme["checked_counts"].values()], digits=6
        ),
    ]
    table = Table("scheme", "The scheme beside the checked solver", columns)
    return [Section("Numerical check", [Paragraph(f"{words}."), table], in_terminal=True)]
