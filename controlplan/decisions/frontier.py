"""One scenario's curve of burden against budget, with the sweeps shared among workers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from controlplan.decisions.budget_curve import Attempt, BudgetCurve
from controlplan.decisions.budget_range import usual_budgets
from controlplan.decisions.continuation import Sweep, carry_out, cheapest_plan, trace
from controlplan.decisions.tasks import Run, Site
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.progress import announce

USUAL_POINTS = 20


def traced_frontier(
    planner: Planner, budgets: Sequence[float] | None, run: Run
) -> tuple[BudgetCurve, list[float]]:
    """The curve and its budgets, for a problem of `least_burden`."""
    announce(tr("Finding the range of budgets"))
    curve = BudgetCurve(cheapest_plan(planner))
    budgets = sorted(set(budgets or usual_budgets(planner, curve, USUAL_POINTS)))
    if not curve.allows(budgets[-1]):
        least = curve.cheapest.spend
        raise NoPlanError(
            "infeasible",
            tr(
                "No budget given is enough: the cheapest plan that keeps the limits and the "
                "controls' bounds spends {least:,.7g}. Give larger budgets, or ease the limits.",
                least=least,
            ),
            {"least_budget": least},
        )

    def sweeper(sweeps: list[Sweep]) -> list[Attempt]:
        site = Site(planner.problem.scenario.document)
        tasks = [site.task(sweep=each.as_json()) for each in sweeps]
        outcomes = run(_sweep, tasks, activity=tr("Continuing from budget to budget"))
        attempts = []
        for sweep, outcome in zip(sweeps, outcomes, strict=True):
            if isinstance(outcome.error, NoPlanError):
                attempts.append(Attempt.after(sweep.origin, sweep.path[0].budget, None))
            else:
                attempts += map(Attempt.from_json, outcome.unwrap())
        return attempts

    trace(curve, budgets, sweeper)
    return curve, budgets


def _sweep(task: dict[str, Any]) -> list[dict[str, Any]]:
    planner = Planner(Problem(Site.scenario_of(task)))
    return [each.as_json() for each in carry_out(planner, [Sweep.from_json(task["sweep"])])]
