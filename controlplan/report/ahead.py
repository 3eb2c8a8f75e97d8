"""A result without its past. What no plan can change would dwarf what one can."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar, cast

from controlplan.report.charts import Chart, Grid, Line, Mark, Shade, Steps
from controlplan.report.dates import DAYS_IN
from controlplan.report.document import Part, Section
from controlplan.report.records import Compared, Simulated
from controlplan.report.work import Work
from controlplan.results.optimize import Alternative
from controlplan.results.plan import Totals

Counted = TypeVar("Counted", bound=Totals)


def sunk_objective(data: Simulated) -> float:
    """The part of the objective that the periods gone have settled."""
    work, periods = Work(data), data["periods"]
    terms, gone = work.terms, range(work.past)
    yearly, years = 1 + (terms.setting.get("discount") or 0), DAYS_IN[terms.calendar.unit] / 365.25
    middles = [(periods["start"][k] + periods["end"][k]) / 2 for k in gone]
    spend = sum(periods["spend"][k] * yearly ** (-years * middles[k]) for k in gone)
    burden = sum(periods["burden"][: work.past])
    return {"cost": burden + spend, "burden": burden, "spend": spend, "peak": 0.0}[terms.goal]


def ahead(data: Compared) -> Compared:
    """Objectives, burdens and counts from the first planned period on. Spend stays whole."""
    if not (past := Work(data).past):
        return data
    objective, burden = sunk_objective(data), sum(data["periods"]["burden"][:past])
    counts = {name: sum(filter(None, new[:past])) for name, new in data["periods"]["new"].items()}

    def less_past(totals: Counted) -> Counted:
        left = {
            "objective": totals["objective"] - objective,
            "burden": totals["burden"] - burden,
            "counts": {name: total - counts[name] for name, total in totals["counts"].items()},
        }
        return cast(Counted, {**totals, **left})

    def row_ahead(row: Alternative) -> Alternative:
        so_far, left = row["curves"]["outcome"], less_past(row)
        since = [value - so_far[min(at, past)] for at, value in enumerate(so_far)]
        left["curves"] = {"peak_of": row["curves"]["peak_of"], "outcome": since}
        return left

    whole = less_past(data)
    whole["comparison"] = [row_ahead(row) for row in data["comparison"]]
    return whole


def without_history(data: Compared) -> Compared:
    """`ahead` where the scenario itself starts with a history, such as years that were fitted."""
    return ahead(data) if data["setting"]["time"].get("plan_from") else data


def recent(sections: Iterable[Section], data: Simulated) -> list[Section]:
    """With each chart over time starting shortly before the plan does."""
    work = Work(data)
    if not work.first_shown:
        return list(sections)
    start, axis = work.edges[work.first_shown], work.terms.calendar.axis()

    def trimmed(part: Part) -> Part:
        if not isinstance(part, Chart) or part.x != axis:
            return part
        panels = [
            panel if panel.x else replace(panel, marks=[_from(each, start) for each in panel.marks])
            for panel in part.panels
        ]
        return replace(part, panels=panels)

    return [replace(each, parts=[*map(trimmed, each.parts)]) for each in sections]


def _from(mark: Mark, start: float) -> Mark:
    def first(times: object) -> int:
        return max(bisect_right(cast(list[float], times), start) - 1, 0)

    match mark:
        case Line(x=[float() | int(), *_]):
            return replace(mark, x=mark.x[first(mark.x) :], y=mark.y[first(mark.x) :])
        case Steps(edges=[float() | int(), *_]):
            at = first(mark.edges)
            return replace(mark, edges=mark.edges[at:], y=mark.y[at:])
        case Grid():
            at = first(mark.edges)
            return replace(mark, edges=mark.edges[at:], values=[row[at:] for row in mark.values])
        case Shade(start=float() | int() as begins):
            return replace(mark, start=max(begins, start))
    return mark
