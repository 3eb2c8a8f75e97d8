"""The plan that costs least, checked and compared."""

from __future__ import annotations

import datetime
import os
from typing import TYPE_CHECKING, Any

from controlplan.commands.common import record
from controlplan.commands.comparison_record import comparison_record
from controlplan.commands.past import Past, frozen_past, read_moment
from controlplan.commands.plan_file import read_plan
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.commands.sampling import read_sampling
from controlplan.errors import ControlplanError, InputError, Location
from controlplan.language.wording import money, percent
from controlplan.planning.comparison import Alternative, constant_alternatives
from controlplan.planning.evaluation import evaluate
from controlplan.planning.optimum import Optimum, optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


def optimize(
    scenario: Scenario,
    *,
    from_: datetime.date | str | float | None = None,
    plan: str | os.PathLike[str] | pd.DataFrame | None = None,
    samples: int | None = None,
    seed: int = 0,
    robust: bool = False,
    risk: str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> Result:
    """Find the plan with the lowest objective that keeps the scenario's limits.

    `from_` is a date or a time: the periods begun before it keep the levels in `plan`, a file like
    `plan.csv` or a frame like `result.plan`, or else stay idle.

    `samples` simulates every programme in so many draws from `uncertain` and from the fit. With
    `robust`, the plan is the best over such draws, by its `risk`: `mean` or `worst-tenth`.

    Raises `NoPlanError` where the limits cannot be kept, or no plan passes the check.
    """
    scenario = load(scenario)
    sampling = read_sampling(samples, seed, robust, risk, workers, scheduler)
    options: dict[str, Any] = {}
    data: dict[str, Any] = {"status": "optimal"}
    past = None
    if from_ is not None:
        moment = read_moment(from_)
        past = frozen_past(scenario, moment, None if plan is None else read_plan(scenario, plan))
        options |= {"from": moment, "plan": plan if isinstance(plan, str | os.PathLike) else None}
        data |= {"planned_from": past.end, "past_spend": past.spend}
    elif plan is not None:
        problem = "this gives the controls used so far. Add --from with the date to plan from."
        raise InputError(problem, Location(key="--plan"))
    if sampling:
        from controlplan.commands.robust_record import robust_record
        from controlplan.commands.uncertainty_record import uncertainty_record
        from controlplan.uncertainty.draws import draw

        draws = draw(scenario, sampling.samples, sampling.seed)
        options |= {"samples": sampling.samples, "robust": robust, "risk": sampling.risk}

    planner = Planner(past.problem if past else Problem(scenario))
    alternatives, warnings = _rivals(planner, past)
    optimum = optimal_plan(planner, rivals=[each.evaluation for each in alternatives])
    alternatives.append(Alternative("optimal", "optimal", optimum.evaluation))
    hedged = robust_record(planner, optimum, sampling) if sampling and robust else None
    if hedged:
        alternatives.append(Alternative("robust", "robust", hedged.evaluation))

    best = alternatives[-1].evaluation
    compared, more = comparison_record(alternatives)
    data |= plan_record(best) | compared
    data["check"] |= hedged.check if hedged else optimality_record(planner, optimum)
    if sampling:
        data["uncertainty"], doubts = uncertainty_record(alternatives, draws, sampling)
        warnings += doubts
    if hedged:
        data["uncertainty"]["robust"] |= hedged.data
        warnings = [*hedged.warnings, *warnings]
    warnings += [*more, *_other_optima(scenario, data["check"]["optima"]), *plan_warnings(best)]
    used_seed = sampling.seed if sampling else None
    return Result(
        data | record("optimize", scenario, options=options, seed=used_seed, warnings=warnings)
    )


def _rivals(planner: Planner, past: Past | None) -> tuple[list[Alternative], list[str]]:
    alternatives, warnings = constant_alternatives(planner)
    if past and past.carried_on is not None:
        try:
            carried_on = evaluate(planner.problem, past.carried_on, planner.search.mesh)
            alternatives.append(Alternative("previous plan", "own", carried_on))
        except ControlplanError as error:
            warnings.append(f"The rest of the previous plan cannot be simulated: {error}")
    return alternatives, [*(past.warnings if past else ()), *warnings]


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


def _other_optima(scenario: Scenario, optima: list[dict[str, float]]) -> list[str]:
    if len(optima) < 2:
        return []
    best, second = optima[:2]
    worse = (second["objective"] - best["objective"]) / (abs(best["objective"]) or 1.0)
    spends = [money(each["spend"], scenario.costs.currency) for each in (second, best)]
    return [
        f"Different starts led to {len(optima)} local optima. The next best plan is "
        f"{percent(worse)} worse, and spends {spends[0]} against {spends[1]}. "
        "Other prices could make it the best."
    ]
