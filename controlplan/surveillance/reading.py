"""From files to a series of cases: for one region, for their sum, or for each."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import sentences
from controlplan.surveillance.assembly import assemble
from controlplan.surveillance.columns import header_place
from controlplan.surveillance.counts import add_up
from controlplan.surveillance.joining import FileCounts
from controlplan.surveillance.layouts import Source, read_records
from controlplan.surveillance.narrowing import narrowed
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.places import PlaceCounts, by_place, without_their_sum
from controlplan.surveillance.questions import UnsettledError, either, settled
from controlplan.surveillance.records import Findings, Records, some
from controlplan.surveillance.selection import AbsentError, Categories, means_all
from controlplan.surveillance.series import CaseSeries
from controlplan.surveillance.years import title_years, years_in
from controlplan.tables import Table

File = str | os.PathLike[str]


def read_cases(path: File | Sequence[File], options: ReadingOptions | None = None) -> CaseSeries:
    """The cases of `options.region`, or else of all, in one file or in several taken together."""
    paths = path if isinstance(path, Sequence) and not isinstance(path, str) else [path]
    if not paths or not all(isinstance(each, str | os.PathLike) for each in paths):
        raise InputError(tr("expected the path of a case file, or a list of such paths."))
    sources = [Source(each) for each in paths]
    if len({Path(each.path).absolute() for each in sources}) < len(sources):
        raise InputError(tr("a file is named twice. Name each once."))
    return settled(lambda tried: _series(sources, tried), options or ReadingOptions())


def read_regions(path: File, options: ReadingOptions | None = None) -> dict[str, CaseSeries]:
    """Each of the file's smallest regions, by name, in the file's order. `region` is not used.

    Namesakes get what tells them apart in brackets: `Sucre (Santander)`.
    """
    source = Source(path)
    options = replace(options or ReadingOptions(), region=None)
    return settled(lambda tried: _regions(source, tried), options)


def _series(sources: list[Source], options: ReadingOptions) -> CaseSeries:
    files, region, absences, findings = [], None, [], Findings()
    several = len(sources) > 1
    for source in sources:
        own, name = Findings(), Path(source.path).name
        try:
            records, settings = _records(source, options, several=several)
        except AbsentError as absence:  # Too large to read but for the region.
            absences.append(absence)
            findings.warnings.append(tr("{file}: {text}", file=name, text=absence.problem))
            continue
        try:
            found, places = _chosen(records, settings, own)
            region = found or region
        except AbsentError as absence:
            absences.append(absence)
            places = []
            own.warnings.append(tr("No row is of the region or kind that was chosen."))
        files.append(FileCounts(records, places))
        for gathered, said in (
            (findings.understood, records.table.notes + own.understood),
            (findings.warnings, records.table.warnings + own.warnings),
        ):
            gathered += [tr("{file}: {text}", file=name, text=t) if several else t for t in said]
    if len(absences) == len(sources):
        raise absences[0]
    series = assemble(files, region, options, findings)
    if all(count is None for count in series.cases):
        raise UnsettledError(
            tr("no period has a complete count."),
            Location(files[0].records.table.file),
            either("gaps", "zero"),
            tr("Check the column and the region."),
        )
    return series


def _records(
    source: Source, options: ReadingOptions, *, several: bool = False, all_regions: bool = False
) -> tuple[Records, ReadingOptions]:
    """The file's counts, and the options as they apply to the table that these came from."""
    table = source.table(options.sheet)
    if not isinstance(table, Table):
        table, options = narrowed(table, options, all_regions)
    if several:
        if options.year:
            raise InputError(
                tr(
                    "one year cannot serve several files. Leave out --year, and put each file's "
                    "year in its name."
                )
            )
        named = years_in(Path(source.path).stem)
        if named and not title_years(table):
            table = replace(table, titles=(" ".join(map(str, named)),))
    try:
        records = read_records(table, options, all_regions)
    except UnsettledError as question:
        if several and any("year" in each for each in question.candidates):
            question.cure = tr("Put the year in the file's name.")
        raise
    if not records.entries:
        raise InputError(tr("no row has a date. Check the export."), header_place(table))
    return records, options


def _chosen(
    records: Records, options: ReadingOptions, findings: Findings
) -> tuple[str | None, list[PlaceCounts]]:
    """The region as the file spells it, and the places to add up."""
    categories = Categories(records, options)
    region, rows = None, categories.rows
    if means_all(options.region):
        categories.treat_text_as_places()
    elif options.region:
        region, rows = categories.rows_of(options.region, findings)
    places = _places(records, categories, rows, findings)
    _report_undated(records, rows, findings)
    if len({place.name for place in places} if records.line_list else places) > 1:
        names = [place.name for place in places]
        names = list(dict.fromkeys(names)) if records.line_list else names
        added = tr("Added up {count:,} regions: {names}.", count=len(names), names=some(names, 3))
        if options.region or options.where:
            findings.understood.append(added)
        else:
            cure = tr("Choose one, or confirm with --region all.")
            findings.warnings.append(sentences(added, cure))
    return region, places


def _places(
    records: Records, categories: Categories, rows: list[int], findings: Findings
) -> list[PlaceCounts]:
    categories.check_status(rows, findings)
    places = by_place(records, categories, rows, findings)
    return places if records.line_list else without_their_sum(places, findings)


def _report_undated(records: Records, rows: list[int], findings: Findings) -> None:
    if not (cases := add_up(map(records.undated.get, rows))):
        return
    count = int(cases) if cases.is_integer() else cases
    findings.warnings.append(
        ntr("Left out {count} case with no week.", "Left out {count} cases with no week.", count)
        if records.spacing.per == "week"
        else ntr(
            "Left out {count} case with no date.", "Left out {count} cases with no date.", count
        )
    )


def _regions(source: Source, options: ReadingOptions) -> dict[str, CaseSeries]:
    records, options = _records(source, options, all_regions=True)
    categories = Categories(records, options)
    categories.treat_text_as_places()
    if not categories.places:
        problem = tr("no column of regions was found. Name one 'region'.")
        raise InputError(problem, header_place(records.table))
    shared = Findings(records.table.notes, records.table.warnings)
    places = _places(records, categories, categories.rows, shared)
    uses = Counter(place.name for place in places)
    regions = {}
    for place in places:
        name = place.name if uses[place.name] == 1 else _qualified(place, categories)
        findings = Findings(list(shared.understood), list(shared.warnings))
        own = [
            row for row in records.undated if categories.key(categories.places, row) == place.key
        ]
        _report_undated(records, own, findings)
        regions[name] = assemble([FileCounts(records, [place])], name, options, findings)
    return regions


def _qualified(place: PlaceCounts, categories: Categories) -> str:
    others = (at for at in categories.places if at != categories.naming_column)
    return f"{place.name} ({', '.join(categories.text(at, place.first_row) for at in others)})"
