"""Claims that a lower order gives more, or fewer, in one compartment."""

from __future__ import annotations

from collections.abc import Mapping

from controlplan.papers.courses import Course, stacked, stretches
from controlplan.papers.findings import Claim, rises, short, verdict_on

_FROM_DAY = 5
"""Before day Γ(1 + φ)^(1 / (φ − 1)), about 1.5, a lower order moves faster, whatever the model."""


def lower_order_gives(
    more: bool, name: str, runs: Mapping[float, Course], claim: tuple[str, str, str], note: str = ""
) -> Claim:
    """Checked daily through the runs, whose orders fall. `claim` is its id, place and words."""
    times, curves = next(iter(runs.values()))["time"], stacked(runs, name)
    later = times >= _FROM_DAY
    true = rises(curves if more else -curves)[later]
    highest, *_, lowest = runs
    at = {f"{day:g}": curves[[0, -1], times == day] for day in (100, times[-1])}
    figures = "; ".join(f"{short(a)} against {short(b)} on day {day}" for day, (a, b) in at.items())
    evidence = (
        f"Of days {_FROM_DAY} to {times[-1]:g}, each step down from order {highest:g} to "
        f"{lowest:g} {'raises' if more else 'lowers'} {name} {stretches(times[later], true)}. "
        f"At order {highest:g} against {lowest:g}, {name} is {figures}. {note}"
    )
    numbers = {"orders": [highest, lowest], "by_day": at, "share_of_days": true.mean()}
    return Claim(*claim, verdict_on(true), evidence.strip(), numbers)
