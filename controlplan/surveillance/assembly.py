"""Chosen entries to one series: places added up, gaps filled or marked, days summed to weeks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from controlplan.errors import InputError, Location
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import sentences
from controlplan.surveillance.counts import Counts, add_up, total_or_missing
from controlplan.surveillance.cumulative import check_not_cumulative, differences, revised
from controlplan.surveillance.joining import FileCounts, joined_places, shared_spacing, zero_periods
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.periods import every_period, wants_weeks, weeks_of
from controlplan.surveillance.places import PlaceCounts
from controlplan.surveillance.records import Findings, amount, periods, some
from controlplan.surveillance.series import CaseSeries
from controlplan.surveillance.weeks import WEEK_SYSTEMS

MAX_PLACE_PERIODS = 5_000_000
_LONG_SILENCE_DAYS = 120
_LONGEST_DELAY_DAYS = 182


def assemble(
    files: Sequence[FileCounts], region: str | None, options: ReadingOptions, findings: Findings
) -> CaseSeries:
    """The sum of the files' places, with a count or None for every period from first to last."""
    files = sorted(files, key=lambda file: file.starts[-1])
    file, cumulative = files[0].records.table.file, files[0].records.cumulative
    spacing = shared_spacing(files)
    places = joined_places(files, options, findings)
    present = sorted({start for place in places for start in place.counts})
    if not present:
        raise InputError(tr("no row that was chosen has a date. Check the file."), Location(file))
    without = [start for each in files if not each.places for start in each.starts]
    run = every_period({*present, *without}, spacing)
    starts = list(run)
    if len(starts) * len(places) > MAX_PLACE_PERIODS:
        problem = tr(
            "{places:,} places over {periods} are past the limit of {limit:,} counts. Choose one "
            "region, and check the first and last dates.",
            places=len(places),
            periods=periods(len(starts), spacing.per),
            limit=MAX_PLACE_PERIODS,
        )
        raise InputError(problem, Location(file))
    if cumulative is None:
        check_not_cumulative([place.counts for place in places], file, findings)
    elif cumulative:
        findings.understood.append(tr("The counts are running totals; these are their increases."))
    zeros = zero_periods(files, starts, options)
    columns = [_filled(each, starts, zeros, bool(cumulative), options, findings) for each in places]
    _report_zeros(present, zeros, spacing.per, findings)
    counts = tuple(total_or_missing(parts) for parts in zip(*columns, strict=True))
    series = CaseSeries(tuple(starts), tuple(run.values()), counts, spacing.per, region)
    expected = [add_up(place.expected.get(start) for place in places) for start in starts]
    if wants_weeks(spacing.per, options, file):
        weeks = weeks_of(starts, options.weeks or "epi")
        expected = [sum(expected[at] for at in members) for _, _, members in weeks]
        series = _by_week(series, weeks, options.weeks or "epi", findings)
    _report_missing(series, add_up(map(add_up, columns)), findings)
    nowcast = _nowcast(series, expected, findings)
    findings.understood.append(
        tr(
            "{cases} cases in {periods}, the first starting on {first} and the last on {last}.",
            cases=amount(series.total),
            periods=periods(len(series), series.per),
            first=series.dates[0],
            last=series.dates[-1],
        )
    )
    return replace(
        series,
        cases=tuple(int(n) if n is not None and n.is_integer() else n for n in series.cases),
        nowcast=nowcast,
        understood=tuple(dict.fromkeys(findings.understood)),
        warnings=tuple(dict.fromkeys(findings.warnings)),
    )


def _filled(
    place: PlaceCounts,
    starts: list[date],
    zeros: set[date],
    cumulative: bool,
    options: ReadingOptions,
    findings: Findings,
) -> Counts:
    counts = place.counts
    if options.gaps == "zero":
        counts = {start: count for start, count in counts.items() if count is not None}
    if not cumulative:
        return [counts.get(start, 0.0 if start in zeros else None) for start in starts]
    if options.revisions:
        counts = revised(starts, counts, findings)
    return differences(starts, counts, zeros.__contains__, place.locate, findings)


def _by_week(
    daily: CaseSeries, weeks: list[tuple[date, int, list[int]]], system: str, findings: Findings
) -> CaseSeries:
    findings.understood.append(tr("Days are summed to {weeks}.", weeks=tr(WEEK_SYSTEMS[system])))
    partial = []
    for start, days, members in weeks:
        if len(members) < days:
            partial.append(start)
            findings.warnings.append(
                tr(
                    "The file covers {covered} of the {days} days in the week of {start}, so that "
                    "week's count is for those days alone.",
                    covered=len(members),
                    days=days,
                    start=start,
                )
            )
    return replace(
        daily,
        dates=tuple(start for start, _, _ in weeks),
        days=tuple(days for _, days, _ in weeks),
        cases=tuple(total_or_missing(daily.cases[at] for at in each) for _, _, each in weeks),
        per="week",
        partial=tuple(partial),
        span=(daily.dates[0], daily.dates[-1]),
    )


def _nowcast(series: CaseSeries, expected: list[float], findings: Findings) -> tuple[float, ...]:
    """What the last periods should come to, from the first that still awaits a case."""
    first = next(
        (
            at
            for at, start in enumerate(series.dates)
            if expected[at] >= 1 and (series.dates[-1] - start).days < _LONGEST_DELAY_DAYS
        ),
        len(series),
    )
    if first < len(series):
        findings.warnings.append(
            tr(
                "By the file's own estimate, about {cases} cases are still to be reported for the "
                "last {periods}. The counts are those reported so far.",
                cases=amount(round(sum(expected[first:]))),
                periods=periods(len(series) - first, series.per),
            )
        )
    return tuple((series.cases[at] or 0.0) + expected[at] for at in range(first, len(series)))


def _report_zeros(present: list[date], zeros: set[date], per: str, findings: Findings) -> None:
    if absent := zeros.difference(present):
        findings.understood.append(
            tr("Absent, and taken to have no cases: {periods}.", periods=periods(len(absent), per))
        )
    for day, later in pairwise(present):
        if (later - day).days > _LONG_SILENCE_DAYS and any(day < each < later for each in absent):
            findings.warnings.append(
                tr(
                    "There are no rows between {first} and {second}, which was read as no cases. "
                    "Check that neither date is mistyped.",
                    first=day,
                    second=later,
                )
            )
            return


def _report_missing(series: CaseSeries, in_file: float, findings: Findings) -> None:
    missing = [day for day, count in zip(series.dates, series.cases, strict=True) if count is None]
    if not missing:
        return
    sentence = tr(
        "Missing, and not taken as zero: {periods} ({dates}).",
        periods=periods(len(missing), series.per),
        dates=some(missing),
    )
    if (lost := round(in_file - series.total, 4)) > 0:
        also = ntr(
            "Left out with them: {count} case in the parts that have counts.",
            "Left out with them: {count} cases in the parts that have counts.",
            int(lost) if lost.is_integer() else lost,
        )
        sentence = sentences(sentence, also)
    cure = tr("If absent rows and empty cells mean no cases, give --gaps zero.")
    findings.warnings.append(sentences(sentence, cure))
