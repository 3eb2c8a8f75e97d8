"""All that the page shows, held by the server so that a reload loses nothing."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from controlplan.errors import ControlplanError
from controlplan.files import confined_to
from controlplan.language.messages import current_language, speaking
from controlplan.result import Result
from controlplan.web.study import Answer, Step, Study
from controlplan.web.worker import Job, Worker, outcome_of


@dataclass
class Progress:
    title: str
    activity: str = ""
    done: int | None = None
    total: int | None = None


class Desk:
    """One person's study, pinned plans and work under way. Hold `lock` to read or change it."""

    def __init__(self) -> None:
        self.lock = threading.Condition()
        self.version = 0
        self.study: Study | None = None
        self.pins: dict[int, Answer] = {}
        self.progress: Progress | None = None
        self.failure: ControlplanError | None = None
        self.worker = Worker()
        self._uploads = TemporaryDirectory(prefix="controlplan-", ignore_cleanup_errors=True)

    def close(self) -> None:
        with self.lock:
            self.cancel()
        self.worker.close()
        self._uploads.cleanup()

    def changed(self) -> None:
        self.version += 1
        self.lock.notify_all()

    def new_folder(self) -> Path:
        return Path(mkdtemp(dir=self._uploads.name))

    def begin(self, study: Study) -> None:
        with self.lock:
            last, self.study = self.study, study
            self.carry_on()
        if last:
            last.discard()

    def cancel(self) -> None:
        self.progress = self.failure = None
        self.worker.want(None)
        self.changed()

    def carry_on(self) -> None:
        """Start the work that the study lacks, in place of any that is under way."""
        self.cancel()
        if not self.study or not (step := self.study.next_step()):
            return
        self.progress, language = Progress(step.title), current_language()
        work = partial(_done, step.work, language, self.study.upload)
        on_end = partial(self._end, self.progress, step, language)
        self.worker.want(Job(work, partial(self._hear, self.progress), on_end))

    def _hear(self, progress: Progress, activity: str, done: int | None, total: int | None) -> None:
        with self.lock:
            progress.activity, progress.done, progress.total = activity, done, total
            self.changed()

    def _end(
        self, progress: Progress, step: Step, language: str, outcome: Result | ControlplanError
    ) -> None:
        with self.lock, speaking(language):
            if progress is not self.progress:  # It was replaced just as it ended.
                return
            if isinstance(outcome, Result):
                failure = outcome_of(partial(step.accept, outcome)) or outcome_of(self.carry_on)
            else:
                failure = outcome
            if failure:
                self.cancel()
                self.failure = failure


def _done(work: Callable[[], Result], language: str, upload: Path | None) -> Result:
    """In the worker, which inherits neither the language nor the confinement."""
    with speaking(language), confined_to(upload) if upload else nullcontext():
        result = work()
        result.document()  # A result that cannot be shown must fail here, not on every page.
        return result
