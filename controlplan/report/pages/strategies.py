"""The report of `strategies`."""

from __future__ import annotations

from controlplan.language.wording import capitalised, listed
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Mark, Panel, Points
from controlplan.report.document import (
    Bullets,
    Column,
    Data,
    Document,
    Item,
    Paragraph,
    Part,
    Section,
    Table,
)
from controlplan.report.pages import many_plans
from controlplan.report.pages.many_plans import values
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.plan import advice
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.terms import Terms, subtitle

_KEYS = ("name", "status", "objective", "spend", "burden", "counts", "averted", "acer", "icer")
_MORE_KEYS = ("dominance", "net_benefit", "same_as", "rebound", "message")
_MOST_NAMED = 15


def page(data: Data) -> Document:
    rows = data["strategies"]
    planned = [row for row in rows if row["plan"] and row["controls"] and not row["same_as"]]
    best = sorted(planned, key=lambda row: (row["dominance"] != "frontier", row["objective"]))
    best = best[: many_plans.MOST_LINES]
    drawn = {row["name"]: row["plan"] for row in best}
    inks = colours.of_packages(values(best, "controls"), data["setting"]["controls"])
    caption = "plans.csv has every strategy's levels, and each has a plan file of its own."
    plans: list[Part] = [*many_plans.plans_chart(data, drawn, caption, inks)]
    if (chosen := _chosen(data))["controls"]:
        plans.insert(0, advice(data | {"plan": chosen["plan"]}, f"Under {chosen['name']}"))
    return Document(
        title=data.get("name") or "Strategies",
        subtitle=subtitle("Which package of controls", data),
        summary=[_lead(data), _table(data), _left_out(rows), many_plans.all_cautions(data)],
        sections=[
            Section("Spend against effect", [_plane(data)]),
            Section("The plans", [*plans, many_plans.checks_note(rows)]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=[
            many_plans.rows_dataset("strategies", "Every strategy", rows, _KEYS + _MORE_KEYS),
            many_plans.plans_dataset(data, "name", rows),
        ],
        attachments=[
            many_plans.plan_file(data, f"{at}-{row['name']}", row["plan"])
            for at, row in enumerate(rows)
            if row["plan"] and row["controls"]
        ],
    )


def _frontier(data: Data) -> list[Data]:
    rows = [row for row in data["strategies"] if row["dominance"] == "frontier"]
    return sorted(rows, key=lambda row: row["spend"])


def _chosen(data: Data) -> Data:
    """By net benefit where there is one, or else by the scenario's objective."""
    options = [row for row in data["strategies"] if row["dominance"]]
    preferred = [row for row in options if row["name"] == data["preferred"]]
    return min(preferred or options, key=lambda row: row["objective"])


def _lead(data: Data) -> Paragraph:
    terms, row = Terms.of(data), _chosen(data)
    text = f"The lowest {terms.objective} comes with {row['name']}"
    if data["preferred"]:
        worth = f"{terms.money(data['willingness_to_pay'])} per {terms.one_outcome} averted"
        text = f"At {worth}, the highest net benefit comes with {row['name']}"
    if row["controls"]:
        averted = terms.outcome_amount(row["averted"])
        what = terms.outcome if terms.setting.get("outcome") else "of burden"
        text += f", which spends {terms.money(row['spend'])} and averts {averted} {what}"
    efficient = listed(each["name"] for each in _frontier(data))
    return Paragraph(f"{text}. On the cost-effectiveness frontier: {efficient}.", "lead")


def _table(data: Data) -> Table:
    terms = Terms.of(data)
    rows = [row for row in data["strategies"] if row["spend"] is not None]
    rows.sort(key=lambda row: row["spend"])
    unit = "" if terms.minimizes_peak else terms.currency
    columns = [
        Column("Strategy", values(rows, "name"), "text"),
        terms.money_column("Spend", values(rows, "spend")),
        many_plans.averted_column(rows, terms),
        Column("ACER", values(rows, "acer"), unit=terms.currency, minor=True),
        Column("ICER", values(rows, "icer"), unit=terms.currency),
        Column("Standing", [_standing(row) for row in rows], "text"),
    ]
    note = (
        f"ACER is the spend beyond no action's per {terms.one_outcome} averted. ICER is the added "
        f"spend per added {terms.one_outcome} averted, over the next cheaper strategy on the "
        "frontier. Neither counts what less illness saves. Dominated: another averts as much for "
        "no more. Extended: a mix of two others does."
    )
    if data["preferred"]:
        columns.append(terms.money_column("Net benefit", values(rows, "net_benefit")))
        note += " Net benefit is the worth of what is averted, less the added spend."
    if terms.objective != "spend":
        heading = capitalised(terms.objective)
        columns.append(Column(heading, values(rows, "objective"), "amount", unit, 4, minor=True))
    muted = [at for at, row in enumerate(rows) if row["dominance"] != "frontier"]
    chosen = rows.index(_chosen(data))
    title = "Strategies, from the cheapest"
    return Table("ranking", title, columns, note, [chosen], [at for at in muted if at != chosen])


def _standing(row: Data) -> str:
    if row["same_as"]:
        return f"same as {row['same_as']}"
    return row["dominance"] or "breaks a limit"


def _left_out(rows: list[Data]) -> Bullets:
    items = [Item(row["name"], [row["message"]]) for row in rows if row["message"]]
    return Bullets(items, "Not ranked")


def _plane(data: Data) -> Chart:
    terms, frontier = Terms.of(data), _frontier(data)
    others = [
        row
        for row in data["strategies"]
        if row["dominance"] in ("dominated", "extended") and not row["same_as"]
    ]
    marks: list[Mark] = [
        Line(values(frontier, "averted"), values(frontier, "spend"), "", colours.PLAN)
    ]
    for rows, label, colour in (
        (frontier, "frontier", colours.PLAN),
        (others, "dominated", colours.GREY),
    ):
        if rows:
            x, y, names = (values(rows, key) for key in ("averted", "spend", "name"))
            names = names if len(rows) <= _MOST_NAMED else []
            marks.append(Points(x, y, label, colour, names, hollow=rows is others))
    return Chart(
        "cost-effectiveness",
        "The cost-effectiveness plane",
        [Panel(marks, Axis(many_plans.in_currency("Spend", terms)))],
        Axis(many_plans.averted_column([], terms).label),
        "Lower and further right is better. The slope of each stretch of the line is an ICER.",
    )
