"""The report of `allocate`."""

from __future__ import annotations

from controlplan.language.wording import capitalised, counted, listed, percent
from controlplan.report import colours
from controlplan.report.charts import Axis, Bars, Chart, Line, Mark, Panel, Points
from controlplan.report.document import Column, Data, Document, Paragraph, Part, Section, Table
from controlplan.report.pages import many_plans
from controlplan.report.pages.many_plans import in_currency, values
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.terms import Terms, subtitle

_KEYS = ("name", "status", "budget", "spend", "burden", "counts", "averted", "marginal", "floor")
_MORE_KEYS = ("cap", "population", "reported_cases", "no_action_burden", "rebound", "message")
_MOST_BARS = 20
_RULE_COLOURS = {"optimal": colours.PLAN, "by population": colours.BEST_CONSTANT}


def page(data: Data) -> Document:
    rows = data["regions"]
    largest = sorted(rows, key=lambda row: -row["spend"])[: many_plans.MOST_LINES]
    caption = "plans.csv has every place's levels."
    if len(largest) < len(rows):
        caption = f"The {len(largest)} places that spend most. {caption}"
    plans = many_plans.plans_chart(data, {row["name"]: row["plan"] for row in largest}, caption)
    summary: list[Part] = [_lead(data), _comparison(data), _places(data), _reading(data)]
    everyone = [*rows, *data["failed"]]
    return Document(
        title=data.get("name") or "Allocation",
        subtitle=subtitle(f"One budget across {counted(len(everyone), 'place')}", data),
        summary=[*summary, many_plans.all_cautions(data)],
        sections=[
            Section("Where the money goes", [_shares_chart(data), _curves_chart(data, largest)]),
            Section("The plans", [*plans, many_plans.checks_note(rows)]),
            assumptions_section(data),
            *_own_values(rows),
            provenance_section(data),
        ],
        datasets=[
            many_plans.rows_dataset("regions", "Every place", everyone, _KEYS + _MORE_KEYS),
            many_plans.plans_dataset(data, "name", rows),
        ],
    )


def _lead(data: Data) -> Paragraph:
    money, rows = Terms.of(data).money, data["regions"]
    funded = sum(row["spend"] > 0 for row in rows)
    text = (
        f"Spending {money(data['spend'])} in {funded} of {counted(len(rows), 'place')} takes the "
        f"burden from {money(data['no_action']['burden'])} with no action to "
        f"{money(data['burden'])}."
    )
    savings = [
        f"{percent(1 - data['burden'] / row['burden'])} less than sharing {row['name']}"
        for row in data["comparison"][1:]
        if row["burden"] and row["burden"] > data["burden"] * (1 + 1e-4) > 0
    ]
    if savings:
        text += f" That is {listed(savings)}."
    spare = data["budget"] - data["spend"] - sum(values(data["failed"], "floor"))
    if spare > 1e-3 * data["budget"]:
        text += f" {capitalised(money(spare))} of the budget is left unspent."
    if data["failed"]:
        text += f" This leaves out {counted(len(data['failed']), 'place')} without a plan."
    return Paragraph(text, "lead")


def _comparison(data: Data) -> Table:
    terms = Terms.of(data)
    rows = [*data["comparison"], data["no_action"] | {"name": "no action"}]
    columns = [
        Column("Division", values(rows, "name"), "text"),
        terms.money_column("Spend", values(rows, "spend")),
        terms.money_column("Burden", values(rows, "burden")),
        many_plans.averted_column(rows, terms),
    ]
    note = "Under every division, each place spends its share in the best way."
    if any(row["name"] == "by cases" for row in rows):
        reported = data["regions"][0]["reported_cases"] is not None
        modelled = f"each place's {terms.outcome} with no action, as modelled"
        note += f" Sharing by cases follows {'the table’s cases' if reported else modelled}."
    if not all(values(data["comparison"], "feasible")):
        broken = [len(row["broken_in"]) if "broken_in" in row else None for row in rows]
        columns.append(Column("Places off limits", broken, "integer"))
        note += " A share is off limits below a floor, above a cap, or if too small for the limits."
    return Table("divisions", "The best division beside simple rules", columns, note, [0])


def _places(data: Data) -> Table:
    terms = Terms.of(data)
    rows = sorted(data["regions"], key=lambda row: -row["spend"]) + data["failed"]
    columns = [
        Column("Place", values(rows, "name"), "text"),
        terms.money_column("Spend", values(rows, "spend"), data["spend"]),
        terms.money_column("Burden", values(rows, "burden"), data["burden"]),
        many_plans.averted_column(rows, terms, data["averted"]),
        many_plans.marginal_column(rows, terms),
    ]
    if all(row["population"] for row in data["regions"]):
        each = [row["spend"] / row["population"] if "spend" in row else None for row in rows]
        columns.append(Column("Per person", each, "amount", terms.currency, minor=True))
    if any(remarks := [_remark(row) for row in rows]):
        columns.append(Column("Note", remarks, "text", missing=""))
    note = (
        "What the next unit of money saves is the fall in burden that it would buy there. It is "
        "about the same wherever money can move both ways."
    )
    muted = range(len(data["regions"]), len(rows))
    return Table("places", "Each place's share", columns, note, muted=muted)


def _remark(row: Data) -> str | None:
    if "message" in row:
        return f"no plan ({row['status']})"
    if row["cap"] is not None and row["budget"] >= row["cap"] * (1 - 1e-6):
        return "at its cap"
    return "at its floor" if row["floor"] and row["budget"] <= row["floor"] * (1 + 1e-6) else None


def _reading(data: Data) -> Paragraph:
    table = data["table"]
    used = ", ".join(
        heading if heading == meaning.removeprefix("parameters.") else f"{heading} (as {meaning})"
        for heading, meaning in table["columns"].items()
    )
    return Paragraph(f"{table['notes']} Columns used: {used}.".strip(), "note")


def _shares_chart(data: Data) -> Chart:
    rows, rules = data["regions"], data["comparison"]
    most = [max(rule["curves"]["budget"][at] for rule in rules) for at in range(len(rows))]
    shown = sorted(range(len(rows)), key=lambda at: -most[at])[:_MOST_BARS]
    shown.sort(key=lambda at: -rows[at]["budget"])
    marks = [
        Bars(
            [rows[at]["name"] for at in shown],
            [rule["curves"]["budget"][at] for at in shown],
            rule["name"],
            _RULE_COLOURS.get(rule["name"], colours.MAXIMUM),
        )
        for rule in rules
    ]
    caption = f"The {len(shown)} places with the largest shares." if len(shown) < len(rows) else ""
    x = Axis(in_currency("Budget", Terms.of(data)))
    return Chart("allocation", "Each place's budget", [Panel(marks)], x, caption)


def _curves_chart(data: Data, rows: list[Data]) -> Chart:
    terms, marks = Terms.of(data), list[Mark]()
    for at, row in enumerate(rows):
        colour, curve = colours.series(at), row["curves"]
        marks.append(Line(curve["spend"], curve["burden"], row["name"], colour))
        marks.append(Points([row["spend"]], [row["burden"]], "", colour))
    x = Axis(in_currency("Spend", terms), high=2 * max(values(rows, "spend")) or None)
    panel = Panel(marks, Axis(in_currency("Burden", terms)))
    caption = "A dot marks each place's share. The lines join the budgets that were solved."
    return Chart("frontiers", "What money buys in each place", [panel], x, caption)


def _own_values(rows: list[Data]) -> list[Section]:
    keys = dict.fromkeys(key for row in rows for key in row["changes"])
    columns = [
        Column(key.removeprefix("parameters."), [row["changes"].get(key) for row in rows], digits=4)
        for key in keys
    ]
    names = Column("Place", values(rows, "name"), "text")
    title = "Each place's own values, which replace those above"
    return [Section("", [Table("place-values", title, [names, *columns])])] if keys else []
