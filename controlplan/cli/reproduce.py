"""`controlplan reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out
from controlplan.cli.runner import run


def command(
    paper: Annotated[
        str | None,
        typer.Argument(
            metavar="[PAPER]", help="helikumi, rezapour, khan or abboubakar; by default, all."
        ),
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Colombia's weekly cases, for the claims about the fit."),
    ] = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Check each claim of the four published Zika papers.

    With --out, their simulation and sensitivity figures are redrawn.
    """
    run("reproduce", lambda: controlplan.reproduce(paper, data=data), out, as_json)
