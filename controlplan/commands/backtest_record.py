"""A backtest's trials as the keys of its result."""

from __future__ import annotations

import numpy as np

from controlplan.forecasting.rolling_origins import Trials
from controlplan.forecasting.scores import at_level, is_inside, weighted_interval_score
from controlplan.model.symbolic import Array
from controlplan.results.backtest import Backtest, HorizonSkill, ScoredForecast, Skill
from controlplan.surveillance import CaseSeries


def backtest_summary(trials: Trials, periods: int, per: str) -> Backtest:
    return {
        **_skill(trials, trials.blend),
        "origins": len(np.unique(trials.known)),
        "periods": periods,
        "per": per,
        "model": _skill(trials, trials.model),
        "baseline": _skill(trials, trials.baseline),
    }


def horizon_rows(trials: Trials) -> list[HorizonSkill]:
    return [
        {
            "horizon": horizon,
            **_skill(trials, trials.blend, trials.horizon == horizon),
            "model": _skill(trials, trials.model, trials.horizon == horizon),
        }
        for horizon in np.unique(trials.horizon).tolist()
    ]


def forecast_rows(trials: Trials, series: CaseSeries) -> list[ScoredForecast]:
    blend, model, baseline = (
        weighted_interval_score(quantiles, trials.reported).tolist()
        for quantiles in (trials.blend, trials.model, trials.baseline)
    )
    low, median, high = (at_level(trials.blend, level).tolist() for level in (0.05, 0.5, 0.95))
    steps = zip(trials.known.tolist(), trials.horizon.tolist(), strict=True)
    return [
        {
            "origin": series.dates[known].isoformat(),
            "known": known,
            "horizon": horizon,
            "date": series.dates[known + horizon - 1].isoformat(),
            "reported": float(trials.reported[row]),
            "low": low[row],
            "median": median[row],
            "high": high[row],
            "wis": blend[row],
            "model_wis": model[row],
            "baseline_wis": baseline[row],
        }
        for row, (known, horizon) in enumerate(steps)
    ]


def _skill(trials: Trials, quantiles: Array, rows: Array | slice = slice(None)) -> Skill:
    quantiles, reported = quantiles[rows], trials.reported[rows]
    score = float(weighted_interval_score(quantiles, reported).mean())
    to_beat = float(weighted_interval_score(trials.baseline[rows], reported).mean())
    return {
        "relative_wis": score / to_beat if to_beat else None,
        "coverage_90": float(is_inside(quantiles, reported, 0.05, 0.95).mean()),
        "coverage_50": float(is_inside(quantiles, reported, 0.25, 0.75).mean()),
        "wis": score,
    }
