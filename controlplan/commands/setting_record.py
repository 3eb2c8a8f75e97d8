"""A scenario's values, as a reader of its result needs them."""

from __future__ import annotations

from collections.abc import Mapping

from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.expression import FLOATS, Expression
from controlplan.planning.outputs import peak_expression
from controlplan.results.common import ProgrammeSetting, Setting
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.values import parameters_at


def setting_record(scenario: Scenario) -> Setting:
    model, time, memory, costs = scenario.model, scenario.time, scenario.memory, scenario.costs
    outbreak, peak, goal = Outbreak(scenario), peak_expression(scenario), scenario.goal
    values = outbreak.system.parameters_at([0.0], outbreak.inputs).tolist()
    amounts = outbreak.field_work.resources.tolist()
    return {
        "model": model.name,
        "source": model.source,
        "time": {
            "unit": time.unit,
            "horizon": time.horizon,
            "period": time.period,
            "follow_up": time.follow_up,
            "start": time.start.isoformat() if time.start else None,
            "plan_from": time.plan_from,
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
        "programmes": _programmes(scenario),
        "resources": dict(zip(scenario.resources, amounts, strict=True)),
        "places": [place.name for place in scenario.places],
        "travel": [
            {"home": home, "visited": visited, "share": share}
            for (home, visited), share in scenario.travel.items()
        ],
    }


def _programmes(scenario: Scenario) -> dict[str, ProgrammeSetting]:
    programmes = {each.name: each.programme for each in scenario.controls if each.programme}
    values = parameters_at(scenario) if programmes else {}

    def number(expression: Expression) -> float:
        return float(expression.evaluate(values, FLOATS))

    def numbers(named: Mapping[str, Expression]) -> dict[str, float]:
        return {name: number(expression) for name, expression in named.items()}

    return {
        name: {
            "description": each.description,
            "unit": each.unit,
            "target": number(each.target),
            "unit_cost": number(each.unit_cost),
            "reachable": number(each.reachable),
            "covered": number(each.covered),
            "half_life": number(each.half_life) if each.half_life else None,
            "capacity": number(each.capacity) if each.capacity else None,
            "lead_time": each.lead_time - scenario.time.plan_from,
            "delay": each.delay,
            "uses": numbers(each.uses),
            "cuts": numbers(each.cuts),
            "adds": numbers(each.adds),
            "sources": dict(each.sources),
        }
        for name, each in programmes.items()
    }
