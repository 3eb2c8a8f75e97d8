"""`controlplan models`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

import controlplan
from controlplan.cli import streams
from controlplan.cli.options import AsJson, Out
from controlplan.cli.runner import print_summary, run
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr

if TYPE_CHECKING:
    from controlplan.result import Result


def command(
    model: Annotated[
        str | None,
        typer.Argument(
            metavar="[MODEL]", help="A built-in model or programme, a model file or a scenario."
        ),
    ] = None,
    latex: Annotated[
        bool, typer.Option("--latex", help="Print only the equations, as LaTeX.")
    ] = False,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """List the built-in models and programmes, or print one's equations or values."""
    from controlplan.scenario.programme_library import library

    if latex and (model is None or model in library()):
        problem = tr("name the model, as in 'controlplan models zika-khan --latex'.")
        raise InputError(problem, Location(key="--latex"))
    show = _print_latex if latex else print_summary
    run("models", lambda: controlplan.models(model), out, as_json, show)


def _print_latex(result: Result) -> None:
    streams.answer(result.latex)
