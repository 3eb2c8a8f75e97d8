"""What the pages of `strategies`, `frontier` and `allocate` share: a plan in every row."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from controlplan.language.wording import capitalised, number
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Panel, Steps
from controlplan.report.dates import Calendar
from controlplan.report.document import Attachment, Column, Data, Paragraph, Table, Warnings
from controlplan.report.phases import is_used
from controlplan.report.sections.cautions import cautions
from controlplan.report.terms import Terms
from controlplan.report.text_tables import as_csv

MOST_LINES = 7


def values(rows: Sequence[Data], key: str) -> list:
    return [row.get(key) for row in rows]


def in_currency(label: str, terms: Terms) -> str:
    return f"{label} ({terms.currency})" if terms.currency else label


def averted_column(rows: Sequence[Data], terms: Terms, total: float | None = None) -> Column:
    unit = "" if terms.setting.get("outcome") else terms.currency
    heading = capitalised(f"{terms.outcome} averted")
    return Column(heading, values(rows, "averted"), "amount", unit, total=total)


def marginal_column(rows: Sequence[Data], terms: Terms) -> Column:
    heading = f"Next {terms.money(1) if terms.currency else 'unit'} saves"
    return Column(heading, values(rows, "marginal"), unit=terms.currency)


def all_cautions(data: Data) -> Warnings:
    return cautions(data | {"check": {}})


def checks_note(rows: Sequence[Data]) -> Paragraph:
    checks = [row["check"] for row in rows if row.get("check")]
    error = max((each["objective_error"] or 0 for each in checks), default=0)
    residual = max((each["optimality_residual"] or 0 for each in checks), default=0)
    return Paragraph(
        f"Every plan was simulated again on a finer mesh, where it keeps its limits. The objective "
        f"changed by at most {number(error, 2)} of itself, and no small change to a plan could "
        f"gain more than {number(residual, 2)} of it. Each is the best of the local optima that "
        "were met; that none better exists is not proved.",
        "note",
    )


def plans_chart(
    data: Data, plans: Mapping[str, Data], caption: str, inks: Sequence[str] = ()
) -> list[Chart]:
    """A panel for each control in use, with a line for each plan, coloured by `inks` if given."""
    setting, panels = data["setting"], []
    inks = inks or [colours.series(at) for at in range(len(plans))]
    for name, control in setting["controls"].items():
        marks = [
            Steps([*plan["time"], setting["time"]["horizon"]], plan[name], label, ink)
            for (label, plan), ink in zip(plans.items(), inks, strict=True)
            if is_used(plan[name], control)
        ]
        if marks:
            low = 0 if all(min(plan[name]) >= 0 for plan in plans.values()) else None
            panels.append(Panel(marks, Axis("Level", low=low), capitalised(name)))
    caption += " A control that a plan leaves idle is not drawn."
    chart = Chart("plans", "Level of each control", panels, Calendar.of(data).axis(), caption)
    return [chart] if panels else []


def rows_dataset(name: str, title: str, rows: Sequence[Data], keys: Sequence[str]) -> Table:
    """The JSON's own keys, with a column for each count."""
    columns = []
    for key in keys:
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


def plans_dataset(data: Data, key: str, rows: Sequence[Data]) -> Table:
    """`plans.csv`: every row's plan, one below the other, told apart by `key`."""
    planned = [row for row in rows if row["plan"]]
    labels = [row[key] for row in planned for _ in row["plan"]["time"]]
    stacked = {
        name: [level for row in planned for level in row["plan"][name]]
        for name in ("time", *data["setting"]["controls"])
    }
    first = Column(key, labels, "text" if key == "name" else "amount")
    return Table("plans", "Each plan's levels", [first, *_plan_columns(data, stacked)])


def plan_file(data: Data, label: str, plan: Data) -> Attachment:
    """A file that `simulate --plan` reads."""
    return Attachment(f"plan-{label}.csv", as_csv(Table("plan", "", _plan_columns(data, plan))))


def _plan_columns(data: Data, plan: Data) -> list[Column]:
    calendar = Calendar.of(data)
    columns = [Column("time", plan["time"], unit=calendar.unit, digits=6, key="time")]
    if calendar.dated and "date" not in plan:
        columns.append(Column("date", [calendar.day(time) for time in plan["time"]], "date"))
    controls = data["setting"]["controls"]
    return columns + [Column(name, plan[name], "amount", digits=5) for name in controls]
