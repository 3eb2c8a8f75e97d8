"""`advise` on real case files, from reading them to the written report."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.measuring import ROOT, SHARED_DATA, Figure, timed

SAN_JUAN = {"weather": SHARED_DATA / "san-juan-weather.csv", "weeks": "calendar"}


def figures(quick: bool) -> Iterator[Figure]:
    jobs = [("the tutorial's file", ROOT / "scenarios" / "early-cases.csv", 100_000, {}, 30)]
    if SHARED_DATA.is_dir():
        jobs += [
            ("Girardot", SHARED_DATA / "girardot-daily.csv", 102_225, {}, 30),
            ("San Juan with weather", SHARED_DATA / "san-juan-cases.csv", 2e6, SAN_JUAN, 60),
        ]
    for what, *arguments, seconds in jobs:
        run = timed(_advising, *arguments)
        yield Figure(f"advise on {what}", run.seconds, "s", seconds)
        yield Figure(f"advise on {what}: memory", run.megabytes, "MB", 500)


def _advising(file: Any, population: float, options: dict[str, Any]) -> Callable[[], None]:
    from controlplan import advise

    def work() -> None:
        with tempfile.TemporaryDirectory() as folder:
            advise(file, population, **options).save(folder)

    return work
