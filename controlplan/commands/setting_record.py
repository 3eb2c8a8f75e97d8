"""A scenario's values, as a reader of its result needs them."""

from __future__ import annotations

from controlplan.dynamics.outbreak import Outbreak
from controlplan.planning.outputs import peak_expression
from controlplan.results.common import Setting
from controlplan.scenario.scenario import Scenario


def setting_record(scenario: Scenario) -> Setting:
    model, time, memory, costs = scenario.model, scenario.time, scenario.memory, scenario.costs
    outbreak, peak, goal = Outbreak(scenario), peak_expression(scenario), scenario.goal
    values = outbreak.system.parameters_at([0.0], outbreak.inputs).tolist()
    return {
        "model": model.name,
        "source": model.source,
        "time": {
            "unit": time.unit,
            "horizon": time.horizon,
            "period": time.period,
            "follow_up": time.follow_up,
            "start": time.start.isoformat() if time.start else None,
        },
        "memory": {
            "order": memory.order,
            "time_scale": memory.time_scale,
            "raised": sorted(memory.raised),
            "derivative": memory.derivative,
            "orders": dict(memory.orders),
        },
        "minimize": f"peak({goal.peak_of.text})" if goal.peak_of else goal.kind,
        "currency": costs.currency,
        "discount": costs.discount,
        "illustrative": costs.illustrative,
        "outcome": model.outcome,
        "peak_of": peak.text if peak else None,
        "controls": {
            each.name: {
                "min": each.minimum,
                "max": each.maximum,
                "idle": each.idle,
                "cost": each.cost.text,
            }
            for each in scenario.controls
        },
        "parameters": dict(zip(sorted(scenario.parameters), values, strict=True)),
        "initial": dict(zip(model.compartments, outbreak.start.tolist(), strict=False)),
        "descriptions": dict(model.descriptions),
        "budget": scenario.limits.budget,
        "places": [place.name for place in scenario.places],
        "travel": [
            {"home": home, "visited": visited, "share": share}
            for (home, visited), share in scenario.travel.items()
        ],
    }
