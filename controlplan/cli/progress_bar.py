"""Progress on standard error: a bar on a terminal, an occasional line in a log."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from controlplan.cli import streams
from controlplan.language.messages import tr
from controlplan.progress import Listener

SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def progress_display() -> Iterator[Listener]:
    if sys.stderr.isatty():
        with _bar() as listener:
            yield listener
    else:
        yield _lines()


def _count(done: int | None, total: int | None) -> str:
    if done is None:
        return ""
    return str(done) if total is None else tr("{done} of {total}", done=done, total=total)


def _lines() -> Listener:
    last_line = time.monotonic()

    def listener(activity: str, done: int | None, total: int | None) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            streams.remark(": ".join(filter(None, [activity, _count(done, total)])))

    return listener


@contextmanager
def _bar() -> Iterator[Listener]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=24),
        TextColumn("{task.fields[count]}"),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        refresh_per_second=4,
    )
    bar.add_task(tr("Working"), total=None, count="")
    (row,) = bar.tasks

    def listener(activity: str, done: int | None, total: int | None) -> None:
        # Set directly: `update` cannot take a total away, and stops the clock at the first 100%.
        row.description, row.total, row.completed = streams.inert(activity), total, done or 0
        row.fields["count"] = _count(done, total)

    with bar:
        console.show_cursor(True)  # A process that has to end abruptly could not bring it back.
        yield listener
