"""`data`: a surveillance file as a count for each reporting period."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from controlplan.commands.common import record
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.data import DataRecord
from controlplan.surveillance import ReadingOptions, read_cases


@public
def data(
    path: str | os.PathLike[str] | Sequence[str | os.PathLike[str]],
    *,
    column: str | None = None,
    region: str | None = None,
    per: str | None = None,
    year: int | None = None,
    where: Mapping[str, str] | None = None,
    sheet: str | None = None,
    date_column: str | None = None,
    dates: str | None = None,
    dated: str | None = None,
    weeks: str | None = None,
    each: str | None = None,
    cumulative: bool | None = None,
    gaps: str | None = None,
    decimal: str | None = None,
    revisions: str | None = None,
    language: str | None = None,
) -> Result:
    """Read a file of cases (text, workbook or DBF), or several as one series.

    The result has `date` (the first day of each period), `cases` (None where missing) and
    `understood`. A file that reads in two ways raises an `InputError` naming the option to give.

    Args:
        column: The column of counts.
        region: One region, or "all" for their sum.
        per: "week" sums days to weeks.
        year: The year of the earliest period, where the file gives none.
        where: Keeps the rows with these values, like {"disease": "Zika"}.
        sheet: The workbook's sheet.
        date_column: The column of dates or weeks.
        dates: "day-first" or "month-first".
        dated: Whether a week's date is its "start" or its "end".
        weeks: "epi" (the default), "iso", or "calendar" for weeks counted from 1 January.
        each: What a row stands for: "case", "day", "week" or "month".
        cumulative: Whether the counts are running totals.
        gaps: "zero" takes absent and empty periods as 0; "missing" takes none as 0.
        decimal: The decimal mark, "." or ",".
        revisions: "later" lets a later running total, or a later file, overrule an earlier one.
    """
    options = ReadingOptions(
        column=column,
        region=region,
        per=per,
        year=year,
        where=where,
        sheet=sheet,
        date_column=date_column,
        dates=dates,
        dated=dated,
        weeks=weeks,
        each=each,
        cumulative=cumulative,
        gaps=gaps,
        decimal=decimal,
        revisions=revisions,
    )
    series = read_cases(path, options)
    files = [path] if isinstance(path, str | os.PathLike) else path
    given = {"file": str(files[0]) if len(files) == 1 else [*map(str, files)], **options.given()}
    found: DataRecord = {
        **record("data", options=given, warnings=series.warnings),
        "name": ", ".join(Path(file).name for file in files),
        "region": series.region,
        "per": series.per,
        "total": series.total,
        "understood": list(series.understood),
        "date": [day.isoformat() for day in series.dates],
        "days": list(series.days),
        "cases": list(series.cases),
        "partial": [day.isoformat() for day in series.partial],
        "nowcast": list(series.nowcast),
    }
    return Result(found)
