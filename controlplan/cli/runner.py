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
from controlplan.cli.out_folder import note_failure, require_writable
from controlplan.cli.progress_bar import progress_display
from controlplan.errors import ControlplanError
from controlplan.interruption import stop_if_interrupted

if TYPE_CHECKING:
    from controlplan.result import Result
    from controlplan.scenario.scenario import Scenario

T = TypeVar("T")


def read_scenario(path: Path, settings: list[str] | None) -> Scenario:
    """The scenario in the file, with the changes given by `--set`."""
    from controlplan.scenario.loading import load, parse_settings

    return load(path, parse_settings(settings or []))


def print_summary(result: Result) -> None:
    streams.answer(str(result))


def run(
    command: str,
    work: Callable[[], Result],
    out: Path | None,
    as_json: bool,
    show: Callable[[Result], None] = print_summary,
) -> None:
    """Deliver the result of `work`; `show` prints it where JSON is not asked for."""
    if out is not None:
        require_writable(out)
    try:
        result = _with_progress(work)
    except ControlplanError as failure:
        stop_if_interrupted()
        if out is not None:
            note_failure(out, command, failure)
        raise
    try:
        if out is not None:
            _with_progress(lambda: result.save(out), "Writing the files")
    except ControlplanError:
        if not as_json:  # The work is not lost to a workbook that was left open.
            _present(result, show)
        raise
    _present(result, (lambda shown: streams.answer_json(shown.data)) if as_json else show)
    if out is not None:
        page = out / "report.html"
        streams.remark(f"Saved in {out}." + (f" Start with {page}." if page.exists() else ""))
    elif not as_json:
        # Where the output is a table for another program, advice must not become a row of it.
        advise = streams.answer if show is print_summary else streams.remark
        advise("No files were written. Add --out DIR for the report, tables and figures.")


def _present(result: Result, show: Callable[[Result], None]) -> None:
    with streams.reader_may_leave(sys.stdout):
        show(result)
    for warning in result.data.get("warnings", ()):
        streams.remark(f"Warning: {warning}")


def _with_progress(work: Callable[[], T], activity: str = "Working") -> T:
    with progress_display() as display, redirect_stdout(sys.stderr):

        def listener(activity: str, done: int | None, total: int | None) -> None:
            stop_if_interrupted()
            display(activity, done, total)

        with progress.listening(listener):
            progress.announce(activity)
            outcome = work()
    stop_if_interrupted()  # A solve that was cut short must not pass for a result.
    return outcome
