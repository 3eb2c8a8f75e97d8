"""Which package of controls: every subset's optimal plan, ranked by cost-effectiveness."""

from __future__ import annotations

from functools import partial

from controlplan.commands.common import record
from controlplan.commands.decision_record import (
    Review,
    amount,
    lasting_until,
    plan_row,
    review_warnings,
    reviewed,
)
from controlplan.decisions.cost_effectiveness import Appraisal, appraised
from controlplan.decisions.solved import Solved
from controlplan.decisions.strategies import Strategy, Subset, optimal_strategies
from controlplan.decisions.tasks import Site
from controlplan.language.messages import tr
from controlplan.parallel import run_tasks
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.strategies import Ranking, StrategiesRecord, StrategyRow
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario


@public
def strategies(
    scenario: Scenario,
    *,
    willingness_to_pay: float | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    language: str | None = None,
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
    options = {each.controls: each.solved for each in found if each.solved and not each.failure}
    reviews = reviewed([(Site(scenario.document), options.values())])

    idle = found[0].solved
    assert idle is not None
    spends = {name: each.spend for name, each in options.items()}
    averted = {name: each.averted for name, each in options.items()}
    lasting = {name: e.lasting for name, each in options.items() if (e := reviews[each].effect)}
    by_averted, preferred = appraised(spends, averted, idle.spend, worth)
    by_lasting, lasting_preferred = appraised(spends, lasting, idle.spend, worth)
    rows = [
        _row(scenario, each, reviews, by_averted.get(each.controls), by_lasting.get(each.controls))
        for each in found
    ]
    warnings = [
        tr(
            "'{name}' is left out of the ranking, which may be wrong without it. {reason}",
            name=row["name"],
            reason=row["message"],
        )
        for row in rows
        if row["status"] == "not converged"
    ]
    distinct = [each.controls for each in found[1:] if not each.failure and each.same_as is None]
    named = [(f"'{_name(each)}'", reviews[options[each]]) for each in distinct]
    warnings += review_warnings(scenario, named)
    data: StrategiesRecord = {
        "strategies": rows,
        "willingness_to_pay": worth,
        "preferred": None if preferred is None else _name(preferred),
        "lasting_preferred": None if lasting_preferred is None else _name(lasting_preferred),
        "lasting_until": lasting_until(scenario),
        **record("strategies", scenario, options={"willingness_to_pay": worth}, warnings=warnings),
    }
    return Result(data)


def _name(controls: Subset) -> str:
    return " + ".join(controls) or "no action"


def _ranking(found: Appraisal | None) -> Ranking:
    if found is None:
        return {"icer": None, "dominance": None, "net_benefit": None}
    return {"icer": found.icer, "dominance": found.dominance, "net_benefit": found.net_benefit}


def _row(
    scenario: Scenario,
    strategy: Strategy,
    reviews: dict[Solved, Review],
    by_averted: Appraisal | None,
    by_lasting: Appraisal | None,
) -> StrategyRow:
    solved, failure = strategy.solved, strategy.failure
    row: StrategyRow = {
        "name": _name(strategy.controls),
        "controls": list(strategy.controls),
        "status": failure.status if failure else "optimal",
        "objective": solved.objective if solved else None,
        **plan_row(scenario, solved, reviews),
        "acer": by_averted.acer if by_averted else None,
        **_ranking(by_averted),
        "lasting_ranking": _ranking(by_lasting),
        "same_as": None if strategy.same_as is None else _name(strategy.same_as),
        "message": failure.message if failure else None,
    }
    if failure:
        row["plan"] = row["check"] = None
    return row
