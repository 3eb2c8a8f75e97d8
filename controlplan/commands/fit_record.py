"""A fit as the keys of its result, which `docs/fitting.md` lists."""

from __future__ import annotations

from typing import Any

import numpy as np

from controlplan.analysis.reproduction_number import basic_reproduction, why_no_reproduction_number
from controlplan.calibration.estimation import Estimate
from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.fit_warnings import on_bounds
from controlplan.calibration.intervals import LEVEL
from controlplan.calibration.orders import Forecast, order_of
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Scenario
from controlplan.surveillance import CaseSeries

_TAILS = [(1 - LEVEL) / 2, (1 + LEVEL) / 2]


def fit_record(
    study: FitStudy, series: CaseSeries, fitted: Scenario, levels: Array | None
) -> dict[str, Any]:
    best = study.best
    reports, scatter = best.problem.reports, best.problem.scatter
    controls = [control.name for control in fitted.controls]
    return {
        "estimates": best.values,
        "intervals": {name: [each.low, each.high] for name, each in study.intervals.items()},
        "interval_level": LEVEL,
        "on_bound": list(on_bounds(best)),
        "not_identified": [name for name, each in study.intervals.items() if not each.identified],
        "error_model": scatter.kind,
        "rmse": best.rmse,
        "log_likelihood": best.log_likelihood,
        "aic": best.aic,
        "dispersion": scatter.dispersion if scatter.kind == "negative-binomial" else None,
        "autocorrelation": study.uncertainty.noise.autocorrelation,
        "per": reports.per,
        "date": [reports.dates[index] for index in reports.used],
        "observed": [int(count) if count.is_integer() else count for count in best.observed],
        "fitted": best.fitted,
        "residuals": best.residuals,
        "periods": _periods(study, fitted),
        "held_out": _held_out(study.forecast),
        "order_1": study.ordinary
        and _at_order(study.ordinary) | {"held_out": _held_out(study.ordinary_forecast)},
        "orders": [_at_order(each) for each in study.by_order.values()],
        **_reproduction(fitted, study.draws),
        "plan": None
        if levels is None
        else {"time": fitted.time.edges[: len(levels)]}
        | dict(zip(controls, levels.T, strict=True)),
        "region": series.region,
        "understood": series.understood,
        "check": {"curve_error": best.curve_error, "elements": len(best.run.mesh)},
    }


def _periods(study: FitStudy, fitted: Scenario) -> dict[str, Any]:
    best, reports = study.best, study.best.problem.reports
    low, high = np.quantile(study.curves, _TAILS, axis=0)
    resolved = ~best.problem.observer.unresolved(best.run)
    return {
        "date": reports.dates,
        "days": np.rint(np.diff(reports.edges) * DAYS_IN[fitted.time.unit]).astype(int),
        "reported": reports.cases,
        "used": np.isin(np.arange(len(reports.dates)), reports.used),
        "fitted": np.where(resolved, best.curve, np.nan),
        "low": np.where(resolved, low, np.nan),
        "high": np.where(resolved, high, np.nan),
        "order_1": study.ordinary and study.ordinary.curve,
    }


def _at_order(estimate: Estimate) -> dict[str, Any]:
    return {
        "order": order_of(estimate),
        "rmse": estimate.rmse,
        "log_likelihood": estimate.log_likelihood,
        "aic": estimate.aic,
        "estimates": {name: value for name, value in estimate.values.items() if name != "order"},
    }


def _held_out(forecast: Forecast | None) -> dict[str, Any] | None:
    if forecast is None:
        return None
    return {"periods": forecast.periods, "rmse": forecast.rmse, "forecast": forecast.expected}


def _reproduction(fitted: Scenario, draws: dict[str, Array]) -> dict[str, Any]:
    keys = {"R0": "per_generation", "R0_human_to_human": "human_to_human"}
    if why_no_reproduction_number(fitted):
        return {name: None for key in keys for name in (key, f"{key}_interval")}
    best, drawn = basic_reproduction(fitted), basic_reproduction(fitted, values=draws)
    found: dict[str, Any] = {}
    for key, meaning in keys.items():
        values = getattr(drawn, meaning)
        found[key] = getattr(best, meaning)
        found[f"{key}_interval"] = (
            np.quantile(values, _TAILS) if np.isfinite(values).all() else None
        )
    return found
