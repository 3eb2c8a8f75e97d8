"""Workers on this machine.

loky starts them afresh without importing the caller's script, so that notebooks and scripts with
no `__main__` guard work on every system.
"""

from __future__ import annotations

import signal
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from multiprocessing import resource_tracker

import psutil
from loky import ProcessPoolExecutor

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.parallel.attempt import Function, Outcome, attempt
from controlplan.parallel.pool import POLL_SECONDS
from controlplan.threads import BLAS_THREAD_VARIABLES

IDLE_SECONDS = 20
"""After this long without a task a worker leaves, so none outlives a caller that was killed."""
_FILES_PER_WORKER, _SPARE_FILES = 8, 32


class Processes:
    """An executor per worker, since one death breaks all the tasks of an executor."""

    def __init__(self, function: Function, workers: int) -> None:
        self._function = function
        self._workers = min(workers, _most_workers())
        self._executors: list[ProcessPoolExecutor] = []
        self._running: dict[Future[Outcome], tuple[int, ProcessPoolExecutor]] = {}
        # loky replaces a worker that has idled or grown, and loses no task by it. It warns from a
        # thread of its own, which no filter within a block would reach.
        warnings.filterwarnings("ignore", "A worker (stopped|was restarted)", module=r"loky\.")

    def has_room(self) -> bool:
        return len(self._running) < self._workers

    def start(self, index: int, task: str) -> None:
        while True:
            try:
                executor = self._free_executor()
                with _ctrl_c_withheld():
                    future = executor.submit(attempt, self._function, task)
            except BrokenExecutor:  # It died between tasks.
                self._discard(executor)
            except OSError as error:
                problem = tr(
                    "the computer cannot start another worker ({reason}). Use fewer.",
                    reason=error.strerror,
                )
                raise InputError(problem, Location(key="--workers")) from None
            else:
                self._running[future] = index, executor
                return

    def collect(self) -> dict[int, Outcome | None]:
        ended: dict[int, Outcome | None] = {}
        for future in wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done:
            index, executor = self._running.pop(future)
            try:
                ended[index] = future.result()
            except (BrokenExecutor, SystemExit):
                ended[index] = None
                self._discard(executor)
        return ended

    def close(self) -> None:
        for executor in list(self._executors):
            self._discard(executor)

    def _free_executor(self) -> ProcessPoolExecutor:
        busy = [executor for _, executor in self._running.values()]
        if len(busy) == len(self._executors):
            one_thread = dict.fromkeys(BLAS_THREAD_VARIABLES, "1")
            self._executors.append(
                ProcessPoolExecutor(
                    1, timeout=IDLE_SECONDS, initializer=_ignore_ctrl_c, env=one_thread
                )
            )
        return next(executor for executor in self._executors if executor not in busy)

    def _discard(self, executor: ProcessPoolExecutor) -> None:
        self._executors.remove(executor)
        executor.shutdown(kill_workers=True)


def _most_workers() -> int:
    """As many as the limit on open files allows. The results do not depend on their number."""
    if sys.platform == "win32":
        return sys.maxsize
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY:
        return sys.maxsize
    return max(1, (limit - psutil.Process().num_fds() - _SPARE_FILES) // _FILES_PER_WORKER)


def _ignore_ctrl_c() -> None:
    """A terminal sends Ctrl-C to the workers too; it is for the caller to stop them."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _ctrl_c_withheld() -> Iterator[None]:
    """Processes started in the block inherit this, and so are covered while Python loads."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting it later would lift the mask.
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)
