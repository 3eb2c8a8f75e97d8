"""The course of the outbreak, under the plan and beside its alternatives."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import cast

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, listed, sentences
from controlplan.report import colours
from controlplan.report.ahead import without_history
from controlplan.report.charts import Axis, Chart, Dash, Line, Mark, Panel, Rule, Steps, Values
from controlplan.report.dates import Calendar
from controlplan.report.document import Part, Section
from controlplan.report.records import Compared, Simulated
from controlplan.report.sections.comparison import plan_row, repeats_no_action
from controlplan.report.sections.plan import past_marks
from controlplan.report.terms import Terms, label, row_name
from controlplan.report.work import by_bare_name, summed

_MOST_OWN_ROWS = 5
_MOST_COMPARTMENTS = 18
_DASHES: tuple[Dash, ...] = ("solid", "dashed", "dotted")
_LOG_FROM = 10  # Past this ratio between two curves' heights, the lower would look like nothing.


def curves_section(data: Simulated) -> Section:
    """With a comparison, its main rows; without, the plan's own counts and compartments."""
    compared = "comparison" in data
    panels = (
        _compared_panels(without_history(cast(Compared, data))) if compared else _count_panels(data)
    )
    panels += _spread_panels(data)
    parts: list[Part] = []
    terms = Terms.of(data)
    if panels:
        notes = [terms.glossary([terms.count or ""] if compared else by_bare_name(data["counts"]))]
        if any(panel.y.log for panel in panels):
            notes.append(tr("The log scale keeps small numbers visible beside large ones."))
        title = tr("With the plan and without it") if compared else tr("Under these levels")
        axis = Calendar.of(data).axis()
        parts.append(Chart("epidemic", title, panels, axis, sentences(*notes)))
    if not compared or not terms.setting.get("peak_of"):
        parts.append(_compartments(data))
    is_outbreak = terms.setting.get("peak_of") or data["counts"]
    return Section(
        tr("The course of the outbreak") if is_outbreak else tr("The course over time"), parts
    )


def _context(data: Simulated) -> list[Mark]:
    time = data["setting"]["time"]
    end = Rule(x=time["horizon"], label=tr("controls end"), dash="dashdot")
    return [*past_marks(data), *([end] if time.get("follow_up") else [])]


def _axis(name: str, curves: Iterable[Values]) -> Axis:
    """Logarithmic where one curve would hide another."""
    series = [[value for value in curve if value is not None] for curve in curves]
    tops = [top for curve in series if (top := max(curve, default=0)) > 0]
    lowest = min((value for curve in series for value in curve), default=0)
    if lowest < -1e-6 * max(tops, default=0):
        return Axis(name)
    if tops and max(tops) > _LOG_FROM * min(tops):
        ratio = max(tops) / min(tops)
        return Axis(name, log=True, decades=4 if ratio < 1e3 else 6 if ratio < 1e5 else 9)
    return Axis(name, low=0)


def _compared_panels(data: Compared) -> list[Panel]:
    rows, terms = data["comparison"], Terms.of(data)
    colour = colours.of_strategies(rows, data["setting"]["controls"])
    ours = plan_row(data)
    dashes: dict[int, Dash] = {at: "dotted" for at, row in enumerate(rows) if row["kind"] == "own"}
    if len(dashes) > _MOST_OWN_ROWS:
        dashes = dict(list(dashes.items())[:_MOST_OWN_ROWS])
    for at, row in enumerate(rows):
        if row["kind"] in ("no action", "best constant") and not repeats_no_action(row, terms):
            dashes[at] = "solid" if row["kind"] == "no action" else "dashed"
    dashes[ours] = "solid"
    # The plan comes first, so that a broken line on the same path shows above it.
    ordered = [(at, rows[at]) for at in sorted(dashes, key=lambda at: (at != ours, at))]
    times = data["trajectory"]["time"]
    peak = terms.peak_expression if terms.setting.get("peak_of") else ""
    subjects = {
        "peak_of": (
            terms.described(peak) or (peak if terms.minimizes_peak else tr("Infected at one time")),
            peak if len(peak) <= 40 else "",
        ),
        "outcome": (
            capitalised(tr("{outcome} so far", outcome=terms.outcome)),
            terms.outcome if terms.count else terms.currency,
        ),
    }
    panels = []
    for key, (title, unit) in subjects.items():
        lines = [
            Line(times, curve, row_name(row), colour[at], dashes[at], 2.6 if at == ours else 1.6)
            for at, row in ordered
            if (curve := row["curves"]["peak_of" if key == "peak_of" else "outcome"])
        ]
        if lines:
            axis = _axis(capitalised(unit), (line.y for line in lines))
            panels.append(Panel([*_context(data), *lines], axis, title))
    return panels


def _period_edges(data: Simulated) -> list[float]:
    return [*data["periods"]["start"], data["periods"]["end"][-1]]


def _count_panels(data: Simulated) -> list[Panel]:
    calendar, periods = Calendar.of(data), data["periods"]
    period = calendar.period_name
    # A short period is drawn at its pace, or it would look like a fall.
    shares = [(end - start) / calendar.period for start, end in pairwise(_period_edges(data))]
    new = {
        name: [count and count / share for count, share in zip(counts, shares, strict=True)]
        for name, counts in periods["new"].items()
        if "[" not in name
    }
    steps = [
        Steps(_period_edges(data), values, label(name), colours.series(at), _DASHES[at % 3])
        for at, (name, values) in enumerate(new.items())
    ]
    axis = _axis(tr("New per {period}", period=period), new.values())
    return (
        [Panel([*_context(data), *steps], axis, capitalised(listed(map(label, new))))]
        if steps
        else []
    )


def _spread_panels(data: Simulated) -> list[Panel]:
    values = data["periods"].get("R_e")
    if not values:
        return []
    colour = colours.PLAN if "comparison" in data else colours.INK
    marks = [
        *_context(data),
        Steps(_period_edges(data), values, "", colour),
        Rule(y=1, label="R_e = 1"),
    ]
    return [Panel(marks, Axis("R_e", low=0), tr("Reproduction number under the plan"))]


def _compartments(data: Simulated) -> Chart:
    terms, trajectory = Terms.of(data), data["trajectory"]
    names = by_bare_name(name for name in trajectory if name != "time")
    sizes = {name: summed(trajectory[each] for each in names[name]) for name in names}
    drawn = list(names)[:_MOST_COMPARTMENTS]
    lines = [
        Line(trajectory["time"], sizes[name], name, colours.series(at % 6), _DASHES[at // 6])
        for at, name in enumerate(drawn)
    ]
    caption = terms.glossary(drawn)
    if len(names) > len(drawn):
        rest = tr(
            "These are the first {shown}; trajectory.csv has all {count}.",
            shown=len(drawn),
            count=len(names),
        )
        caption = sentences(caption, rest)
    if terms.setting.get("places"):
        caption = sentences(caption, tr("Each is summed over the places."))
    panel = Panel([*_context(data), *lines], _axis(tr("Size"), (line.y for line in lines)))
    return Chart("compartments", tr("Compartments"), [panel], Calendar.of(data).axis(), caption)
