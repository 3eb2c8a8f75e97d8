"""A plan: its figure, its table by period, and its data files."""

from __future__ import annotations

from dataclasses import replace

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, listed, sentences, unit_name, with_unit
from controlplan.report.charts import Axis, Chart, Mark, Panel, Rule, Shade, Steps
from controlplan.report.document import Column, Part, Section, Table
from controlplan.report.records import HasLevels, Simulated
from controlplan.report.sections.advice import advice
from controlplan.report.terms import Terms, label
from controlplan.report.work import Work, by_bare_name, summed
from controlplan.results.plan import Columns

__all__ = ["advice", "edges", "past_marks", "plan_datasets", "plan_section", "series_table"]

_MOST_PANELS = 12


def edges(data: HasLevels) -> list[float]:
    """Every period's start, and the horizon."""
    return Work(data).edges


def past_marks(data: HasLevels) -> list[Mark]:
    work = Work(data)
    return [Shade(0, work.edges[work.past], tr("the past, as it was"))] if work.past else []


def plan_section(data: Simulated) -> Section:
    work = Work(data)
    period = work.terms.calendar.period_name
    parts: list[Part] = [*_plan_chart(data, work), _period_table(data, work)]
    if work.levels:
        return Section(tr("The plan, {period} by {period}", period=period), parts)
    return Section(tr("The course, {period} by {period}", period=period), parts)


def _plan_chart(data: Simulated, work: Work) -> list[Chart]:
    calendar = work.terms.calendar
    every, used = by_bare_name(work.levels), list(by_bare_name(work.ever_used))
    drawn = (used or list(every))[:_MOST_PANELS]
    if not drawn:
        return []
    caption = [tr("Levels are set anew each {period}.", period=calendar.period_name)]
    if work.terms.setting.get("places"):
        caption.append(tr("Work is summed over the places; a level is the highest of any place."))
    if used and (idle := [label(name) for name in every if name not in used]):
        caption.append(tr("Idle throughout, and not drawn: {names}.", names=listed(idle)))
    if rest := used[len(drawn) :]:
        caption.append(tr("The table also has {names}.", names=listed(map(label, rest))))
    panels = [_panel(work, bare, every[bare]) for bare in drawn]
    title = tr("Level of each control")
    if all(work.terms.programme(every[bare][0]) for bare in drawn):
        title = tr("Work of each programme")
    columns = 2 if len(panels) > 4 else 1
    return [Chart("plan", title, panels, calendar.axis(), sentences(*caption), columns)]


def _over_places(work: Work, names: list[str]) -> list[float]:
    columns = [work.levels[name] for name in names]
    if work.terms.programme(names[0]):
        return summed(columns)
    return [max(levels, key=abs) for levels in zip(*columns, strict=True)]


def _panel(work: Work, bare: str, names: list[str]) -> Panel:
    terms, levels, rules = work.terms, _over_places(work, names), []
    if programme := terms.programme(names[0]):
        each, span = terms.calendar.pace
        levels = [level * span for level in levels]
        unit = capitalised(unit_name(programme["unit"], many=True))
        axis = tr("{amount} per {time}", amount=unit, time=each)
    else:
        described, top = terms.described(names[0]), terms.setting["controls"][names[0]]["max"]
        unit = described.rpartition("(")[2].rstrip(")") if described.endswith(")") else ""
        axis = with_unit(tr("Level"), unit)
        # A maximum far above the plan would flatten it.
        if top is not None and (not work.ever_used or top <= 4 * max(map(abs, levels))):
            rules.append(Rule(y=top, label=tr("the most allowed")))
    steps = Steps(work.edges, levels, "", work.colours[names[0]], filled=True)
    y = Axis(axis, low=0 if min(levels) >= 0 else None)
    return Panel([*past_marks(work.data), steps, *rules], y, capitalised(label(bare)))


def _level_columns(work: Work, count: int) -> list[Column]:
    """Of `count` periods, through the follow-up."""
    columns, planned = [], len(work.edges) - 1
    for bare, names in by_bare_name(work.ever_used).items():
        heading = capitalised(label(bare))
        if programme := work.terms.programme(names[0]):
            done = [sum(work.units(name, k, k + 1) for name in names) for k in range(planned)]
            unit = unit_name(programme["unit"], many=True)
            values = [*map(round, done), *[0] * (count - planned)]
            columns.append(Column(heading, values, "integer", unit, total=sum(values)))
        else:
            idle = [work.terms.setting["controls"][names[0]]["idle"]] * (count - planned)
            unit = tr("highest level") if work.terms.setting.get("places") else tr("level")
            columns.append(Column(heading, _over_places(work, names) + idle, "amount", unit))
    return columns


def _period_table(data: Simulated, work: Work) -> Table:
    """A row per period, through the follow-up. The rows add up to the result's totals."""
    periods, terms, calendar = data["periods"], work.terms, work.terms.calendar
    planned, count = len(work.edges) - 1, len(periods["start"])
    new = {name: values for name, values in periods["new"].items() if "[" not in name}
    columns = [
        *calendar.period_columns(periods["start"], periods["end"]),
        *_level_columns(work, count),
        terms.money_column(tr("Spend"), periods["spend"], data["spend"]),
        terms.money_column(tr("Burden"), periods["burden"], data["burden"]),
    ]
    columns += [
        Column(capitalised(label(name)), values, "amount", tr("new"), total=data["counts"][name])
        for name, values in new.items()
    ]
    notes = [terms.glossary(new)]
    if any(None in values for values in new.values()):
        notes.append(
            tr("Where there is no figure, memory leaves that period's increase unresolved.")
        )
    if periods["R_e"]:
        columns.append(Column("R_e", periods["R_e"], "amount"))
        notes.append(
            tr("R_e is the reproduction number at the period's start: below 1, spread slows.")
        )
    grey = [tr("the past")] * bool(work.past)
    grey += [tr("the follow-up, with controls idle")] * (count > planned)
    if grey:
        notes.append(tr("Grey rows are {what}.", what=listed(grey)))
    title = tr("Levels, costs and outcomes by {period}", period=calendar.period_name)
    muted = [*range(work.past), *range(planned, count)]
    if first := work.first_shown:
        columns = [_from_row(column, first) for column in columns]
        muted = [row - first for row in muted if row >= first]
        notes.append(tr("Earlier periods are left out, also from the totals."))
    return Table("periods", title, columns, sentences(*notes), muted=muted)


def _from_row(column: Column, first: int) -> Column:
    values = column.values[first:]
    total = None if column.total is None else sum(filter(None, values))
    return replace(column, values=values, total=total)


def plan_datasets(data: Simulated) -> list[Table]:
    """`plan.csv`, which `simulate --plan` reads back, and `trajectory.csv`."""
    terms = Terms.of(data)
    levels = tr("Each control's level, from each period's start")
    sizes = tr("Each compartment, at the start and each period's end")
    return [
        series_table("plan", levels, data["plan"], terms),
        series_table("trajectory", sizes, data["trajectory"], terms),
    ]


def series_table(key: str, title: str, series: Columns, terms: Terms) -> Table:
    calendar = terms.calendar
    columns = [Column("time", series["time"], unit=calendar.unit_name, digits=6, key="time")]
    if calendar.dated and "date" not in series:
        columns.append(Column("date", [calendar.day(time) for time in series["time"]], "date"))
    columns += [
        Column(name, values, "amount", digits=5)
        for name, values in series.items()
        if name != "time"
    ]
    return Table(key, title, columns)
