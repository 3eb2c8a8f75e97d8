"""The plan that costs least, checked and compared."""

from __future__ import annotations

import datetime
import os
from typing import TYPE_CHECKING

from controlplan.commands.common import record
from controlplan.commands.comparison_record import comparison_record
from controlplan.commands.field_work_record import work_order_warnings
from controlplan.commands.optimality_record import marginals_record, optimality_record, other_optima
from controlplan.commands.past import Past, frozen_past, read_moment
from controlplan.commands.places_record import place_rows, sharing_record
from controlplan.commands.plan_file import given_plan
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.commands.sampling import read_sampling
from controlplan.errors import ControlplanError, InputError, Location
from controlplan.language.messages import tr
from controlplan.planning.comparison import Alternative, constant_alternatives
from controlplan.planning.evaluation import evaluate
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.optimize import OptimizeRecord
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.solvers import SOLVERS

if TYPE_CHECKING:
    import pandas as pd


@public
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
    solver: str = SOLVERS[0],
    language: str | None = None,
) -> Result:
    """Find the plan with the lowest objective that keeps the scenario's limits.

    `from_` is a date or a time: the periods begun before it keep the levels in `plan`, a file like
    `plan.csv` or `work-orders.csv` or a frame like `result.plan`, or else stay idle. Its default is
    the scenario's `time.plan_from`.

    `samples` simulates every alternative in so many draws from `uncertain` and from the fit. With
    `robust`, the plan is the best over such draws, by its `risk`: `mean` or `worst-tenth`.

    `solver` is `sqp` or `ipopt`. Both have the same starts and the same check.

    Raises `NoPlanError` where the limits cannot be kept, or no plan passes the check.
    """
    scenario = load(scenario)
    sampling = read_sampling(samples, seed, robust, risk, workers, scheduler)
    options: dict[str, object] = {} if solver == SOLVERS[0] else {"solver": solver}
    past = read_past(scenario, from_, plan)
    if from_ is not None:
        options["from"] = read_moment(from_)
    if past:
        options["plan"] = plan if isinstance(plan, str | os.PathLike) else None
    if sampling:
        from controlplan.commands.robust_record import robust_record
        from controlplan.commands.uncertainty_record import uncertainty_record
        from controlplan.uncertainty.draws import draw

        draws = draw(scenario, sampling.samples, sampling.seed)
        options |= {"samples": sampling.samples, "robust": robust, "risk": sampling.risk}

    planner = Planner(past.problem if past else Problem(scenario), solver=solver)
    alternatives, warnings = _rivals(planner, past)
    optimum = optimal_plan(planner, rivals=[each.evaluation for each in alternatives])
    alternatives.append(Alternative("optimal", "optimal", optimum.evaluation))
    hedged = robust_record(planner, optimum, sampling) if sampling and robust else None
    if hedged:
        alternatives.append(Alternative("robust", "robust", hedged.evaluation))
        warnings = [*hedged.warnings, *warnings]

    no_action, best = alternatives[0].evaluation, alternatives[-1].evaluation
    planned, costates = plan_record(best), None
    if not hedged:
        costates, planned["check"]["limits"] = marginals_record(planner, optimum)
    planned["places"] = place_rows(best, no_action)
    optimality = hedged.check if hedged else optimality_record(planner, optimum)
    planned["check"] = {**planned["check"], **optimality}
    compared, more = comparison_record(alternatives)
    if sampling:
        uncertainty, doubts = uncertainty_record(
            alternatives, draws, sampling, hedged.data if hedged else None
        )
        warnings += doubts
    warnings += [*more, *other_optima(scenario, optimality), *plan_warnings(best)]
    warnings += work_order_warnings(planned, best)
    sharing, doubts = sharing_record(best, no_action)
    data: OptimizeRecord = {
        **record(
            "optimize",
            scenario,
            options=options,
            seed=sampling.seed if sampling else None,
            warnings=warnings + doubts,
        ),
        "status": "optimal",
        **planned,
        **compared,
        "sharing": sharing,
        "costates": costates,
    }
    if past:
        data["planned_from"], data["past_spend"] = past.end, past.spend
    if sampling:
        data["uncertainty"] = uncertainty
    return Result(data)


def read_past(
    scenario: Scenario,
    from_: datetime.date | str | float | None,
    plan: str | os.PathLike[str] | pd.DataFrame | None,
) -> Past | None:
    if from_ is None and scenario.time.plan_from:
        from_ = scenario.time.plan_from
    if from_ is not None:
        moment = read_moment(from_)
        return frozen_past(scenario, moment, None if plan is None else given_plan(scenario, plan))
    if plan is not None:
        problem = tr("this gives the controls used so far. Add --from with the date to plan from.")
        raise InputError(problem, Location(key="--plan"))
    return None


def _rivals(planner: Planner, past: Past | None) -> tuple[list[Alternative], list[str]]:
    alternatives, warnings = constant_alternatives(planner)
    if past and past.carried_on is not None:
        try:
            carried_on = evaluate(planner.problem, past.carried_on, planner.search.mesh)
            alternatives.append(Alternative("previous plan", "own", carried_on))
        except ControlplanError as error:
            warnings.append(
                tr("The rest of the previous plan cannot be simulated: {error}", error=error)
            )
    return alternatives, [*(past.warnings if past else ()), *warnings]
