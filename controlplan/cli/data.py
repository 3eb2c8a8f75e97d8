"""`controlplan data`, and the options of every command that reads a case file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import controlplan
from controlplan.cli import streams
from controlplan.cli.options import AsJson, Out
from controlplan.cli.runner import run
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr

if TYPE_CHECKING:
    from controlplan.result import Result


def _option(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text)


Column = Annotated[str | None, _option("--column", "NAME", "The column of counts.")]
Region = Annotated[str | None, _option("--region", "NAME", "One region, or 'all' for their sum.")]
Per = Annotated[str | None, _option("--per", "week", "Sum days to weeks.")]
Year = Annotated[
    int | None, _option("--year", "YEAR", "The earliest period's year, where the file has none.")
]
Where = Annotated[
    list[str] | None,
    _option("--where", "COLUMN=VALUE", "Keep these rows, as in --where disease=Zika. Repeatable."),
]
Sheet = Annotated[str | None, _option("--sheet", "NAME", "The workbook's sheet.")]
DateColumn = Annotated[
    str | None, _option("--date-column", "NAME", "The column of dates or weeks.")
]
Dates = Annotated[
    str | None, _option("--dates", "ORDER", "day-first or month-first, for dates like 01/02/2016.")
]
Dated = Annotated[
    str | None, _option("--dated", "start|end", "Which day of its week a weekly date is.")
]
Weeks = Annotated[
    str | None,
    _option("--weeks", "epi|iso|calendar", "Weeks from Sunday (the default), Monday or 1 January."),
]
Each = Annotated[
    str | None, _option("--each", "KIND", "What a row stands for: case, day, week or month.")
]
Cumulative = Annotated[
    bool | None,
    typer.Option("--cumulative/--no-cumulative", help="Whether the counts are running totals."),
]
Gaps = Annotated[
    str | None,
    _option("--gaps", "zero|missing", "Take absent and empty periods as 0, or take none as 0."),
]
Decimal = Annotated[str | None, _option("--decimal", "MARK", "The decimal mark: . or ,")]
Revisions = Annotated[
    str | None,
    _option("--revisions", "later", "Let a later total or file overrule an earlier one."),
]


def conditions(where: list[str] | None) -> dict[str, str] | None:
    """The values of `--where`, by column."""
    values: dict[str, str] = {}
    for condition in where or ():
        place = Location(key=f"--where {condition}")
        column, equals, value = (part.strip() for part in condition.partition("="))
        if not column or not equals:
            raise InputError(tr("expected COLUMN=VALUE, as in disease=Zika."), place)
        if column in values:
            raise InputError(
                tr("'{column}' is named twice. Give it one value.", column=column), place
            )
        values[column] = value
    return values or None


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="CSV, xlsx, xls, ods or DBF; several make one series."
        ),
    ],
    column: Column = None,
    region: Region = None,
    per: Per = None,
    year: Year = None,
    where: Where = None,
    sheet: Sheet = None,
    date_column: DateColumn = None,
    dates: Dates = None,
    dated: Dated = None,
    weeks: Weeks = None,
    each: Each = None,
    cumulative: Cumulative = None,
    gaps: Gaps = None,
    decimal: Decimal = None,
    revisions: Revisions = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Read a case file, and say what was understood.

    Prints the columns date and cases as CSV. Most files need no option: where one reads in two
    ways, the message names the option that settles it.
    """
    run(
        "data",
        lambda: controlplan.data(
            files,
            column=column,
            region=region,
            per=per,
            year=year,
            where=conditions(where),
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
        ),
        out,
        as_json,
        show=_print_series,
    )


def _print_series(result: Result) -> None:
    data = result.data
    rows = zip(data["date"], data["cases"], strict=True)
    lines = [f"{day},{'' if count is None else count}" for day, count in rows]
    streams.answer("\n".join(["date,cases", *lines]))
    streams.remark("\n".join(data["understood"]))
