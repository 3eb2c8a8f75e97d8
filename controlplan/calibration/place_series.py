"""Counts for each of a scenario's places, over the same periods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise

from controlplan.errors import InputError, Location
from controlplan.language.dates import day_text
from controlplan.language.messages import tr
from controlplan.surveillance import CaseSeries

Counts = tuple[float | None, ...]


@dataclass(frozen=True)
class PlaceSeries(CaseSeries):
    """`cases` is the total, missing where any place's count is. Without `places`, it is all."""

    places: Mapping[str, Counts] = field(default_factory=dict)


def places_in(series: CaseSeries) -> Mapping[str, Counts]:
    return series.places if isinstance(series, PlaceSeries) else {}


def side_by_side(parts: Sequence[tuple[str, CaseSeries]]) -> PlaceSeries:
    """From places' names and series. A place may have several, one after another."""
    every = [series for _, series in parts]
    periods = sorted({each for s in every for each in zip(s.dates, s.days, strict=True)})
    for (day, days), (later, _) in pairwise(periods):
        if later != day + timedelta(days):
            problem = tr(
                "the places' periods overlap or leave a gap after {day}. Give every place the "
                "same periods.",
                day=day_text(day),
            )
            raise InputError(problem, Location(key="--data"))
    dates, lengths = zip(*periods, strict=True)
    known: dict[str, dict[date, float | None]] = {name: {} for name, _ in parts}
    awaited = dict.fromkeys(dates, 0.0)
    for name, series in parts:
        if twice := known[name].keys() & series.dates:
            problem = tr(
                "{place} has two counts for {day}. Keep one.", place=name, day=day_text(min(twice))
            )
            raise InputError(problem, Location(key="--data"))
        known[name] |= zip(series.dates, series.cases, strict=True)
        for day, expected in zip(series.dates[::-1], series.nowcast[::-1], strict=False):
            awaited[day] += expected - (known[name][day] or 0)
    places = {name: tuple(map(counts.get, dates)) for name, counts in known.items()}
    rows = zip(*places.values(), strict=True)
    total = tuple(None if None in row else sum(row) for row in rows)
    filling = next((at for at, day in enumerate(dates) if awaited[day]), len(dates))
    spans = [series.span for series in every if series.span]
    return PlaceSeries(
        dates,
        lengths,
        total,
        every[0].per,
        partial=tuple(sorted({day for series in every for day in series.partial})),
        understood=tuple(line for line in every[0].understood if _in_all(line, every)),
        warnings=tuple(dict.fromkeys(_warnings(parts))),
        span=(min(spans)[0], max(last for _, last in spans)) if spans else None,
        nowcast=tuple((total[at] or 0) + awaited[dates[at]] for at in range(filling, len(dates))),
        places=places,
    )


def _in_all(line: str, every: Sequence[CaseSeries]) -> bool:
    return all(line in series.understood + series.warnings for series in every)


def _warnings(parts: Sequence[tuple[str, CaseSeries]]) -> list[str]:
    every = [series for _, series in parts]
    return [
        line if _in_all(line, every) else tr("{place}: {text}", place=name, text=line)
        for name, series in parts
        for line in series.warnings
    ]
