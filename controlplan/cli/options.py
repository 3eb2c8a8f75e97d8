"""The arguments and options that commands share, as annotations for their parameters."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

ScenarioFile = Annotated[
    Path, typer.Argument(metavar="SCENARIO", help="A scenario file; 'controlplan init' writes one.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change the scenario for this run, as in --set limits.budget=400000. Repeatable.",
    ),
]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Write the report, tables and figures there."),
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object in place of the summary.")
]
Workers = Annotated[
    int, typer.Option("--workers", metavar="N", min=1, help="Processes to share the work among.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Share the work on a Dask cluster in a trusted network, as in tcp://HOST:8786.",
    ),
]
Seed = Annotated[
    int,
    typer.Option("--seed", metavar="N", min=0, help="The same seed draws the same random numbers."),
]
