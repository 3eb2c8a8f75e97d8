"""What a run that gives no result prints, and its exit status."""

from __future__ import annotations

import traceback
from dataclasses import asdict
from typing import Any

import typer

from controlplan.cli import streams
from controlplan.errors import ControlplanError, InputError, NoPlanError
from controlplan.language.messages import tr

CRASHED = 1
INTERRUPTED = 130


def report_failure(failure: BaseException, command: str | None, as_json: bool) -> int:
    """Explain the failure on standard error, and as JSON where asked; return the exit status."""
    exit_status, heading, facts = _describe(failure, command)
    if exit_status == CRASHED:
        streams.remark("".join(traceback.format_exception(failure)))
    streams.remark(f"{heading} {facts['message']}".lstrip())
    if as_json:
        streams.answer_json(failure_record(failure, command))
    return exit_status


def failure_record(failure: BaseException, command: str | None) -> dict[str, Any]:
    """The JSON object that stands in for a result."""
    return {"format": 1, "command": command, **_describe(failure, command)[2]}


def _describe(failure: BaseException, command: str | None) -> tuple[int, str, dict[str, Any]]:
    def facts(status: str, message: str, **more: Any) -> dict[str, Any]:
        notes = getattr(failure, "__notes__", ())
        return {**more, "status": status, "message": "\n".join([message, *notes])}

    match failure:
        case KeyboardInterrupt():
            return INTERRUPTED, "", facts("interrupted", tr("Interrupted."))
        case NoPlanError(status=status, details=details):
            no_plan = details | facts(status, str(failure))
            return (
                failure.exit_status,
                tr("No plan (infeasible):")
                if status == "infeasible"
                else tr("No plan (not converged):"),
                no_plan,
            )
        case ControlplanError():
            place = {"place": asdict(failure.place)} if isinstance(failure, InputError) else {}
            return failure.exit_status, tr("Error:"), facts("bad input", str(failure), **place)
        case typer.TyperException():
            manual = " ".join(filter(None, ["controlplan", command, "--help"]))
            message = failure.format_message() + "\n" + tr("See '{command}'.", command=manual)
            return InputError.exit_status, tr("Error:"), facts("bad input", message)
    if isinstance(failure, OSError | MemoryError):
        message = tr("the computer could not finish the work ({reason}).", reason=repr(failure))
    else:
        message = tr(
            "a fault in controlplan ({reason}). Please report it with your input.",
            reason=repr(failure),
        )
    return CRASHED, tr("Error:"), facts("error", message)
