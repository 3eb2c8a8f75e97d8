"""The costates: what one more individual in each compartment would add to the objective."""

from __future__ import annotations

from controlplan.language.messages import tr
from controlplan.language.wording import sentences, with_unit
from controlplan.report.charts import Axis, Chart, Line, Panel
from controlplan.report.document import Column, Section, Table
from controlplan.report.sections.plan import series_table
from controlplan.report.terms import Terms
from controlplan.results.optimize import OptimizeRecord

_MOST_PANELS = 9
_MOST_ROWS = 30


def costate_sections(data: OptimizeRecord) -> list[Section]:
    if not (costates := data.get("costates")):
        return []
    terms, times = Terms.of(data), costates["time"]
    sizes = {name: max(map(abs, values)) for name, values in costates.items() if name != "time"}
    ranked = sorted(sizes, key=lambda name: -sizes[name])
    drawn, listed = (
        [n for n in sizes if n in ranked[:most]] for most in (_MOST_PANELS, _MOST_ROWS)
    )
    meaning = tr(
        "A costate is what one more in that compartment, at that time, adds to the {objective}.",
        objective=terms.objective,
    )
    more = tr("These are the largest; costates.csv has all {count:,d}.", count=len(sizes))
    panels = [Panel([Line(times, costates[name])], Axis(), name) for name in drawn]
    chart = Chart(
        "costates",
        with_unit(tr("Costates"), terms.objective_unit),
        panels,
        terms.calendar.axis(),
        sentences(meaning, more if len(drawn) < len(sizes) else ""),
        columns=3 if len(panels) > 4 else 2,
    )
    unit = terms.objective_unit
    columns = [
        Column(tr("Compartment"), listed, "text"),
        Column(tr("In the first period"), [costates[name][0] for name in listed], unit=unit),
        Column(tr("Lowest"), [min(costates[name]) for name in listed], unit=unit),
        Column(tr("Highest"), [max(costates[name]) for name in listed], unit=unit),
    ]
    note = more if len(listed) < len(sizes) else ""
    table = Table("costate-ranges", tr("The range of each costate"), columns, note)
    return [Section(tr("For modellers: the costates"), [chart, table])]


def costate_datasets(data: OptimizeRecord) -> list[Table]:
    costates = data.get("costates")
    return [series_table("costates", tr("Costates"), costates, Terms.of(data))] if costates else []
