"""`controlplan frontier`."""

import re
from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Scheduler, Settings, Workers
from controlplan.cli.runner import read_scenario, run
from controlplan.errors import InputError, Location


def command(
    scenario: ScenarioFile,
    budgets: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...",
            help="As in 0,100000,2.5e5. By default, 20 that span the range where money matters.",
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            metavar="NAME=MOST",
            help="Also find the smallest budget that meets this, as in cases=500 or burden=1e6.",
        ),
    ] = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Find the least burden that each budget can buy.

    The scenario's own budget is set aside; its other limits hold.
    """
    run(
        "frontier",
        lambda: controlplan.frontier(
            read_scenario(scenario, settings),
            budgets=None if budgets is None else _sums(budgets),
            target=target,
            workers=workers,
            scheduler=scheduler,
        ),
        out,
        as_json,
    )


def _sums(text: str) -> list[float]:
    problem = InputError(
        "expected numbers between commas, without thousands marks, as in 0,100000,2.5e5.",
        Location(key=f"--budgets {text}"),
    )
    if re.search(r"\d,0\d\d(,|$)", text):  # 100,000 is not the two budgets 100 and 0.
        raise problem
    try:
        return [float(part) for part in text.strip(", ").split(",")]
    except ValueError:
        raise problem from None
