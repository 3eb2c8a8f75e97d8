"""The robust plan of a scenario, and what a result says of the draws that it was made for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from controlplan.commands.sampling import Sampling, left_out
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.optimum import Optimum
from controlplan.planning.planner import Planner
from controlplan.uncertainty.draws import draw
from controlplan.uncertainty.risk import FEWEST_IN_TAIL, TAILS
from controlplan.uncertainty.robust import most_draws, robust_plan
from controlplan.uncertainty.robust_search import RobustSearch

_PLANNING_STREAM = 1
"""Plans are judged on stream 0, so on draws that the robust plan has never seen."""


@dataclass(frozen=True)
class RobustRecord:
    evaluation: Evaluation
    """At the nominal values."""
    check: dict[str, Any]
    """In place of the nominal optimum's."""
    data: dict[str, Any]
    warnings: list[str]


def robust_record(planner: Planner, nominal: Optimum, sampling: Sampling) -> RobustRecord:
    assert sampling.risk is not None
    scenario, tail = planner.problem.scenario, TAILS[sampling.risk]
    count = min(sampling.samples, most_draws(planner))
    draws = draw(scenario, count, sampling.seed, _PLANNING_STREAM)
    search = RobustSearch(planner, [draws.values(at) for at in draws.valid], tail)
    failed = search.drop_failing(nominal.evaluation.plan)
    counts, warnings = left_out(scenario, count, draws.invalid, failed, "draws to plan for")
    found = robust_plan(planner, search, nominal)
    best = found.optima[0]

    measure = "mean" if tail == 1 else "mean of the worst tenth"
    warnings.insert(
        0,
        f"This is the robust plan: its objective has the lowest {measure} over {counts['used']} "
        "draws. Figures that are not said to be over draws are at the scenario's nominal values, "
        "where the programme called 'optimal' does at least as well.",
    )
    if tail * counts["used"] < FEWEST_IN_TAIL:
        warnings.append(
            "So few draws decide this plan that it may suit them alone. "
            f"Give --samples {FEWEST_IN_TAIL / tail:.0f} or more."
        )
    check = {
        "optimality_residual": best.residual,
        "budget_marginal": best.budget_marginal,
        "starts": found.starts,
        "optima": [
            {"objective": each.objective, "spend": each.spend, "starts": each.starts}
            for each in found.optima
        ],
    }
    data = {
        "risk": sampling.risk,
        "draws": counts,
        "objective": best.objective,
        "nominal_plan_objective": found.nominal.objective,
        "objective_error": best.objective_error,
    }
    evaluation = evaluate(planner.problem, best.plan, nominal.evaluation.mesh)
    return RobustRecord(evaluation, check, data, warnings)
