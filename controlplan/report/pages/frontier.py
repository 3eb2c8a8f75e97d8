"""The report of `frontier`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from controlplan.language.messages import tr
from controlplan.language.wording import (
    capitalised,
    decimals_for,
    fixed,
    joined,
    number,
    sentences,
    with_unit,
)
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Mark, Panel, Points, Rule
from controlplan.report.document import Column, Document, Paragraph, Part, Section, Table
from controlplan.report.pages import many_plans
from controlplan.report.pages.many_plans import values
from controlplan.report.sections.advice import advice
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.work_orders import orders_dataset, orders_table
from controlplan.report.terms import Terms, label, subtitle
from controlplan.results.frontier import BudgetRow, FrontierRecord, TargetRow

_KEYS = ("budget", "status", "spend", "burden", "counts", "averted", "marginal", "rebound")
_PLANS_DRAWN = 5


def page(data: FrontierRecord) -> Document:
    rows, terms, target = data["frontier"], Terms.of(data), data["target"]
    planned = [row for row in rows if row["plan"]]
    by_budget = [(row["budget"], row["plan"]) for row in rows if row["plan"]]
    spread = {round(k * (len(planned) - 1) / _PLANS_DRAWN) for k in range(1, _PLANS_DRAWN + 1)}
    drawn = {terms.money(by_budget[at][0]): by_budget[at][1] for at in sorted(spread)}
    caption = tr("plans.csv has every budget's levels, and each has a plan file of its own.")
    plans: list[Part] = [*many_plans.plans_chart(terms, drawn, caption)]
    files = [many_plans.plan_file(terms, f"{budget:.12g}", plan) for budget, plan in by_budget]
    datasets = [
        many_plans.rows_dataset("frontier", tr("Every budget"), rows, _KEYS),
        many_plans.plans_dataset(terms, "budget", rows),
    ]
    summary: list[Part] = [_lead(data, planned)]
    if target and target["met"] and (plan := target["plan"]):
        summary.append(_target_words(data, target))
        plans.insert(0, advice({"setting": terms.setting, "plan": plan}, tr("To meet the target")))
        files.append(many_plans.plan_file(terms, "target", plan))
        if orders := target.get("work_orders"):
            plans.insert(1, orders_table(terms, orders, target.get("work_orders_check")))
            datasets.append(orders_dataset(terms, orders))
    checks = many_plans.checks_note([*rows, *filter(None, [target])])
    return Document(
        title=data.get("name") or tr("Budget frontier"),
        subtitle=subtitle(tr("The least burden at each budget"), data),
        summary=[*summary, _table(data), cautions(data)],
        sections=[
            Section(tr("What money buys"), [_chart(data, planned)]),
            Section(tr("The plans"), [*plans, checks]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=datasets,
        attachments=files,
    )


def _cheapest_overall(rows: list[BudgetRow]) -> BudgetRow:
    planned = (row for row in rows if row["plan"])
    return min(planned, key=lambda row: (row["burden"] or 0) + (row["spend"] or 0))


def _lead(data: FrontierRecord, planned: list[BudgetRow]) -> Paragraph:
    money, first, last = Terms.of(data).money, planned[0], planned[-1]
    best = _cheapest_overall(planned)
    lowest = {"budget": money(first["budget"]), "burden": money(first["burden"])}
    if last is first:
        words = tr("The best plan for a budget of {budget} leaves a burden of {burden}.", **lowest)
        return Paragraph(sentences(words, many_plans.effect_words(data, best)), "lead")
    choice = tr(
        "Of these budgets, the plan for {budget} makes spend and burden together least.",
        budget=money(best["budget"]),
    )
    ends = tr(
        "With a budget of {budget}, the least burden is {burden}; with {more}, it is {less}.",
        **lowest,
        more=money(last["budget"]),
        less=money(last["burden"]),
    )
    return Paragraph(sentences(choice, many_plans.effect_words(data, best), ends), "lead")


def _target_words(data: FrontierRecord, target: TargetRow) -> Paragraph:
    budget, quantity = target["budget"] or 0.0, target["quantity"]
    # Rounded up, so that the sum as printed is enough.
    decimals = max(decimals_for(budget, 5), 0)
    enough = fixed(-(-budget * 10**decimals // 1) / 10**decimals, decimals)
    words = tr(
        "The cheapest plan that keeps {quantity} to {most} needs a budget of {budget}.",
        quantity=tr("the burden") if quantity == "burden" else label(quantity),
        most=number(target["at_most"], 6),
        budget=joined([Terms.of(data).currency, enough], " "),
    )
    return Paragraph(sentences(words, many_plans.effect_words(data, target)), "lead")


def _table(data: FrontierRecord) -> Table:
    rows, terms = data["frontier"], Terms.of(data)
    effects, lasting_note = many_plans.effect_columns(data, rows)
    columns = [
        terms.money_column(tr("Budget"), values(rows, "budget")),
        terms.money_column(tr("Spend"), values(rows, "spend"), minor=True),
        terms.money_column(tr("Burden"), values(rows, "burden")),
        *effects,
        many_plans.marginal_column(rows, terms),
    ]
    notes = [
        lasting_note,
        tr(
            "What the next unit of money saves is the fall in burden that it would buy within the "
            "run: below 1, it costs more than it saves."
        ),
    ]
    if terms.count:
        one = terms.one_outcome
        heading = tr("Added spend per {one_outcome}", one_outcome=one)
        steps = _steps(values(rows, "spend"), effects[0].values)
        columns.append(Column(heading, steps, unit=terms.currency, minor=True))
        notes.append(
            tr(
                "Added spend is per further {one_outcome} that stays averted, over the row above.",
                one_outcome=one,
            )
            if lasting_note
            else tr(
                "Added spend is per further {one_outcome} averted, over the row above.",
                one_outcome=one,
            )
        )
    if any(row["status"] != "optimal" for row in rows):
        words = {
            "optimal": tr("optimal"),
            "feasible": tr("feasible"),
            "infeasible": tr("infeasible"),
        }
        columns.append(Column(tr("Status"), [words[row["status"]] for row in rows], "text"))
    best = rows.index(_cheapest_overall(rows))
    muted = [at for at, row in enumerate(rows) if not row["plan"]]
    return Table("budgets", tr("What each budget buys"), columns, sentences(*notes), [best], muted)


def _steps(spends: Sequence[float | None], effects: Sequence[float | None]) -> list[float | None]:
    def rises(figures: Sequence[float | None]) -> list[float]:
        return [0.0 if a is None or b is None else b - a for a, b in pairwise(figures)]

    steps = zip(rises(spends), rises(effects), spends[1:], strict=True)
    ratios = [
        added / gain if gain > 0 and added > 1e-4 * (spend or 0) else None
        for added, gain, spend in steps
    ]
    return [None, *ratios]


def _chart(data: FrontierRecord, rows: list[BudgetRow]) -> Chart:
    terms, target, budgets = Terms.of(data), data["target"], values(rows, "budget")
    rules: list[Mark] = []
    if target and target["met"]:
        rules.append(Rule(x=target["budget"], label=tr("meets the target"), colour=colours.GOOD))

    def curve(y: Sequence[float | None], name: str = "", ink: str = colours.PLAN) -> list[Mark]:
        return [Line(budgets, y, name, ink), Points(budgets, y, "", ink)]

    def panel(marks: list[Mark], y: Axis, title: str) -> Panel:
        return Panel([*marks, *rules], y, title)

    burdens = values(rows, "burden")
    y = Axis(with_unit(tr("Burden"), terms.currency), low=0 if min(burdens) >= 0 else None)
    panels = [panel(curve(burdens), y, tr("Least burden"))]
    outcome = Axis(capitalised(terms.outcome), low=0)
    if many_plans.some_come_back(data, rows):
        stays, back = many_plans.effect_columns(data, rows, priced=False)[0]
        marks = curve(stays.values, stays.heading) + curve(back.values, back.heading, colours.GREY)
        panels.append(panel(marks, outcome, tr("Averted against postponed")))
    elif terms.count:
        title = capitalised(tr("{outcome} under that plan", outcome=terms.outcome))
        panels.append(panel(curve(values(rows, f"counts.{terms.count}")), outcome, title))
    if any(marginal := [each or None for each in values(rows, "marginal")]):
        marks = [*curve(marginal), Rule(y=1, label=tr("pays for itself"))]
        saved = Axis(with_unit(tr("Burden saved"), terms.currency), log=True)
        panels.append(panel(marks, saved, tr("What the next unit of money saves")))
    caption = tr("Each dot is a solved plan; the lines only join them.")
    x = Axis(with_unit(tr("Budget"), terms.currency))
    return Chart("frontier", tr("What each budget buys"), panels, x, caption)
