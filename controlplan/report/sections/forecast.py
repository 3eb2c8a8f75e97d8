"""What comes next, as a sentence, a fan chart, a table and the forecast hubs' file."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

from controlplan.language.dates import as_date, days_text
from controlplan.language.messages import tr
from controlplan.language.wording import fixed, percent, rounded, sentences, time_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Band, Chart, Line, Mark, Panel, Points
from controlplan.report.document import Column, Table
from controlplan.results.forecast import Forecast

_TARGETS = {"day": "day inc case", "week": "wk inc case", "month": "month inc case"}
"""As the hubs name them."""


def at_level(data: Forecast, level: float) -> list[float]:
    return [row[data["levels"].index(level)] for row in data["quantiles"]]


def last_day(first: str, days: int) -> date:
    return as_date(first) + timedelta(days - 1)


def middles(firsts: Sequence[str], days: Sequence[int]) -> list[date]:
    return [as_date(day) + timedelta(n // 2) for day, n in zip(firsts, days, strict=True)]


def period_text(data: Forecast, at: int) -> str:
    return days_text(data["date"][at], last_day(data["date"][at], data["days"][at]))


def forecast_sentence(data: Forecast) -> str:
    """The first coming period and the last."""
    low, median, high = (at_level(data, level) for level in (0.05, 0.5, 0.95))

    def fields(at: int) -> dict[str, str]:
        counts = {"median": median[at], "low": low[at], "high": high[at]}
        return {"days": period_text(data, at)} | {k: rounded(n, 2) for k, n in counts.items()}

    first = tr(
        "Reported cases expected for {days}: about {median} (90% band {low} to {high}).",
        **fields(0),
    )
    last = tr("For {days}: about {median} ({low} to {high}).", **fields(-1))
    return sentences(first, last if len(median) > 1 else "")


def threshold_sentence(data: Forecast) -> str:
    """In the period where passing it is most likely."""
    threshold = data["threshold"]
    at = max(range(len(data["date"])), key=threshold["chance"].__getitem__)
    fields = {
        "cases": fixed(threshold["cases"][at], 0),
        "chance": chance_text(threshold["chance"][at]),
        "days": period_text(data, at),
    }
    if threshold["kind"] == "usual":
        return tr(
            "The chance of passing the usual range for the time of year is highest for {days}: "
            "{chance} (the range ends at {cases}).",
            **fields,
        )
    if threshold["kind"] == "highest":
        return tr(
            "The chance of passing {cases}, the highest count so far, is highest for {days}: "
            "{chance}.",
            **fields,
        )
    return tr("The chance of a count above {cases} is highest for {days}: {chance}.", **fields)


def blend_sentence(data: Forecast) -> str:
    return tr(
        "The forecast is a blend: {model} the fitted model, and {rest} a statistical forecast from "
        "the counts' own trend and season.",
        model=percent(data["model_weight"]),
        rest=percent(1 - data["model_weight"]),
    )


def chance_text(chance: float) -> str:
    """The outermost quantiles say no more than 1% and 99%."""
    if chance <= 0.01:
        return tr("1% or less")
    return tr("99% or more") if chance >= 0.99 else percent(round(chance, 2))


def fan_chart(data: Forecast) -> Chart:
    recent, threshold = data["recent"], data["threshold"]
    past, coming = middles(recent["date"], recent["days"]), middles(data["date"], data["days"])
    marks: list[Mark] = []
    if usual := data["usual"]:
        label = tr("usual range for the time of year")
        marks.append(Band(past + coming, usual["low"], usual["high"], label, colours.GREY))
    # The fan covers the coming periods from edge to edge, so that a single one shows too.
    days = [as_date(data["date"][0]), *coming, last_day(data["date"][-1], data["days"][-1])]

    def curve(values: list[float]) -> list[float]:
        return [values[0], *values, values[-1]]

    for low, high, label in ((0.05, 0.95, tr("50% and 90% bands")), (0.25, 0.75, "")):
        ends = curve(at_level(data, low)), curve(at_level(data, high))
        marks.append(Band(days, *ends, label, colours.PLAN))
    marks.append(Line(days, curve(at_level(data, 0.5)), tr("median"), colours.PLAN))
    if threshold["kind"] == "given":
        flat = [threshold["cases"][0]] * 2
        marks.append(Line([past[0], days[-1]], flat, tr("threshold"), colours.INK, "dotted", 1.0))
    for whole, label in ((True, tr("reported")), (False, tr("reported, but incomplete"))):
        rows = zip(past, recent["reported"], recent["whole"], strict=True)
        if points := [(day, n) for day, n, kind in rows if kind == whole and n is not None]:
            x, y = zip(*points, strict=True)
            marks.append(Points(x, y, label, colours.INK, hollow=not whole))
    axis = Axis(tr("Cases per {period}", period=time_unit(data["per"])), low=0)
    return Chart("forecast", tr("The forecast"), [Panel(marks, axis)], caption=blend_sentence(data))


def forecast_table(data: Forecast) -> Table:
    threshold, periods = data["threshold"], len(data["date"])
    columns = [
        Column(tr("First day"), data["date"], "date", key="date"),
        Column(tr("Median"), at_level(data, 0.5), "integer", key="median"),
        Column(tr("From"), at_level(data, 0.05), "integer", key="low"),
        Column(tr("To"), at_level(data, 0.95), "integer", key="high"),
        Column(tr("Threshold"), threshold["cases"], key="threshold"),
        Column(
            tr("Chance above it"), [*map(chance_text, threshold["chance"])], "text", key="chance"
        ),
    ]
    if usual := data["usual"]:
        values = usual["median"][-periods:]
        columns.append(Column(tr("Usual"), values, "amount", digits=2, key="usual", minor=True))
    return Table("coming-periods", tr("Reported cases to expect, with the 90% band"), columns)


def hubverse_table(data: Forecast) -> Table:
    """The hubverse's model-output format. `reference_date` is the last day that was known."""
    rows = [
        (step + 1, last_day(data["date"][step], data["days"][step]), level, value)
        for step, quantiles in enumerate(data["quantiles"])
        for level, value in zip(data["levels"], quantiles, strict=True)
    ]
    horizons, ends, levels, values = zip(*rows, strict=True)
    columns = [
        Column("reference_date", [as_date(data["date"][0]) - timedelta(1)] * len(rows), "date"),
        Column("target", [_TARGETS.get(data["per"], "inc case")] * len(rows), "text"),
        Column("horizon", horizons, "integer"),
        Column("location", [data["region"] or "all"] * len(rows), "text"),
        Column("target_end_date", ends, "date"),
        Column("output_type", ["quantile"] * len(rows), "text"),
        Column("output_type_id", levels),
        Column("value", [round(value) for value in values], "integer"),
    ]
    return Table("forecast", tr("The forecast in the hubverse's quantile format"), columns)
