"""Care of the `--out` folder before the work, and after work that failed."""

from __future__ import annotations

import json
import secrets
import shutil
from pathlib import Path

from controlplan.cli.failures import failure_record
from controlplan.errors import InputError, Location, NoPlanError
from controlplan.files import write_whole
from controlplan.language.messages import tr


def writable_folder(folder: Path) -> Path:
    """The folder with `~` expanded; refused if it could not take files. It is not made yet."""
    place = Location(key=f"--out {folder}")
    try:
        folder = folder.expanduser()
        nearest = next(p for p in (folder, *folder.parents) if p.is_symlink() or p.exists())
        if not nearest.is_dir():
            problem = tr("'{name}' is not a folder. Choose another name.", name=str(nearest))
            raise InputError(problem, place)
        # Not tempfile, which on Windows retries almost for ever where access is denied
        # (cpython#66305).
        trial = nearest / f".{secrets.token_hex(8)}"
        trial.mkdir()
        try:
            for name in folder.relative_to(nearest).parts:
                if name != "..":
                    (trial / name).mkdir(exist_ok=True)
        finally:
            shutil.rmtree(trial, ignore_errors=True)
    except (OSError, ValueError, RuntimeError, StopIteration) as error:
        reason = getattr(error, "strerror", None) or tr("there is no such place")
        problem = tr(
            "files cannot be written there ({reason}). Choose another folder.", reason=reason
        )
        raise InputError(problem, place) from None
    return folder


def note_failure(folder: Path, command: str, failure: BaseException) -> None:
    """Keep an earlier result and say that it is one; where there is none, record "no plan"."""
    record = folder / "result.json"
    if record.exists() and not _records_no_plan(record):
        failure.add_note(
            tr(
                "The files in {folder} are from an earlier run and do not answer this one. "
                "They were left as they were.",
                folder=folder,
            )
        )
    elif isinstance(failure, NoPlanError):
        try:
            write_whole(record, json.dumps(failure_record(failure, command)).encode())
        except InputError as unwritable:
            failure.add_note(str(unwritable))


def _records_no_plan(record: Path) -> bool:
    try:
        return json.loads(record.read_bytes())["status"] in ("infeasible", "not converged")
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return False
