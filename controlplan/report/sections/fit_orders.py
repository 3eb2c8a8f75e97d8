"""Whether memory helps a fit: the fitted order against order 1, and against the others."""

from __future__ import annotations

import math

from controlplan.language.messages import tr
from controlplan.language.wording import duration, number, sentences, time_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Panel, Points
from controlplan.report.document import Column, Paragraph, Section, Table
from controlplan.results.fit import FitRecord, OrdinaryFit

_CLEAR = 2.0
"""The usual least difference in AIC that counts."""
_ALIKE = 0.05


def order_sections(data: FitRecord) -> list[Section]:
    if not data["orders"]:
        return _held_out_alone(data)
    title = tr("Does memory help?")
    if not (ordinary := data["order_1"]):
        words = tr("The model could not be fitted at order 1, so there is no comparison with it.")
        return [Section(title, [Paragraph(words), _chart(data)], in_terminal=True)]
    verdict = Paragraph(_verdict(data, ordinary))
    return [Section(title, [verdict, _table(data, ordinary), _chart(data)], in_terminal=True)]


def _held_out_alone(data: FitRecord) -> list[Section]:
    if not (held_out := data["held_out"]):
        return []
    words = tr(
        "Fitted again with {span} held out at the end, the model misses there by about {error} "
        "cases per {period}.",
        span=duration(held_out["periods"], data["per"]),
        error=number(held_out["rmse"]),
        period=time_unit(data["per"]),
    )
    return [Section(tr("How well it forecasts"), [Paragraph(words)], in_terminal=True)]


def _verdict(data: FitRecord, ordinary: OrdinaryFit) -> str:
    order = data["setting"]["memory"]["order"]
    if order == 1:
        return tr("No: the best order is 1, the ordinary model.")
    gain = ordinary["aic"] - data["aic"]
    match = tr(
        "By AIC, order {order} matches the reports better, by {gain:,.1f}.",
        order=number(order if gain > 0 else 1),
        gain=abs(gain),
    )
    if abs(gain) < _CLEAR:
        match = tr(
            "By AIC, the reports cannot tell order {order} from order 1.", order=number(order)
        )
    forecast = ""
    if data["held_out"] and ordinary["held_out"]:
        own, other = data["held_out"]["rmse"], ordinary["held_out"]["rmse"]
        span = duration(data["held_out"]["periods"], data["per"])
        forecast = tr(
            "With {span} held out at the end, order {order} forecasts better.",
            span=span,
            order=number(order if own < other else 1),
        )
        if math.isclose(own, other, rel_tol=_ALIKE):
            forecast = tr(
                "With {span} held out at the end, both forecast about as well.", span=span
            )
    caution = tr(
        "A better match is no proof of memory: the order can stand in for whatever the model lacks."
    )
    return sentences(match, forecast, caution if gain >= _CLEAR else "")


def _table(data: FitRecord, ordinary: OrdinaryFit) -> Table:
    order = number(data["setting"]["memory"]["order"])
    own = tr("{order}, as set", order=order)
    if "order" in data["estimates"]:
        own = tr("{order}, estimated", order=order)
    held_out = [each and each["rmse"] for each in (data["held_out"], ordinary["held_out"])]
    return Table(
        "order-comparison",
        tr("The fit against the ordinary model"),
        [
            Column(tr("Order"), [own, tr("1, the ordinary model")], "text"),
            Column("RMSE", [data["rmse"], ordinary["rmse"]], "amount"),
            Column("AIC", [data["aic"], ordinary["aic"]], "amount", digits=4),
            Column(tr("Held-out RMSE"), held_out, "amount"),
        ],
        tr(
            "Lower is better in every column. RMSE is in cases per {period}.",
            period=time_unit(data["per"]),
        ),
    )


def _chart(data: FitRecord) -> Chart:
    rows, own = data["orders"], data["setting"]["memory"]["order"]
    orders = [row["order"] for row in rows]

    def panel(values: list[float], here: float, label: str) -> Panel:
        return Panel(
            [
                Line(orders, values, colour=colours.PLAN),
                Points(orders, values, tr("best fit at that order"), colours.PLAN, hollow=True),
                Points([own], [here], tr("this fit"), colours.INK),
            ],
            Axis(label),
        )

    label = tr("RMSE, cases per {period}", period=time_unit(data["per"]))
    panels = [panel([row["rmse"] for row in rows], data["rmse"], label)]
    caption = tr("At each order, everything else was estimated again.")
    if data["error_model"] != "least-squares":
        misfits = [-row["log_likelihood"] for row in rows]
        panels.append(panel(misfits, -data["log_likelihood"], tr("Negative log-likelihood")))
        aim = tr("The fit makes the negative log-likelihood least, not the RMSE.")
        caption = sentences(caption, aim)
    title = tr("The error against the order")
    return Chart("orders", title, panels, Axis(tr("Order")), caption, len(panels))
