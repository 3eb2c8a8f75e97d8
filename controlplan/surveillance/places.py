"""Entries to a count for each place and period, with nothing counted twice."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date

from controlplan.errors import Location
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import name_of, names
from controlplan.surveillance.counts import add_up
from controlplan.surveillance.questions import Candidate, UnsettledError, as_flags
from controlplan.surveillance.records import Entry, Findings, Records, period_of, some
from controlplan.surveillance.selection import Categories, Key
from controlplan.tables import Table
from controlplan.tables.cells import quoted


@dataclass(frozen=True)
class PlaceCounts:
    """One place's counts by the first day of their period, and a row that each came from."""

    name: str
    key: Key = ()
    counts: dict[date, float | None] = field(default_factory=dict)
    rows: dict[date, tuple[Table, int]] = field(default_factory=dict)
    expected: dict[date, float] = field(default_factory=dict)
    """The cases that the file expects still to be reported."""

    @property
    def first_row(self) -> int:
        return next(iter(self.rows.values()))[1]

    def locate(self, start: date) -> Location:
        table, row = self.rows[start]
        return table.place(row)

    def add(self, start: date, count: float | None, row: tuple[Table, int]) -> None:
        so_far = self.counts.get(start, 0.0)
        self.counts[start] = None if so_far is None or count is None else so_far + count
        self.rows[start] = row


def by_place(
    records: Records, categories: Categories, rows: Iterable[int], findings: Findings
) -> list[PlaceCounts]:
    """The counts of these rows. Sexes and ages are added up; any other repeat is refused."""
    naming, strata = categories.naming_column, [] if records.line_list else categories.strata
    keys = {
        row: (categories.key(categories.places, row), categories.key(strata, row)) for row in rows
    }
    places: dict[Key, PlaceCounts] = {}
    seen: dict[tuple[tuple[Key, Key], date], int] = {}
    for entry in records.entries:
        if (key := keys.get(entry.row)) is None:
            continue
        if not records.line_list:
            if (key, entry.start) in seen:
                raise _repeated(records, categories, seen[key, entry.start], entry)
            seen[key, entry.start] = entry.row
        if key[0] not in places:
            name = "" if naming is None else categories.text(naming, entry.row)
            places[key[0]] = PlaceCounts(name, key[0])
        place = places[key[0]]
        place.add(entry.start, entry.value, (records.table, entry.row))
        if (
            entry.value is not None
            and (late := records.nowcast.get(entry.row, 0) - entry.value) > 0
        ):
            place.expected[entry.start] = place.expected.get(entry.start, 0.0) + late
    if len(seen) > sum(len(place.counts) for place in places.values()):
        for at in strata:
            if len(values := categories.values(at, keys)) > 1:
                _refuse_total_group(records, categories, at, keys)
                label = records.table.label(at)
                findings.understood.append(
                    tr("Added up {values} of {column}.", values=some(values), column=label)
                )
    return list(places.values())


def _adding_up(records: Records) -> list[Candidate]:
    if records.column is None:
        return []
    return [{"each": "case", "column": name_of(records.table, records.column)}]


def _refuse_total_group(
    records: Records, categories: Categories, column: int, rows: Collection[int]
) -> None:
    """A group such as `T` among `F` and `M` may be their total under a name that is not known."""
    spellings = categories.spellings(column)
    totals: dict[str, float] = defaultdict(float)
    for entry in records.entries:
        if entry.row in rows:
            totals[spellings[entry.row]] += entry.value or 0.0
    largest = max(totals, key=totals.__getitem__)
    if sum(map(bool, totals.values())) > 2 and 2 * totals[largest] == sum(totals.values()):
        row = next(row for row in rows if spellings[row] == largest)
        raise UnsettledError(
            tr(
                "{group} has as many cases as the other groups together, so it may be their total.",
                group=quoted(categories.text(column, row)),
            ),
            records.table.place(row, column),
            categories.choices(column, [row]) + _adding_up(records),
        )


def _repeated(
    records: Records, categories: Categories, earlier: int, entry: Entry
) -> UnsettledError:
    table, rows = records.table, [earlier, entry.row]
    place, cure = table.place(entry.row), tr("Delete one.")
    period = period_of(entry.start, records.spacing.per)
    if earlier == entry.row:
        problem = tr("{period} has a count in two columns.", period=period)
        return UnsettledError(problem, place, [], cure)
    problem = tr(
        "{period} has a count here and on line {line}.",
        period=period,
        line=table.rows[earlier].line,
    )
    differing = [at for at in categories.columns if len(categories.values(at, rows)) > 1]
    if not differing:
        problem = tr("{problem} If one repeats the other, delete it.", problem=problem)
        return UnsettledError(problem, place, _adding_up(records), tr("If not, add them up."))
    problem = tr(
        "{problem} The rows differ in {names}.", problem=problem, names=names(table, differing)
    )
    values = categories.values(differing[0], categories.rows)
    choices = [
        choice
        for choice in categories.choices(differing[0], [*rows, *categories.rows])
        if not any(map(words.MEASURE.within, choice["where"].values()))
    ]
    may_add = not categories.places and not any(map(words.MEASURE.within, values))
    return UnsettledError(problem, place, [*choices[:8], *[{"region": "all"}] * may_add], cure)


def without_their_sum(places: list[PlaceCounts], findings: Findings) -> list[PlaceCounts]:
    """Leave out a place, such as the country, that is the sum of the others."""
    totals = [add_up(place.counts.values()) for place in places]
    if sum(map(bool, totals)) < 3:
        return places
    largest = places[totals.index(max(totals))]
    others = [place for place in places if place is not largest]
    sums: dict[date, float] = defaultdict(float)
    for place in others:
        for start, count in place.counts.items():
            sums[start] += count or 0.0
    gaps = [abs((largest.counts.get(day) or 0.0) - sums[day]) for day in {*sums, *largest.counts}]
    if sum(gaps) < 1e-6 and max(totals) >= 20:
        findings.warnings.append(
            tr(
                "Left out {region}: in every period it is the sum of the other regions.",
                region=quoted(largest.name),
            )
        )
        return others
    if sum(gaps) <= 0.1 * max(totals):
        findings.warnings.append(
            tr(
                "{region} is nearly the sum of the other regions. If it is their total, cases are "
                "counted twice: choose it with {option}.",
                region=quoted(largest.name),
                option=as_flags({"region": largest.name}),
            )
        )
    return places
