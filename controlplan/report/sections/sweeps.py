"""Trajectories for several values of one quantity."""

from __future__ import annotations

import re
from collections.abc import Sequence

from controlplan.language.wording import capitalised, number
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Dash, Line, Panel
from controlplan.report.dates import Calendar
from controlplan.report.document import Column, Data, Part, Section, Table
from controlplan.report.terms import Terms

_MOST_LINES = 8
_MOST_PANELS = 12
_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dashdot", "dotted")


def curves_chart(name: str, title: str, runs: dict[str, Data], axis: Axis, caption: str) -> Chart:
    """A panel for each compartment and a line for each run. `runs` maps labels to trajectories."""
    compartments = [key for key in next(iter(runs.values())) if key != "time"][:_MOST_PANELS]
    panels = []
    for compartment in compartments:
        lines = [
            Line(run["time"], run[compartment], label, colours.series(at), _DASHES[at % 4], 1.5)
            for at, (label, run) in enumerate(runs.items())
        ]
        tops = [max(run[compartment]) for run in runs.values()]
        is_wide = max(tops) > 100 * min(tops) > 0
        panels.append(Panel(lines, Axis(log=is_wide, decades=9), compartment))
    return Chart(name, title, panels, axis, caption, columns=2)


def sweep_sections(data: Data) -> list[Section]:
    """The terminal shows the tables of sweeps that were asked for."""
    parts: list[Part] = []
    for index, name in enumerate(dict.fromkeys(row["name"] for row in data["sweeps"])):
        rows = [row for row in data["sweeps"] if row["name"] == name]
        key = f"sweep-{index + 1}-{re.sub('[^A-Za-z0-9_]+', '-', name)[:40]}".rstrip("-")
        parts += [*_chart(data, key, name, rows), _table(data, key, name, rows)]
    is_asked = "sweeps" in data["provenance"]["options"]
    return [Section("Sweeps", parts, in_terminal=is_asked)] if parts else []


def sweep_datasets(data: Data) -> list[Table]:
    """`sweeps.csv`: every run's trajectory, one below the other."""
    rows = [row for row in data["sweeps"] if row["trajectory"]]
    if not rows:
        return []
    each_time = [row for row in rows for _ in row["trajectory"]["time"]]
    columns = [
        Column("swept name", [row["name"] for row in each_time], "text"),
        Column("swept value", [row["value"] for row in each_time], digits=6),
    ]
    columns += [
        Column(name, [value for row in rows for value in row["trajectory"][name]], digits=6)
        for name in rows[0]["trajectory"]
    ]
    return [Table("sweeps", "Each compartment in each run of the sweeps", columns)]


def _chart(data: Data, key: str, name: str, rows: Sequence[Data]) -> list[Chart]:
    solved, caption = [row for row in rows if row["trajectory"]], ""
    if len(solved) > _MOST_LINES:
        caption = f"These are {_MOST_LINES} of the {len(solved)} runs; sweeps.csv has them all."
        solved = [solved[k * (len(solved) - 1) // (_MOST_LINES - 1)] for k in range(_MOST_LINES)]
    runs = {f"{name} = {number(row['value'], 6)}": row["trajectory"] for row in solved}
    if not runs:
        return []
    return [curves_chart(key, f"Compartments by {name}", runs, Calendar.of(data).axis(), caption)]


def _table(data: Data, key: str, name: str, rows: Sequence[Data]) -> Table:
    def values(of: str) -> list:
        return [row[of] for row in rows]

    terms, unit = Terms.of(data), data["setting"]["time"]["unit"]
    columns = [Column(name, values("value"), digits=6)]
    if any(values("R0")):
        columns.append(Column("R0", values("R0"), digits=4))
    for count in next(filter(None, values("counts")), ()):
        totals = [counts and counts[count] for counts in values("counts")]
        columns.append(Column(capitalised(count), totals, digits=4))
    if terms.setting["peak_of"]:
        columns.append(Column("Peak", values("peak"), digits=4))
        columns.append(Column("Peak at", values("peak_time"), "amount", unit))
    if any(values("spend")):
        columns.append(terms.money_column("Spend", values("spend")))
    columns.append(terms.money_column("Burden", values("burden")))
    note = f"The peak is of {terms.setting['peak_of']}." if terms.setting["peak_of"] else ""
    if any(values("counts_fade")):
        note += (
            " In some runs a running total falls again as memory fades. Its highest value is "
            "counted, which may understate it."
        )
    return Table(key, f"Outcomes by {name}", columns, note.strip())
