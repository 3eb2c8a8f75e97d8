"""A fit beside the reports, period by period."""

from __future__ import annotations

from datetime import date, timedelta

from controlplan.language.dates import as_date
from controlplan.language.wording import fixed, number, percent
from controlplan.report import colours
from controlplan.report.charts import Axis, Band, Chart, Line, Mark, Panel, Points, Rule
from controlplan.report.document import Column, Data, Table


def fit_chart(data: Data) -> Chart:
    periods, per, order = data["periods"], data["per"], data["setting"]["memory"]["order"]
    days = _middles(data)
    level = percent(data["interval_level"])
    marks: list[Mark] = [
        Band(days, periods["low"], periods["high"], f"{level} interval of the curve", colours.PLAN)
    ]
    label = "fitted"
    if periods["order_1"] and order < 1:
        label = f"fitted, order {number(order)}"
        marks.append(
            Line(days, periods["order_1"], "fitted, order 1", colours.BEST_CONSTANT, "dashed")
        )
    marks.append(Line(days, periods["fitted"], label, colours.PLAN))
    for is_used, name in ((True, "reported"), (False, "reported, but left out")):
        rows = zip(days, periods["reported"], periods["used"], strict=True)
        if points := [(day, n) for day, n, used in rows if used == is_used and n is not None]:
            x, y = zip(*points, strict=True)
            marks.append(Points(x, y, name, colours.INK, hollow=not is_used))
    caption = f"The band is where the expected count lies; single {per}s scatter more widely."
    if None in periods["fitted"]:
        caption += " The curve has a gap where memory leaves new cases unresolved."
    axis = Axis(f"Cases per {per}", low=min(0, *data["observed"], *data["fitted"]))
    return Chart("fit", "The fit and the reports", [Panel(marks, axis)], caption=caption)


def residual_chart(data: Data) -> Chart:
    used = data["periods"]["used"]
    days = [day for day, is_used in zip(_middles(data), used, strict=True) if is_used]
    marks: list[Mark] = [
        Rule(y=0, colour=colours.GREY, dash="solid"),
        Line(days, data["residuals"], colour=colours.MAXIMUM, width=0.8),
        Points(days, data["residuals"], colour=colours.INK),
    ]
    caption = (
        "Long runs on one side of 0 mean that the model misses part of the outbreak's shape. The "
        f"correlation of each standardised residual with the next is "
        f"{fixed(data['autocorrelation'], 2)}."
    )
    axis = Axis(f"Reported less fitted, per {data['per']}")
    return Chart("residuals", "Residuals", [Panel(marks, axis)], caption=caption)


def fit_dataset(data: Data) -> Table:
    periods = data["periods"]
    return Table(
        "fitted-cases",
        f"Reported and fitted cases per {data['per']}",
        [
            Column("First day", periods["date"], "date", key="date"),
            Column("Reported", periods["reported"], key="reported", missing="missing"),
            Column("Used in the fit", periods["used"], "flag", key="used"),
            Column("Fitted", periods["fitted"], "amount", key="fitted", missing="not resolved"),
            Column("From", periods["low"], "amount", key="low"),
            Column("To", periods["high"], "amount", key="high"),
        ],
    )


def _middles(data: Data) -> list[date]:
    periods = zip(data["periods"]["date"], data["periods"]["days"], strict=True)
    return [as_date(first) + timedelta(days // 2) for first, days in periods]
