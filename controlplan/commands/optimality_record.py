"""The evidence that a plan is optimal, and its marginal values, as the keys of a result."""

from __future__ import annotations

import math
from typing import cast

from controlplan.commands.comparison_record import same_levels
from controlplan.language.messages import tr
from controlplan.language.wording import money, percent, sentences
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.marginals import marginal_values
from controlplan.planning.optimum import Optimum
from controlplan.planning.planner import Planner
from controlplan.results.plan import Columns, Limit, LocalOptimum, Optimality
from controlplan.scenario.scenario import Scenario


def optimality_record(planner: Planner, optimum: Optimum) -> Optimality:
    best = optimum.optima[0]
    priced = planner.problem.scenario.limits.budget is not None and planner.has_spare_budget
    return {
        "solver": best.solver,
        "optimality_residual": best.residual,
        "budget_marginal": best.shadow_prices[-1] if priced else None,
        "starts": optimum.starts,
        "optima": _distinct(optimum, planner.search.no_action),
    }


def marginals_record(planner: Planner, optimum: Optimum) -> tuple[Columns, list[Limit]]:
    """The costates, and the limits with their multipliers."""
    values, best = marginal_values(planner, optimum.optima[0]), optimum.evaluation
    edges = best.run.mesh.edges
    costates = {name: each.tolist() for name, each in values.costates.items()}
    limits = [
        cast(Limit, status.as_row() | {"multiplier": multiplier})
        for status, multiplier in zip(best.limit_statuses, values.multipliers, strict=True)
    ]
    return {"time": ((edges[:-1] + edges[1:]) / 2).tolist(), **costates}, limits


def _distinct(optimum: Optimum, no_action: Evaluation) -> list[LocalOptimum]:
    """Near an objective of 0, only the plans' levels or no action's scale tell rounding apart."""
    rounding = 1e-9 * abs(no_action.objective)
    kept: list[tuple[Evaluation, LocalOptimum]] = []
    for each in optimum.optima:
        plan = each.evaluation
        for other, row in kept:
            if same_levels(other, plan) or abs(plan.objective - other.objective) <= rounding:
                row["starts"] += each.starts
                break
        else:
            row = {"objective": plan.objective, "spend": plan.spend, "starts": each.starts}
            kept.append((plan, row))
    return [row for _, row in kept]


def other_optima(scenario: Scenario, check: Optimality) -> list[str]:
    """Only an optimum with another spend is another decision. The check lists them all."""
    if len(check["optima"]) < 2:
        return []
    best, *others = check["optima"]
    spend, currency = best["spend"], scenario.costs.currency
    others = [each for each in others if not math.isclose(each["spend"], spend, rel_tol=0.05)]
    if not others:
        return []
    worse = (others[0]["objective"] - best["objective"]) / (abs(best["objective"]) or 1.0)
    finding = tr(
        "Different starts led to {count} local optima. Another plan spends {other} against "
        "{spend}, and is {worse} worse.",
        count=len(check["optima"]),
        worse=percent(worse),
        other=money(others[0]["spend"], currency),
        spend=money(spend, currency),
    )
    return [sentences(finding, tr("Other prices could make it the best.") if worse < 0.5 else "")]
