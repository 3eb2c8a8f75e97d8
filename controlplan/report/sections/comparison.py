"""The plan beside doing nothing and the constant alternatives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, listed, rounded, sentences, with_unit
from controlplan.report import colours
from controlplan.report.ahead import without_history
from controlplan.report.charts import Axis, Bars, Chart, Panel
from controlplan.report.document import Column, Part, Section, Table
from controlplan.report.phases import is_used
from controlplan.report.records import Compared
from controlplan.report.sections.lasting import NOTABLE, lasting_of, levels_words
from controlplan.report.terms import Terms, label, row_name
from controlplan.report.work import Work
from controlplan.results.optimize import Alternative

_CONSTANT_KINDS = ("no action", "alone", "best constant", "maximum", "own")


def plan_row(data: Compared) -> int:
    """The number of the row that is the result's own plan: the last with its objective."""
    rows = data["comparison"]
    ours = [at for at, row in enumerate(rows) if row["kind"] not in _CONSTANT_KINDS]
    gaps = [abs(row["objective"] - data["objective"]) for row in rows]
    return min(reversed(ours or [len(rows) - 1]), key=gaps.__getitem__)


def repeats_no_action(row: Alternative, terms: Terms) -> bool:
    """The user's own rows always stay."""
    if row["kind"] not in ("alone", "best constant") or (levels := row["levels"]) is None:
        return False
    controls = terms.setting["controls"]
    is_idle = not any(is_used([level], controls[name]) for name, level in levels.items())
    return row.get("repeats_no_action", is_idle)


def comparison_sections(data: Compared) -> list[Section]:
    """Costs, which the terminal also shows; then each alternative's levels and outbreak."""
    data, terms = without_history(data), Terms.of(data)
    rows = [row for row in data["comparison"] if not repeats_no_action(row, terms)]
    ours = [at for at, row in enumerate(rows) if row is data["comparison"][plan_row(data)]]
    parts: list[Part] = [_chart(data, rows), _cost_table(data, rows, ours)]
    return [
        Section(tr("How it compares"), parts, in_terminal=True),
        Section("", [_outbreak_table(data, rows, ours)]),
    ]


def _values(rows: Sequence[Mapping[str, object]], key: str) -> list[object]:
    return [row.get(key) for row in rows]


def _names(rows: Sequence[Alternative]) -> Column:
    return Column(tr("Alternative"), [row_name(row) for row in rows], "text", key="Programme")


def _chart(data: Compared, rows: Sequence[Alternative]) -> Chart:
    terms = Terms.of(data)
    inks = colours.of_strategies(data["comparison"], data["setting"]["controls"])
    colour = {row["name"]: ink for row, ink in zip(data["comparison"], inks, strict=True)}
    rows = sorted(rows, key=lambda row: (not row["feasible"], row["objective"]))
    bars = Bars(
        [row_name(row) for row in rows],
        [row["objective"] for row in rows],
        colour=[colour[row["name"]] for row in rows],
        texts=[rounded(row["objective"]) + ("" if row["feasible"] else " *") for row in rows],
    )
    caption = [tr("Lower is better.")]
    if not all(row["feasible"] for row in rows):
        caption.append(tr("A star marks an alternative that breaks a limit."))
    title = capitalised(tr("{objective} of each alternative", objective=terms.objective))
    axis = Axis(with_unit(capitalised(terms.objective), terms.objective_unit))
    return Chart("comparison", title, [Panel([bars])], axis, sentences(*caption))


def _cost_table(data: Compared, rows: Sequence[Alternative], ours: Sequence[int]) -> Table:
    terms = Terms.of(data)
    columns = [
        _names(rows),
        terms.money_column(tr("Spend"), [row["spend"] for row in rows]),
        terms.money_column(
            tr("Burden"), [row["burden"] for row in rows], minor=terms.goal != "burden"
        ),
    ]
    if terms.objective not in (tr("burden"), tr("spend")):
        heading = tr("Peak") if terms.minimizes_peak else capitalised(terms.objective)
        objectives = _values(rows, "objective")
        columns.append(Column(heading, objectives, "amount", terms.objective_unit, digits=4))
    averted, price, notes = terms.averted_heading, terms.price_heading, [terms.money_note]
    rebound = data.get("rebound")
    if lasting_of(data) and rebound and rebound["share"] >= NOTABLE:
        averted = capitalised(tr("{outcome} averted or postponed", outcome=terms.outcome))
        price = tr("Spend on each")
        notes.append(tr("This table stops where the run ends, before the postponed come back."))
    # The keys are the headers that these columns have always had in tables/costs.csv.
    unit, prices = terms.outcome_unit, _values(rows, "cost_per_averted")
    keys = with_unit(terms.averted_heading, unit), with_unit(terms.price_heading, terms.currency)
    columns += [
        Column(averted, _values(rows, "averted"), "amount", unit, key=keys[0]),
        Column(price, prices, unit=terms.currency, key=keys[1], minor=True),
    ]
    # Every alternative is made to fit the teams, so their limits alone would tell nothing.
    kinds = {limit["kind"] for limit in data["check"].get("limits") or ()}
    if kinds - {"reachable", "capacity", "resource"} or not all(_values(rows, "feasible")):
        columns.append(Column(tr("Keeps the limits"), _values(rows, "feasible"), "flag"))
    if any(row["kind"] == "alone" for row in data["comparison"]):
        notes.append(tr("A control alone is held at its best constant level."))
    if folded := [row_name(row) for row in data["comparison"] if repeats_no_action(row, terms)]:
        words = tr(
            "Best not used, so the same as no action and not shown: {names}.", names=listed(folded)
        )
        notes.append(words)
    if terms.setting["time"].get("plan_from"):
        work = Work(data)
        since = terms.calendar.since(work.edges[work.past])
        notes.append(tr("Illness is counted {since}.", since=since))
    title = tr("Costs and gains, against no action")
    return Table("costs", title, columns, sentences(*notes), highlight=ours)


def _outbreak_table(data: Compared, rows: Sequence[Alternative], ours: Sequence[int]) -> Table:
    terms, counts = Terms.of(data), [name for name in data["counts"] if "[" not in name]
    levels = [
        tr("vary over time") if row["levels"] is None else levels_words(terms, row["levels"])
        for row in rows
    ]
    columns = [_names(rows), Column(tr("Levels"), levels, "text")]
    columns += [
        Column(capitalised(label(name)), [row["counts"][name] for row in rows], "amount")
        for name in counts
    ]
    notes = [terms.glossary(counts)]
    if terms.setting.get("peak_of"):
        columns.append(Column(tr("Peak"), _values(rows, "peak"), "amount"))
        columns.append(
            terms.calendar.column(tr("Time of peak"), [row["peak_time"] for row in rows])
        )
        subject = terms.peak_subject
        notes.append(tr("The peak is the highest that {subject} gets.", subject=subject))
    if data.get("R0") is not None:
        columns.append(Column("R0", _values(rows, "R0"), "amount"))
    if not all(row["feasible"] for row in rows):
        broken = [_first_few(row.get("broken_limits") or []) for row in rows]
        columns.append(Column(tr("Limits broken"), broken, "text"))
    title = tr("Levels and outcomes of each alternative")
    return Table("outcomes", title, columns, sentences(*notes), ours)


def _first_few(limits: Sequence[str]) -> str | None:
    return "; ".join([*limits[:4], *["…"] * (len(limits) > 4)]) or None


def comparison_dataset(data: Compared) -> Table:
    """`comparison.csv`: the JSON's own keys, with a column per count and per constant level."""
    rows = data["comparison"]
    texts = ("name", "kind")
    numbers = ("objective", "burden", "spend")
    further = ("averted", "cost_per_averted", "peak", "peak_time", "R0", "R0_human_to_human")
    taken = {*texts, *numbers, *further, "feasible", "broken_limits"}
    columns = [Column(key, _values(rows, key), "text") for key in texts]
    columns += [Column(key, _values(rows, key), "amount", digits=5) for key in numbers]
    columns += [
        Column(f"counts.{name}" if name in taken else name, [row["counts"][name] for row in rows])
        for name in data["counts"]
    ]
    columns += [Column(key, _values(rows, key)) for key in further]
    broken = ["; ".join(row.get("broken_limits") or ()) for row in rows]
    columns += [
        Column("feasible", _values(rows, "feasible"), "flag"),
        Column("broken_limits", broken, "text"),
    ]
    columns += [
        Column(f"levels.{name}", [(row["levels"] or {}).get(name) for row in rows])
        for name in data["setting"]["controls"]
    ]
    return Table("comparison", tr("Every figure of every alternative"), columns)
