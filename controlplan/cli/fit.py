"""`controlplan fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Seed, Settings
from controlplan.cli.reading_options import Data, Weather, with_reading_options
from controlplan.cli.runner import read_scenario, run


@with_reading_options
def command(
    scenario: ScenarioFile,
    data: Data = None,
    weather: Weather = None,
    plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The controls that were in use, laid out like plan.csv."),
    ] = None,
    seed: Seed = 0,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    **reading: Any,
) -> None:
    """Estimate a scenario's unknown values from reported cases.

    The scenario's fit section says what to estimate. With --out DIR, DIR/fitted.yaml is the
    scenario with the estimates and their uncertainty in it, ready for optimize.
    """

    def work() -> "controlplan.Result":
        loaded = read_scenario(scenario, settings)
        return controlplan.fit(loaded, data=data, weather=weather, plan=plan, seed=seed, **reading)

    run("fit", work, out, as_json)
