"""The plan that costs least, checked and compared."""

from __future__ import annotations

from typing import Any

from controlplan.commands.common import record
from controlplan.commands.comparison_record import comparison_record
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.planning.comparison import Programme, constant_programmes
from controlplan.planning.optimum import Optimum, optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario


def optimize(scenario: Scenario) -> Result:
    """Find the plan with the lowest objective that keeps the scenario's limits.

    Raises `NoPlanError` where the limits cannot be kept, or no plan passes the check.
    """
    scenario = load(scenario)
    planner = Planner(Problem(scenario))
    programmes, warnings = constant_programmes(planner)
    optimum = optimal_plan(planner, rivals=[each.evaluation for each in programmes])
    best = optimum.evaluation
    compared, more = comparison_record([*programmes, Programme("optimal", "optimal", best)])
    warnings += [*more, *_other_optima(optimum), *plan_warnings(best)]
    data = {"status": "optimal", **plan_record(best), **compared}
    data["check"] |= optimality_record(planner, optimum)
    return Result(data | record("optimize", scenario, warnings=warnings))


def optimality_record(planner: Planner, optimum: Optimum) -> dict[str, Any]:
    """What `check` says of an optimum, beyond the accuracy of its simulation."""
    best = optimum.optima[0]
    priced = planner.problem.scenario.limits.budget is not None and planner.has_spare_budget
    return {
        "optimality_residual": best.residual,
        "budget_marginal": best.shadow_prices[-1] if priced else None,
        "starts": optimum.starts,
        "optima": [
            {
                "objective": each.evaluation.objective,
                "spend": each.evaluation.spend,
                "starts": each.starts,
            }
            for each in optimum.optima
        ],
    }


def _other_optima(optimum: Optimum) -> list[str]:
    if len(optimum.optima) < 2:
        return []
    best, second = optimum.evaluation, optimum.optima[1].evaluation
    return [
        f"Different starts led to {len(optimum.optima)} different local optima. The next best has "
        f"an objective of {second.objective:,.7g} against {best.objective:,.7g}, and spends "
        f"{second.spend:,.7g} against {best.spend:,.7g}. Other prices could make it the best."
    ]
