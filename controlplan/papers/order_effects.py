"""Claims that a lower order gives more, or fewer, in one compartment."""

from __future__ import annotations

from collections.abc import Mapping

from controlplan.language.messages import tr
from controlplan.language.wording import joined, sentences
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
    figures = (
        tr("{first} against {second} on day {day}", first=short(a), second=short(b), day=day)
        for day, (a, b) in at.items()
    )
    fields = {"first": _FROM_DAY, "last": times[-1], "highest": highest, "lowest": lowest}
    fields |= {"name": name, "days": stretches(times[later], true)}
    if more:
        steps = tr(
            "Of days {first} to {last:g}, each step down from order {highest:g} to {lowest:g} "
            "raises {name} {days}.",
            **fields,
        )
    else:
        steps = tr(
            "Of days {first} to {last:g}, each step down from order {highest:g} to {lowest:g} "
            "lowers {name} {days}.",
            **fields,
        )
    sizes = tr(
        "At order {highest:g} against {lowest:g}, {name} is {figures}.",
        highest=highest,
        lowest=lowest,
        name=name,
        figures=joined(figures, "; "),
    )
    numbers = {"orders": [highest, lowest], "by_day": at, "share_of_days": true.mean()}
    return Claim(*claim, verdict_on(true), sentences(steps, sizes, note), numbers)
