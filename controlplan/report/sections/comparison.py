"""The plan beside doing nothing and the constant programmes."""

from __future__ import annotations

from controlplan.language.wording import capitalised, number, rounded
from controlplan.report import colours
from controlplan.report.charts import Axis, Bars, Chart, Panel
from controlplan.report.dates import Calendar
from controlplan.report.document import Column, Data, Section, Table
from controlplan.report.phases import is_used
from controlplan.report.terms import Terms

_OUR_KINDS = ("no action", "alone", "best constant", "maximum", "own")


def row_of(data: Data, kind: str) -> Data | None:
    return next((row for row in data["comparison"] if row["kind"] == kind), None)


def plan_row(data: Data) -> int:
    """The number of the row that is the result's own plan: the last with its objective."""
    rows = data["comparison"]
    ours = [at for at, row in enumerate(rows) if row["kind"] not in _OUR_KINDS] or [len(rows) - 1]
    return min(reversed(ours), key=lambda at: abs(rows[at]["objective"] - data["objective"]))


def comparison_sections(data: Data) -> list[Section]:
    """Costs, which the terminal also shows; then each programme's levels and outbreak."""
    return [
        Section("How it compares", [_chart(data), _cost_table(data)], in_terminal=True),
        Section("", [_outbreak_table(data)]),
    ]


def _values(data: Data, key: str) -> list:
    return [row.get(key) for row in data["comparison"]]


def _chart(data: Data) -> Chart:
    terms = Terms.of(data)
    coloured = colours.of_strategies(data["comparison"], data["setting"]["controls"])
    ranked = sorted(
        zip(data["comparison"], coloured, strict=True),
        key=lambda pair: (not pair[0]["feasible"], pair[0]["objective"]),
    )
    rows = [row for row, _ in ranked]
    bars = Bars(
        [row["name"] for row in rows],
        [row["objective"] for row in rows],
        colour=[colour for _, colour in ranked],
        texts=[rounded(row["objective"]) + ("" if row["feasible"] else " *") for row in rows],
    )
    label = capitalised(terms.objective)
    unit = f" ({terms.currency})" if terms.currency and not terms.minimizes_peak else ""
    caption = "Lower is better."
    if not all(row["feasible"] for row in rows):
        caption += " A star marks a programme that breaks a limit."
    title = f"{label} of each programme"
    return Chart("comparison", title, [Panel([bars])], Axis(label + unit), caption)


def _cost_table(data: Data) -> Table:
    terms = Terms.of(data)
    columns = [
        Column("Programme", _values(data, "name"), "text"),
        terms.money_column("Spend", _values(data, "spend")),
        terms.money_column("Burden", _values(data, "burden"), minor=terms.objective != "burden"),
    ]
    if terms.objective not in ("burden", "spend"):
        unit = "" if terms.minimizes_peak else terms.currency
        heading = "Peak" if terms.minimizes_peak else capitalised(terms.objective)
        columns.append(Column(heading, _values(data, "objective"), "amount", unit, digits=4))
    columns += [
        Column(
            capitalised(f"{terms.outcome} averted"),
            _values(data, "averted"),
            "amount",
            "" if terms.setting.get("outcome") else terms.currency,
        ),
        Column(
            f"Spend per {terms.one_outcome} averted",
            _values(data, "cost_per_averted"),
            unit=terms.currency,
            minor=True,
        ),
    ]
    if data["check"].get("limits") or not all(_values(data, "feasible")):
        columns.append(Column("Keeps the limits", _values(data, "feasible"), "flag"))
    note = terms.money_note
    if any(row["kind"] == "alone" for row in data["comparison"]):
        note += " A control alone is held at its best constant level, which may be idle."
    title = "Costs and gains, against no action"
    return Table("costs", title, columns, note, highlight=[plan_row(data)])


def _levels_words(row: Data, controls: Data) -> str:
    levels = row.get("levels")
    if levels is None:
        return "vary over time"
    used = (name for name in levels if is_used([levels[name]], controls[name]))
    return ", ".join(f"{name} {number(levels[name])}" for name in used) or "all idle"


def _outbreak_table(data: Data) -> Table:
    rows, terms = data["comparison"], Terms.of(data)
    levels = [_levels_words(row, data["setting"]["controls"]) for row in rows]
    columns = [Column("Programme", _values(data, "name"), "text"), Column("Levels", levels, "text")]
    columns += [
        Column(capitalised(name), [row["counts"][name] for row in rows], "amount")
        for name in data["counts"]
    ]
    notes = [terms.glossary(list(data["counts"]))]
    if terms.setting.get("peak_of"):
        columns.append(Column("Peak", _values(data, "peak"), "amount"))
        columns.append(Calendar.of(data).column("Time of peak", _values(data, "peak_time")))
        notes.append(f"The peak is the highest that {terms.peak_subject} gets.")
    if data.get("R0") is not None:
        columns.append(Column("R0", _values(data, "R0"), "amount"))
    if not all(row["feasible"] for row in rows):
        broken = ["; ".join(row.get("broken_limits") or ()) or None for row in rows]
        columns.append(Column("Limits broken", broken, "text"))
    title = "Levels and outcomes of each programme"
    return Table("outcomes", title, columns, " ".join(filter(None, notes)), [plan_row(data)])


def comparison_dataset(data: Data) -> Table:
    """`comparison.csv`: the JSON's own keys, with a column per count and per constant level."""
    rows = data["comparison"]
    texts = ("name", "kind")
    numbers = ("objective", "burden", "spend")
    further = ("averted", "cost_per_averted", "peak", "peak_time", "R0", "R0_human_to_human")
    taken = {*texts, *numbers, *further, "feasible", "broken_limits"}
    columns = [Column(key, _values(data, key), "text") for key in texts]
    columns += [Column(key, _values(data, key), "amount", digits=5) for key in numbers]
    columns += [
        Column(f"counts.{name}" if name in taken else name, [row["counts"][name] for row in rows])
        for name in data["counts"]
    ]
    columns += [Column(key, _values(data, key)) for key in further]
    columns += [
        Column("feasible", _values(data, "feasible"), "flag"),
        Column(
            "broken_limits", ["; ".join(row.get("broken_limits") or ()) for row in rows], "text"
        ),
    ]
    columns += [
        Column(f"levels.{name}", [(row.get("levels") or {}).get(name) for row in rows])
        for name in data["setting"]["controls"]
    ]
    return Table("comparison", "Every figure of every programme", columns)
