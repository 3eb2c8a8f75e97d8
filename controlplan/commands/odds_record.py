"""Whether the advice pays in the other outbreaks that match the reports."""

from __future__ import annotations

from collections.abc import Mapping

from controlplan.commands.sampling import left_out
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.programme_returns import Return
from controlplan.results.advise import Odds
from controlplan.uncertainty.draws import draw
from controlplan.uncertainty.ensemble import simulate_draws
from controlplan.uncertainty.ensemble_statistics import interval

_DRAWS = 100


def odds_record(plan: Evaluation, returns: Mapping[str, Return]) -> tuple[Odds | None, list[str]]:
    """Of the plan; or where that is to do nothing, of the work that comes nearest to paying."""
    if not returns:
        return None, []
    problem, nearest = plan.problem, None
    if not any(each.used for each in returns.values()):
        nearest = max(returns, key=lambda name: returns[name].ratio)
        plan = returns[nearest].work
    draws = draw(problem.scenario, _DRAWS, 0)
    ensemble = simulate_draws([evaluate(problem, problem.held(), plan.mesh), plan], draws)
    counts, warnings = left_out(problem.scenario, len(draws), draws.invalid, ensemble.failed)
    idle, working = ensemble.figures
    saving = idle.burden - working.burden
    odds: Odds = {
        "trial_of": nearest,
        "draws": counts["used"],
        "spend": plan.spend,
        "saving": interval(saving),
        "chance_pays": float((saving > working.spend - idle.spend).mean()),
    }
    return odds, warnings
