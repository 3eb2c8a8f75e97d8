"""Several files, such as one a year, as one set of counts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.surveillance.counts import add_up
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.places import PlaceCounts
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.surveillance.records import Findings, Records, Spacing, amount, some
from controlplan.surveillance.selection import Key


@dataclass(frozen=True)
class FileCounts:
    """The chosen places of one file. There are none where it lacks the region."""

    records: Records
    places: list[PlaceCounts]

    @property
    def starts(self) -> list[date]:
        return self.records.starts

    @cached_property
    def _years(self) -> set[int]:
        return set(map(_year_of, self.starts))

    def omits_zeros(self, start: date, options: ReadingOptions) -> bool:
        """Whether the file would have no row for this period if there were no cases."""
        if options.gaps:
            return options.gaps == "zero"
        if self.records.line_list or self.records.spacing.per == "day":
            return True
        return self.records.adds_up and _year_of(start) in self._years


def _year_of(start: date) -> int:
    return (start + timedelta(3)).year  # Week 1 may start on 29 December.


def zero_periods(
    files: Sequence[FileCounts], run: Sequence[date], options: ReadingOptions
) -> set[date]:
    """The periods in which a place with no row had no cases.

    A gap between files is missing where it is longer than any within them: a file may be lacking.
    """
    zeros = {
        start
        for file in files
        for start in run
        if file.starts[0] <= start <= file.starts[-1] and file.omits_zeros(start, options)
    }
    steps = (later - day for file in files for day, later in pairwise(file.starts))
    longest = timedelta.max if options.gaps == "zero" else max(steps, default=timedelta())
    for earlier, later in pairwise(files):
        last, first = earlier.starts[-1], later.starts[0]
        if first - last <= longest:
            zeros.update(
                start
                for start in run
                if last < start < first
                and any(file.omits_zeros(start, options) for file in (earlier, later))
            )
    return zeros


def shared_spacing(files: Sequence[FileCounts]) -> Spacing:
    """The periods of all the files, which must be of one kind."""
    first, *others = (file.records for file in files)
    spacing = first.spacing
    weekdays = {file.starts[0].weekday() for file in files}
    is_weekly = spacing.per == "week" and not spacing.from_new_year and not spacing.lengths
    for other in others:
        differs = replace(other.spacing, lengths={}) != replace(spacing, lengths={})
        if differs or (is_weekly and len(weekdays) > 1):
            problem = tr(
                "its periods differ from those of {other}, in length or in their first weekday. "
                "Export all the files in one way.",
                other=Path(first.table.file).name,
            )
            raise InputError(problem, Location(other.table.file))
        if (bool(other.cumulative), other.line_list) != (bool(first.cumulative), first.line_list):
            problem = tr(
                "it counts cases in another way than {other}. Export all the files in one way.",
                other=Path(first.table.file).name,
            )
            raise InputError(problem, Location(other.table.file))
        spacing = replace(spacing, lengths=spacing.lengths | other.spacing.lengths)
    return spacing


def joined_places(
    files: Sequence[FileCounts], options: ReadingOptions, findings: Findings
) -> list[PlaceCounts]:
    """Each place's counts in all the files, which come oldest first."""
    if files[0].records.line_list:
        return [_all_cases(files, findings)]
    if len(files) == 1:
        return files[0].places
    places: dict[Key, PlaceCounts] = {}
    by_name = all(len({each.name for each in file.places}) == len(file.places) for file in files)
    is_one = all(len(file.places) <= 1 for file in files) and bool(options.region)
    revised = set()
    for place in (place for file in files for place in file.places):
        key = () if is_one else (place.name.casefold(),) if by_name else place.key
        whole = places.setdefault(key, PlaceCounts(place.name, key))
        for start, count in place.counts.items():
            earlier = whole.counts.get(start)
            if earlier is not None and count not in (None, earlier):
                if not options.revisions:
                    raise _disagreement(whole, place, start)
                revised.add(start)
            if count is not None or earlier is None:
                whole.counts[start], whole.rows[start] = count, place.rows[start]
                whole.expected[start] = place.expected.get(start, 0.0)
    if revised:
        findings.understood.append(
            tr(
                "Where the files disagree, the later one stands: {dates}.",
                dates=some(sorted(revised)),
            )
        )
    return list(places.values())


def _disagreement(earlier: PlaceCounts, later: PlaceCounts, start: date) -> UnsettledError:
    problem = tr(
        "the period of {day} has {cases} here, and {others} in {place}.",
        day=start,
        cases=amount(later.counts[start] or 0.0),
        others=amount(earlier.counts[start] or 0.0),
        place=str(earlier.locate(start)),
    )
    return UnsettledError(problem, later.locate(start), either("revisions"))


def _all_cases(files: Sequence[FileCounts], findings: Findings) -> PlaceCounts:
    """Lists of cases add up. Yearly ones, cut by date of notice, overlap a little by onset."""
    whole = PlaceCounts("")
    for file in files:
        own = PlaceCounts("")
        for place in file.places:
            for start, count in place.counts.items():
                own.add(start, count, place.rows[start])
        shared = add_up(min(own.counts[day] or 0, whole.counts.get(day) or 0) for day in own.counts)
        if 10 * shared > add_up(own.counts.values()):
            findings.warnings.append(
                tr(
                    "{file} has many cases on the same dates as another file, and all were added "
                    "up. Check that no case is in both.",
                    file=Path(file.records.table.file).name,
                )
            )
        for start, count in own.counts.items():
            whole.add(start, count, own.rows[start])
    return whole
