"""A table too large to hold, cut down to the columns and rows that its series depends on."""

from __future__ import annotations

from dataclasses import replace

from controlplan.errors import Location
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import (
    category_columns,
    name_of,
    named_column,
    time_columns,
)
from controlplan.surveillance.count_column import count_column
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.selection import (
    is_region,
    means_all,
    no_such_region,
    no_such_value,
    spelling,
)
from controlplan.surveillance.time_column import time_column
from controlplan.surveillance.wide import wide_columns
from controlplan.tables import LargeTable, Table, fold
from controlplan.tables.cells import as_text
from controlplan.tables.limits import too_large

_FEW_PLACES = 60
"""States, say, which tell namesakes apart."""


def narrowed(
    large: LargeTable, options: ReadingOptions, all_regions: bool
) -> tuple[Table, ReadingOptions]:
    """A table that reads as the large one would, and the options that it is read with.

    What the columns hold is told from a sample. Cases alike in all that matters become one row.
    """
    sample = large.sample.copy()
    if wide_columns(sample):
        raise too_large(Location(sample.file))
    found = time_columns(sample)
    time = time_column(sample, found, options)
    count = count_column(sample, time, found.all | {time}, options)
    by_case, one_region = count is None, options.region and not means_all(options.region)
    where = {named_column(sample, str(at)): str(v) for at, v in (options.where or {}).items()}
    categories = category_columns(sample, found.all | {time, count or time})

    def named(*kinds: words.Words) -> list[int]:
        return [at for at in categories if any(kind.within(sample.header[at]) for kind in kinds)]

    places = [at for at in named(words.PLACE) if at not in named(words.STRATUM)]
    if not places and (one_region or all_regions):
        places = [at for at in categories if 2 * len(set(sample.cells(at))) < len(sample)]
    columns = {time, *where, *named(words.DISEASE, words.STATUS)}
    if time not in found.dates:
        columns.update(found.years, found.days)
    if count is not None:
        nowcasts = (at for at, name in enumerate(sample.header) if fold(name) == "casos est")
        columns.update([count], categories, nowcasts)
    large.load(columns.union(places if one_region or all_regions else ()))
    rows = None
    if options.region and one_region:
        matches = {
            at: [v for v in large.values(at) if is_region(as_text(v), options.region)]
            for at in places
        }
        if not any(matches.values()):
            known = {as_text(value) for at in places for value in large.values(at)}
            raise no_such_region(options.region, known - {""}, sample.file)
        rows = large.rows_with({at: [*each, ""] for at, each in matches.items() if each})
        columns.update(at for at in places if matches[at] or len(large.values(at)) < _FEW_PLACES)
    else:
        columns.update(places if all_regions else ())
        for at, value in where.items():
            fitting = [v for v in large.values(at) if spelling(as_text(v)) == spelling(value)]
            if not fitting:
                raise no_such_value(sample, at, value, map(as_text, large.values(at)))
            kept = large.rows_with({at: fitting})
            rows = kept if rows is None else rows & kept
    order = sorted(columns)
    table = large.narrowed(order, rows, merge=by_case)
    is_several = [at for at in places if len(set(sample.cells(at))) > 1]
    if by_case and is_several and not (options.region or where or all_regions):
        table.warn(
            tr(
                "Added up all the regions of {column}. Choose one, or confirm with --region all.",
                column=sample.label(is_several[0]),
            )
        )

    def name(column: int) -> str:
        return name_of(table, order.index(column))

    return table, replace(
        options,
        date_column=name(time),
        column=None if count is None else name(count),
        each="case" if by_case else options.each,
        where={name(at): value for at, value in where.items()},
    )
