"""The report of `schedule`."""

from __future__ import annotations

from dataclasses import replace

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import capitalised, joined, listed, percent, sentences
from controlplan.report import colours
from controlplan.report.charts import Chart, Steps
from controlplan.report.document import (
    Column,
    Document,
    Headline,
    Headlines,
    Paragraph,
    Part,
    Section,
    Table,
)
from controlplan.report.pages.many_plans import drawn_levels
from controlplan.report.sections.answer import headlines, lead
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.check import check_sections
from controlplan.report.sections.comparison import comparison_dataset, comparison_sections
from controlplan.report.sections.curves import curves_section
from controlplan.report.sections.lasting import the_choice
from controlplan.report.sections.places import place_sections
from controlplan.report.sections.plan import plan_datasets, plan_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.rounds import (
    calendar_files,
    rounds_advice,
    rounds_dataset,
    rounds_table,
    rules_table,
)
from controlplan.report.sections.thresholds import threshold_sections
from controlplan.report.sections.work_orders import (
    break_even,
    work_order_datasets,
    work_order_sections,
)
from controlplan.report.terms import Terms, label, name_and_place, row_name, subtitle
from controlplan.report.work import Work, by_bare_name
from controlplan.results.optimize import Alternative
from controlplan.results.schedule import ScheduleRecord

_SAME = 1e-4  # Objectives are good to this share, so a smaller gap is none.


def page(data: ScheduleRecord) -> Document:
    shown, (attachments, why_not) = _as_shown(data), calendar_files(data)
    rounds = [rounds_table(data)] if data["rounds"] else []
    compared, choice = comparison_dataset(data), the_choice(shown)
    broken = ["; ".join(row["broken_rules"]) for row in data["comparison"]]
    aim = tr("A calendar for a low {objective}", objective=Terms.of(data).objective)
    return Document(
        title=data.get("name") or tr("Calendar"),
        subtitle=subtitle(aim, data),
        summary=[
            lead(shown),
            Headlines([*headlines(shown).items[:-1], _gap_headline(data)]),
            *choice,
            rounds_advice(data),
            *why_not,
            cautions(data, has_choice=bool(choice)),
            break_even(data),
            scenario_notes(data),
        ],
        sections=[
            Section(tr("How good this calendar is"), [_claim(data)], in_terminal=True),
            Section(tr("Rounds and their rules"), [*rounds, rules_table(data)]),
            *place_sections(shown),
            *work_order_sections(data),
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
            *work_order_datasets(data),
            *plan_datasets(data),
            replace(compared, columns=[*compared.columns, Column("broken_rules", broken, "text")]),
        ],
        attachments=attachments,
    )


def _as_shown(data: ScheduleRecord) -> ScheduleRecord:
    """Other sections take the row of kind `optimal` for the answer, which here is the calendar."""

    def shown(row: Alternative) -> Alternative:
        if row["kind"] == "optimal":
            return {**row, "name": tr("continuous plan"), "kind": "own"}
        return {**row, "kind": "optimal"} if row["kind"] == "calendar" else row

    return {**data, "comparison": [shown(row) for row in data["comparison"]]}


def _gap_headline(data: ScheduleRecord) -> Headline:
    terms, heading, gap = Terms.of(data), tr("Against the continuous plan"), data["gap"]
    if gap is not None and gap <= _SAME:
        note = tr("it does as well as the plan without campaign rules")
        return Headline(heading, tr("No loss"), note)
    amount = terms.objective_amount(data["objective"] - data["relaxed_objective"])
    note = tr(
        "{objective} {amount} higher than without campaign rules",
        objective=terms.objective,
        amount=amount,
    )
    worse = tr("{share} worse", share=amount if gap is None else percent(gap))
    return Headline(heading, worse, note)


def _claim(data: ScheduleRecord) -> Paragraph:
    terms, tried = Terms.of(data), data["check"]["calendars_tried"]
    kept = tr("the rules and the limits") if data["check"].get("limits") else tr("the rules")
    continuous = tr(
        "The best continuous plan found, free of the rules and their start costs, has a "
        "{objective} of {amount}.",
        objective=terms.objective,
        amount=terms.objective_amount(data["relaxed_objective"]),
    )
    if data["status"] == "optimal":
        proved = ntr(
            "The rules allow {count} calendar, and it was simulated: none that keeps {rules} has "
            "a lower {objective}.",
            "The rules allow {count} calendars, and each was simulated: none that keeps {rules} "
            "has a lower {objective}.",
            tried,
            rules=kept,
            objective=terms.objective,
        )
        return Paragraph(sentences(proved, continuous))
    best = ntr(
        "It keeps {rules}, and is the best of {count} calendar simulated.",
        "It keeps {rules}, and is the best of {count} calendars simulated.",
        tried,
        rules=kept,
    )
    unproved = tr("It is not proved to be the best possible.")
    return Paragraph(sentences(best, unproved, continuous, _room_left(data)))


def _room_left(data: ScheduleRecord) -> str:
    terms, bound = Terms.of(data), data.get("bound", data["relaxed_objective"])
    levels, left = "", data["objective"] - bound
    if bound > data["relaxed_objective"] + _SAME * abs(bound):
        levels = tr(
            "The listed levels and the start costs alone raise that to {amount}, whatever the "
            "timing.",
            amount=terms.objective_amount(bound),
        )
    room = tr(
        "So the rules on timing and the search together lose {amount}: the most that a better "
        "calendar could gain. That is no guarantee, since it rests on a local optimum.",
        amount=terms.objective_amount(left if left > _SAME * abs(bound) else 0),
    )
    return sentences(levels, room)


def _plan_section(data: ScheduleRecord) -> Section:
    """The usual one, with the continuous plan drawn over each control."""
    section, terms, edges = plan_section(data), Terms.of(data), Work(data).edges
    copies = by_bare_name(terms.setting["controls"])
    names = {capitalised(label(bare)): each for bare, each in copies.items()}

    def drawn_over(chart: Chart) -> Chart:
        panels = []
        for panel in chart.panels:
            levels = drawn_levels(terms, data["relaxed_plan"], names[panel.title])
            line = Steps(edges, levels, tr("continuous plan"), colours.INK, "dashed")
            y = panel.y if min(levels) >= 0 else replace(panel.y, low=None)
            panels.append(replace(panel, marks=[*panel.marks, line], y=y))
        return replace(chart, panels=panels)

    parts = [drawn_over(part) if isinstance(part, Chart) else part for part in section.parts]
    return replace(section, parts=parts)


def _comparison_sections(shown: ScheduleRecord) -> list[Section]:
    """The usual ones, saying which alternatives break the rules."""
    rows, campaigns = shown["comparison"], shown["campaigns"]
    marked: list[Alternative] = [
        {**row, "name": f"{row_name(row)} †"} if row["broken_rules"] else row for row in rows
    ]
    broken = {
        row_name(row): joined(map(_rule_words, row["broken_rules"]), "; ") or None for row in marked
    }
    dagger = tr("† marks an alternative that breaks a campaign rule.") if marked != rows else ""
    ruled = dict.fromkeys(name_and_place(each["control"])[0] for each in campaigns)
    notes = [
        tr(
            "The best constant levels of {names} are chosen among those listed.",
            names=listed(map(label, ruled)),
        )
    ]
    if any(each["start_cost"] for each in campaigns):
        notes.append(tr("All but the continuous plan pay for their starts."))

    with_marks: ScheduleRecord = {**shown, "comparison": marked}

    def explained(part: Part) -> Part:
        if isinstance(part, Chart):
            return replace(part, caption=sentences(part.caption, dagger))
        if isinstance(part, Table) and part.name == "costs":
            return replace(part, note=sentences(part.note, *notes, dagger))
        if isinstance(part, Table) and dagger:
            cells = [broken.get(name) for name in part.columns[0].values]
            return replace(part, columns=[*part.columns, Column(tr("Rules broken"), cells, "text")])
        return part

    return [
        replace(section, parts=[explained(part) for part in section.parts])
        for section in comparison_sections(with_marks)
    ]


def _rule_words(key: str) -> str:
    _, name, *_, rule = key.split(".")
    return f"{label(name)} {rule}"
