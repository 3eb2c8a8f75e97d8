"""The options that ask for draws, and what is said of the draws that cannot be used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral

from controlplan.errors import InputError, Location, NoPlanError, suggestion
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import sentences
from controlplan.results.uncertainty import DrawCounts
from controlplan.scenario.scenario import Scenario
from controlplan.uncertainty.risk import TAILS

MOST_SAMPLES = 10_000
_ROBUST_SAMPLES = 100
_INVALID = translatable(
    "{count:,} of the {drawn:,} draws have impossible values. In the first, {reason}"
)
_FAILED = translatable(
    "{count:,} of the {drawn:,} draws could not be simulated. In the first, {reason}"
)


@dataclass(frozen=True)
class Sampling:
    samples: int
    seed: int
    risk: str | None
    """What a robust plan makes least; `None` where none is wanted."""
    workers: int
    scheduler: str | None


def read_sampling(
    samples: int | None,
    seed: int,
    robust: bool,
    risk: str | None,
    workers: int,
    scheduler: str | None,
) -> Sampling | None:
    if not isinstance(robust, bool):
        problem = tr(
            "expected True or False, not {given}. The measure is set by risk.", given=repr(robust)
        )
        raise InputError(problem, Location(key="robust"))
    if risk is not None and not robust:
        raise InputError(tr("this is for a robust plan. Add --robust."), Location(key="--risk"))
    if risk is not None and (not isinstance(risk, str) or risk not in TAILS):
        problem = tr(
            "unknown measure {given}. {nearest}",
            given=repr(risk),
            nearest=suggestion(str(risk), TAILS),
        )
        raise InputError(problem, Location(key="--risk"))
    if samples is None and not robust:
        return None
    from controlplan.parallel import run_tasks

    run_tasks(str, [], workers=workers, scheduler=scheduler)  # Refuses bad options before any work.
    count = _whole(_ROBUST_SAMPLES if samples is None else samples, "--samples", 2, MOST_SAMPLES)
    risk = (risk or "mean") if robust else None
    return Sampling(count, _whole(seed, "--seed", 0, 2**64 - 1), risk, workers, scheduler)


def _whole(given: object, option: str, low: int, high: int) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or not low <= int(given) <= high:
        problem = tr(
            "expected a whole number from {low} to {high:,}, not {given}.",
            low=low,
            high=high,
            given=repr(given),
        )
        raise InputError(problem, Location(key=option))
    return int(given)


def left_out(
    scenario: Scenario, drawn: int, invalid: Mapping[int, str], failed: Mapping[int, str]
) -> tuple[DrawCounts, list[str]]:
    """The counts of the draws, and warnings of those left out. Refuses to go on without half."""
    used = drawn - len(invalid) - len(failed)
    said = [
        tr(words, count=len(reasons), drawn=drawn, reason=reasons[min(reasons)])
        for words, reasons in ((_INVALID, invalid), (_FAILED, failed))
        if reasons
    ]
    if used < max(drawn / 2, 2):
        message = sentences(*said, tr("Too few are left to stand for the rest: narrow the ranges."))
        if len(invalid) >= len(failed):
            raise scenario.error("uncertain", message)
        raise NoPlanError("not converged", message)
    bias = tr("They are left out, so the figures over the draws may understate the uncertainty.")
    counts = DrawCounts(drawn=drawn, used=used, invalid=len(invalid), failed=len(failed))
    return counts, [sentences(each, bias) for each in said]
