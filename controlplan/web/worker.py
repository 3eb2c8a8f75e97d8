"""A process that stays warm between solves, and is replaced when it dies or will not stop.

loky spawns it without importing the caller's script, so `serve` needs no `__main__` guard.
"""

from __future__ import annotations

import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from loky.backend.context import get_context

from controlplan import progress
from controlplan.errors import ControlplanError, NoPlanError
from controlplan.language.messages import tr
from controlplan.threads import BLAS_THREAD_VARIABLES

GRACE_SECONDS = 1.5
"""How long unwanted work has to stop by itself: about what a new process takes to warm up."""
_POLL_SECONDS = 0.02


@dataclass(frozen=True, eq=False)
class Job:
    """`work` runs in the process. The others are called here, from the worker's thread."""

    work: Callable[[], Any]
    on_progress: progress.Listener
    on_end: Callable[[Any], None]
    """Takes the value of `work`, or a `ControlplanError`."""


class Worker:
    """Does the job that it was last given, and abandons any earlier one."""

    def __init__(self) -> None:
        self._wanted: Job | None = None
        self._is_closed = False
        self._news = threading.Event()
        self._start_process()
        self._thread = threading.Thread(target=self._supervise, daemon=True)
        self._thread.start()

    @property
    def pid(self) -> int:
        return int(self._process.pid)

    def want(self, job: Job | None) -> None:
        self._wanted = job
        self._news.set()

    def close(self) -> None:
        self._is_closed = True
        self.want(None)
        self._process.terminate()
        self._thread.join()

    def _start_process(self) -> None:
        context = get_context("loky")
        self._pipe, far_end = context.Pipe()
        one_thread = dict.fromkeys(BLAS_THREAD_VARIABLES, "1")
        self._process = context.Process(target=_work, args=(far_end,), env=one_thread)
        self._process.start()
        far_end.close()  # Or its death would not close the pipe.
        self._is_warm = False

    def _end_process(self) -> None:
        self._process.terminate()
        self._process.join()
        self._pipe.close()

    def _replace_process(self) -> None:
        if not self._is_closed:
            self._end_process()
            self._start_process()

    def _supervise(self) -> None:
        done = None
        while not self._is_closed:
            self._news.wait()
            self._news.clear()
            if (job := self._wanted) is None or job is done:
                continue
            done = job
            outcome = outcome_of(partial(self._survived, job))
            if job is self._wanted:
                job.on_end(outcome)
        self._end_process()

    def _survived(self, job: Job) -> Any:
        try:
            return self._attempt(job)
        except (EOFError, OSError):
            self._replace_process()
        problem = tr("the work stopped before its end, perhaps for lack of memory.")
        return NoPlanError("not converged", problem)

    def _attempt(self, job: Job) -> Any:
        if not self._process.is_alive():
            self._replace_process()
        if not self._is_warm:
            self._is_warm = self._pipe.recv()
        if job is not self._wanted:
            return None
        self._pipe.send(job.work)
        deadline = None
        while deadline is None or time.monotonic() < deadline:
            if deadline is None and job is not self._wanted:
                self._pipe.send(None)
                deadline = time.monotonic() + GRACE_SECONDS
            if self._pipe.poll(_POLL_SECONDS):
                has_ended, content = self._pipe.recv()
                if has_ended:
                    return content
                job.on_progress(*content)
        self._replace_process()
        return None


class _Unwanted(BaseException):
    """Not an `Exception`, so that no solver takes it for a start that failed."""


def _work(pipe: Connection) -> None:
    """The process's whole life, which ends with the pipe. `None` on the pipe means stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches it too, but is for the server.
    import_module("controlplan.commands.optimize")

    def listener(activity: str, done: int | None, total: int | None) -> None:
        if pipe.poll():
            raise _Unwanted
        pipe.send((False, (activity, done, total)))

    with suppress(EOFError, OSError), progress.listening(listener):
        pipe.send(True)
        while True:
            if work := pipe.recv():
                pipe.send((True, outcome_of(work)))


def outcome_of(work: Callable[[], Any]) -> Any:
    """Its value, or any failure as a `ControlplanError`."""
    try:
        return work()
    except _Unwanted:
        return None
    except ControlplanError as error:
        return error
    except Exception as error:
        traceback.print_exc()
        return NoPlanError(
            "not converged",
            tr(
                "a fault in controlplan ({reason}). Please report it with your input.",
                reason=repr(error),
            ),
        )
