"""The options of every command that fits a scenario to case files."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from controlplan.cli import data

Data = Annotated[
    list[Path] | None,
    typer.Option(
        "--data",
        metavar="FILE",
        help="The case file, in place of fit.data. Repeat it for several, such as one a year.",
    ),
]
Weather = Annotated[
    Path | None,
    typer.Option(
        "--weather", metavar="FILE", help="Temperature and rain, for a model that uses them."
    ),
]
Periods = Annotated[
    int, typer.Option("--periods", metavar="N", min=1, help="How many reporting periods ahead.")
]


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options of `data` in place of the command's `**reading`."""
    own = inspect.signature(command).parameters
    _, *options = inspect.signature(data.command, eval_str=True).parameters.values()
    added = [option for option in options if option.name not in own]

    @wraps(command)
    def extended(**given: Any) -> None:
        command(**given | {"where": data.conditions(given["where"])})

    parameters = [*(each for each in own.values() if each.name != "reading"), *added]
    extended.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    extended.__annotations__ = {each.name: each.annotation for each in parameters}
    return extended
