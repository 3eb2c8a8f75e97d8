"""A joint plan place by place, and beside simpler ways to share the effort."""

from __future__ import annotations

from controlplan.errors import ControlplanError
from controlplan.language.messages import tr
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.lasting import averted
from controlplan.planning.sharing import outcomes, shared_plans
from controlplan.results.optimize import Sharing
from controlplan.results.plan import Place


def place_rows(plan: Evaluation, no_action: Evaluation | None = None) -> list[Place]:
    scenario = plan.problem.scenario
    if not scenario.places:
        return []
    rows: list[Place] = [
        {
            "name": place.name,
            "spend": totals.spend,
            "burden": totals.burden,
            "counts": dict(totals.counts),
            "population": place.population,
            "latitude": place.latitude,
            "longitude": place.longitude,
        }
        for place, totals in zip(scenario.places, plan.by_place, strict=True)
    ]
    if no_action:
        for row, fall in zip(rows, (outcomes(no_action) - outcomes(plan)).tolist(), strict=True):
            row["averted"] = fall if abs(fall) > 1e-9 * abs(no_action.outcome) else 0.0
    return rows


def sharing_record(joint: Evaluation, no_action: Evaluation) -> tuple[list[Sharing], list[str]]:
    """The rows and their warnings."""
    try:
        plans = shared_plans(joint, no_action)
    except ControlplanError as error:
        return [], [tr("Other ways to share the effort are left out: {error}", error=error)]
    return [
        {
            "rule": rule,
            "objective": plan.objective,
            "burden": plan.burden,
            "spend": plan.spend,
            "averted": averted(plan, no_action),
            "feasible": plan.feasible,
            "excess": plan.objective - joint.objective,
            "spend_by_place": {place.name: place.spend for place in plan.by_place},
        }
        for rule, plan in plans.items()
    ], []
