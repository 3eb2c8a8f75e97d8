"""A measured figure, and work timed in a process of its own."""

from __future__ import annotations

import multiprocessing
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
SHARED_DATA = ROOT.parent / "shared" / "data"


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None
    note: str = ""

    @property
    def met(self) -> bool:
        low = self.at_least is None or self.value >= self.at_least
        return low and (self.at_most is None or self.value <= self.at_most)


@dataclass(frozen=True)
class Timed:
    seconds: float
    megabytes: float
    """The process's peak resident memory."""
    value: Any


def timed(prepare: Callable[..., Callable[[], Any]], *arguments: Any, repeats: int = 1) -> Timed:
    """Time `prepare(*arguments)()`, without what `prepare` itself does, such as imports.

    Each repeat has a new process, so nothing is cached; the fastest one is reported.
    """
    return in_turns({"": (prepare, *arguments)}, repeats)[""]


def in_turns(contenders: Mapping[str, tuple[Any, ...]], repeats: int) -> dict[str, Timed]:
    """`timed` for each one's arguments, in turns, so that a slow spell of the machine hits all."""
    runs: dict[str, list[Timed]] = {name: [] for name in contenders}
    for _ in range(repeats):
        for name, (prepare, *arguments) in contenders.items():
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                runs[name].append(pool.submit(_measure, prepare, arguments).result())
    return {name: min(each, key=lambda run: run.seconds) for name, each in runs.items()}


def _measure(prepare: Callable[..., Callable[[], Any]], arguments: list[Any]) -> Timed:
    work = prepare(*arguments)
    start = time.perf_counter()
    value = work()
    return Timed(time.perf_counter() - start, _peak_megabytes(), value)


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # There, getrusage carries the parent's peak across exec.
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
