"""The robust plan of a scenario, and what a result says of the draws that it was made for."""

from __future__ import annotations

from dataclasses import dataclass

from controlplan.commands.sampling import Sampling, left_out
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.optimum import Optimum
from controlplan.planning.planner import Planner
from controlplan.results.plan import Optimality
from controlplan.results.uncertainty import RobustFit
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
    check: Optimality
    """In place of the nominal optimum's."""
    data: RobustFit
    warnings: list[str]


def robust_record(planner: Planner, nominal: Optimum, sampling: Sampling) -> RobustRecord:
    assert sampling.risk is not None
    scenario, tail = planner.problem.scenario, TAILS[sampling.risk]
    count = min(sampling.samples, most_draws(planner))
    draws = draw(scenario, count, sampling.seed, _PLANNING_STREAM)
    values = [draws.values(at) for at in draws.valid]
    search = RobustSearch(planner, values, tail, nominal.evaluation.plan)
    counts, missing = left_out(scenario, count, draws.invalid, search.failed)
    found = robust_plan(planner, search, nominal)
    best = found.optima[0]

    if tail == 1:
        first = tr(
            "This is the robust plan: its objective has the lowest mean over {count} draws.",
            count=counts["used"],
        )
    else:
        first = tr(
            "This is the robust plan: its objective has the lowest mean of the worst tenth over "
            "{count} draws.",
            count=counts["used"],
        )
    second = tr(
        "Figures that are not said to be over draws are at the scenario's nominal values, "
        "where the alternative called 'optimal' does at least as well."
    )
    warnings = [sentences(first, second)]
    warnings += [tr("Among the draws to plan for: {warning}", warning=each) for each in missing]
    if tail * counts["used"] < FEWEST_IN_TAIL:
        said = tr(
            "So few draws decide this plan that it may suit them alone. Give --samples "
            "{count:.0f} or more.",
            count=FEWEST_IN_TAIL / tail,
        )
        warnings.append(said)
    check: Optimality = {
        "solver": "sqp",
        "optimality_residual": best.residual,
        "budget_marginal": best.budget_marginal,
        "starts": found.starts,
        "optima": [
            {"objective": each.objective, "spend": each.spend, "starts": each.starts}
            for each in found.optima
        ],
    }
    data: RobustFit = {
        "risk": sampling.risk,
        "draws": counts,
        "objective": best.objective,
        "nominal_plan_objective": found.nominal.objective,
        "objective_error": best.objective_error,
    }
    evaluation = evaluate(planner.problem, best.plan, nominal.evaluation.mesh)
    return RobustRecord(evaluation, check, data, warnings)
