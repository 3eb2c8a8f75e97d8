"""The report of `frontier`."""

from __future__ import annotations

from itertools import pairwise

from controlplan.language.wording import capitalised, decimals_for, fixed, number
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Mark, Panel, Points, Rule
from controlplan.report.document import Column, Data, Document, Paragraph, Part, Section, Table
from controlplan.report.pages import many_plans
from controlplan.report.pages.many_plans import in_currency, values
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.plan import advice
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.terms import Terms, subtitle

_KEYS = ("budget", "status", "spend", "burden", "counts", "averted", "marginal", "rebound")
_PLANS_DRAWN = 5


def page(data: Data) -> Document:
    rows, terms, target = data["frontier"], Terms.of(data), data["target"]
    planned = [row for row in rows if row["plan"]]
    spread = {round(k * (len(planned) - 1) / _PLANS_DRAWN) for k in range(1, _PLANS_DRAWN + 1)}
    drawn = {terms.money(planned[at]["budget"]): planned[at]["plan"] for at in sorted(spread)}
    caption = "plans.csv has every budget's levels, and each has a plan file of its own."
    plans: list[Part] = [*many_plans.plans_chart(data, drawn, caption)]
    files = [many_plans.plan_file(data, f"{row['budget']:.12g}", row["plan"]) for row in planned]
    summary: list[Part] = [_lead(data, planned)]
    if target and target["met"]:
        summary.append(_target_words(target, terms))
        plans.insert(0, advice(data | {"plan": target["plan"]}, "To meet the target"))
        files.append(many_plans.plan_file(data, "target", target["plan"]))
    return Document(
        title=data.get("name") or "Budget frontier",
        subtitle=subtitle("The least burden at each budget", data),
        summary=[*summary, _table(data), many_plans.all_cautions(data)],
        sections=[
            Section("What money buys", [_chart(data, planned)]),
            Section("The plans", [*plans, many_plans.checks_note([*rows, target or {}])]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=[
            many_plans.rows_dataset("frontier", "Every budget", rows, _KEYS),
            many_plans.plans_dataset(data, "budget", rows),
        ],
        attachments=files,
    )


def _cheapest_overall(rows: list[Data]) -> Data:
    return min((row for row in rows if row["plan"]), key=lambda row: row["burden"] + row["spend"])


def _lead(data: Data, planned: list[Data]) -> Paragraph:
    money, first, last = Terms.of(data).money, planned[0], planned[-1]
    text = (
        f"With a budget of {money(first['budget'])}, the least burden is {money(first['burden'])}"
    )
    if last is not first:
        text += (
            f"; with {money(last['budget'])}, it is {money(last['burden'])}. Of these budgets, "
            f"{money(_cheapest_overall(planned)['budget'])} makes spend and burden together least"
        )
    return Paragraph(f"{text}.", "lead")


def _target_words(target: Data, terms: Terms) -> Paragraph:
    # Rounded up, so that the sum as printed is enough.
    decimals = max(decimals_for(target["budget"], 5), 0)
    enough = fixed(-(-target["budget"] * 10**decimals // 1) / 10**decimals, decimals)
    return Paragraph(
        f"The smallest budget that keeps {target['quantity']} to {number(target['at_most'], 6)} is "
        f"{f'{terms.currency} {enough}'.strip()}.",
        "lead",
    )


def _table(data: Data) -> Table:
    rows, terms = data["frontier"], Terms.of(data)
    columns = [
        terms.money_column("Budget", values(rows, "budget")),
        terms.money_column("Spend", values(rows, "spend"), minor=True),
        terms.money_column("Burden", values(rows, "burden")),
        many_plans.averted_column(rows, terms),
        many_plans.marginal_column(rows, terms),
    ]
    note = (
        "What the next unit of money saves is the fall in burden that it would buy: below 1, it "
        "costs more than it saves."
    )
    if terms.setting.get("outcome"):
        heading = f"Added spend per {terms.one_outcome}"
        columns.append(Column(heading, _steps(rows), unit=terms.currency, minor=True))
        note += f" Added spend is per further {terms.one_outcome} averted, over the row above."
    if any(row["status"] != "optimal" for row in rows):
        columns.append(Column("Status", values(rows, "status"), "text"))
    best = rows.index(_cheapest_overall(rows))
    muted = [at for at, row in enumerate(rows) if not row["plan"]]
    return Table("budgets", "What each budget buys", columns, note, [best], muted)


def _steps(rows: list[Data]) -> list[float | None]:
    def ratio(low: Data, high: Data) -> float | None:
        gain = high["averted"] - low["averted"] if low["plan"] and high["plan"] else 0
        is_step = gain > 0 and high["spend"] - low["spend"] > 1e-4 * high["spend"]
        return (high["spend"] - low["spend"]) / gain if is_step else None

    return [None, *(ratio(*pair) for pair in pairwise(rows))]


def _chart(data: Data, rows: list[Data]) -> Chart:
    terms, target, budgets = Terms.of(data), data["target"], values(rows, "budget")

    def curve(y: list) -> list[Mark]:
        marks: list[Mark] = [
            Line(budgets, y, "", colours.PLAN),
            Points(budgets, y, "", colours.PLAN),
        ]
        if target and target["met"]:
            marks.append(Rule(x=target["budget"], label="meets the target", colour=colours.GOOD))
        return marks

    burdens = values(rows, "burden")
    low = 0 if min(burdens) >= 0 else None
    panels = [Panel(curve(burdens), Axis(in_currency("Burden", terms), low=low), "Least burden")]
    if terms.setting.get("outcome"):
        counts = [terms.outcome_of(row) for row in rows]
        name = capitalised(terms.outcome)
        panels.append(Panel(curve(counts), Axis(name, low=0), f"{name} under that plan"))
    marginal = [each or None for each in values(rows, "marginal")]
    if any(marginal):
        marks = [*curve(marginal), Rule(y=1, label="pays for itself")]
        saved = Axis(in_currency("Burden saved", terms), log=True)
        panels.append(Panel(marks, saved, "What the next unit of money saves"))
    caption = "Each dot is a solved plan; the lines only join them."
    x = Axis(in_currency("Budget", terms))
    return Chart("frontier", "What each budget buys", panels, x, caption)
