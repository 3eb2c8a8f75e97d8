"""A control's many levels as a few phases that can be said aloud."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import Literal

from controlplan.language.messages import tr
from controlplan.language.wording import number, percent
from controlplan.results.common import ControlSetting

MOST_PHASES = 5
_ENOUGH_PHASES = 4  # Only changes between off, on and full strength call for one more.
# Shares of the control's furthest move from idle:
_TOUCHING = 0.005  # so near to a bound is at it
_STEADY = 0.1  # a spread within this is "about" one level
_WORTH_SPLITTING = 0.25
# An interior-point solver leaves an unused control this near to idle, as a share of its range.
_NOISE = 1e-5

Shape = Literal["idle", "maximum", "steady", "rising", "falling", "hump", "varying"]


@dataclass(frozen=True)
class Phase:
    """The periods from `first` up to, but not including, `stop`."""

    first: int
    stop: int
    shape: Shape
    levels: Sequence[float]


def is_used(levels: Sequence[float], control: ControlSetting) -> bool:
    low, high = control["min"], control["max"]
    # A generous maximum must not turn real use into noise.
    room = 1e-4 if low is None or high is None else min(high - low, 1)
    return any(abs(level - control["idle"]) > _NOISE * room for level in levels)


def phases_of(
    levels: Sequence[float], control: ControlSetting, touching: float = _TOUCHING
) -> list[Phase]:
    """At most `MOST_PHASES`, which cover every period in order."""
    if not is_used(levels, control):
        return [Phase(0, len(levels), "idle", levels)]
    reach = max(abs(level - control["idle"]) for level in levels)

    def state(level: float) -> Shape:
        if abs(level - control["idle"]) <= touching * reach:
            return "idle"
        at_top = control["max"] is not None and control["max"] - level <= touching * reach
        return "maximum" if at_top else "varying"

    cuts = [0, *accumulate(len(list(run)) for _, run in groupby(levels, state))]
    if len(cuts) - 1 > MOST_PHASES:  # Too restless: keep only when it starts and stops.
        active = [index for index, level in enumerate(levels) if state(level) != "idle"]
        cuts = sorted({0, active[0], active[-1] + 1, len(levels)})
    while len(cuts) - 1 < _ENOUGH_PHASES:
        splits = [
            _best_split(levels, first, stop)
            for first, stop in pairwise(cuts)
            if max(levels[first:stop]) - min(levels[first:stop]) > _WORTH_SPLITTING * reach
        ]
        if not splits:
            break
        cuts = sorted([*cuts, max(splits)[1]])
    phases = []
    for first, stop in pairwise(cuts):
        part = levels[first:stop]
        states = {state(level) for level in part}
        shape = states.pop() if states in ({"idle"}, {"maximum"}) else _shape(part, reach)
        phases.append(Phase(first, stop, shape, part))
    return phases


def _best_split(levels: Sequence[float], first: int, stop: int) -> tuple[float, int]:
    """The cut that most lowers the squared distances to each side's mean, and by how much."""
    sums = [0.0, *accumulate(levels[first:stop])]
    size = stop - first
    return max(
        ((sums[left] - sums[-1] * left / size) ** 2 * size / (left * (size - left)), first + left)
        for left in range(1, size)
    )


def _shape(levels: Sequence[float], reach: float) -> Shape:
    low, high = min(levels), max(levels)
    if high - low <= _STEADY * min(reach, 2 * max(abs(low), abs(high))):
        return "steady"
    near = 0.05 * (high - low)
    if _rises(levels, near):
        return "rising"
    if _rises(levels[::-1], near):
        return "falling"
    top = levels.index(high)
    if _rises(levels[: top + 1], near) and _rises(levels[top:][::-1], near):
        return "hump"
    return "varying"


def _rises(levels: Sequence[float], near: float) -> bool:
    """Whether no level falls further than `near` below an earlier one."""
    peaks = accumulate(levels, max)
    return all(peak - level <= near for peak, level in zip(peaks, levels, strict=True))


def phase_words(phase: Phase, control: ControlSetting) -> str:
    """What to do during the phase."""
    levels = phase.levels
    low, high = min(levels), max(levels)
    match phase.shape:
        case "idle":
            return idle_words(control)
        case "maximum":
            return tr("at its maximum, {level}", level=number(control["max"], 4))
        case "steady":
            mean = sum(levels) / len(levels)
            words = tr("at {level}", level=number(low))
            if low < high:
                words = tr("about {level}", level=number(mean, 2))
            if control["min"] == 0 and control["max"]:
                share = percent(mean / control["max"])
                return tr("{level} ({share} of its maximum)", level=words, share=share)
            return words
    digits = next((d for d in range(2, 9) if number(low, d) != number(high, d)), 9)
    first, top, last = (number(level, digits) for level in (levels[0], high, levels[-1]))
    if phase.shape == "rising":
        return tr("rising from {first} to {last}", first=first, last=last)
    if phase.shape == "falling":
        return tr("falling from {first} to {last}", first=first, last=last)
    if phase.shape == "hump" and top not in (first, last):
        return tr("from {first} up to {top}, then down to {last}", first=first, top=top, last=last)
    return tr("between {low} and {high}", low=number(low, digits), high=top)


def idle_words(control: ControlSetting) -> str:
    if control["idle"] == 0:
        return tr("none")
    if control["idle"] == control["min"]:
        return tr("at its minimum, {level}", level=number(control["idle"], 4))
    return tr("at its maximum, {level}", level=number(control["idle"], 4))
