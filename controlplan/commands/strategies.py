"""Which package of controls: every subset's optimal plan, ranked by cost-effectiveness."""

from __future__ import annotations

from functools import partial

from controlplan.commands.common import record
from controlplan.commands.decision_record import Row, add_rebounds, amount, evidence, figures
from controlplan.decisions.cost_effectiveness import rank
from controlplan.decisions.strategies import Strategy, Subset, optimal_strategies
from controlplan.parallel import run_tasks
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario


def strategies(
    scenario: Scenario,
    *,
    willingness_to_pay: float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Find the optimal plan for every subset of the controls, and rank them by spend and effect.

    `willingness_to_pay` is what one averted case (the model's outcome) is worth. With it, each
    strategy has a net benefit. Raises `NoPlanError` where no strategy keeps the limits.
    """
    scenario = load(scenario)
    worth = willingness_to_pay
    worth = None if worth is None else amount(worth, "--willingness-to-pay")
    found = optimal_strategies(scenario, partial(run_tasks, workers=workers, scheduler=scheduler))
    if all(each.failure for each in found) and found[-1].failure:
        raise found[-1].failure
    rows = [_row(scenario, each) for each in found]
    options = [row for row in rows if row["status"] == "optimal"]
    ranked = rank([row["spend"] for row in options], [row["averted"] for row in options])
    for row, ratio, dominance in zip(options, *ranked, strict=True):
        added = row["spend"] - rows[0]["spend"]
        row |= {"icer": ratio, "dominance": dominance}
        row["acer"] = added / row["averted"] if row["averted"] > 0 else None
        row["net_benefit"] = None if worth is None else worth * row["averted"] - added
    preferred = None
    if worth is not None:
        frontier = [row for row in options if row["dominance"] == "frontier"]
        preferred = max(frontier, key=lambda row: (row["net_benefit"], -row["spend"]))["name"]
    warnings = [
        f"'{row['name']}' is left out of the ranking, which may be wrong without it. "
        f"{row['message']}"
        for row in rows
        if row["status"] == "not converged"
    ]
    distinct = {
        f"'{row['name']}'": row for row in options if row["controls"] and not row["same_as"]
    }
    warnings += add_rebounds(scenario, distinct)
    for row in options:
        row["rebound"] = distinct.get(f"'{row['same_as']}'", row)["rebound"]
    data = {"strategies": rows, "willingness_to_pay": worth, "preferred": preferred}
    stated = {"willingness_to_pay": worth}
    return Result(data | record("strategies", scenario, options=stated, warnings=warnings))


def _name(controls: Subset) -> str:
    return " + ".join(controls) or "no action"


def _row(scenario: Scenario, strategy: Strategy) -> Row:
    solved, failure = strategy.solved, strategy.failure
    return {
        "name": _name(strategy.controls),
        "controls": strategy.controls,
        "status": failure.status if failure else "optimal",
        "objective": solved and solved.objective,
        **figures(solved),
        **dict.fromkeys(("acer", "icer", "dominance", "net_benefit")),
        "same_as": None if strategy.same_as is None else _name(strategy.same_as),
        "message": failure and failure.message,
        **evidence(scenario, None if failure else solved),
    }
