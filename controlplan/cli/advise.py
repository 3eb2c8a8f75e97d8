"""`controlplan advise`."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, Settings
from controlplan.cli.reading_options import Weather, with_reading_options
from controlplan.cli.runner import run
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr


@with_reading_options
def command(
    cases: Annotated[
        list[Path], typer.Argument(metavar="CASES...", help="The case file, or one for each year.")
    ],
    population: Annotated[str, typer.Option(metavar="N", help="How many people live there.")],
    disease: Annotated[
        str | None, typer.Option(metavar="NAME", help="zika, chikungunya or dengue.")
    ] = None,
    budget: Annotated[
        str | None, typer.Option(metavar="USD", help="The most to spend in the next 26 weeks.")
    ] = None,
    workers_available: Annotated[
        str | None, typer.Option(metavar="N", help="How many field workers there are each day.")
    ] = None,
    weather: Weather = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
    **reading: Any,
) -> None:
    """From a case file to advice: what comes next, what to do, and how far to trust it.

    With --out DIR, DIR/scenario.yaml holds every value that was used, for you to correct.
    """

    def work() -> "controlplan.Result":
        from controlplan.scenario.changes import parse_settings

        return controlplan.advise(
            cases,
            _number(population, "--population"),
            disease=disease,
            budget=None if budget is None else _number(budget, "--budget"),
            workers_available=(
                None
                if workers_available is None
                else _number(workers_available, "--workers-available")
            ),
            weather=weather,
            changes=parse_settings(settings),
            **reading,
        )

    run("advise", work, out, as_json)


def _number(text: str, option: str) -> float:
    """50.000 is fifty thousand to half of those who type it."""
    if not re.fullmatch(r"\d+(\.(?!\d{3}$)\d+)?([eE]\d\d?)?", text.strip(), re.ASCII):
        problem = tr(
            "expected a number in plain digits, such as 50000, with no thousands separator, "
            "not '{text}'.",
            text=text,
        )
        raise InputError(problem, Location(key=option))
    return float(text)
