"""A plan's programmes as the keys of a result: their cover, and their work orders."""

from __future__ import annotations

import numpy as np

from controlplan.language.messages import tr
from controlplan.language.wording import percent
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.work_orders import MOST_EXCESS, work_orders
from controlplan.results.plan import FieldWork, WorkOrder
from controlplan.scenario.scenario import name_and_place


def field_work_record(plan: Evaluation, improve: bool = True) -> FieldWork:
    """Without `improve`, the work orders are the plan's nearest whole units, whatever they do."""
    problem, edges = plan.problem, plan.mesh.edges.tolist()
    work = problem.outbreak.field_work
    names = [problem.controls[column] for column in work.columns]
    if not names:
        return {"cover": {}, "work_orders": [], "work_orders_check": None}
    orders = work_orders(plan, improve)
    rows: list[WorkOrder] = []
    for period, at in np.argwhere(orders.units > 0).tolist():
        units, (programme, place) = int(orders.units[period, at]), name_and_place(names[at])
        pace = units / (edges[period + 1] - edges[period])
        uses = zip(problem.scenario.resources, work.uses[:, at].tolist(), strict=True)
        rows.append(
            {
                "start": edges[period],
                "end": edges[period + 1],
                "programme": programme,
                "place": place,
                "units": units,
                "spend": units * float(work.unit_cost[at]),
                "resources": {resource: pace * use for resource, use in uses if use},
            }
        )
    return {
        "cover": dict(
            zip(names, np.minimum(plan.run.cover, work.reachable).T.tolist(), strict=True)
        ),
        "work_orders": rows,
        "work_orders_check": {
            "objective": orders.objective,
            "spend": orders.spend,
            "excess": orders.excess,
            "feasible": orders.feasible,
        },
    }


def work_order_warnings(record: FieldWork, plan: Evaluation) -> list[str]:
    check = record.get("work_orders_check")
    if check and plan.feasible and not check["feasible"]:
        return [
            tr(
                "In whole units, the work orders break a limit that the plan keeps. Count the "
                "work in smaller units, or tighten the limit a little."
            )
        ]
    if check and check["excess"] > MOST_EXCESS:
        return [
            tr(
                "In whole units, the work orders do {excess} worse than the plan. Count the work "
                "in smaller units, or lengthen time.period.",
                excess=percent(check["excess"]),
            )
        ]
    return []
