"""From a problem to its calendar, the continuous plan behind it, and alternatives to compare."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from controlplan.decisions.calendars.audit import WithStartCosts, broken_rules
from controlplan.decisions.calendars.confirmation import polished
from controlplan.decisions.calendars.conflict import no_calendar
from controlplan.decisions.calendars.constant import alone_trials, constant_trials
from controlplan.decisions.calendars.relaxation import relaxed_optima
from controlplan.decisions.calendars.rules import Campaigns
from controlplan.decisions.calendars.searching import MOST_ROUNDED, Allowance, searched
from controlplan.decisions.calendars.trials import Trial, Trials
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.planning.comparison import Alternative, constant_alternatives
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner, best_first
from controlplan.planning.problem import Problem
from controlplan.planning.search import LocalOptimum
from controlplan.progress import announce

_USUAL = Allowance()
_CONSTANTS_CHECKED = 3


@dataclass(frozen=True)
class Scheduled:
    calendar: WithStartCosts
    proved: bool
    """Whether every calendar was simulated, and none is better."""
    tried: int
    relaxed: Evaluation
    """The best plan found without the rules and start costs."""
    bound: float
    """The least objective found with the listed levels' costs, but without the rules on timing."""
    alternatives: list[Alternative]
    """Constant ones, no action first, each paying for its starts."""
    warnings: list[str]

    def excess_over(self, objective: float) -> float | None:
        """The calendar's, as a share of `objective`; `None` where only that is 0."""
        excess = self.calendar.objective - objective
        return excess / abs(objective) if objective else None if excess else 0.0


def best_calendar(problem: Problem, allowance: Allowance = _USUAL) -> Scheduled:
    """Raises `NoPlanError`, naming a rule or a limit, unless a calendar passes every check."""
    campaigns, planner = Campaigns(problem), Planner(problem)
    search = planner.search
    alternatives, warnings = constant_alternatives(planner)
    optima = _continuous_optima(planner, [each.evaluation for each in alternatives])
    alternatives = _under_the_rules(
        Trials(search, campaigns, search.mesh, optima[0].evaluation), alternatives
    )
    rivals = sorted(_calendars_among(alternatives), key=lambda each: each.rank)

    announce(tr("Pricing the listed levels"))
    bounds = relaxed_optima(campaigns, [each.evaluation.plan for each in optima[:MOST_ROUNDED]])
    found = searched(
        search, campaigns, bounds or optima, [each.plan for each in rivals[:2]], allowance
    )
    announce(tr("Optimizing the continuous controls"))
    calendar = polished(found.trials, found.best, usual_starts=True)
    if rivals[0].rank < (calendar.rank[0], calendar.objective - 1e-4 * abs(calendar.objective)):
        calendar = rivals[0]
    if not calendar.feasible:
        raise no_calendar(search, optima, found)

    relaxed = optima[0]
    if calendar.running.rank < relaxed.evaluation.rank:  # The calendar shows a better way.
        again = planner.local_optima([calendar.plan], usual_starts=False)
        relaxed = best_first([relaxed, *again])[0]
    if not relaxed.is_optimal:
        warnings.append(
            tr(
                "The continuous plan did not pass its check of optimality, so the true cost of "
                "the rules may be larger than the gap shown. The calendar passed its own checks."
            )
        )
    best = min(relaxed.evaluation, calendar.running, key=lambda each: each.rank)
    tried = len(found.trials.best_first())
    bound = calendar.objective if found.proved else _bound(campaigns, bounds, calendar, best)
    return Scheduled(calendar, found.proved, tried, best, bound, alternatives, warnings)


def _bound(
    campaigns: Campaigns, found: list[LocalOptimum], calendar: Evaluation, continuous: Evaluation
) -> float:
    if not found or calendar.objective < found[0].evaluation.objective:
        found = relaxed_optima(campaigns, [calendar.plan])
    if not found or not found[0].is_optimal:
        return continuous.objective
    return max(continuous.objective, min(found[0].evaluation.objective, calendar.objective))


def _continuous_optima(planner: Planner, rivals: list[Evaluation]) -> Sequence[LocalOptimum]:
    try:
        return optimal_plan(planner, rivals=rivals).optima
    except NoPlanError as error:
        # A plan that falls short of optimal is still worth rounding.
        found = [] if error.status == "infeasible" else planner.local_optima()
        if not found or not found[0].evaluation.feasible:
            raise
        return found[:1]


def _calendars_among(alternatives: list[Alternative]) -> list[WithStartCosts]:
    return [
        each
        for each in (alternative.evaluation for alternative in alternatives)
        if isinstance(each, WithStartCosts)
        and each.problem.allows(each.plan)
        and not broken_rules(each.problem.scenario, each.plan)
    ]


def _under_the_rules(trials: Trials, alternatives: list[Alternative]) -> list[Alternative]:
    """With start costs, and with the best constant levels chosen again among the listed ones."""
    announce(tr("Finding the best constant calendars"))
    problem, mesh = trials.problem, trials.program.weights.mesh

    def best_of(ranked: list[Trial], refit: bool) -> WithStartCosts:
        checked = []
        for trial in ranked[:_CONSTANTS_CHECKED]:
            exact = WithStartCosts(evaluate(problem, trial.plan, mesh))
            variables = trials.choices_beside(trial.plan).constant()
            checked.append(polished(trials, exact, variables) if refit else exact)
            if checked[-1].feasible:
                break
        return min(checked, key=lambda each: each.rank)

    ruled = trials.campaigns.ruled
    alone = {
        f"{name} alone": copies
        for name, columns in problem.by_bare_name.items()
        if (copies := [at for at, control in enumerate(ruled) if control in columns])
    }
    charged = [
        replace(each, evaluation=best_of(alone_trials(trials, alone[each.name]), refit=False))
        if each.kind == "alone" and each.name in alone
        else replace(each, evaluation=WithStartCosts(each.evaluation))
        for each in alternatives
    ]
    at = [each.kind for each in charged].index("best constant")
    mix = best_of(constant_trials(trials, charged[at].evaluation.plan[-1]), refit=True)
    best = min([mix, *_calendars_among(charged)], key=lambda each: each.rank)
    charged[at] = replace(charged[at], evaluation=best)
    return charged
