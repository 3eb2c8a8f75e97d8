"""What budget: the least burden at each, and the smallest that meets a target."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from controlplan.commands.common import record
from controlplan.commands.decision_record import (
    Review,
    amount,
    budget_text,
    lasting_until,
    plan_row,
    review_warnings,
    reviewed,
)
from controlplan.decisions.budget_curve import BudgetCurve, Point
from controlplan.decisions.continuation import least_burden
from controlplan.decisions.frontier import traced_frontier
from controlplan.decisions.solved import Solved
from controlplan.decisions.target import Target, cheapest_for
from controlplan.decisions.tasks import Site
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import joined
from controlplan.parallel import run_tasks
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.frontier import BudgetRow, FrontierRecord, TargetRow
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

_MOST_BUDGETS = 500


@public
def frontier(
    scenario: Scenario,
    *,
    budgets: Iterable[float] | None = None,
    target: str | float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    language: str | None = None,
) -> Result:
    """Find the least burden that each budget can buy, within the scenario's other limits.

    Without `budgets`, 20 are chosen that span the range in which money matters. A `target` such as
    `"cases=500"` or `"burden=1e6"` adds the smallest budget that meets it. Raises `NoPlanError`
    where no budget keeps the limits.
    """
    given = load(scenario)
    scenario = least_burden(given)
    asked = None if budgets is None else _budgets(budgets)
    aim = None if target is None else Target.read(target, scenario)
    planner = Planner(Problem(scenario))
    run = partial(run_tasks, workers=workers, scheduler=scheduler)
    curve, traced = traced_frontier(planner, asked, run)
    points = {budget: curve.at(budget) for budget in traced if curve.allows(budget)}
    plans = {
        tr("a budget of {budget}", budget=budget_text(budget)): point.solved
        for budget, point in points.items()
    }
    aimed = [cheapest_for(aim, planner, curve)] if aim else []
    plans |= {tr("the target"): each for each in aimed}
    reviews = reviewed([(Site(scenario.document), plans.values())], aimed)

    rows = [_row(scenario, budget, points.get(budget), reviews) for budget in traced]
    reached = _target_row(scenario, aim, aimed[0], reviews) if aim else None
    warnings = [
        *replaced_aims(given),
        *_warnings(curve, rows, reached),
        *review_warnings(scenario, [(name, reviews[each]) for name, each in plans.items()]),
    ]
    options = {"budgets": asked, "target": target}
    data: FrontierRecord = {
        "frontier": rows,
        "least_budget": curve.cheapest.spend,
        "target": reached,
        "lasting_until": lasting_until(scenario),
        **record("frontier", scenario, options=options, warnings=warnings),
    }
    return Result(data)


def replaced_aims(scenario: Scenario) -> list[str]:
    """Warnings on what `least_burden` sets aside."""
    warnings = []
    if scenario.goal.kind == "peak":
        warnings.append(tr("These plans make the burden least, not the peak as under 'minimize'."))
    if scenario.goal.kind == "spend":
        warnings.append(tr("These plans make the burden least, not the spend as under 'minimize'."))
    if scenario.limits.budget is not None:
        budget = budget_text(scenario.limits.budget)
        warnings.append(
            tr("The scenario's limits.budget of {budget} is set aside here.", budget=budget)
        )
    return warnings


def _budgets(budgets: Iterable[float]) -> list[float]:
    listed = list(budgets) if isinstance(budgets, Iterable) and not isinstance(budgets, str) else []
    if not 1 <= len(listed) <= _MOST_BUDGETS:
        problem = tr("expected a list of 1 to {most} sums of money.", most=_MOST_BUDGETS)
        raise InputError(problem, Location(key="--budgets"))
    return [amount(each, "--budgets") for each in listed]


def _row(
    scenario: Scenario, budget: float, point: Point | None, reviews: dict[Solved, Review]
) -> BudgetRow:
    return {
        "budget": budget,
        "status": "infeasible" if point is None else "optimal" if point.optimal else "feasible",
        **plan_row(scenario, point.solved if point else None, reviews),
        "marginal": point.marginal if point else None,
    }


def _target_row(
    scenario: Scenario, target: Target, solved: Solved, reviews: dict[Solved, Review]
) -> TargetRow:
    met = target.value(solved) <= target.at_most
    return {
        "quantity": target.quantity,
        "at_most": target.at_most,
        "met": met,
        "budget": solved.spend if met else None,
        "reached": target.value(solved),
        **plan_row(scenario, solved, reviews),
        "work_orders": reviews[solved].work_orders,
        "work_orders_check": reviews[solved].orders_check,
    }


def _warnings(curve: BudgetCurve, rows: list[BudgetRow], target: TargetRow | None) -> list[str]:
    def listed(budgets: Iterable[float]) -> str:
        return joined(map(budget_text, budgets), "; ")

    warnings = []
    if short := listed(row["budget"] for row in rows if row["status"] == "infeasible"):
        warnings.append(
            tr(
                "The cheapest plan that keeps the limits and the controls' bounds spends "
                "{least:,.7g}, so these budgets have no plan: {budgets}.",
                least=curve.cheapest.spend,
                budgets=short,
            )
        )
    if failed := listed(row["budget"] for row in rows if row["status"] == "feasible"):
        warnings.append(
            tr(
                "These budgets show the best plan found for another that fits them, since their "
                "own searches did not pass the check or ended worse: {budgets}. Better ones may "
                "exist.",
                budgets=failed,
            )
        )
    if jumps := listed(filter(curve.has_rival_optima, curve.budgets)):
        warnings.append(
            tr(
                "Different starts led to different local optima at these budgets: {budgets}. The "
                "best is shown. Near them, a little more or less money can call for a quite "
                "different plan.",
                budgets=jumps,
            )
        )
    if target and not target["met"]:
        warnings.append(
            tr(
                "No budget brings {quantity} down to {most:,.12g}: the least found is "
                "{reached:,.6g}. Ease the target, or widen the controls' bounds.",
                quantity=target["quantity"],
                most=target["at_most"],
                reached=target["reached"],
            )
        )
    return warnings
