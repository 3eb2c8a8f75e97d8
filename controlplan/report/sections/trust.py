"""How far a forecast, or a plan made from a fit, can be trusted: in plain sentences."""

from __future__ import annotations

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import duration, percent, rounded, sentences
from controlplan.results.backtest import Backtest, Skill
from controlplan.results.fit import Trust

FEWEST_ORIGINS = 4
"""With fewer, one lucky forecast decides the score."""
_ALIKE = 0.02
_LEAST_COVERAGE = 0.8
_OPEN_SIZE = 3.0
"""The ratio of an interval's ends beyond which the outbreak's size counts as unknown."""


def trust_sentences(fit: Trust) -> list[str]:
    """What everyone who plans with this fit should be told."""
    if "backtest" not in fit:
        return []
    return [said for said in (model_verdict(fit["backtest"]), size_verdict(fit)) if said]


def is_doubtful(fit: Trust) -> bool:
    """Whether those sentences are a warning."""
    backtest = fit.get("backtest")
    return not backtest or not _is_sound(backtest, backtest["model"]) or bool(size_verdict(fit))


def model_verdict(backtest: Backtest | None) -> str:
    """On the fitted model alone, which is what plans are made with."""
    if not backtest or backtest["origins"] < FEWEST_ORIGINS:
        return tr(
            "The data are too short to tell how well this model forecasts, so its projection is "
            "untested. Fit again as more reports come in."
        )
    tested = tr(
        "Plans are made with the fitted model alone, which was tested by forecasting up to {ahead} "
        "ahead from {origins} earlier dates.",
        ahead=duration(backtest["periods"], backtest["per"]),
        origins=backtest["origins"],
    )
    sound = _is_sound(backtest, backtest["model"])
    caution = tr("Treat a plan's numbers as rough, and fit again as reports come in.")
    return sentences(tested, *_scores(backtest["model"]), "" if sound else caution)


def forecast_verdict(backtest: Backtest) -> str:
    """On the forecast as `forecast` gives it."""
    tested = ntr(
        "The forecast was made again from {count} earlier date, up to {ahead} ahead.",
        "The forecast was made again from {count} earlier dates, up to {ahead} ahead.",
        backtest["origins"],
        ahead=duration(backtest["periods"], backtest["per"]),
    )
    few = backtest["origins"] < FEWEST_ORIGINS
    return sentences(
        tested, *_scores(backtest), tr("That is too few to tell skill from luck.") if few else ""
    )


def size_verdict(fit: Trust) -> str:
    """Empty where the reports fix how many people have been infected."""
    interval = fit.get("size_interval")
    if not interval or interval[1] <= _OPEN_SIZE * interval[0]:
        return ""
    return tr(
        "The reports cannot separate the share of cases that is reported from the outbreak's true "
        "size: anything from {low} to {high} cases fits them. What a plan averts, and what that is "
        "worth, is as uncertain. A survey of antibodies would settle it.",
        low=rounded(interval[0], 2),
        high=rounded(interval[1], 2),
    )


def _is_sound(backtest: Backtest, skill: Skill) -> bool:
    ratio = skill["relative_wis"]
    beats = ratio is not None and ratio <= 1
    return (
        beats and backtest["origins"] >= FEWEST_ORIGINS and skill["coverage_90"] >= _LEAST_COVERAGE
    )


def _scores(skill: Skill) -> tuple[str, str]:
    ratio = skill["relative_wis"]
    if ratio is None:
        against = tr("The counts never changed, so nothing could beat assuming no change.")
    elif 1 - _ALIKE < ratio <= 1:
        against = tr(
            "It did about as well as assuming no change (relative WIS {ratio:.2f}).", ratio=ratio
        )
    elif ratio < 1:
        against = tr(
            "It did {gain} better than assuming no change (relative WIS {ratio:.2f}).",
            gain=percent(1 - ratio),
            ratio=ratio,
        )
    else:
        against = tr(
            "It did {loss} worse than assuming no change (relative WIS {ratio:.2f}).",
            loss=percent(ratio - 1),
            ratio=ratio,
        )
    held = percent(skill["coverage_90"])
    if skill["coverage_90"] < _LEAST_COVERAGE:
        return against, tr(
            "Its 90% band held only {held} of the reports: it is too sure.", held=held
        )
    return against, tr("Its 90% band held {held} of the reports.", held=held)
