"""A fit's study as the keys of its result."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from controlplan.calibration.drift import walk_name
from controlplan.calibration.estimation import Estimate
from controlplan.calibration.fit_study import FitStudy
from controlplan.calibration.fit_warnings import on_bounds
from controlplan.calibration.implied import interval, outcome_interval, reproduction_numbers
from controlplan.calibration.intervals import LEVEL
from controlplan.calibration.orders import HeldOut, order_of
from controlplan.calibration.reports import fit_of
from controlplan.model.symbolic import Array, finite
from controlplan.results import fit
from controlplan.scenario.scenario import DAYS_IN


def fit_record(study: FitStudy, levels: Array | None) -> fit.Fit:
    best, ordinary = study.best, study.ordinary
    problem, scenario = best.problem, best.problem.observer.scenario
    reports, scatter = problem.reports, problem.scatter
    basic, human, effective = reproduction_numbers(study)
    plan = None
    if levels is not None:
        plan = {"time": scenario.time.edges[: len(levels)]}
        plan |= zip((each.name for each in scenario.controls), levels.T.tolist(), strict=True)
    return {
        "estimates": best.values,
        "intervals": {name: [each.low, each.high] for name, each in study.intervals.items()},
        "interval_level": LEVEL,
        "on_bound": on_bounds(best),
        "not_identified": [name for name, each in study.intervals.items() if not each.identified],
        "error_model": scatter.kind,
        "rmse": best.rmse,
        "log_likelihood": best.log_likelihood,
        "aic": best.aic,
        "dispersion": scatter.dispersion if scatter.kind == "negative-binomial" else None,
        "autocorrelation": study.noise.autocorrelation,
        "per": reports.per,
        "date": [reports.dates[index].isoformat() for index in reports.periods_used],
        "observed": [int(count) if count.is_integer() else count for count in best.observed],
        "fitted": best.fitted.tolist(),
        "residuals": best.residuals.tolist(),
        "periods": _periods(study),
        "held_out": _held_out(study.held_out),
        "order_1": {**_at_order(ordinary), "held_out": _held_out(study.ordinary_held_out)}
        if ordinary
        else None,
        "orders": [_at_order(each) for each in study.by_order.values()],
        "R0": basic.value,
        "R0_interval": basic.interval,
        "R0_human_to_human": human.value,
        "R0_human_to_human_interval": human.interval,
        "R_e": effective.value,
        "R_e_interval": effective.interval,
        "size_interval": outcome_interval(study),
        "drift": _drift(study),
        "next_period": reports.day_after.isoformat(),
        "plan": plan,
        "check": {"curve_error": best.curve_error, "elements": len(best.run.mesh)},
    }


def _periods(study: FitStudy) -> fit.FitPeriods:
    best, observer, reports = study.best, study.best.problem.observer, study.best.problem.reports
    low, high = interval(finite(np.array([observer.expected(run) for run in study.draws])))
    unresolved = observer.unresolved(best.run)

    def resolved(curve: Sequence[float] | Array) -> list[float | None]:
        return np.where(unresolved, np.nan, curve).tolist()

    edges = np.rint(reports.edges * DAYS_IN[observer.scenario.time.unit]).astype(int)
    firsts = [(reports.start + timedelta(day)).isoformat() for day in edges[:-1].tolist()]
    periods: fit.FitPeriods = {
        "date": firsts * (len(reports.places) or 1),
        "days": np.diff(edges).tolist() * (len(reports.places) or 1),
        "reported": reports.cases.tolist(),
        "used": np.isin(np.arange(len(reports.cases)), reports.used).tolist(),
        "fitted": resolved(best.curve),
        "low": resolved(low),
        "high": resolved(high),
        "order_1": study.ordinary.curve.tolist() if study.ordinary else None,
    }
    if reports.places:
        periods["place"] = [place for place in reports.places for _ in firsts]
    if reports.complete.min() < 1:
        periods["complete"] = reports.complete.tolist() * (len(reports.places) or 1)
    return periods


def _drift(study: FitStudy) -> fit.Drift | None:
    outbreak, start = study.best.run.outbreak, study.best.problem.reports.start
    scenario, name = outbreak.scenario, walk_name(outbreak.scenario)
    if not study.walk or not name:
        return None
    low, high = interval(np.exp(study.drawn(name)))
    days = np.multiply(scenario.series[name].time, DAYS_IN[scenario.time.unit])
    return {
        "parameter": str(fit_of(scenario).drift),
        "step": study.walk.step,
        "persistence": study.walk.persistence,
        "date": [(start + timedelta(round(day))).isoformat() for day in days],
        "factor": np.exp(outbreak.values[name]).tolist(),
        "low": low,
        "high": high,
    }


def _at_order(estimate: Estimate) -> fit.AtOrder:
    return {
        "order": order_of(estimate),
        "rmse": estimate.rmse,
        "log_likelihood": estimate.log_likelihood,
        "aic": estimate.aic,
        "estimates": {name: value for name, value in estimate.values.items() if name != "order"},
    }


def _held_out(found: HeldOut | None) -> fit.HeldOut | None:
    if found is None:
        return None
    return {"periods": found.periods, "rmse": found.rmse, "forecast": found.expected.tolist()}
