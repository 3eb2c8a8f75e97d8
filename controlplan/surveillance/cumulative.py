"""Running totals: telling them from new cases, and taking their differences."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from controlplan.errors import InputError, Location
from controlplan.surveillance.counts import Counts
from controlplan.surveillance.records import Findings, amount

# Periods without a fall after which new cases are in doubt, and after which they are refused.
_SUSPICIOUS, _AMBIGUOUS = 4, 8
_CURE = "Give --cumulative if they are running totals, or --no-cumulative if they are new cases."


def refuse_rising_total(days: Sequence[date | None], counts: Counts, place: Location) -> None:
    """`Total cases` may be a total over time or over groups, and only a fall tells which."""
    dated = sorted(
        (day, count) for day, count in zip(days, counts, strict=True) if day and count is not None
    )
    totals = [count for _, count in dated]
    if len(set(totals)) > 1 and len(dict(dated)) > 1 and totals == sorted(totals):
        raise InputError(f"these totals never fall from one period to the next. {_CURE}", place)


def check_not_cumulative(
    places: Sequence[dict[date, float | None]], file: str, findings: Findings
) -> None:
    """Counts that never fall may be running totals, though nothing in the file says so."""
    runs = [
        [(day, count) for day, count in sorted(counts.items()) if count is not None]
        for counts in places
    ]
    steps = [
        later - count
        for run in runs
        for (day, count), (later_day, later) in pairwise(run)
        if count and not (later < count and _opens_year(day, later_day))
    ]
    rises = [step for step in steps if step > 0]
    falls = sum(step < 0 for step in steps)
    periods = min(max(map(len, runs)), len(steps) + 1)
    if periods < _SUSPICIOUS or 10 * falls > len(rises) or len(rises) < 3:
        return
    if not falls and periods >= _AMBIGUOUS and len(set(rises)) > 2:
        raise InputError(
            f"the counts never fall from one period to the next. {_CURE}", Location(file)
        )
    findings.warnings.append(
        f"The counts {'seldom' if falls else 'never'} fall, and were read as new cases. {_CURE}"
    )


def _opens_year(day: date, later: date) -> bool:
    """Whether a total could start again here. Week 1 begins from 29 December to 4 January."""
    return day.month == 12 and (later + timedelta(3)).timetuple().tm_yday <= 10


def differences(
    starts: Sequence[date],
    totals: dict[date, float | None],
    absent_is_zero: bool,
    place_of: Callable[[date], Location],
    findings: Findings,
) -> Counts:
    """New cases in each period. An increase over a missing total belongs to no one period."""
    counts: Counts = []
    last: float = 0.0
    known = True
    for at, start in enumerate(starts):
        total = totals.get(start)
        if total is None:
            is_zero = start not in totals and absent_is_zero
            counts.append(0.0 if is_zero else None)
            known = known and is_zero
            continue
        if total < last:
            if not (_opens_year(starts[at - 1], start) and 2 * total < last):
                raise InputError(
                    f"the running total falls from {amount(last)} to {amount(total)}. Correct "
                    "the total that was revised or empty its cell, or give --no-cumulative.",
                    place_of(start),
                )
            findings.understood.append(f"The running total starts again on {start}.")
            last, known = 0.0, True
        if not known and total > last:
            findings.warnings.append(
                f"The increase of {amount(total - last)} up to {start} covers several periods, "
                "so it is left out."
            )
        counts.append(total - last if known else None)
        last, known = total, True
    first, *following = [count or 0.0 for count in counts[:4]]
    if following and first > 10 and first > 2 * max(following):
        findings.warnings.append(
            f"The first running total, {amount(first)}, is counted in the first period, but may "
            "hold earlier cases. If it does, start the fit one period later."
        )
    return counts
