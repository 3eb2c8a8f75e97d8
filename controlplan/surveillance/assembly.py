"""Chosen entries to one series: places added up, gaps filled or marked, days summed to weeks."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from controlplan.errors import InputError, Location
from controlplan.surveillance.counts import Counts, add_up
from controlplan.surveillance.cumulative import check_not_cumulative, differences
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.periods import (
    every_period,
    length,
    sum_to_weeks,
    total_or_missing,
)
from controlplan.surveillance.places import PlaceCounts
from controlplan.surveillance.records import Findings, Records, amount, counted, some
from controlplan.surveillance.series import CaseSeries

MAX_PLACE_PERIODS = 5_000_000
_LONG_SILENCE_DAYS = 120


def assemble(
    records: Records,
    places: Sequence[PlaceCounts],
    region: str | None,
    options: ReadingOptions,
    findings: Findings,
) -> CaseSeries:
    """The sum of these places, with a count or None for every period from first to last."""
    file, per = records.table.file, records.per
    present = sorted({start for place in places for start in place.counts})
    starts = every_period(present[0], present[-1], per)
    if len(starts) * len(places) > MAX_PLACE_PERIODS:
        raise InputError(
            f"{counted(len(places), 'place')} over {counted(len(starts), per)} are past the limit "
            f"of {MAX_PLACE_PERIODS:,} counts. Give --region, and check the first and last dates.",
            Location(file),
        )
    if records.cumulative is None:
        check_not_cumulative([place.counts for place in places], file, findings)
    elif records.cumulative:
        findings.understood.append("The counts are running totals; these are their increases.")
    absent_is_zero = options.gaps == "zero" or (
        options.gaps is None and (per == "day" or records.line_list)
    )
    columns = [_filled(records, each, starts, absent_is_zero, options, findings) for each in places]
    counts = [total_or_missing(parts) for parts in zip(*columns, strict=True)]
    if absent_is_zero:
        _report_zeros(present, starts, per, findings)
    partial: list[date] = []
    if options.per == "week" and per == "day":
        starts, counts, partial = sum_to_weeks(starts, counts, options.weeks or "epi", findings)
        per = "week"
    elif options.per not in (None, per):
        raise InputError(
            f"the file counts by {per}, which cannot be split into {options.per}s. "
            "Leave out --per.",
            Location(file),
        )
    _report_missing(starts, counts, per, add_up(map(add_up, columns)), findings)
    findings.understood.append(
        f"{amount(add_up(counts))} cases in {counted(len(starts), per)}, "
        f"the first starting on {starts[0]} and the last on {starts[-1]}."
    )
    return CaseSeries(
        dates=tuple(starts),
        days=tuple(length(start, per) for start in starts),
        cases=tuple(int(n) if n is not None and n.is_integer() else n for n in counts),
        per=per,
        region=region,
        partial=tuple(partial),
        understood=tuple(dict.fromkeys(findings.understood)),
        warnings=tuple(dict.fromkeys(findings.warnings)),
    )


def _filled(
    records: Records,
    place: PlaceCounts,
    starts: list[date],
    absent_is_zero: bool,
    options: ReadingOptions,
    findings: Findings,
) -> Counts:
    counts = place.counts
    if options.gaps == "zero":
        counts = {start: count for start, count in counts.items() if count is not None}
    if not records.cumulative:
        return [counts.get(start, 0.0 if absent_is_zero else None) for start in starts]
    return differences(
        starts, counts, absent_is_zero, lambda day: records.table.place(place.rows[day]), findings
    )


def _report_zeros(present: list[date], starts: list[date], per: str, findings: Findings) -> None:
    if absent := len(starts) - len(present):
        findings.understood.append(f"Took {counted(absent, f'absent {per}')} to have no cases.")
    for day, later in pairwise(present):
        if (later - day).days > _LONG_SILENCE_DAYS:
            findings.warnings.append(
                f"There are no rows between {day} and {later}, which was read as no cases. "
                "Check that neither date is mistyped."
            )
            return


def _report_missing(
    starts: list[date], counts: Counts, per: str, in_file: float, findings: Findings
) -> None:
    missing = [start for start, count in zip(starts, counts, strict=True) if count is None]
    if not missing:
        return
    lost = round(in_file - add_up(counts), 4)
    partly = f" Left out with them: {amount(lost)} cases in the parts that have counts." * (
        lost > 0
    )
    findings.warnings.append(
        f"Missing, and not taken as zero: {counted(len(missing), per)} ({some(missing)}).{partly} "
        "If absent rows and empty cells mean no cases, give --gaps zero."
    )
