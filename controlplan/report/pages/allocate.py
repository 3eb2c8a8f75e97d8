"""The report of `allocate`."""

from __future__ import annotations

from dataclasses import replace

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import joined, listed, percent, sentences, with_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Bars, Chart, Line, Mark, Panel, Points
from controlplan.report.document import Column, Document, Paragraph, Section, Table
from controlplan.report.pages import many_plans
from controlplan.report.pages.many_plans import values
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.work_orders import orders_dataset, orders_table
from controlplan.report.terms import Terms, subtitle
from controlplan.results.allocate import AllocateRecord, Division, FailedRegion, RegionRow
from controlplan.results.decisions import Figures

_KEYS = ("name", "status", "budget", "spend", "burden", "counts", "averted", "marginal", "floor")
_MORE_KEYS = ("cap", "population", "reported_cases", "no_action_burden", "rebound", "message")
_MOST_BARS = 20
_RULE_COLOURS = {"optimal": colours.PLAN, "by population": colours.BEST_CONSTANT}


def page(data: AllocateRecord) -> Document:
    rows, terms, orders = data["regions"], Terms.of(data), data.get("work_orders")
    largest = _by_spend(rows)[: many_plans.MOST_LINES]
    caption = tr("plans.csv has every place's levels.")
    if len(largest) < len(rows):
        caption = sentences(tr("The {count} places that spend most.", count=len(largest)), caption)
    drawn = {row["name"]: row["plan"] for row in largest if row["plan"]}
    plans = many_plans.plans_chart(terms, drawn, caption)
    everyone: many_plans.Rows = [*rows, *data["failed"]]
    kind = ntr("One budget across {count} place", "One budget across {count} places", len(everyone))
    return Document(
        title=data.get("name") or tr("Allocation"),
        subtitle=subtitle(kind, data),
        summary=[_lead(data), _comparison(data), _places(data), _reading(data), cautions(data)],
        sections=[
            Section(
                tr("Where the money goes"), [_shares_chart(data), _curves_chart(terms, largest)]
            ),
            Section(tr("The plans"), [*plans, many_plans.checks_note(rows)]),
            *([Section(tr("Work orders"), [orders_table(terms, orders)])] if orders else []),
            assumptions_section(data),
            *_own_values(rows),
            provenance_section(data),
        ],
        datasets=[
            many_plans.rows_dataset("regions", tr("Every place"), everyone, _KEYS + _MORE_KEYS),
            many_plans.plans_dataset(terms, "name", rows),
            *([orders_dataset(terms, orders)] if orders else []),
        ],
    )


def _by_spend(rows: list[RegionRow]) -> list[RegionRow]:
    return sorted(rows, key=lambda row: -(row["spend"] or 0))


def _name(rule: Division) -> str:
    names = {"by population": tr("by population"), "by cases": tr("by cases")}
    return names.get(rule["name"]) or tr("optimal")


def _lead(data: AllocateRecord) -> Paragraph:
    money, rows = Terms.of(data).money, data["regions"]
    spend, burden = data["spend"] or 0.0, data["burden"] or 0.0
    words = [
        ntr(
            "The best division spends {spend} in {funded} of {count} place.",
            "The best division spends {spend} in {funded} of {count} places.",
            len(rows),
            spend=money(spend),
            funded=sum((row["spend"] or 0) > 0 for row in rows),
        ),
        many_plans.effect_words(data, data),
        tr(
            "Within the run, it takes the burden from {before} with no action to {after}.",
            before=money(data["no_action"]["burden"]),
            after=money(burden),
        ),
    ]
    savings = [
        tr("{share} less than sharing {rule}", share=percent(1 - burden / other), rule=_name(row))
        for row in data["comparison"][1:]
        if (other := row["burden"]) and other > burden * (1 + 1e-4) > 0
    ]
    if savings:
        words.append(tr("That is {savings}.", savings=listed(savings)))
    spare = data["budget"] - spend - sum(row["floor"] for row in data["failed"])
    if spare > 1e-3 * data["budget"]:
        words.append(tr("{sum} of the budget is left unspent.", sum=money(spare)))
    if data["failed"]:
        words.append(
            ntr(
                "This leaves out {count} place without a plan.",
                "This leaves out {count} places without a plan.",
                len(data["failed"]),
            )
        )
    return Paragraph(sentences(*words), "lead")


def _comparison(data: AllocateRecord) -> Table:
    terms, rules = Terms.of(data), data["comparison"]
    rows: list[Figures] = [*rules, data["no_action"]]
    effects, lasting_note = many_plans.effect_columns(data, rows)
    columns = [
        Column(tr("Division"), [*map(_name, rules), tr("no action")], "text"),
        terms.money_column(tr("Spend"), values(rows, "spend")),
        terms.money_column(tr("Burden"), values(rows, "burden")),
        *effects,
    ]
    notes = [tr("Under every division, each place spends its share in the best way."), lasting_note]
    if "by cases" in values(rules, "name"):
        modelled = tr(
            "Sharing by cases follows each place's {outcome} with no action, as modelled.",
            outcome=terms.outcome,
        )
        is_reported = data["regions"][0]["reported_cases"] is not None
        notes.append(tr("Sharing by cases follows the table's cases.") if is_reported else modelled)
    if not all(rule["feasible"] for rule in rules):
        broken = [*(len(rule["broken_in"]) for rule in rules), None]
        columns.append(Column(tr("Places off limits"), broken, "integer"))
        notes.append(
            tr("A share is off limits below a floor, above a cap, or if too small for the limits.")
        )
    title = tr("The best division beside simple rules")
    return Table("divisions", title, columns, sentences(*notes), [0])


def _places(data: AllocateRecord) -> Table:
    terms, planned, failed = Terms.of(data), _by_spend(data["regions"]), data["failed"]
    rows: many_plans.Rows = [*planned, *failed]
    effects, _ = many_plans.effect_columns(data, [*planned, data], priced=False)
    columns = [
        Column(tr("Place"), values(rows, "name"), "text"),
        terms.money_column(tr("Spend"), values(rows, "spend"), data["spend"]),
        terms.money_column(tr("Burden"), values(rows, "burden"), data["burden"]),
        *(
            replace(each, values=[*each.values[:-1], *[None] * len(failed)], total=each.values[-1])
            for each in effects
        ),
        many_plans.marginal_column(rows, terms),
    ]
    if all(values(planned, "population")):
        pairs = zip(values(rows, "spend"), values(rows, "population"), strict=True)
        per_head = [people and spend / people for spend, people in pairs]
        columns.append(Column(tr("Per person"), per_head, "amount", terms.currency, minor=True))
    if any(remarks := [*map(_remark, planned), *map(_failure, failed)]):
        columns.append(Column(tr("Note"), remarks, "text", missing=""))
    note = tr(
        "What the next unit of money saves is the fall in burden that it would buy there. It is "
        "about the same wherever money can move both ways."
    )
    muted = range(len(planned), len(rows))
    return Table("places", tr("Each place's share"), columns, note, muted=muted)


def _remark(row: RegionRow) -> str | None:
    if row["cap"] is not None and row["budget"] >= row["cap"] * (1 - 1e-6):
        return tr("at its cap")
    return tr("at its floor") if 0 < row["floor"] >= row["budget"] * (1 - 1e-6) else None


def _failure(row: FailedRegion) -> str:
    reasons = {"infeasible": tr("infeasible"), "not converged": tr("not converged")}
    return with_unit(tr("no plan"), reasons.get(row["status"]) or tr("bad input"))


def _reading(data: AllocateRecord) -> Paragraph:
    table = data["table"]
    used = joined(
        heading
        if heading == meaning.removeprefix("parameters.")
        else tr("{heading} (as {meaning})", heading=heading, meaning=meaning)
        for heading, meaning in table["columns"].items()
    )
    return Paragraph(sentences(table["notes"], tr("Columns used: {used}.", used=used)), "note")


def _shares_chart(data: AllocateRecord) -> Chart:
    rows, rules = data["regions"], data["comparison"]
    most = [max(rule["curves"]["budget"][at] for rule in rules) for at in range(len(rows))]
    shown = sorted(range(len(rows)), key=lambda at: -most[at])[:_MOST_BARS]
    shown.sort(key=lambda at: -rows[at]["budget"])
    marks = [
        Bars(
            [rows[at]["name"] for at in shown],
            [rule["curves"]["budget"][at] for at in shown],
            _name(rule),
            _RULE_COLOURS.get(rule["name"], colours.MAXIMUM),
        )
        for rule in rules
    ]
    caption = ""
    if len(shown) < len(rows):
        caption = tr("The {count} places with the largest shares.", count=len(shown))
    x = Axis(with_unit(tr("Budget"), Terms.of(data).currency))
    return Chart("allocation", tr("Each place's budget"), [Panel(marks)], x, caption)


def _curves_chart(terms: Terms, rows: list[RegionRow]) -> Chart:
    marks = list[Mark]()
    for at, row in enumerate(rows):
        colour, curve = colours.series(at), row["curves"]
        marks.append(Line(curve["spend"], curve["burden"], row["name"], colour))
        marks.append(Points([row["spend"] or 0], [row["burden"]], "", colour))
    x = Axis(with_unit(tr("Spend"), terms.currency), high=2 * max(values(rows, "spend")) or None)
    panel = Panel(marks, Axis(with_unit(tr("Burden"), terms.currency)))
    caption = tr("A dot marks each place's share. The lines join the budgets that were solved.")
    return Chart("frontiers", tr("What money buys in each place"), [panel], x, caption)


def _own_values(rows: list[RegionRow]) -> list[Section]:
    keys = dict.fromkeys(key for row in rows for key in row["changes"])
    columns = [
        Column(key.removeprefix("parameters."), [row["changes"].get(key) for row in rows], digits=4)
        for key in keys
    ]
    names = Column(tr("Place"), values(rows, "name"), "text")
    title = tr("Each place's own values, which replace those above")
    return [Section("", [Table("place-values", title, [names, *columns])])] if keys else []
