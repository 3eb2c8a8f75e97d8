"""What a set of workers offers, and the set that is this process alone."""

from __future__ import annotations

from typing import Protocol

from controlplan.parallel.attempt import Function, Outcome, attempt

POLL_SECONDS = 0.2
"""Waits are this short so that Ctrl-C and lost workers are noticed on every system."""


class Pool(Protocol):
    """Each worker has one task at a time: memory stays flat, and a death has one suspect."""

    def has_room(self) -> bool:
        """Whether a worker is free."""

    def start(self, index: int, task: str) -> None:
        """Give the task to a free worker."""

    def collect(self) -> dict[int, Outcome | None]:
        """Wait briefly; the tasks that have ended, with `None` where the worker died."""

    def close(self) -> None:
        """Abandon whatever is still running."""


class ThisProcess:
    def __init__(self, function: Function) -> None:
        self._function = function
        self._tasks: dict[int, str] = {}

    def has_room(self) -> bool:
        return not self._tasks

    def start(self, index: int, task: str) -> None:
        self._tasks[index] = task

    def collect(self) -> dict[int, Outcome | None]:
        index, task = self._tasks.popitem()
        return {index: attempt(self._function, task)}

    def close(self) -> None:
        self._tasks.clear()
