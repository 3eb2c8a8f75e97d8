"""Workers of a Dask cluster.

Each task is pinned to one worker. Left to itself, Dask would pass a task that kills its worker
from one to the next, and blame the tasks that were queued beside it.
"""

from __future__ import annotations

import asyncio
import threading
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, NamedTuple

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.parallel.attempt import Function, Outcome, attempt
from controlplan.parallel.fingerprint import package_fingerprint
from controlplan.parallel.pool import POLL_SECONDS

CONNECT_SECONDS = 10.0
NO_WORKER_SECONDS = 60.0

_one_at_a_time = threading.Lock()


class _Running(NamedTuple):
    task_index: int
    worker: str
    remote: Any


class Cluster:
    def __init__(self, function: Function, address: str) -> None:
        self._function = function
        self._place = Location(key=f"--scheduler {address}")
        self._running: dict[Future[Outcome | None], _Running] = {}
        self._workers: set[str] = set()
        self._last_had_workers = time.monotonic()
        self._client = self._connect(address)

    def has_room(self) -> bool:
        return bool(self._free_workers())

    def start(self, index: int, task: str) -> None:
        worker = min(self._free_workers())
        remote = self._client.submit(
            _attempt_on_worker,
            self._function,
            task,
            package_fingerprint(),
            workers=[worker],
            pure=False,
        )
        # Fetched in the background: a worker may die between finishing and handing over.
        fetch = asyncio.run_coroutine_threadsafe(_fetch(remote), self._client.loop.asyncio_loop)
        self._running[fetch] = _Running(index, worker, remote)

    def collect(self) -> dict[int, Outcome | None]:
        if self._running:
            wait(self._running, POLL_SECONDS, FIRST_COMPLETED)
        else:
            time.sleep(POLL_SECONDS)
        self._count_workers()
        ended: dict[int, Outcome | None] = {}
        for fetch, (index, worker, remote) in list(self._running.items()):
            if fetch.done() or worker not in self._workers:
                ended[index] = None if fetch.cancel() else self._outcome(fetch)
                remote.release()
                del self._running[fetch]
        return ended

    def close(self) -> None:
        for fetch in self._running:
            fetch.cancel()
        self._client.close()

    def _connect(self, address: str) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                tr(
                    'Dask is not installed. Run: pip install "dask[distributed]". '
                    "On one machine, --workers N needs nothing more."
                ),
                self._place,
            ) from None
        try:
            return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # What Dask raises depends on what is at that address.
            raise InputError(
                tr(
                    "no Dask scheduler answers there ({error}). Start one with 'dask scheduler' "
                    "and give the address that it prints, such as tcp://10.0.0.5:8786.",
                    error=error,
                ),
                self._place,
            ) from None

    def _free_workers(self) -> set[str]:
        return self._workers - {running.worker for running in self._running.values()}

    def _count_workers(self) -> None:
        try:
            self._workers = set(self._client.nthreads())
        except Exception:
            problem = tr(
                "the scheduler stopped answering. Start it again, then repeat the command."
            )
            raise InputError(problem, self._place) from None
        if self._workers:
            self._last_had_workers = time.monotonic()
        elif time.monotonic() - self._last_had_workers > NO_WORKER_SECONDS:
            raise InputError(
                tr(
                    "the scheduler has had no workers for {seconds:g} seconds. "
                    "Start some with 'dask worker ADDRESS --nworkers N --nthreads 1'.",
                    seconds=NO_WORKER_SECONDS,
                ),
                self._place,
            )

    def _outcome(self, fetch: Future[Outcome | None]) -> Outcome | None:
        try:
            return fetch.result()
        except Exception as error:  # The task's own errors come back inside its outcome.
            problem = tr(
                "the cluster cannot run the work ({error}). Install this release of controlplan on "
                "the scheduler and on every worker.",
                error=error,
            )
            raise InputError(problem, self._place) from None


async def _fetch(remote: Any) -> Outcome | None:
    from distributed import CancelledError, KilledWorker

    try:
        return await remote
    except (CancelledError, KilledWorker):
        return None


def _attempt_on_worker(function: Function, task: str, fingerprint: str) -> Outcome:
    if package_fingerprint() != fingerprint:
        raise RuntimeError("a worker has other code, and could give other numbers")
    with _one_at_a_time:  # Other callers may share the worker, and CasADi is not thread-safe.
        return attempt(function, task)
