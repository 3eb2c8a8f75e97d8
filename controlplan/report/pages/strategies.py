"""The report of `strategies`."""

from __future__ import annotations

from dataclasses import dataclass

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, joined, listed, sentences, with_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Mark, Panel, Points
from controlplan.report.document import (
    Bullets,
    Column,
    Document,
    Item,
    Paragraph,
    Part,
    Section,
    Table,
)
from controlplan.report.pages import many_plans
from controlplan.report.pages.many_plans import values
from controlplan.report.sections.advice import advice
from controlplan.report.sections.assumptions import assumptions_section
from controlplan.report.sections.cautions import cautions
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.terms import Terms, label, subtitle
from controlplan.report.work import by_bare_name
from controlplan.results.strategies import Ranking, StrategiesRecord, StrategyRow

_KEYS = ("name", "status", "objective", "spend", "burden", "counts", "averted", "acer", "icer")
_MORE_KEYS = ("dominance", "net_benefit", "same_as", "rebound", "message")
_LASTING_KEYS = ("lasting_ranking.icer", "lasting_ranking.dominance", "lasting_ranking.net_benefit")
_MOST_NAMED = 15


@dataclass(frozen=True)
class _Ranked:
    """The strategies by what stays averted, or by all that is averted within the run."""

    data: StrategiesRecord
    by_lasting: bool

    @property
    def rows(self) -> list[StrategyRow]:
        """Those with figures, from the cheapest."""
        rows = (row for row in self.data["strategies"] if row["spend"] is not None)
        return sorted(rows, key=lambda row: row["spend"] or 0)

    def ranking(self, row: StrategyRow) -> Ranking:
        return row["lasting_ranking"] if self.by_lasting else row

    def effect(self, row: StrategyRow) -> float:
        return (many_plans.staying(row) if self.by_lasting else row["averted"]) or 0.0

    def having(self, *dominance: str) -> list[StrategyRow]:
        return [row for row in self.rows if self.ranking(row)["dominance"] in dominance]

    @property
    def preferred(self) -> str | None:
        return self.data["lasting_preferred"] if self.by_lasting else self.data["preferred"]

    @property
    def chosen(self) -> StrategyRow:
        """By net benefit where there is one, or else by the scenario's objective."""
        options = [row for row in self.data["strategies"] if row["dominance"]]
        preferred = [row for row in options if row["name"] == self.preferred]
        return min(preferred or options, key=lambda row: row["objective"] or 0)


def page(data: StrategiesRecord) -> Document:
    rows, terms = data["strategies"], Terms.of(data)
    ranked = _Ranked(data, many_plans.some_come_back(data, rows))
    within_run = [_table(_Ranked(data, False), "ranking-within-run")] if ranked.by_lasting else []
    keys = _KEYS + _MORE_KEYS + (_LASTING_KEYS if "lasting_until" in data else ())
    return Document(
        title=data.get("name") or tr("Strategies"),
        subtitle=subtitle(tr("Which package of controls"), data),
        summary=[_lead(ranked), _table(ranked, "ranking"), _left_out(rows), cautions(data)],
        sections=[
            Section(tr("Spend against effect"), [_plane(ranked), *within_run]),
            Section(tr("The plans"), [*_plans(ranked), many_plans.checks_note(rows)]),
            assumptions_section(data),
            provenance_section(data),
        ],
        datasets=[
            many_plans.rows_dataset("strategies", tr("Every strategy"), rows, keys),
            many_plans.plans_dataset(terms, "name", rows),
        ],
        attachments=[
            many_plans.plan_file(terms, f"{at}-{row['name']}", row["plan"])
            for at, row in enumerate(rows)
            if row["plan"] and row["controls"]
        ],
    )


def _name(row: StrategyRow) -> str:
    return joined(map(label, row["controls"]), " + ") or tr("no action")


def _lead(ranked: _Ranked) -> Paragraph:
    data, row = ranked.data, ranked.chosen
    terms = Terms.of(data)
    fields = {"name": _name(row), "one_outcome": terms.one_outcome}
    fields["worth"] = terms.money(data["willingness_to_pay"])
    if not ranked.preferred:
        choice = tr(
            "The lowest {objective} comes with {name}.", objective=terms.objective, name=_name(row)
        )
    elif ranked.by_lasting:
        choice = tr(
            "At {worth} per {one_outcome} that stays averted, the highest net benefit comes with "
            "{name}.",
            **fields,
        )
    else:
        choice = tr(
            "At {worth} per {one_outcome} averted, the highest net benefit comes with {name}.",
            **fields,
        )
    spend = tr("That plan spends {spend}.", spend=terms.money(row["spend"]))
    effect = sentences(spend, many_plans.effect_words(data, row)) if row["controls"] else ""
    names = listed(map(_name, ranked.having("frontier")))
    efficient = tr("On the cost-effectiveness frontier: {names}.", names=names)
    return Paragraph(sentences(choice, effect, efficient), "lead")


def _table(ranked: _Ranked, name: str) -> Table:
    terms, rows = Terms.of(ranked.data), ranked.rows
    rankings = [ranked.ranking(row) for row in rows]
    effects, notes = _effect_columns(ranked)
    columns = [
        Column(tr("Strategy"), [_name(row) for row in rows], "text"),
        terms.money_column(tr("Spend"), values(rows, "spend")),
        *effects,
        Column(tr("ICER"), values(rankings, "icer"), unit=terms.currency),
        Column(tr("Standing"), [_standing(ranked, row) for row in rows], "text"),
    ]
    notes.append(
        tr("Dominated: another averts as much for no more. Extended: a mix of two others does.")
    )
    if ranked.preferred:
        columns.append(terms.money_column(tr("Net benefit"), values(rankings, "net_benefit")))
        notes.append(tr("Net benefit is the worth of what is averted, less the added spend."))
    if terms.goal != "spend" or terms.setting["discount"]:
        heading, unit = capitalised(terms.objective), terms.objective_unit
        columns.append(Column(heading, values(rows, "objective"), "amount", unit, 4, minor=True))
    chosen = rows.index(ranked.chosen)
    muted = [
        at for at, each in enumerate(rankings) if each["dominance"] != "frontier" and at != chosen
    ]
    title = tr("Strategies, from the cheapest")
    if name != "ranking":
        title = tr("The same strategies, if what is only postponed counts as averted")
    return Table(name, title, columns, sentences(*notes), [chosen], muted)


def _effect_columns(ranked: _Ranked) -> tuple[list[Column], list[str]]:
    terms, rows = Terms.of(ranked.data), ranked.rows
    if ranked.by_lasting:
        columns, note = many_plans.effect_columns(ranked.data, rows)
        ratio = tr(
            "ICER is the added spend per added {one_outcome} that stays averted, over the next "
            "cheaper strategy on the frontier. It does not count what less illness saves.",
            one_outcome=terms.one_outcome,
        )
        return columns, [note, ratio]
    ratios = tr(
        "ACER is the spend beyond no action's per {one_outcome} averted. ICER is the added spend "
        "per added {one_outcome} averted, over the next cheaper strategy on the frontier. Neither "
        "counts what less illness saves.",
        one_outcome=terms.one_outcome,
    )
    return [
        Column(terms.averted_heading, values(rows, "averted"), "amount", terms.outcome_unit),
        Column(tr("ACER"), values(rows, "acer"), unit=terms.currency, minor=True),
    ], [ratios]


def _dominance_words() -> dict[str | None, str]:
    return {"frontier": tr("frontier"), "dominated": tr("dominated"), "extended": tr("extended")}


def _standing(ranked: _Ranked, row: StrategyRow) -> str | None:
    if row["same_as"]:
        same = next(each for each in ranked.rows if each["name"] == row["same_as"])
        return tr("same as {name}", name=_name(same))
    if row["dominance"] is None:
        return tr("breaks a limit")
    return _dominance_words().get(ranked.ranking(row)["dominance"])


def _left_out(rows: list[StrategyRow]) -> Bullets:
    items = [Item(_name(row), [row["message"]]) for row in rows if row["message"]]
    return Bullets(items, tr("Not ranked"))


def _plans(ranked: _Ranked) -> list[Part]:
    terms, chosen = Terms.of(ranked.data), ranked.chosen
    own = [row for row in ranked.rows if row["plan"] and row["controls"] and not row["same_as"]]
    own.sort(key=lambda row: (ranked.ranking(row)["dominance"] != "frontier", row["objective"]))
    best = own[: many_plans.MOST_LINES]
    drawn = {_name(row): row["plan"] for row in best if row["plan"]}
    inks = colours.of_packages(values(best, "controls"), by_bare_name(terms.setting["controls"]))
    caption = tr("plans.csv has every strategy's levels, and each has a plan file of its own.")
    parts: list[Part] = [*many_plans.plans_chart(terms, drawn, caption, inks)]
    if chosen["controls"] and chosen["plan"]:
        title = tr("Under {name}", name=_name(chosen))
        parts.insert(0, advice({"setting": terms.setting, "plan": chosen["plan"]}, title))
    return parts


def _plane(ranked: _Ranked) -> Chart:
    terms, frontier = Terms.of(ranked.data), ranked.having("frontier")
    others = [row for row in ranked.having("dominated", "extended") if not row["same_as"]]
    line = Line([*map(ranked.effect, frontier)], values(frontier, "spend"), "", colours.PLAN)
    marks: list[Mark] = [line]
    for rows, kind, colour in (
        (frontier, "frontier", colours.PLAN),
        (others, "dominated", colours.GREY),
    ):
        if rows:
            x, y = [*map(ranked.effect, rows)], values(rows, "spend")
            names = [*map(_name, rows)] if len(rows) <= _MOST_NAMED else []
            legend = _dominance_words()[kind]
            marks.append(Points(x, y, legend, colour, names, hollow=rows is others))
    return Chart(
        "cost-effectiveness",
        tr("The cost-effectiveness plane"),
        [Panel(marks, Axis(with_unit(tr("Spend"), terms.currency)))],
        Axis(_effect_columns(ranked)[0][0].label),
        tr("Lower and further right is better. The slope of each stretch of the line is an ICER."),
    )
