"""Whether memory helps a fit: the fitted order against order 1, and against the others."""

from __future__ import annotations

import math

from controlplan.language.wording import counted, fixed, number
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Panel, Points
from controlplan.report.document import Column, Data, Paragraph, Section, Table

_CLEAR = 2.0
"""The usual least difference in AIC that counts."""
_ALIKE = 0.05


def order_sections(data: Data) -> list[Section]:
    if not data["orders"]:
        return _forecast_alone(data)
    title = "Does memory help?"
    if not data["order_1"]:
        words = "The model could not be fitted at order 1, so there is no comparison with it."
        return [Section(title, [Paragraph(words), _chart(data)], in_terminal=True)]
    return [Section(title, [_verdict(data), _table(data), _chart(data)], in_terminal=True)]


def _forecast_alone(data: Data) -> list[Section]:
    if not (held_out := data["held_out"]):
        return []
    words = (
        f"Fitted again without the last {counted(held_out['periods'], data['per'])}, the model "
        f"misses those by about {number(held_out['rmse'])} cases a {data['per']}."
    )
    return [Section("How well it forecasts", [Paragraph(words)], in_terminal=True)]


def _verdict(data: Data) -> Paragraph:
    ordinary, order = data["order_1"], data["setting"]["memory"]["order"]
    if order == 1:
        return Paragraph("No: the best order is 1, the ordinary model.")
    gain, own = ordinary["aic"] - data["aic"], f"order {number(order)}"
    better = own if gain > 0 else "order 1"
    words = f"By AIC, {better} matches the reports better, by {fixed(abs(gain), 1)}."
    if abs(gain) < _CLEAR:
        words = f"By AIC, the reports cannot tell {own} from order 1."
    if data["held_out"] and ordinary["held_out"]:
        errors = data["held_out"]["rmse"], ordinary["held_out"]["rmse"]
        nearer = own if errors[0] < errors[1] else "order 1"
        last = counted(data["held_out"]["periods"], data["per"])
        if math.isclose(*errors, rel_tol=_ALIKE):
            words += f" The last {last}, held out, are forecast about equally well."
        elif abs(gain) < _CLEAR or nearer == better:
            words += f" The last {last}, held out, are forecast better at {nearer}."
        else:
            words += f" But the last {last}, held out, are forecast better at {nearer}."
    if gain >= _CLEAR:
        words += " A better match is no proof of memory: the order can stand in for whatever the"
        words += " model lacks."
    return Paragraph(words)


def _table(data: Data) -> Table:
    rows, order = [data, data["order_1"]], data["setting"]["memory"]["order"]
    how = "estimated" if "order" in data["estimates"] else "as set"
    held_out = [row["held_out"] and row["held_out"]["rmse"] for row in rows]
    return Table(
        "order-comparison",
        "The fit against the ordinary model",
        [
            Column("Order", [f"{number(order)}, {how}", "1, the ordinary model"], "text"),
            Column("RMSE", [row["rmse"] for row in rows], "amount"),
            Column("AIC", [row["aic"] for row in rows], "amount", digits=4),
            Column("Held-out RMSE", held_out, "amount"),
        ],
        f"Lower is better in every column. RMSE is in cases a {data['per']}.",
    )


def _chart(data: Data) -> Chart:
    rows, own = data["orders"], data["setting"]["memory"]["order"]
    orders = [row["order"] for row in rows]

    def panel(key: str, label: str, sign: int) -> Panel:
        values = [sign * row[key] for row in rows]
        return Panel(
            [
                Line(orders, values, colour=colours.PLAN),
                Points(orders, values, "best fit at that order", colours.PLAN, hollow=True),
                Points([own], [sign * data[key]], "this fit", colours.INK),
            ],
            Axis(label),
        )

    panels = [panel("rmse", f"RMSE, cases per {data['per']}", 1)]
    caption = "At each order, everything else was estimated again."
    if data["error_model"] != "least-squares":
        panels.append(panel("log_likelihood", "Negative log-likelihood", -1))
        caption += " The fit makes the negative log-likelihood least, not the RMSE."
    return Chart(
        "orders", "The error against the order", panels, Axis("Order"), caption, len(panels)
    )
