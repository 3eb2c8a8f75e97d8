"""Plans as the page sets them out: period by period to be edited, and side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from controlplan.language.messages import tr
from controlplan.language.wording import (
    MISSING,
    capitalised,
    fixed,
    joined,
    listed,
    number,
    unit_name,
    with_unit,
)
from controlplan.report.ahead import without_history
from controlplan.report.records import row_of
from controlplan.report.sections.lasting import lasting_of
from controlplan.report.terms import Terms, label, row_name
from controlplan.report.work import Work, by_bare_name
from controlplan.web.form import Field, form_of
from controlplan.web.study import Answer, Study


@dataclass(frozen=True)
class Cell:
    """One period of one programme, in whole units; or of one control, as its level."""

    field: Field
    name: str
    period: int
    per_level: float
    is_edited: bool


def order_grid(study: Study) -> dict[str, list[Cell]]:
    """The periods still ahead, each with a cell for every programme and control."""
    assert study.best
    work, levels, rows = Work(study.best.data), study.shown_levels, {}
    for period in range(work.past, len(work.edges) - 1):
        start, end = work.edges[period : period + 2]
        cells = []
        for name, column in levels.items():
            key, title = f"order.{period}.{name}", capitalised(label(name))
            if programme := work.terms.programme(name):
                span, unit = end - start, unit_name(programme["unit"], many=True)
                field = Field(key, title, round(column[period] * span), unit, "count")
            else:
                span, field = 1.0, Field(key, title, round(column[period], 8), kind="level")
            is_edited = not math.isclose(column[period], work.levels[name][period])
            cells.append(Cell(field, name, period, span, is_edited))
        rows[work.terms.calendar.span(start, end)] = cells
    return rows


@dataclass(frozen=True)
class SideBySide:
    headings: Sequence[str]
    rows: dict[str, list[str]]
    notes: Sequence[str]


def side_by_side(plans: Sequence[tuple[str, Answer]]) -> SideBySide:
    """What each plan gives, then whatever was not the same for all of them."""
    rows = _rows([_outcomes(answer) for _, answer in plans])
    given = _rows([_given(answer) for _, answer in plans])
    rows |= {name: texts for name, texts in given.items() if len({*texts} - {MISSING}) > 1}
    notes = [Terms.of(plans[0][1].data).money_note]
    if any(answer.levels for _, answer in plans):
        notes.append(
            tr(
                "Your plan is followed only to the end of the run, so some of what it averts may "
                "come back later."
            )
        )
    return SideBySide([heading for heading, _ in plans], rows, notes)


def _rows(columns: Sequence[dict[str, str]]) -> dict[str, list[str]]:
    names = dict.fromkeys(name for column in columns for name in column)
    return {name: [column.get(name, MISSING) for column in columns] for name in names}


def _outcomes(answer: Answer) -> dict[str, str]:
    data = without_history({"comparison": []} | answer.data)
    work = Work(data)
    terms = work.terms
    rows = {
        tr("In use"): listed(map(label, by_bare_name(work.used)))
        or row_name({"name": "no action"}),
        with_unit(tr("Spend"), terms.currency): _figure(data["spend"]),
        with_unit(tr("Burden"), terms.currency): _figure(data["burden"]),
    }
    if work.past:
        rows = {tr("Counted from"): terms.calendar.moment(work.edges[work.past])} | rows
    if terms.goal in ("cost", "peak"):
        heading = with_unit(capitalised(terms.objective), terms.objective_unit)
        rows[heading] = _figure(data["objective"])
    if terms.count:
        rows[capitalised(terms.outcome)] = _figure(terms.outcome_of(data))
    if row_of(data, "no action") and (lasting := lasting_of(data)):
        heading = capitalised(tr("{outcome} that stay averted", outcome=terms.outcome))
        rows[with_unit(heading, terms.outcome_unit)] = _figure(lasting["averted"])
    return rows | {tr("Keeps the limits"): tr("yes") if data.get("feasible", True) else tr("no")}


def _figure(value: float) -> str:
    """Not rounded as in a sentence, since the plans may differ little."""
    return fixed(value, 0) if abs(value) >= 100 else number(round(value, 6))


def _given(answer: Answer) -> dict[str, str]:
    assert answer.scenario
    form = form_of(answer.scenario)
    offered = listed(group.label for group in form.groups)
    rows = {tr("Scenario"): answer.scenario.name, tr("Switched on"): offered}
    for field in form.place:
        rows[with_unit(field.label, field.unit)] = field.text or field.when_empty
    for group in form.groups:
        for field in group.fields:
            words = tr("{label}: {text}", label=group.label, text=field.label)
            rows[joined([with_unit(words, field.unit), field.about], " · ")] = (
                field.text or field.when_empty
            )
    return rows
