"""`advise`: from a case file to a plan, with what it rests on and how far to trust it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from controlplan.commands.common import record
from controlplan.commands.fit import fit
from controlplan.commands.fit_inputs import File, Files, paths_of
from controlplan.commands.forecast import forecast
from controlplan.commands.odds_record import odds_record
from controlplan.commands.optimize import optimize
from controlplan.commands.stock_record import stock_values
from controlplan.commands.stock_scenario import (
    disease_of,
    has_stock_costs,
    has_stock_workers,
    stock_name,
    stock_scenario,
)
from controlplan.language.messages import LANGUAGES, retold, speaking, tr
from controlplan.language.wording import units
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.planning.programme_returns import programme_returns
from controlplan.progress import announce
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.advise import AdviseRecord, Evidence
from controlplan.results.fit import Fit, FitRecord
from controlplan.results.forecast import Forecast, ForecastRecord
from controlplan.results.messages import with_messages
from controlplan.results.optimize import OptimizeRecord
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario
from controlplan.surveillance import ReadingOptions, read_cases


@public
def advise(
    cases: Files,
    population: float,
    *,
    disease: str | None = None,
    budget: float | None = None,
    workers_available: float | None = None,
    weather: File | None = None,
    changes: Mapping[str, Any] | None = None,
    language: str | None = None,
    **reading: Any,
) -> Result:
    """Fit the case file, test the fit on its past, and plan the next 26 weeks with stock values.

    `disease` is `zika`, `chikungunya` or `dengue`. `reading` is the options of `controlplan.data`,
    and `changes` are as in `load`. `load(result.provenance["scenario"])` is the scenario that was
    used: correct it, and `optimize` plans again without a new fit.
    """
    files = paths_of(cases, "cases")
    series = read_cases(files, ReadingOptions(**reading))
    if series.per == "day":  # Days carry the week's rhythm of reporting, which no model has.
        reading |= {"per": "week"}
    name, doubts = disease_of(disease, series, [file.name for file in files], weather is not None)
    stock = stock_scenario(name, series.region, population, budget, workers_available, changes)

    fitted: FitRecord = _record(fit(stock, data=files, weather=weather, **reading))
    ahead: ForecastRecord = _record(forecast(stock, data=files, weather=weather, **reading))
    evidence: Evidence = {
        "disease": name,
        "fit": _part(fitted, Fit),
        "forecast": _part(ahead, Forecast),
        "backtest": fitted["backtest"],
        "understood": fitted["understood"],
        "fit_warnings": [*doubts, *fitted["warnings"]],
    }
    options = fitted["provenance"]["options"] | {
        "population": population,
        "disease": disease,
        "budget": budget,
        "workers_available": workers_available,
    }
    scenario = load(fitted["scenario"], {"time.plan_from": fitted["next_period"]})
    return _advice(scenario, evidence, options)


def planned_again(advice: Result, scenario: Scenario) -> Result:
    """The advice after a change to its scenario that leaves the fit as it is, such as a price."""
    earlier: AdviseRecord = _record(advice)
    return _advice(scenario, _part(earlier, Evidence), earlier["provenance"]["options"])


def _advice(scenario: Scenario, evidence: Evidence, options: Mapping[str, Any]) -> Result:
    planned: OptimizeRecord = _record(optimize(scenario))
    announce(tr("Trying other prices and outbreaks"))
    problem = Problem(scenario)
    levels = [planned["plan"][name] for name in problem.controls]
    plan = evaluate(problem, np.reshape(levels, (-1, problem.periods)).T)
    returns = programme_returns(plan)
    odds, left_out = odds_record(plan, returns)
    warnings = [*evidence["fit_warnings"], *planned["warnings"], *left_out]
    warnings += _stock_crew(scenario, planned)
    result: AdviseRecord = {
        **planned,
        **record("advise", scenario, options=options, seed=0, warnings=warnings),
        **evidence,
        "name": _name(scenario, evidence),
        "stock_values": stock_values(
            planned, returns, has_stock_costs(scenario, evidence["disease"])
        ),
        "odds": odds,
    }
    return Result(result)


def _name(scenario: Scenario, evidence: Evidence) -> str:
    """The stock name follows the report's language. The user's own stays as it is."""
    for language in LANGUAGES:
        with speaking(language):
            stock = stock_name(evidence["disease"], evidence["forecast"]["region"])
        if stock == scenario.name:
            return retold(stock)
    return scenario.name


def _record(result: Result) -> Any:
    """With sentences that can still be said in another language."""
    return with_messages(result.data)


def _part(whole: Mapping[str, Any], kind: type) -> Any:
    return {key: value for key, value in whole.items() if key in kind.__annotations__}


def _stock_crew(scenario: Scenario, planned: OptimizeRecord) -> list[str]:
    if not (has_stock_workers(scenario) and planned["work_orders"]):
        return []
    warning = tr(
        "The plan counts on up to {crew}, a stock figure. Give yours with --workers-available.",
        crew=units(planned["setting"]["resources"]["workers"], "workers", 2),
    )
    return [warning]
