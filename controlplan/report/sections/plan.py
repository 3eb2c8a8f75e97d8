"""A plan: what to do and when, its figure, its table by period, and its data files."""

from __future__ import annotations

from bisect import bisect_left

from controlplan.language.wording import capitalised, listed, number
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Mark, Panel, Rule, Shade, Steps
from controlplan.report.dates import Calendar
from controlplan.report.document import Bullets, Column, Data, Item, Part, Section, Table
from controlplan.report.phases import idle_words, is_used, phase_words, phases_of
from controlplan.report.terms import Terms

_MOST_PANELS = 12


def edges(data: Data) -> list[float]:
    """Every period's start, and the horizon."""
    return [*data["plan"]["time"], data["setting"]["time"]["horizon"]]


def past_periods(data: Data) -> int:
    """How many periods were over when the plan was made."""
    margin = 1e-9 * data["setting"]["time"]["period"]
    return bisect_left(data["plan"]["time"], (data.get("planned_from") or 0) - margin)


def past_marks(data: Data) -> list[Mark]:
    past = past_periods(data)
    return [Shade(0, edges(data)[past], "the past, as it was")] if past else []


def controls_in_use(data: Data) -> list[str]:
    """Those that leave their idle level in the periods ahead."""
    past, controls = past_periods(data), data["setting"]["controls"]
    return [name for name in controls if is_used(data["plan"][name][past:], controls[name])]


def advice(data: Data, title: str = "What to do") -> Bullets:
    """A few dated phases per control, for the periods ahead."""
    controls, past, times = data["setting"]["controls"], past_periods(data), edges(data)
    calendar, terms = Calendar.of(data), Terms.of(data)
    colour, used = colours.of_controls(controls), controls_in_use(data)
    items = []
    for name in used:
        lines = [
            f"{capitalised(calendar.span(times[past + phase.first], times[past + phase.stop]))}: "
            f"{phase_words(phase, controls[name])}"
            for phase in phases_of(data["plan"][name][past:], controls[name])
        ]
        items.append(Item(capitalised(name), lines, colour[name], _meaning(name, terms)))
    for name, control in controls.items():
        if name not in used:
            words = "not used" if control["idle"] == 0 else f"held {idle_words(control)}"
            items.append(Item(capitalised(name), [capitalised(words)], colour[name]))
    return Bullets(items, title)


def _meaning(name: str, terms: Terms) -> str:
    """What the levels measure, and their bounds."""
    control = terms.setting["controls"][name]
    sentences = [capitalised(terms.described(name)).rstrip(".")]
    if control["min"] is not None and control["max"] is not None:
        sentences.append(f"Allowed: {number(control['min'], 4)} to {number(control['max'], 4)}")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def plan_section(data: Data) -> Section:
    calendar = Calendar.of(data)
    parts: list[Part] = [*_plan_chart(data), period_table(data)]
    subject = "The plan" if data["setting"]["controls"] else "The course"
    return Section(f"{subject}, {calendar.period_name} by {calendar.period_name}", parts)


def _plan_chart(data: Data) -> list[Chart]:
    controls, calendar, terms = data["setting"]["controls"], Calendar.of(data), Terms.of(data)
    used = [name for name in controls if is_used(data["plan"][name], controls[name])]
    drawn = (used or list(controls))[:_MOST_PANELS]
    colour = colours.of_controls(controls)
    panels = []
    for name in drawn:
        levels, control = data["plan"][name], controls[name]
        marks = [*past_marks(data), Steps(edges(data), levels, "", colour[name], filled=True)]
        top = control["max"]
        # A maximum far above the plan would flatten it.
        if top is not None and (not used or top <= 4 * max(map(abs, levels))):
            marks.append(Rule(y=top, label="the most allowed"))
        described = terms.described(name)
        unit = described.rpartition("(")[2].rstrip(")") if described.endswith(")") else ""
        y = Axis(f"Level ({unit})" if unit else "Level", low=0 if min(levels) >= 0 else None)
        panels.append(Panel(marks, y, capitalised(name)))
    if not panels:
        return []
    caption = f"Each level is held for one {calendar.period_name}."
    if used and (idle := [name for name in controls if name not in used]):
        caption += f" Idle throughout, and not drawn: {listed(idle)}."
    if len(used) > len(drawn):
        caption += f" The table also has {listed(used[len(drawn) :])}."
    columns = 2 if len(panels) > 4 else 1
    return [Chart("plan", "Level of each control", panels, calendar.axis(), caption, columns)]


def period_table(data: Data) -> Table:
    """A row per period, through the follow-up. The rows add up to the result's totals."""
    periods, calendar, terms = data["periods"], Calendar.of(data), Terms.of(data)
    planned, count = len(data["plan"]["time"]), len(periods["start"])
    columns = calendar.period_columns(periods["start"], periods["end"])
    for name, control in data["setting"]["controls"].items():
        levels = data["plan"][name] + [control["idle"]] * (count - planned)
        if is_used(levels, control):
            columns.append(Column(capitalised(name), levels, "amount", "level"))
    columns += [
        terms.money_column("Spend", periods["spend"], data["spend"]),
        terms.money_column("Burden", periods["burden"], data["burden"]),
    ]
    columns += [
        Column(capitalised(name), new, "amount", "new", total=data["counts"][name])
        for name, new in periods["new"].items()
    ]
    notes = [terms.glossary(list(periods["new"]))]
    if any(None in new for new in periods["new"].values()):
        notes.append("Where there is no figure, memory leaves that period's increase unresolved.")
    if periods.get("R_e"):
        columns.append(Column("R_e", periods["R_e"], "amount"))
        notes.append("R_e is the reproduction number at the period's start: below 1, spread slows.")
    past = past_periods(data)
    grey = ["the past"] * bool(past) + ["the follow-up, with controls idle"] * (count > planned)
    if grey:
        notes.append(f"Grey rows are {listed(grey)}.")
    title = f"Levels, costs and outcomes by {calendar.period_name}"
    muted = [*range(past), *range(planned, count)]
    return Table("periods", title, columns, " ".join(filter(None, notes)), muted=muted)


def plan_datasets(data: Data) -> list[Table]:
    """`plan.csv`, which `simulate --plan` reads back, and `trajectory.csv`."""
    return [
        _series_table("plan", "Each control's level, from each period's start", data),
        _series_table("trajectory", "Each compartment, at the start and each period's end", data),
    ]


def _series_table(key: str, title: str, data: Data) -> Table:
    series, calendar = data[key], Calendar.of(data)
    columns = [Column("time", series["time"], unit=calendar.unit, digits=6, key="time")]
    if calendar.dated and "date" not in series:
        columns.append(Column("date", [calendar.day(time) for time in series["time"]], "date"))
    columns += [
        Column(name, values, "amount", digits=5)
        for name, values in series.items()
        if name != "time"
    ]
    return Table(key, title, columns)
