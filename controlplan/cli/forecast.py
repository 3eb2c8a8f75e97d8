"""`controlplan forecast`."""

from typing import Annotated, Any

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Settings
from controlplan.cli.reading_options import Data, Periods, Weather, with_reading_options
from controlplan.cli.runner import read_scenario, run


@with_reading_options
def command(
    scenario: ScenarioFile,
    data: Data = None,
    weather: Weather = None,
    periods: Periods = 4,
    threshold: Annotated[
        float | None,
        typer.Option(metavar="CASES", help="Give the chance of more cases than this in a period."),
    ] = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    **reading: Any,
) -> None:
    """Forecast the reported cases of the coming periods.

    With --out DIR, DIR/forecast.csv holds the quantiles in the hubverse's format.
    """

    def work() -> "controlplan.Result":
        loaded = read_scenario(scenario, settings)
        return controlplan.forecast(
            loaded, data=data, weather=weather, periods=periods, threshold=threshold, **reading
        )

    run("forecast", work, out, as_json)
