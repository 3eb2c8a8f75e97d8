"""`controlplan allocate`."""

from pathlib import Path
from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Scheduler, Settings, Workers
from controlplan.cli.runner import read_scenario, run

FINISHED = "finished"
"""The folder within `--out` from which an interrupted run goes on."""


def command(
    scenario: ScenarioFile,
    regions: Annotated[
        Path,
        typer.Argument(
            metavar="REGIONS",
            help="A CSV or xlsx table with a row per place: name, the parameters that differ, "
            "and optionally floor, cap and cases.",
        ),
    ],
    budget: Annotated[float, typer.Option(metavar="MONEY", help="For all the places together.")],
    workers: Workers = 1,
    scheduler: Scheduler = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Divide one budget among many places.

    The places are treated as not infecting each other. With --out, finished places are kept there,
    so the same command goes on where an interrupted run stopped.
    """
    run(
        "allocate",
        lambda: controlplan.allocate(
            read_scenario(scenario, settings),
            regions,
            budget,
            workers=workers,
            scheduler=scheduler,
            keep_in=out and out / FINISHED,
        ),
        out,
        as_json,
    )
