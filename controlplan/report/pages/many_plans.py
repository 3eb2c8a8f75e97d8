"""What the pages of `strategies`, `frontier` and `allocate` share: a plan in every row."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, number, sentences, unit_name
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Panel, Steps
from controlplan.report.document import Attachment, Column, Paragraph, Table
from controlplan.report.phases import is_used
from controlplan.report.sections.lasting import (
    NOTABLE,
    lasting_columns,
    lasting_note,
    lasting_words,
)
from controlplan.report.sections.plan import series_table
from controlplan.report.terms import Terms, label
from controlplan.report.text_tables import as_csv
from controlplan.report.work import by_bare_name, summed
from controlplan.results.decisions import Figures, ManyPlansRecord, PlanRow
from controlplan.results.plan import Columns

MOST_LINES = 7
Rows = Sequence[Mapping[str, object]]


def values(rows: Rows, key: str) -> list[Any]:
    """`None` where a row lacks the key. `lasting.averted` looks within `lasting`."""
    outer, _, inner = key.partition(".")
    cells: list[Any] = [row.get(outer) for row in rows]
    return [cell and cell[inner] for cell in cells] if inner else cells


def _is_outbreak(terms: Terms) -> bool:
    return bool(terms.count or terms.setting.get("peak_of"))


def some_come_back(data: ManyPlansRecord, rows: Iterable[Figures]) -> bool:
    """Whether any plan postpones enough for its page to tell averted from postponed throughout."""
    return _is_outbreak(Terms.of(data)) and any(
        lasting["postponed"] >= NOTABLE * (row["averted"] or 0)
        for row in rows
        if (lasting := row.get("lasting"))
    )


def staying(row: Figures) -> float | None:
    """What stays averted; `None` where that is unknown."""
    if lasting := row.get("lasting"):
        return lasting["averted"]
    return None if row["averted"] is None or row["averted"] > 0 else 0.0


def effect_words(data: ManyPlansRecord, row: Figures) -> str:
    """To follow a sentence whose subject is the plan."""
    terms, lasting = Terms.of(data), row.get("lasting")
    if lasting and _is_outbreak(terms):
        figures = lasting["averted"], lasting["postponed"], lasting["spend_per_averted"]
        return lasting_words(terms, data["lasting_until"], *figures)
    if row["averted"] and row["averted"] > 0:
        return tr("Within the run it averts {averted}.", averted=terms.outcomes(row["averted"]))
    return ""


def effect_columns(
    data: ManyPlansRecord, rows: Sequence[Figures], priced: bool = True
) -> tuple[list[Column], str]:
    """What each row averts, split where some of it comes back; and a note on them."""
    terms = Terms.of(data)
    if not some_come_back(data, rows):
        averted = values(rows, "averted")
        return [Column(terms.averted_heading, averted, "amount", terms.outcome_unit)], ""
    stays = [staying(row) for row in rows]
    back = zip(values(rows, "lasting.postponed"), stays, strict=True)
    postponed = [stay if each is None else each for each, stay in back]
    prices = values(rows, "lasting.spend_per_averted") if priced and terms.count else []
    note = lasting_note(terms, data["lasting_until"])
    return lasting_columns(terms, stays, postponed, prices), note


def marginal_column(rows: Rows, terms: Terms) -> Column:
    heading = tr("Next unit saves")
    if terms.currency:
        heading = tr("Next {sum} saves", sum=terms.money(1))
    return Column(heading, values(rows, "marginal"), unit=terms.currency)


def checks_note(rows: Iterable[PlanRow]) -> Paragraph:
    checks = [check for row in rows if (check := row["check"])]
    error = max((each["objective_error"] or 0 for each in checks), default=0)
    residual = max((each["optimality_residual"] or 0 for each in checks), default=0)
    words = tr(
        "Every plan was simulated again on a finer mesh, where it keeps its limits. The objective "
        "changed by at most {error} of itself, and no small change to a plan could gain more than "
        "{residual} of it. Each is the best of the local optima that were met; that none better "
        "exists is not proved.",
        error=number(error, 2),
        residual=number(residual, 2),
    )
    return Paragraph(words, "note")


def plans_chart(
    terms: Terms, plans: Mapping[str, Columns], caption: str, inks: Sequence[str] = ()
) -> list[Chart]:
    """A panel for each control in use, with a line for each plan, coloured by `inks` if given."""
    setting, panels = terms.setting, []
    inks = inks or [colours.series(at) for at in range(len(plans))]
    for bare, names in by_bare_name(setting["controls"]).items():
        marks = [
            Steps(
                [*plan["time"], setting["time"]["horizon"]],
                drawn_levels(terms, plan, names),
                key,
                ink,
            )
            for (key, plan), ink in zip(plans.items(), inks, strict=True)
            if any(is_used(plan[name], setting["controls"][name]) for name in names)
        ]
        axis = tr("Level")
        if programme := terms.programme(names[0]):
            unit = capitalised(unit_name(programme["unit"], many=True))
            axis = tr("{amount} per {time}", amount=unit, time=terms.calendar.pace[0])
        if marks:
            is_positive = all(min(plan[name]) >= 0 for plan in plans.values() for name in names)
            y = Axis(axis, low=0 if is_positive else None)
            panels.append(Panel(marks, y, capitalised(label(bare))))
    notes = [caption, tr("A control that a plan leaves idle is not drawn.")]
    if setting.get("places"):
        notes.append(tr("Work is summed over the places; a level is the highest of any place."))
    title, x = tr("Level of each control"), terms.calendar.axis()
    return [Chart("plans", title, panels, x, sentences(*notes))] if panels else []


def drawn_levels(terms: Terms, plan: Columns, names: list[str]) -> list[float]:
    """One control over its places: a programme's total work, or else the highest level."""
    columns = [plan[name] for name in names]
    if terms.programme(names[0]):
        return [terms.calendar.pace[1] * level for level in summed(columns)]
    return [max(levels, key=abs) for levels in zip(*columns, strict=True)]


def rows_dataset(name: str, title: str, rows: Rows, keys: Sequence[str]) -> Table:
    """The JSON's own keys, with a column for each count, and then what lasts."""
    lasting = ("lasting.averted", "lasting.postponed", "lasting.spend_per_averted")
    columns = []
    for key in (*keys, *(lasting if any(values(rows, "lasting")) else ())):
        cells = values(rows, key)
        if key == "counts":
            columns += [
                Column(f"counts.{c}" if c in keys else c, [each and each[c] for each in cells])
                for c in next(filter(None, cells), {})
            ]
        else:
            is_text = any(isinstance(cell, str) for cell in cells)
            columns.append(Column(key, cells, "text" if is_text else "number", digits=5))
    return Table(name, title, columns)


def plans_dataset(terms: Terms, key: str, rows: Rows) -> Table:
    """`plans.csv`: every row's plan, one below the other, told apart by `key`."""
    planned = [
        pair for pair in zip(values(rows, key), values(rows, "plan"), strict=True) if pair[1]
    ]
    labels = [each for each, plan in planned for _ in plan["time"]]
    stacked = {
        name: [level for _, plan in planned for level in plan[name]]
        for name in ("time", *terms.setting["controls"])
    }
    first = Column(key, labels, "text" if key == "name" else "amount")
    return Table("plans", tr("Each plan's levels"), [first, *_plan_columns(terms, stacked)])


def plan_file(terms: Terms, name: str, plan: Columns) -> Attachment:
    """A file that `simulate --plan` reads."""
    return Attachment(f"plan-{name}.csv", as_csv(Table("plan", "", _plan_columns(terms, plan))))


def _plan_columns(terms: Terms, plan: Columns) -> list[Column]:
    ordered = {key: plan[key] for key in ("time", *terms.setting["controls"])}
    return list(series_table("plan", "", ordered, terms).columns)
