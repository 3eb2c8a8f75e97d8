"""`controlplan simulate`."""

import math
from pathlib import Path
from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Settings
from controlplan.cli.runner import read_scenario, run
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import sentences


def command(
    scenario: ScenarioFile,
    hold: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CONTROL=LEVEL",
            help="Keep a control or programme at one level, as in --hold insecticide=0.1, or "
            "in one place with 'insecticide[Port]=0.1'. Repeatable.",
        ),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Follow a plan like plan.csv or work-orders.csv."),
    ] = None,
    scheme: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="A published fixed-step scheme, for comparison: euler, abm or ab-euler.",
        ),
    ] = None,
    step: Annotated[
        float | None,
        typer.Option(metavar="TIME", help="That scheme's step, in the scenario's unit of time."),
    ] = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Run the outbreak under a plan of your own, and cost it.

    Controls that neither --hold nor --plan sets are idle.
    """
    run(
        "simulate",
        lambda: controlplan.simulate(
            read_scenario(scenario, settings),
            hold=_levels(hold) if hold else None,
            plan=plan,
            scheme=scheme,
            step=step,
        ),
        out,
        as_json,
    )


def _levels(holds: list[str]) -> dict[str, float]:
    levels: dict[str, float] = {}
    for hold in holds:
        place = Location(key=f"--hold {hold}")
        # A place's name may hold an equals sign.
        at = hold.find("=", hold.rfind("]") + 1)
        control, level = (hold[:at].strip(), hold[at + 1 :]) if at >= 0 else (hold, "")
        if control in levels:
            raise InputError(tr("'{name}' is held twice. Give it one level.", name=control), place)
        try:
            levels[control] = float(level)
        except ValueError:
            levels[control] = math.nan
        if not control or not math.isfinite(levels[control]):
            comma = tr("Use a point as the decimal mark, and one --hold per control.")
            expected = tr("expected CONTROL=LEVEL with a number, as in insecticide=0.1.")
            raise InputError(sentences(expected, comma if "," in level else ""), place)
    return levels
