"""The `controlplan` program: finds the command, runs it and gives the exit status."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack, nullcontext
from importlib import import_module
from typing import Annotated

import typer

from controlplan.cli import streams
from controlplan.cli.arguments import typed
from controlplan.cli.failures import report_failure
from controlplan.cli.language import with_language
from controlplan.cli.watchdog import watchdog
from controlplan.interruption import remembering_ctrl_c
from controlplan.threads import BLAS_THREAD_VARIABLES
from controlplan.version import __version__

COMMANDS = (
    "advise",
    "serve",
    "init",
    "optimize",
    "simulate",
    "analyze",
    "data",
    "fit",
    "forecast",
    "backtest",
    "strategies",
    "frontier",
    "schedule",
    "allocate",
    "reproduce",
    "models",
    "report",
)
"""In the order of the help. Each is the function `command` of the module of that name."""

HELP = ["--help", "-h"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, by default the process's own, and return its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    as_json = "--json" in words
    if arguments is None:
        _prepare_process(as_json)
    command = words[0] if words[0] in COMMANDS else None
    with ExitStack() as run:
        try:
            with (
                watchdog(lambda: report_failure(KeyboardInterrupt(), command, as_json)),
                remembering_ctrl_c(),
                # Typer prints the help itself; all other output goes through `streams`.
                streams.reader_may_leave(sys.stdout) if set(words) & set(HELP) else nullcontext(),
                typed(words[1:]),
            ):
                if command is None:
                    _invoke("controlplan", COMMANDS, words, run)
                else:
                    _invoke(f"controlplan {command}", [command], words[1:], run)
        except typer.Exit as early:
            return early.exit_code
        except (Exception, KeyboardInterrupt) as failure:
            return report_failure(failure, command, as_json)
    return 0


def _prepare_process(as_json: bool) -> None:
    for variable in BLAS_THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    streams.accept_any_text()
    if as_json:
        streams.divert_native_output()


def _invoke(title: str, commands: Sequence[str], words: list[str], run: ExitStack) -> None:
    # Plain help: formatting it with rich takes longer than all the rest of starting up.
    application = typer.Typer(add_completion=False, rich_markup_mode=None)
    if len(commands) > 1:
        application.callback()(_overview)
    for name in commands:
        command = import_module(f"controlplan.cli.{name}").command
        application.command(name)(with_language(command, run))
    program = typer.main.get_command(application)
    # Not `program.main`, which would deal with Ctrl-C and broken pipes in its own way.
    with program.make_context(
        title, words, help_option_names=HELP, max_content_width=100
    ) as context:
        program.invoke(context)


def _print_version(asked: bool) -> None:
    if asked:
        streams.answer(f"controlplan {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Least-cost, week-by-week control plans for mosquito-borne disease.

    \b
    To begin:
      controlplan advise cases.csv --population 100000 --out advice

    \b
    Or from a scenario:
      controlplan init
      controlplan optimize scenario.yaml --out results

    Exit status: 0 done, 2 bad input, 3 no plan, 130 interrupted.
    """
