"""The report of `backtest`: how forecasts from earlier dates would have done."""

from __future__ import annotations

from itertools import groupby

from controlplan.language.dates import as_date, days_text
from controlplan.language.messages import tr
from controlplan.language.wording import duration, joined, number, percent, time_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Band, Chart, Line, Mark, Panel, Points, Rule
from controlplan.report.document import (
    Bullets,
    Column,
    Document,
    Headline,
    Headlines,
    Paragraph,
    Section,
    Table,
    Warnings,
)
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.trust import forecast_verdict, model_verdict
from controlplan.results.backtest import BacktestRecord


def page(data: BacktestRecord) -> Document:
    rows = data["forecasts"]
    span = days_text(rows[0]["origin"], rows[-1]["date"])
    return Document(
        title=data["name"],
        subtitle=joined([tr("Backtest"), *filter(None, [data["region"]]), span], " · "),
        summary=[
            Paragraph(forecast_verdict(data), "lead"),
            Paragraph(model_verdict(data)),
            _headlines(data),
            _forecasts_chart(data),
            _horizons_table(data),
            Warnings(data["warnings"]),
        ],
        sections=[
            Section(tr("How skill changes with distance"), [_horizons_chart(data)]),
            Section(tr("The case file"), [Bullets(data["understood"], tr("What was understood"))]),
            provenance_section(data),
        ],
        datasets=[_dataset(data)],
    )


def _headlines(data: BacktestRecord) -> Headlines:
    model = data["model"]
    ratio, held = number(model["relative_wis"], 2), percent(model["coverage_90"])
    return Headlines(
        [
            Headline(
                tr("Relative WIS"),
                number(data["relative_wis"], 2),
                tr("the model alone: {value}", value=ratio),
            ),
            Headline(
                tr("Inside the 90% band"),
                percent(data["coverage_90"]),
                tr("the model alone: {value}", value=held),
            ),
        ]
    )


def _forecasts_chart(data: BacktestRecord) -> Chart:
    marks: list[Mark] = []
    for _, group in groupby(data["forecasts"], lambda row: row["known"]):
        rows = list(group)
        days = [as_date(row["date"]) for row in rows]
        if len(rows) == 1:  # A band needs two ends.
            marks.append(
                Line(days * 2, [rows[0]["low"], rows[0]["high"]], tr("90% band"), colours.PLAN)
            )
            continue
        low, high = [row["low"] for row in rows], [row["high"] for row in rows]
        marks.append(Band(days, low, high, tr("90% band"), colours.PLAN))
        marks.append(
            Line(days, [row["median"] for row in rows], tr("median"), colours.PLAN, width=1.2)
        )
    days, cases = [*map(as_date, data["reported"]["date"])], data["reported"]["cases"]
    marks.append(Line(days, cases, tr("reported"), colours.INK, width=0.9))
    if missed := [r for r in data["forecasts"] if not r["low"] <= r["reported"] <= r["high"]]:
        x, y = [as_date(row["date"]) for row in missed], [row["reported"] for row in missed]
        marks.append(Points(x, y, tr("outside the band"), colours.INK, hollow=True))
    # A wide band from a short record would flatten everything else.
    highest = max(count or 0 for count in cases)
    top = min(max(highest, *(row["high"] for row in data["forecasts"])), 2 * highest)
    axis = Axis(tr("Cases per {period}", period=time_unit(data["per"])), low=0, high=1.05 * top)
    caption = tr("Each forecast knew only the counts and the weather before its first period.")
    return Chart(
        "backtest", tr("Forecasts and what followed"), [Panel(marks, axis)], caption=caption
    )


def _horizons_table(data: BacktestRecord) -> Table:
    rows = data["horizons"]
    alone = [row["model"] for row in rows]
    return Table(
        "horizons",
        tr("Scores by distance ahead"),
        [
            Column(tr("Ahead"), [duration(row["horizon"], data["per"]) for row in rows], "text"),
            Column(tr("Relative WIS"), [row["relative_wis"] for row in rows], "amount"),
            Column(
                tr("In the 90% band"), [row["coverage_90"] for row in rows], "percent", digits=2
            ),
            Column(
                tr("Model alone: relative WIS"), [row["relative_wis"] for row in alone], "amount"
            ),
            Column(
                tr("Model alone: in the band"),
                [row["coverage_90"] for row in alone],
                "percent",
                digits=2,
            ),
        ],
        tr(
            "The weighted interval score (WIS) grows with a forecast's width and with its misses. "
            "Relative WIS divides it by that of assuming no change, so below 1 is better."
        ),
    )


def _horizons_chart(data: BacktestRecord) -> Chart:
    rows = data["horizons"]
    ahead = [row["horizon"] for row in rows]
    marks: list[Mark] = [Rule(y=1, label=tr("assuming no change"), colour=colours.GREY)]
    for label, colour, ratios in (
        (tr("the forecast"), colours.PLAN, [row["relative_wis"] for row in rows]),
        (tr("the model alone"), colours.BEST_CONSTANT, [r["model"]["relative_wis"] for r in rows]),
    ):
        marks += [Line(ahead, ratios, label, colour), Points(ahead, ratios, colour=colour)]
    panel = Panel(marks, Axis(tr("Relative WIS"), low=0))
    return Chart("horizons", tr("Scores by distance ahead"), [panel], Axis(tr("Periods ahead")))


def _dataset(data: BacktestRecord) -> Table:
    rows = data["forecasts"]
    return Table(
        "backtest",
        tr("Every forecast that was scored"),
        [
            Column(tr("Origin"), [row["origin"] for row in rows], "date", key="origin"),
            Column(tr("Ahead"), [row["horizon"] for row in rows], "integer", key="horizon"),
            Column(tr("First day"), [row["date"] for row in rows], "date", key="date"),
            Column(tr("Reported"), [row["reported"] for row in rows], key="reported"),
            Column(tr("Median"), [row["median"] for row in rows], key="median"),
            Column(tr("From"), [row["low"] for row in rows], key="low"),
            Column(tr("To"), [row["high"] for row in rows], key="high"),
            Column("WIS", [row["wis"] for row in rows], key="wis"),
            Column(tr("WIS of the model"), [row["model_wis"] for row in rows], key="model_wis"),
            Column(
                tr("WIS of no change"), [row["baseline_wis"] for row in rows], key="baseline_wis"
            ),
        ],
    )
