"""The one way in which a command runs: check `--out`, work, save, then show the result.

A command's module imports nothing heavy, so that `--help` is quick:

    def command(scenario: ScenarioFile, settings: Settings = None, out: Out = None,
                as_json: AsJson = False) -> None:
        run("analyze", lambda: controlplan.analyze(read_scenario(scenario, settings)), out, as_json)
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from controlplan import progress
from controlplan.cli import streams
from controlplan.cli.arguments import deciding_words
from controlplan.cli.out_folder import note_failure, writable_folder
from controlplan.cli.progress_bar import progress_display
from controlplan.errors import ControlplanError
from controlplan.interruption import remembering_ctrl_c, stop_if_interrupted
from controlplan.language.messages import tr

if TYPE_CHECKING:
    from controlplan.result import Result
    from controlplan.scenario.scenario import Scenario

T = TypeVar("T")


def read_scenario(path: Path, settings: list[str] | None) -> Scenario:
    """The scenario in the file, with the changes given by `--set`."""
    from controlplan.scenario.changes import parse_settings
    from controlplan.scenario.loading import load

    return load(path, parse_settings(settings))


def print_summary(result: Result) -> None:
    from rich.console import Console

    from controlplan.report import terminal

    if sys.stdout.isatty():
        terminal.show(result.document(), Console())
    else:
        streams.answer(terminal.encodable(result.summary(), sys.stdout.encoding or "utf-8"))


def run(
    command: str,
    work: Callable[[], Result],
    out: Path | None,
    as_json: bool,
    show: Callable[[Result], None] = print_summary,
) -> None:
    """Deliver the result of `work`; `show` prints it where JSON is not asked for."""
    if out is not None:
        out = writable_folder(out)
    try:
        result = _with_arguments(_with_progress(work), command)
    except BaseException as failure:
        if out is not None:
            note_failure(out, command, failure)
        raise
    try:
        if out is not None:
            _with_progress(lambda: result.save(out))
    except ControlplanError:
        if not as_json:  # The work is not lost to a workbook that was left open.
            _present(result, show)
        raise
    _present(result, _print_json if as_json else show)
    if out is not None:
        page = out / "report.html"
        streams.remark("\n" + tr("Saved in {folder}. Open {page} first.", folder=out, page=page))
    elif not as_json:
        # Where the output is a table for another program, advice must not become a row of it.
        advise = streams.answer if show is print_summary else streams.remark
        advise(
            "\n" + tr("No files were written. Add --out DIR for the report, tables and figures.")
        )


def _with_arguments(result: Result, command: str) -> Result:
    data = result.data
    if data.get("command") != command or not data["provenance"]["scenario"]:
        return result
    data["provenance"]["arguments"] = deciding_words()
    return type(result)(data)


def _print_json(result: Result) -> None:
    streams.answer(result.to_json())


def _present(result: Result, show: Callable[[Result], None]) -> None:
    with streams.reader_may_leave(sys.stdout):
        show(result)
    if show is print_summary and streams.are_merged():
        return  # The summary has the warnings too.
    for warning in result.data.get("warnings", ()):
        streams.remark(tr("Warning: {warning}", warning=warning))


def _with_progress(work: Callable[[], T]) -> T:
    # A solve that Ctrl-C cut short must pass neither for a result nor for "no plan".
    with remembering_ctrl_c(), progress_display() as display, redirect_stdout(sys.stderr):

        def listener(activity: str, done: int | None, total: int | None) -> None:
            stop_if_interrupted()
            display(activity, done, total)

        with progress.listening(listener):
            return work()
