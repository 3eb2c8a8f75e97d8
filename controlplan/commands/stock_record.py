"""Switching values: how far each stock value must move for a programme to start or stop paying."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from controlplan.planning.programme_returns import Return
from controlplan.results.advise import StockValue
from controlplan.results.optimize import OptimizeRecord

_FURTHEST = 100.0
"""A value that must be out by more than this factor is no cause for doubt."""


def stock_values(
    planned: OptimizeRecord, returns: Mapping[str, Return], stock_costs: bool
) -> list[StockValue]:
    if planned["setting"]["minimize"] != "cost":
        return []
    # One that pays but is not used is kept out by a limit, and not by its price.
    by_price = {
        name: each
        for name, each in returns.items()
        if each.ratio > 0 and each.used == (each.ratio >= 1)
    }
    rows = [
        row
        for row in _switching_values(planned, by_price)
        if 1 / _FURTHEST <= row["factor"] <= _FURTHEST and (stock_costs or row["kind"] != "illness")
    ]
    return sorted(rows, key=lambda row: abs(math.log(row["factor"])))


def _switching_values(
    planned: OptimizeRecord, returns: Mapping[str, Return]
) -> Iterator[StockValue]:
    for name, each in returns.items():
        stock = planned["setting"]["programmes"][name]["sources"]
        row: StockValue = {
            "key": f"programmes.{name}.unit_cost",
            "kind": "price",
            "programme": name,
            "used": each.used,
            "factor": each.ratio,
        }
        if "unit_cost" in stock:
            yield row
        effect = next((key for key in ("cuts", "adds") if key in stock), None)
        if effect and (share := planned["break_even"].get(name)):
            yield row | {"key": f"programmes.{name}.{effect}", "kind": "effect", "factor": share}
    illness: StockValue = {
        "key": "costs.per_count",
        "kind": "illness",
        "programme": None,
        "used": True,
        "factor": 1.0,
    }
    saved = planned["comparison"][0]["burden"] - planned["burden"]
    if any(each.used for each in returns.values()) and saved > 0:
        yield illness | {"factor": planned["spend"] / saved}
    elif returns:
        name = max(returns, key=lambda name: returns[name].ratio)
        yield illness | {"programme": name, "used": False, "factor": 1 / returns[name].ratio}
