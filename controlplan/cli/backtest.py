"""`controlplan backtest`."""

from typing import Annotated, Any

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Scheduler, Settings, Workers
from controlplan.cli.reading_options import Data, Periods, Weather, with_reading_options
from controlplan.cli.runner import read_scenario, run


@with_reading_options
def command(
    scenario: ScenarioFile,
    data: Data = None,
    weather: Weather = None,
    periods: Periods = 4,
    first: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Make the first forecast from the first N periods."),
    ] = None,
    every: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Periods between forecasts; by default, for up to 30."
        ),
    ] = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    **reading: Any,
) -> None:
    """Score forecasts made from earlier dates against what was then reported.

    A relative WIS below 1 beats "the next period will be like the last".
    """
    run(
        "backtest",
        lambda: controlplan.backtest(
            read_scenario(scenario, settings),
            data=data,
            weather=weather,
            periods=periods,
            first=first,
            every=every,
            workers=workers,
            scheduler=scheduler,
            **reading,
        ),
        out,
        as_json,
    )
