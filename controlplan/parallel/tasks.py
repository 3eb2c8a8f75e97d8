"""Running many independent tasks, with the same outcomes however the work is shared."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sized
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from controlplan import progress
from controlplan.errors import InputError, Location
from controlplan.interruption import remembering_ctrl_c, stop_if_interrupted
from controlplan.language.messages import tr
from controlplan.parallel.attempt import Function, Outcome, encode
from controlplan.parallel.pool import Pool, ThisProcess
from controlplan.parallel.store import Store

MAX_WORKERS = 256


def run_tasks(
    function: Function,
    tasks: Iterable[Any],
    *,
    workers: int = 1,
    scheduler: str | None = None,
    keep_in: str | os.PathLike[str] | None = None,
    activity: str = "",
) -> list[Outcome]:
    """The outcome of `function(task)` for each task, in the tasks' order.

    Tasks and values are JSON values. A task holds the function's whole input: a scenario's
    `document`, a seed of its own, the content of a file rather than its path. Tasks are drawn only
    as workers come free. One that fails gives an outcome with an `error` and disturbs no other;
    one whose worker dies is tried once more.

    The work is done in this process, in `workers` new ones, or on the Dask cluster at `scheduler`.
    Values are kept in the folder `keep_in`, and reused while the task and the code stay the same.
    """
    _check_options(workers, scheduler)
    activity = activity or tr("Working")
    total = len(tasks) if isinstance(tasks, Sized) else None
    store = Store(None if keep_in is None else Path(keep_in), function)
    outcomes: dict[int, Outcome] = {}
    unfinished: dict[int, str] = {}
    second_tries: set[int] = set()
    waiting: list[int] = []

    def hand_out(pool: Pool) -> None:
        while waiting and pool.has_room():
            pool.start(waiting[-1], unfinished[waiting[-1]])
            waiting.pop()

    def collect(pool: Pool) -> None:
        ended = pool.collect()
        stop_if_interrupted()  # A solve that was cut short must not be kept.
        for index, outcome in ended.items():
            if outcome is None and index not in second_tries:
                second_tries.add(index)
                waiting.append(index)
                continue
            outcomes[index] = outcome or Outcome.failed(
                tr("its worker process died twice. If memory ran out, use fewer workers.")
            )
            store.keep(unfinished.pop(index), outcomes[index])
        progress.announce(activity, len(outcomes), total)
        hand_out(pool)

    with remembering_ctrl_c(), ExitStack() as stack:
        progress.announce(activity, 0, total)
        pool = None
        for index, task in enumerate(map(encode, tasks)):
            if kept := store.find(task):
                outcomes[index] = kept
                progress.announce(activity, len(outcomes), total)
                continue
            pool = pool or stack.enter_context(closing(_open_pool(function, workers, scheduler)))
            unfinished[index] = task
            waiting.append(index)
            hand_out(pool)
            while waiting:
                collect(pool)
        while pool and unfinished:
            collect(pool)
    return [outcomes[index] for index in range(len(outcomes))]


def _check_options(workers: int, scheduler: str | None) -> None:
    if not isinstance(workers, int) or not 1 <= workers <= MAX_WORKERS:
        problem = tr(
            "expected a whole number from 1 to {most}, not {given}.",
            most=MAX_WORKERS,
            given=repr(workers),
        )
        raise InputError(problem, Location(key="--workers"))
    if scheduler is None:
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        problem = tr("expected an address, such as tcp://10.0.0.5:8786.")
        raise InputError(problem, Location(key="--scheduler"))
    if workers > 1:
        problem = tr("a cluster brings its own workers. Give --workers or --scheduler, not both.")
        raise InputError(problem, Location(key="--workers"))


def _open_pool(function: Function, workers: int, scheduler: str | None) -> Pool:
    if scheduler is not None:
        from controlplan.parallel.cluster import Cluster

        return Cluster(function, scheduler)
    if workers > 1:
        from controlplan.parallel.processes import Processes

        return Processes(function, workers)
    return ThisProcess(function)
