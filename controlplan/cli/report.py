"""`controlplan report`."""

from pathlib import Path
from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out
from controlplan.cli.runner import run


def command(
    saved: Annotated[
        Path,
        typer.Argument(metavar="DIR", help="A folder that --out wrote, or its result.json."),
    ],
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Show a saved result again, without solving anything.

    With --out, its report, tables and figures are written anew.
    """
    run("report", lambda: controlplan.load_result(saved), out, as_json)
