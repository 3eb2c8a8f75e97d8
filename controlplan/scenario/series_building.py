"""From a series' keys to its points in the scenario's time."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from itertools import accumulate, pairwise

from controlplan.language.dates import day_text
from controlplan.language.messages import tr
from controlplan.scenario import sizes
from controlplan.scenario.hints import about
from controlplan.scenario.locations import Locations
from controlplan.scenario.scenario import DAYS_IN, Series, Time
from controlplan.scenario.series_schema import SeriesKeys

_OWN_KEYS = {"time", "values", "first", "days", "source"}


def build_series(
    named: Mapping[str, SeriesKeys], time: Time, locations: Locations
) -> tuple[dict[str, Series], list[str]]:
    """The series, and warnings that say where something stands in for measured values."""
    firsts = [keys.first for keys in named.values() if keys.first]
    start = time.start or min(firsts, default=datetime.date.min)
    series: dict[str, Series] = {}
    warnings: list[str] = []
    if firsts and not time.start:
        warnings.append(
            tr(
                "There is no time.start, so time 0 is taken as {day}, the first day of the series. "
                "Give time.start to plan for another time of year.",
                day=day_text(start),
            )
        )
    for name, keys in sorted(named.items()):
        key = f"series.{name}"
        for stray in sorted(keys.model_fields_set - _OWN_KEYS):
            problem = tr("this key goes with 'file'. To read a file anew, set the series whole.")
            raise locations.error(f"{key}.{stray}", problem)
        if not keys.values or bool(keys.time) == bool(keys.first):
            problem = tr(
                "expected {{time: [...], values: [...]}}, or {{file: PATH, column: NAME}}."
            )
            raise locations.error(key, problem)
        if keys.first:
            series[name], found = _dated(keys, keys.first, start, time, key, locations)
            warnings += [about(key, warning) for warning in found]
        else:
            series[name] = _listed(keys, key, locations)
    return series, warnings[: sizes.MAX_WARNINGS]


def _listed(keys: SeriesKeys, key: str, locations: Locations) -> Series:
    if len(keys.time) != len(keys.values):
        problem = tr(
            "expected as many values as times, not {values:,d} for {times:,d}. Give each time one.",
            values=len(keys.values),
            times=len(keys.time),
        )
        raise locations.error(f"{key}.values", problem)
    for n, (earlier, later) in enumerate(pairwise(keys.time), start=1):
        if later <= earlier:
            problem = tr(
                "times must rise, but {later:g} follows {earlier:g}. Put them in order; for a "
                "jump, use two times close together.",
                later=later,
                earlier=earlier,
            )
            raise locations.error(f"{key}.time.{n}", problem)
    return Series(keys.time, keys.values)


def _dated(
    keys: SeriesKeys,
    first: datetime.date,
    start: datetime.date,
    time: Time,
    key: str,
    locations: Locations,
) -> tuple[Series, list[str]]:
    from controlplan.scenario.series_continuation import continued, spans_a_year

    days = keys.lengths
    room = (datetime.date.max - first).days
    if len(days) != len(keys.values) or min(days) < 1 or sum(days) > room:
        problem = tr("expected the days in every period, such as 7, or in each one. Correct it.")
        raise locations.error(f"{key}.days", problem)
    unit, span = DAYS_IN[time.unit], time.horizon + time.follow_up
    edges = [day / unit for day in accumulate(days, initial=float((first - start).days))]
    middles = [(opens + closes) / 2 for opens, closes in pairwise(edges)]
    year = DAYS_IN["year"] / unit
    seasonal = spans_a_year(middles, year)
    ends = {"first": day_text(first), "last": day_text(first + datetime.timedelta(sum(days) - 1))}
    if not seasonal and (edges[-1] < -year / 12 or edges[0] > span):
        problem = tr(
            "its values run from {first} to {last}, and miss the plan, which starts on {start}. "
            "Correct time.start, or give values for those dates or for a whole year.",
            start=day_text(start),
            **ends,
        )
        raise locations.error(key, problem)
    warnings = []
    if edges[0] > 0:
        warnings.append(
            tr("before {first}, its mean for the time of year stands in.", **ends)
            if seasonal
            else tr("before {first}, its first value stands in.", **ends)
        )
    if edges[-1] < 2 * span:  # Results look as far again past the end, for a rebound.
        warnings.append(
            tr("after {last}, its mean for the time of year stands in.", **ends)
            if seasonal
            else tr("after {last}, its last value stands in.", **ends)
        )
    points = continued(middles, keys.values, span + max(span, 2 * year), year)
    return Series(*points, measured=middles[-1]), warnings
