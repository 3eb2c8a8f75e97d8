"""`controlplan strategies`."""

from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Scheduler, Settings, Workers
from controlplan.cli.runner import read_scenario, run


def command(
    scenario: ScenarioFile,
    willingness_to_pay: Annotated[
        float | None,
        typer.Option(
            "--willingness-to-pay",
            "--wtp",
            metavar="MONEY",
            help="What one averted case is worth; adds each strategy's net benefit.",
        ),
    ] = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Rank every package of controls by cost-effectiveness.

    Each subset of the controls gets its own optimal plan.
    """
    run(
        "strategies",
        lambda: controlplan.strategies(
            read_scenario(scenario, settings),
            willingness_to_pay=willingness_to_pay,
            workers=workers,
            scheduler=scheduler,
        ),
        out,
        as_json,
    )
