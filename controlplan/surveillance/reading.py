"""From a path to a series of cases: for one region, for their sum, or for each."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from controlplan.errors import InputError, Location
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.assembly import assemble
from controlplan.surveillance.columns import header_place, is_year
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.long import read_long
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.places import PlaceCounts, by_place, without_their_sum
from controlplan.surveillance.records import Findings, Records, some
from controlplan.surveillance.selection import Categories, means_all
from controlplan.surveillance.series import CaseSeries
from controlplan.surveillance.wide import period_columns, read_wide, runs_down
from controlplan.tables import AmbiguityError, Cell, read_table
from controlplan.tables.cells import as_text
from controlplan.tables.dates import is_date
from controlplan.tables.numbers import is_number

_SETTLED_BY = {
    "sheet": "Or give --sheet with its name.",
    "order": "Otherwise give --dates day-first or --dates month-first.",
    "decimal": "Or give the decimal mark: --decimal . or --decimal ,",
}


def read_cases(path: str | os.PathLike[str], options: ReadingOptions | None = None) -> CaseSeries:
    """The cases of `options.region`, or else of the whole file."""
    options = options or ReadingOptions()
    records = _records(path, options, all_regions=False)
    categories = Categories(records, options)
    findings = Findings([], list(records.warnings))
    region, rows = None, categories.rows
    if means_all(options.region):
        categories.treat_text_as_places()
    elif options.region:
        region, rows = categories.rows_of(options.region, findings)
    categories.check_status(rows, findings)
    places = by_place(records, categories, rows, findings)
    if not records.line_list:
        places = without_their_sum(places, findings)
    if len(places) > 1:
        added = f"Added up {len(places):,} regions: {some((place.name for place in places), 3)}."
        if options.region or options.where:
            findings.understood.append(added)
        else:
            findings.warnings.append(f"{added} Choose one with --region, or confirm --region all.")
    findings.understood[:0] = records.table.notes
    series = assemble(records, places, region, options, findings)
    if all(count is None for count in series.cases):
        raise InputError(
            f"no {series.per} has a complete count. Check --column and --region, or give "
            "--gaps zero if absent rows and empty cells mean no cases.",
            Location(records.table.file),
        )
    return series


def read_regions(
    path: str | os.PathLike[str], options: ReadingOptions | None = None
) -> dict[str, CaseSeries]:
    """Each of the file's smallest regions, by name, in the file's order. `region` is not used.

    Namesakes get what tells them apart in brackets: `Sucre (Santander)`.
    """
    options = replace(options or ReadingOptions(), region=None)
    records = _records(path, options, all_regions=True)
    categories = Categories(records, options)
    categories.treat_text_as_places()
    if not categories.places:
        raise InputError(
            "no column of regions was found. Name one 'region'.", header_place(records.table)
        )
    shared = Findings(list(records.table.notes), list(records.warnings))
    categories.check_status(categories.rows, shared)
    places = by_place(records, categories, categories.rows, shared)
    if not records.line_list:
        places = without_their_sum(places, shared)
    uses = Counter(place.name for place in places)
    regions = {}
    for place in places:
        name = place.name if uses[place.name] == 1 else _qualified(place, categories)
        findings = Findings(list(shared.understood), list(shared.warnings))
        regions[name] = assemble(records, [place], name, options, findings)
    return regions


def _qualified(place: PlaceCounts, categories: Categories) -> str:
    others = (at for at in categories.places if at != categories.naming_column)
    return f"{place.name} ({', '.join(categories.text(at, place.first_row) for at in others)})"


def _records(
    path: str | os.PathLike[str], options: ReadingOptions, *, all_regions: bool
) -> Records:
    try:
        table = read_table(path, sheet=options.sheet, is_header=_is_header)
        columns = period_columns(table.header)
        if columns and not runs_down(table, columns):
            return read_wide(table, columns, options)
        return read_long(table, options, all_regions=all_regions)
    except AmbiguityError as error:
        raise InputError(f"{error.problem} {_SETTLED_BY[error.setting]}", error.place) from None


def _is_header(cells: Sequence[Cell]) -> bool:
    """A header names a time, or lists periods."""
    if periods := period_columns(cells):
        return not any(is_number(cell) for at, cell in enumerate(cells) if at not in periods)
    texts = [as_text(cell) for cell in cells]
    if any(parse_label(text) or is_date(text) for text in texts):
        return False
    if any(is_number(text) and not is_year(text) for text in texts):
        return False
    kinds = (words.DATE, words.WEEK, words.MONTH)
    return any(kind.within(text) for text in texts for kind in kinds)
