"""Running totals: telling them from new cases, and taking their differences."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from controlplan.errors import Location
from controlplan.language.messages import tr
from controlplan.surveillance.counts import Counts
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.surveillance.records import Findings, amount, some

# Periods without a fall after which new cases are in doubt, and after which they are refused.
_SUSPICIOUS, _AMBIGUOUS = 4, 8

Totals = dict[date, float | None]


def refuse_rising_total(days: Sequence[date | None], counts: Counts, place: Location) -> None:
    """`Total cases` may be a total over time or over groups, and only a fall tells which."""
    dated = sorted(
        (day, count) for day, count in zip(days, counts, strict=True) if day and count is not None
    )
    totals = [count for _, count in dated]
    if len(set(totals)) > 1 and len(dict(dated)) > 1 and totals == sorted(totals):
        problem = tr("these totals never fall from one period to the next.")
        raise UnsettledError(problem, place, either("cumulative", True, False))


def check_not_cumulative(places: Sequence[Totals], file: str, findings: Findings) -> None:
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
        problem = tr("the counts never fall from one period to the next.")
        raise UnsettledError(problem, Location(file), either("cumulative", True, False))
    findings.warnings.append(
        tr(
            "The counts seldom or never fall, and were read as new cases. Give --cumulative if "
            "they are running totals, or --no-cumulative if they are new cases."
        )
    )


def _opens_year(day: date, later: date) -> bool:
    """Whether a total could start again here. Week 1 begins from 29 December to 4 January."""
    return day.month == 12 and (later + timedelta(3)).timetuple().tm_yday <= 10


def _restarts(starts: Sequence[date], totals: Totals) -> set[date]:
    """The periods in which the total starts again with a new year."""
    restarts, last = set(), 0.0
    for before, start in zip([starts[0], *starts], starts, strict=False):
        if (total := totals.get(start)) is not None:
            if 2 * total < last and _opens_year(before, start):
                restarts.add(start)
            last = total
    return restarts


def revised(starts: Sequence[date], totals: Totals, findings: Findings) -> Totals:
    """The totals with none above a later one: the cases withdrawn come off the latest periods."""
    restarts, lowered, ceiling = _restarts(starts, totals), {}, float("inf")
    for start in reversed(starts):
        if (total := totals.get(start)) is not None:
            if total > ceiling:
                lowered[start] = ceiling
            ceiling = float("inf") if start in restarts else min(total, ceiling)
    if lowered:
        findings.warnings.append(
            tr(
                "Lowered to a later running total: {dates}. The largest revision is {cases}.",
                dates=some(sorted(lowered)),
                cases=amount(max((totals[day] or 0.0) - lowered[day] for day in lowered)),
            )
        )
    return totals | lowered


def differences(
    starts: Sequence[date],
    totals: Totals,
    is_zero: Callable[[date], bool],
    place_of: Callable[[date], Location],
    findings: Findings,
) -> Counts:
    """New cases in each period. An increase over a missing total belongs to no one period."""
    counts: Counts = []
    restarts, last, known = _restarts(starts, totals), 0.0, True
    for start in starts:
        total = totals.get(start)
        if total is None:
            has_none = start not in totals and is_zero(start)
            counts.append(0.0 if has_none else None)
            known = known and has_none
            continue
        if start in restarts:
            findings.understood.append(tr("The running total starts again on {day}.", day=start))
            last, known = 0.0, True
        if total < last:
            raise UnsettledError(
                tr(
                    "the running total falls from {last} to {total}.",
                    last=amount(last),
                    total=amount(total),
                ),
                place_of(start),
                either("revisions") + either("cumulative", False) * _often_falls(totals),
            )
        if not known and total > last:
            findings.warnings.append(
                tr(
                    "The increase of {cases} up to {day} covers several periods, so it is left "
                    "out.",
                    cases=amount(total - last),
                    day=start,
                )
            )
        counts.append(total - last if known else None)
        last, known = total, True
    first, *following = [count or 0.0 for count in counts[:4]]
    if following and first > 10 and first > 2 * max(following):
        findings.warnings.append(
            tr(
                "The first running total, {cases}, is counted in the first period, but may hold "
                "earlier cases. If it does, start the fit one period later.",
                cases=amount(first),
            )
        )
    return counts


def _often_falls(totals: Totals) -> bool:
    """Whether the falls are too many or too deep to be revisions alone."""
    values = [total for _, total in sorted(totals.items()) if total is not None]
    falls = [later / total for total, later in pairwise(values) if later < total]
    return 3 * len(falls) > len(values) or min(falls) < 0.5
