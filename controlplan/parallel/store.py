"""Finished tasks as JSON files, so that an interrupted run goes on where it stopped."""

from __future__ import annotations

import json
from pathlib import Path

from controlplan.files import write_whole
from controlplan.parallel.attempt import Function, Outcome, encode
from controlplan.parallel.fingerprint import digest, function_fingerprint


class Store:
    """A file per task, named by a digest of its input and the code; `None` keeps nothing."""

    def __init__(self, folder: Path | None, function: Function) -> None:
        self._folder = folder
        self._code = "" if folder is None else function_fingerprint(function)

    def find(self, task: str) -> Outcome | None:
        """The kept outcome, unless its file is missing, damaged or another task's."""
        if self._folder is None:
            return None
        try:
            kept = json.loads((self._folder / self._name(task)).read_bytes())
            intact = kept["checksum"] == self._checksum(task, kept["value"])
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return None
        return Outcome(kept["value"], reused=True) if intact else None

    def keep(self, task: str, outcome: Outcome) -> None:
        """Failures are not kept: the next run tries them again."""
        if self._folder is not None and outcome.error is None:
            kept = {"checksum": self._checksum(task, outcome.value), "value": outcome.value}
            write_whole(self._folder / self._name(task), encode(kept).encode())

    def _name(self, task: str) -> str:
        return f"{digest(self._code, task)[:32]}.json"  # Short, for Windows' limit on paths.

    def _checksum(self, task: str, value: object) -> str:
        return digest(self._code, task, encode(value))
