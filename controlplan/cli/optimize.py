"""`controlplan optimize`."""

from pathlib import Path
from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Scheduler, Seed, Settings, Workers
from controlplan.cli.runner import read_scenario, run
from controlplan.solvers import SOLVERS


def command(
    scenario: ScenarioFile,
    from_: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="DATE",
            help="Plan only from this date (2016-01-31, or today) or time; the past stays fixed.",
        ),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="What was done before --from, as in plan.csv or work-orders.csv."
        ),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Give intervals and chances over N draws of what is uncertain."
        ),
    ] = None,
    robust: Annotated[
        bool, typer.Option("--robust", help="Find the one plan that does best over the draws.")
    ] = False,
    risk: Annotated[
        str | None,
        typer.Option(
            metavar="MEASURE", help="What --robust makes least: mean (the default) or worst-tenth."
        ),
    ] = None,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="sqp, or ipopt for a second opinion.")
    ] = SOLVERS[0],
    seed: Seed = 0,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Find the plan that costs least, period by period.

    The plan is checked on a finer mesh, and compared with no action and with constant levels.
    """
    run(
        "optimize",
        lambda: controlplan.optimize(
            read_scenario(scenario, settings),
            from_=from_,
            plan=plan,
            samples=samples,
            seed=seed,
            robust=robust,
            risk=risk,
            workers=workers,
            scheduler=scheduler,
            solver=solver,
        ),
        out,
        as_json,
    )
