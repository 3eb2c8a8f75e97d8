"""`controlplan fit`."""

from pathlib import Path
from typing import Annotated

import typer

import controlplan
from controlplan.cli import data as reading
from controlplan.cli.options import AsJson, Out, ScenarioFile, Seed, Settings
from controlplan.cli.runner import read_scenario, run


def command(
    scenario: ScenarioFile,
    data: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The case file, in place of fit.data.")
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The controls that were in use, laid out like plan.csv."),
    ] = None,
    column: reading.Column = None,
    region: reading.Region = None,
    per: reading.Per = None,
    year: reading.Year = None,
    where: reading.Where = None,
    sheet: reading.Sheet = None,
    date_column: reading.DateColumn = None,
    dates: reading.Dates = None,
    dated: reading.Dated = None,
    weeks: reading.Weeks = None,
    each: reading.Each = None,
    cumulative: reading.Cumulative = None,
    gaps: reading.Gaps = None,
    decimal: reading.Decimal = None,
    seed: Seed = 0,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Estimate a scenario's unknown values from reported cases.

    The scenario's fit section says what to estimate. With --out DIR, DIR/fitted.yaml is the
    scenario with the estimates and their uncertainty in it, ready for optimize.
    """
    run(
        "fit",
        lambda: controlplan.fit(
            read_scenario(scenario, settings),
            data=data,
            plan=plan,
            seed=seed,
            column=column,
            region=region,
            per=per,
            year=year,
            where=reading.conditions(where),
            sheet=sheet,
            date_column=date_column,
            dates=dates,
            dated=dated,
            weeks=weeks,
            each=each,
            cumulative=cumulative,
            gaps=gaps,
            decimal=decimal,
        ),
        out,
        as_json,
    )
