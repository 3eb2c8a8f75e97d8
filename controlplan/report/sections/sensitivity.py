"""Figures and tables of what moves R0 or an outcome."""

from __future__ import annotations

from collections.abc import Sequence

from controlplan.language.wording import number
from controlplan.report import colours
from controlplan.report.charts import Axis, Bars, Chart, Contours, Panel, Points, Rule
from controlplan.report.document import Column, Data, Table

_MOST_BARS = 24
_MOST_SCATTERS = 6


def signed_bars(name: str, title: str, label: str, rows: Sequence[Data], caption: str) -> Chart:
    """Rows with `name` and `value`, and `low` and `high` where there are intervals."""
    rows = [row for row in rows if row["value"] is not None][:_MOST_BARS]
    bars = Bars(
        [row["name"] for row in rows],
        [row["value"] for row in rows],
        colour=[colours.BAD if row["value"] > 0 else colours.PLAN for row in rows],
        low=[row["low"] for row in rows if "low" in row],
        high=[row["high"] for row in rows if "high" in row],
        texts=[f"{row['value']:z.2f}" for row in rows],
    )
    return Chart(name, title, [Panel([bars, Rule(x=0, dash="solid")])], Axis(label), caption)


def prcc_chart(name: str, title: str, rows: Sequence[Data], caption: str) -> Chart:
    bars = [row | {"value": row["prcc"]} for row in rows]
    return signed_bars(name, title, "PRCC, with its 95% interval", bars, caption)


def prcc_table(outcome: str, rows: Sequence[Data], ranges: Data, note: str) -> Table:
    def values(key: str) -> list:
        return [row[key] for row in rows]

    columns = [
        Column("Varied", values("name"), "text"),
        Column("PRCC", values("prcc"), "amount"),
        Column("95% from", values("low"), "amount"),
        Column("95% to", values("high"), "amount"),
        Column("p", values("p"), digits=2),
        Column("Range", [_range_words(ranges[row["name"]]) for row in rows], "text", minor=True),
    ]
    return Table("prcc", f"Partial rank correlations with {outcome}", columns, note)


def _range_words(given: Data) -> str:
    if given["distribution"] == "uniform":
        return f"{number(given['low'])} to {number(given['high'])}"
    arguments = (f"{key} {number(value)}" for key, value in given.items() if key != "distribution")
    return f"{given['distribution']}: {', '.join(arguments)}"


def scatter_chart(name: str, title: str, sampling: Data, names: Sequence[str]) -> Chart:
    """The outcome of each kept sample against each of the named inputs."""
    outcome, output = sampling["outcome"], sampling["output"]
    spread = sorted(output)
    is_wide = spread[0] >= 0 and spread[-1] > 30 * spread[len(spread) // 4] > 0
    threshold = [Rule(y=1)] if outcome.startswith("R0") and spread[0] < 1 < spread[-1] else []
    panels = [
        Panel(
            [Points(sampling["inputs"][each], output, colour=colours.PLAN), *threshold],
            Axis(outcome, log=is_wide, decades=4),
            x=Axis(each),
        )
        for each in names[:_MOST_SCATTERS]
    ]
    caption = f"Each point is one of the first {len(output):,} samples, with everything varied."
    return Chart(name, title, panels, caption=caption, columns=2)


def contour_chart(name: str, title: str, planes: Sequence[Data], caption: str = "") -> Chart:
    panels, unlined = [], []
    for plane in planes:
        marks = [Contours(plane["x"], plane["y"], plane["R0"], "R0", 1.0)]
        panels.append(Panel(marks, Axis(plane["y_name"]), x=Axis(plane["x_name"])))
        known = [value for row in plane["R0"] for value in row if value is not None]
        if known and not min(known) < 1 < max(known):
            unlined.append(plane)
    if unlined:
        caption += " Where there is no line, R0 stays on one side of 1."
    return Chart(name, title, panels, caption=caption.strip(), columns=2 if panels[1:] else 1)
