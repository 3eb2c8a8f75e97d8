"""The report of `schedule`."""

from __future__ import annotations

from dataclasses import replace

from controlplan.language.wording import capitalised, counted, listed, percent
from controlplan.report import colours
from controlplan.report.charts import Chart, Steps
from controlplan.report.document import (
    Column,
    Data,
    Document,
    Headline,
    Headlines,
    Paragraph,
    Part,
    Section,
    Table,
)
from controlplan.report.sections.answer import headlines, lead
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.check import check_sections
from controlplan.report.sections.comparison import comparison_dataset, comparison_sections
from controlplan.report.sections.curves import curves_section
from controlplan.report.sections.plan import edges, plan_datasets, plan_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.rounds import (
    calendar_files,
    rounds_advice,
    rounds_dataset,
    rounds_table,
    rules_table,
)
from controlplan.report.sections.thresholds import threshold_sections
from controlplan.report.terms import Terms, subtitle

_SAME = 1e-4  # Objectives are good to this share, so a smaller gap is none.
_CONTINUOUS = "continuous plan"


def page(data: Data) -> Document:
    shown, (attachments, why_not) = _as_shown(data), calendar_files(data)
    rounds = [rounds_table(data)] if data["rounds"] else []
    compared = comparison_dataset(data)
    broken = ["; ".join(row["broken_rules"]) for row in data["comparison"]]
    return Document(
        title=data.get("name") or "Calendar",
        subtitle=subtitle(f"A calendar for a low {Terms.of(data).objective}", data),
        summary=[
            lead(shown),
            Headlines([*headlines(shown).items[:3], _gap_headline(data)]),
            rounds_advice(data),
            *why_not,
            cautions(data),
            scenario_notes(data),
        ],
        sections=[
            Section("How good this calendar is", [_claim(data)], in_terminal=True),
            Section("Rounds and their rules", [*rounds, rules_table(data)]),
            _plan_section(data),
            *_comparison_sections(shown),
            *threshold_sections(shown),
            curves_section(shown),
            assumptions_section(data, with_notes=False),
            *check_sections(data),
            provenance_section(data),
        ],
        datasets=[
            rounds_dataset(data),
            *plan_datasets(data),
            replace(compared, columns=[*compared.columns, Column("broken_rules", broken, "text")]),
        ],
        attachments=attachments,
    )


def _as_shown(data: Data) -> Data:
    """Other sections take the row of kind `optimal` for the answer, which here is the calendar."""
    changes = {"optimal": {"name": _CONTINUOUS, "kind": "own"}, "calendar": {"kind": "optimal"}}
    return data | {"comparison": [row | changes.get(row["kind"], {}) for row in data["comparison"]]}


def _gap_headline(data: Data) -> Headline:
    terms, label, gap = Terms.of(data), "Against the continuous plan", data["gap"]
    if gap is not None and gap <= _SAME:
        return Headline(label, "No loss", "it does as well as the plan without campaign rules")
    amount = terms.objective_amount(data["objective"] - data["relaxed_objective"])
    note = f"{terms.objective} {amount} higher than without campaign rules"
    return Headline(label, f"{amount if gap is None else percent(gap)} worse", note)


def _claim(data: Data) -> Paragraph:
    terms, tried = Terms.of(data), counted(data["check"]["calendars_tried"], "calendar")
    within = " and the limits" * bool(data["check"].get("limits"))
    if data["status"] == "optimal":
        words = (
            f"The rules allow {tried}, and each was simulated: none that keeps the rules{within} "
            f"has a lower {terms.objective}."
        )
    else:
        words = f"It keeps the rules{within}, and is the best of {tried} simulated. "
        words += "It is not proved to be the best possible."
    words += (
        f" The best continuous plan found, free of the rules and their start costs, has a "
        f"{terms.objective} of {terms.objective_amount(data['relaxed_objective'])}."
    )
    if data["status"] != "optimal":
        words += (
            " The gap to it suggests the most that a better calendar could gain, but is no "
            "guarantee, since that plan is a local optimum."
        )
    return Paragraph(words)


def _plan_section(data: Data) -> Section:
    """The usual one, with the continuous plan drawn over each control."""
    section, names = plan_section(data), {capitalised(name): name for name in data["relaxed_plan"]}

    def drawn_over(chart: Chart) -> Chart:
        panels = []
        for panel in chart.panels:
            levels = data["relaxed_plan"][names[panel.title]]
            line = Steps(edges(data), levels, _CONTINUOUS, colours.INK, "dashed")
            y = panel.y if min(levels) >= 0 else replace(panel.y, low=None)
            panels.append(replace(panel, marks=[*panel.marks, line], y=y))
        return replace(chart, panels=panels)

    parts = [drawn_over(part) if isinstance(part, Chart) else part for part in section.parts]
    return replace(section, parts=parts)


def _comparison_sections(shown: Data) -> list[Section]:
    """The usual ones, saying which programmes break the rules."""
    rows = shown["comparison"]
    marked = [row | {"name": row["name"] + " †" * bool(row["broken_rules"])} for row in rows]
    broken = [
        "; ".join(f"{key.split('.')[1]} {key.split('.')[-1]}" for key in row["broken_rules"])
        or None
        for row in rows
    ]
    ruled = listed(each["control"] for each in shown["campaigns"])
    dagger = " † marks a programme that breaks a campaign rule." * any(broken)

    def explained(part: Part) -> Part:
        if isinstance(part, Chart):
            return replace(part, caption=part.caption + dagger)
        if isinstance(part, Table) and part.name == "costs":
            note = f" The best constant levels of {ruled} are chosen among those listed."
            if any(each["start_cost"] for each in shown["campaigns"]):
                note += f" All but the {_CONTINUOUS} pay for their starts."
            return replace(part, note=part.note + note + dagger)
        if isinstance(part, Table) and any(broken):
            return replace(part, columns=[*part.columns, Column("Rules broken", broken, "text")])
        return part

    return [
        replace(section, parts=[explained(part) for part in section.parts])
        for section in comparison_sections(shown | {"comparison": marked})
    ]
