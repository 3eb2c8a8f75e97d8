"""R0 in both its meanings, and the levels that bring it to 1 beside the published ones."""

from __future__ import annotations

import math

from controlplan.language.wording import capitalised, listed, number, percent
from controlplan.report.dates import Calendar
from controlplan.report.document import Bullets, Column, Data, Paragraph, Part, Section, Table
from controlplan.report.sections.comparison import row_of
from controlplan.report.terms import Terms

TITLE = "What would stop transmission"


def reproduction_words(data: Data) -> str:
    """R0 with controls idle, named in both meanings where they differ."""
    words = f"With controls idle, R0 is {number(data['R0'])}"
    human = data.get("R0_human_to_human")
    if human is None or math.isclose(human, data["R0"], rel_tol=1e-6):
        return words + "."
    return (
        f"{words}, counting person to mosquito as one generation. From person to person, "
        f"as field studies count it, it is {number(human)}."
    )


def threshold_sections(data: Data) -> list[Section]:
    """A few sentences, which the terminal also shows; then the table. None without R0."""
    if data.get("R0") is None:
        return []
    words = [reproduction_words(data), *_threshold_words(data)]
    sections = [Section(TITLE, [Paragraph(" ".join(words))], in_terminal=True)]
    if rows := data.get("threshold_levels"):
        statements = [row["statement"] for row in rows if row.get("statement")]
        parts: list[Part] = [_table(data), Bullets(statements, "What the model's source says")]
        sections.append(Section("", parts))
    return sections


def _threshold_words(data: Data) -> list[str]:
    if data["R0"] <= 1:
        return ["That is not above 1, so no control is needed for transmission to die out."]
    thresholds = data.get("thresholds") or {}
    reached = {name: level for name, level in thresholds.items() if level is not None}
    words = []
    if reached:
        levels = (
            f"{name} at {number(level)}{_effect(data, name)}" for name, level in reached.items()
        )
        words.append(f"Held alone, {listed(levels, 'or')} brings R0 to 1 in the long run.")
    if beyond := [name for name in thresholds if name not in reached]:
        words.append(f"No allowed level of {listed(beyond, 'or')} alone brings R0 to 1.")
    return words


def _effect(data: Data, control: str) -> str:
    """What the threshold level does for this outbreak, which may be next to nothing."""
    terms, idle = Terms.of(data), row_of(data, "no action")
    expected = terms.outcome_of(idle) if idle else 0
    for row in data.get("threshold_levels") or ():
        is_it = (row["origin"], row["control"]) == ("scenario", control)
        if is_it and row["averted"] is not None and 0 <= row["averted"] < expected:
            return f" (averting {percent(row['averted'] / expected)} of the {terms.outcome})"
    return ""


def _table(data: Data) -> Table:
    terms, order = Terms.of(data), list(data["setting"]["controls"])
    rows = sorted(
        data["threshold_levels"],
        key=lambda row: order.index(row["control"]) if row["control"] in order else len(order),
    )

    def values(key: str) -> list:
        return [row.get(key) for row in rows]

    origins = ["published" if row["origin"] == "published" else "computed" for row in rows]
    columns = [
        Column("Control", values("control"), "text"),
        Column("Threshold", origins, "text"),
        Column("Level", values("level")),
        Column("Within bounds", values("within_bounds"), "flag"),
        Column("R0", values("R0")),
        Column("Ends transmission", values("ends_transmission"), "flag"),
        Calendar.of(data).column("R_e at most 1 from", values("controlled_from")),
        terms.money_column("Spend", values("spend")),
        Column(capitalised(f"{terms.outcome} averted"), values("averted"), "amount"),
    ]
    note = (
        "A computed threshold is the level at which R0 is 1 in this scenario. "
        "Each level is held from the start, with the other controls idle. R0 at most 1 ends "
        "transmission in the long run, which may be decades away. R_e says when spread slows in "
        "this outbreak, whether through the control or because few are left to infect."
    )
    published = " and the published ones" if "published" in origins else ""
    return Table("thresholds", f"This scenario's thresholds{published}", columns, note)
