"""Entries to a count for each place and period, with nothing counted twice."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date

from controlplan.errors import InputError
from controlplan.surveillance.columns import names
from controlplan.surveillance.counts import add_up
from controlplan.surveillance.records import Entry, Findings, Records, some
from controlplan.surveillance.selection import Categories, Key
from controlplan.tables.cells import quoted


@dataclass(frozen=True)
class PlaceCounts:
    """One place's counts by the first day of their period, and a row that each came from."""

    name: str
    counts: dict[date, float | None] = field(default_factory=dict)
    rows: dict[date, int] = field(default_factory=dict)

    @property
    def first_row(self) -> int:
        return next(iter(self.rows.values()))


def by_place(
    records: Records, categories: Categories, rows: Iterable[int], findings: Findings
) -> list[PlaceCounts]:
    """The counts of these rows. Sexes and ages are added up; any other repeat is refused."""
    naming, strata = categories.naming_column, categories.strata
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
            places[key[0]] = PlaceCounts(name)
        place = places[key[0]]
        so_far = place.counts.get(entry.start, 0.0)
        total = None if so_far is None or entry.cases is None else so_far + entry.cases
        place.counts[entry.start] = total
        place.rows[entry.start] = entry.row
    if len(seen) > sum(len(place.counts) for place in places.values()):
        for at in strata:
            if len(values := categories.values(at, keys)) > 1:
                _refuse_total_group(records, categories, at, keys)
                findings.understood.append(f"Added up {some(values)} of {records.table.label(at)}.")
    return list(places.values())


def _refuse_total_group(
    records: Records, categories: Categories, column: int, rows: Collection[int]
) -> None:
    """A group such as `T` among `F` and `M` may be their total under a name that is not known."""
    spellings = categories.spellings(column)
    totals: dict[str, float] = defaultdict(float)
    for entry in records.entries:
        if entry.row in rows:
            totals[spellings[entry.row]] += entry.cases or 0.0
    largest = max(totals, key=totals.__getitem__)
    if sum(map(bool, totals.values())) > 2 and 2 * totals[largest] == sum(totals.values()):
        row = next(row for row in rows if spellings[row] == largest)
        option = categories.where_option(column, [row])
        raise InputError(
            f"{quoted(categories.text(column, row))} has as many cases as the other groups "
            f"together, so it may be their total. If so, give {option}; if not, add them all up "
            "with --each case and --column.",
            records.table.place(row, column),
        )


def _repeated(records: Records, categories: Categories, earlier: int, entry: Entry) -> InputError:
    table, rows = records.table, [earlier, entry.row]
    differing = [at for at in categories.columns if len(categories.values(at, rows)) > 1]
    if earlier == entry.row:
        where, cure = "in two columns", "Delete one."
    elif differing:
        where = f"here and on line {table.rows[earlier].line}"
        cure = (
            f"The rows differ in {names(table, differing)}. Choose with "
            f"{categories.where_option(differing[0], rows)}"
            + ("." if categories.places else ", or add them up with --region all.")
        )
    else:
        where = f"here and on line {table.rows[earlier].line}"
        cure = (
            "Delete one, or choose rows with --where. If they are different cases, add them up "
            "with --each case and --column."
        )
    return InputError(
        f"the {records.per} of {entry.start} has a count {where}. {cure}", table.place(entry.row)
    )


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
            f"Left out {quoted(largest.name)}: in every period it is the sum of the other regions."
        )
        return others
    if sum(gaps) <= 0.1 * max(totals):
        findings.warnings.append(
            f"{quoted(largest.name)} is nearly the sum of the other regions. If it is their "
            "total, cases are counted twice: choose it with --region."
        )
    return places
