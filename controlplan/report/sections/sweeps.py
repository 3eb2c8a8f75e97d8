"""Trajectories for several values of one quantity."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, number, sentences, time_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Dash, Line, Panel
from controlplan.report.dates import Calendar
from controlplan.report.document import Column, Part, Section, Table
from controlplan.report.terms import Terms, label, name_and_place
from controlplan.results.analyze import AnalyzeRecord, SweepRun
from controlplan.results.plan import Columns

_MOST_LINES = 8
_MOST_PANELS = 12
_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dashdot", "dotted")


def curves_chart(
    name: str, title: str, runs: Mapping[str, Columns], axis: Axis, caption: str
) -> Chart:
    """A panel for each compartment and a line for each run. `runs` maps labels to trajectories."""
    compartments = [key for key in next(iter(runs.values())) if key != "time"][:_MOST_PANELS]
    panels = []
    for compartment in compartments:
        lines = [
            Line(run["time"], run[compartment], named, colours.series(at), _DASHES[at % 4], 1.5)
            for at, (named, run) in enumerate(runs.items())
        ]
        tops = [max(run[compartment]) for run in runs.values()]
        is_wide = max(tops) > 100 * min(tops) > 0
        panels.append(Panel(lines, Axis(log=is_wide, decades=9), compartment))
    return Chart(name, title, panels, axis, caption, columns=2)


def sweep_sections(data: AnalyzeRecord) -> list[Section]:
    """The terminal shows the tables of sweeps that were asked for."""
    parts: list[Part] = []
    for index, name in enumerate(dict.fromkeys(row["name"] for row in data["sweeps"])):
        rows = [row for row in data["sweeps"] if row["name"] == name]
        key = f"sweep-{index + 1}-{re.sub('[^A-Za-z0-9_]+', '-', name)[:40]}".rstrip("-")
        parts += [*_chart(data, key, name, rows), _table(data, key, name, rows)]
    is_asked = "sweeps" in data["provenance"]["options"]
    return [Section(tr("Sweeps"), parts, in_terminal=is_asked)] if parts else []


def sweep_datasets(data: AnalyzeRecord) -> list[Table]:
    """`sweeps.csv`: every run's trajectory, one below the other."""
    runs = [(row, course) for row in data["sweeps"] if (course := row["trajectory"])]
    if not runs:
        return []
    each_time = [row for row, course in runs for _ in course["time"]]
    columns = [
        Column(tr("swept name"), [row["name"] for row in each_time], "text"),
        Column(tr("swept value"), [row["value"] for row in each_time], digits=6),
    ]
    columns += [
        Column(name, [value for _, course in runs for value in course[name]], digits=6)
        for name in runs[0][1]
    ]
    return [Table("sweeps", tr("Each compartment in each run of the sweeps"), columns)]


def _chart(data: AnalyzeRecord, key: str, name: str, rows: Sequence[SweepRun]) -> list[Chart]:
    solved = [(row["value"], course) for row in rows if (course := row["trajectory"])]
    notes = [tr("Each compartment is summed over the places.")] * bool(
        data["setting"].get("places")
    )
    if len(solved) > _MOST_LINES:
        said = tr(
            "These are {shown} of the {count} runs; sweeps.csv has them all.",
            shown=_MOST_LINES,
            count=len(solved),
        )
        notes.append(said)
        solved = [solved[k * (len(solved) - 1) // (_MOST_LINES - 1)] for k in range(_MOST_LINES)]
    runs = {f"{_swept(name)} = {number(value, 6)}": _summed(course) for value, course in solved}
    if not runs:
        return []
    title = tr("Compartments by {name}", name=_swept(name))
    return [curves_chart(key, title, runs, Calendar.of(data).axis(), sentences(*notes))]


def _swept(name: str) -> str:
    return tr("order") if name == "order" else name


def _summed(course: Columns) -> Columns:
    alike: dict[str, list[list[float]]] = {}
    for name, values in course.items():
        alike.setdefault(name_and_place(name)[0], []).append(values)
    return {name: [*map(sum, zip(*places, strict=True))] for name, places in alike.items()}


def _table(data: AnalyzeRecord, key: str, name: str, rows: Sequence[SweepRun]) -> Table:
    terms, notes = Terms.of(data), []
    columns = [Column(_swept(name), [row["value"] for row in rows], digits=6)]
    if any(numbers := [row["R0"] for row in rows]):
        columns.append(Column("R0", numbers, digits=4))
    counts = [row["counts"] or {} for row in rows]
    for count in max(counts, key=len):
        totals = [each.get(count) for each in counts]
        columns.append(Column(capitalised(label(count)), totals, digits=4))
    if terms.setting["peak_of"]:
        unit = time_unit(terms.setting["time"]["unit"])
        columns.append(Column(tr("Peak"), [row["peak"] for row in rows], digits=4))
        columns.append(Column(tr("Peak at"), [row["peak_time"] for row in rows], "amount", unit))
        notes.append(tr("The peak is of {expression}.", expression=terms.peak_expression))
    if any(spends := [row["spend"] for row in rows]):
        columns.append(terms.money_column(tr("Spend"), spends))
    columns.append(terms.money_column(tr("Burden"), [row["burden"] for row in rows]))
    if any(row["counts_fade"] for row in rows):
        said = tr(
            "In some runs a running total falls again as memory fades. Its highest value is "
            "counted, which may understate it."
        )
        notes.append(said)
    return Table(key, tr("Outcomes by {name}", name=_swept(name)), columns, sentences(*notes))
