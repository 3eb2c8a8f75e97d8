"""What budget: the least burden at each, and the smallest that meets a target."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from controlplan.commands.common import record
from controlplan.commands.decision_record import Row, add_rebounds, amount, evidence, figures
from controlplan.decisions.budget_curve import BudgetCurve
from controlplan.decisions.continuation import least_burden
from controlplan.decisions.frontier import traced_frontier
from controlplan.decisions.target import Target, cheapest_for
from controlplan.errors import InputError, Location
from controlplan.parallel import run_tasks
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

_MOST_BUDGETS = 500


def frontier(
    scenario: Scenario,
    *,
    budgets: Iterable[float] | None = None,
    target: str | float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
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
    rows = {f"a budget of {budget:,.12g}": _row(scenario, curve, budget) for budget in traced}
    data: Row = {"frontier": list(rows.values()), "least_budget": curve.cheapest.spend}
    warnings = [*replaced_aims(given), *_doubts(curve, data["frontier"])]
    data["target"] = None
    if aim:
        data["target"] = rows["the target"] = _target(aim, planner, curve)
        if not data["target"]["met"]:
            warnings.append(
                f"No budget brings {aim.quantity} down to {aim.at_most:,.12g}: the least found is "
                f"{data['target']['reached']:,.6g}. Ease the target, or widen the controls' bounds."
            )
    warnings += add_rebounds(scenario, rows)
    options = {"budgets": asked, "target": target}
    return Result(data | record("frontier", scenario, options=options, warnings=warnings))


def replaced_aims(scenario: Scenario) -> list[str]:
    """Warnings on what `least_burden` sets aside."""
    warnings = []
    if scenario.goal.kind in ("peak", "spend"):
        warnings.append(
            f"These plans make the burden least, not the {scenario.goal.kind} as under 'minimize'."
        )
    if scenario.limits.budget is not None:
        warnings.append(
            f"The scenario's limits.budget of {scenario.limits.budget:,.12g} is set aside here."
        )
    return warnings


def _budgets(budgets: Iterable[float]) -> list[float]:
    listed = list(budgets) if isinstance(budgets, Iterable) and not isinstance(budgets, str) else []
    if not 1 <= len(listed) <= _MOST_BUDGETS:
        problem = f"expected a list of 1 to {_MOST_BUDGETS} sums of money."
        raise InputError(problem, Location(key="--budgets"))
    return [amount(each, "--budgets") for each in listed]


def _row(scenario: Scenario, curve: BudgetCurve, budget: float) -> Row:
    point = curve.at(budget) if curve.allows(budget) else None
    solved = point.solved if point else None
    return {
        "budget": budget,
        "status": "infeasible" if point is None else "optimal" if point.optimal else "feasible",
        **figures(solved),
        "marginal": point and point.marginal,
        **evidence(scenario, solved),
    }


def _doubts(curve: BudgetCurve, rows: list[Row]) -> list[str]:
    def listed(budgets: Iterable[float]) -> str:
        return "; ".join(f"{budget:,.12g}" for budget in budgets)

    warnings = []
    if short := listed(row["budget"] for row in rows if row["status"] == "infeasible"):
        warnings.append(
            f"The cheapest plan that keeps the limits and the controls' bounds spends "
            f"{curve.cheapest.spend:,.7g}, so these budgets have no plan: {short}."
        )
    if failed := listed(row["budget"] for row in rows if row["status"] == "feasible"):
        warnings.append(
            "These budgets show the best plan found for another that fits them, since their own "
            f"searches did not pass the check or ended worse: {failed}. Better ones may exist."
        )
    if jumps := listed(filter(curve.has_rival_optima, curve.budgets)):
        warnings.append(
            f"Different starts led to different local optima at these budgets: {jumps}. The best "
            "is shown. Near them, a little more or less money can call for a quite different plan."
        )
    return warnings


def _target(target: Target, planner: Planner, curve: BudgetCurve) -> Row:
    solved = cheapest_for(target, planner, curve)
    met = target.value(solved) <= target.at_most
    return {
        **vars(target),
        "met": met,
        "budget": solved.spend if met else None,
        "reached": target.value(solved),
        **figures(solved),
        **evidence(planner.problem.scenario, solved),
    }
