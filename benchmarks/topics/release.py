"""The common jobs, here and in the first release, in turns. It needs the repository's history."""

from __future__ import annotations

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measuring import ROOT, SHARED_DATA, Figure

RELEASE = "4ab189f"

_PROGRAM = """
import time, controlplan
from controlplan import frontier, load, optimize, schedule
from benchmarks.topics import decisions, uncertainty
town = {town!r}
{setup}
start = time.perf_counter()
{work}
print(time.perf_counter() - start)
"""


@dataclass(frozen=True)
class Job:
    what: str
    setup: str
    work: str
    faster: float
    repeats: int = 1


JOBS = (
    Job("optimize on the town", "s = load(town)", "optimize(s)", 2.5, repeats=7),
    Job(
        "town-budget with daily periods",
        "s = load('scenarios/town-budget.yaml', {'time.period': 1})",
        "optimize(s)",
        5,
    ),
    Job(
        "optimize --samples 1000",
        "s = load(town, {'uncertain': uncertainty.UNCERTAIN})",
        "optimize(s, samples=1000)",
        8,
    ),
    Job("frontier", "s = load(town)", "frontier(s)", 3),
    Job("schedule", "s = load('scenarios/town-campaign.yaml')", "schedule(s)", 3),
)
COLOMBIA = Job(
    "Colombia's departments, fit and allocate",
    f"decisions.SHARED_DATA = decisions.SHARED_DATA.joinpath({str(SHARED_DATA)!r})",
    "decisions._allocation(decisions.CASES / 'girardot.yaml', decisions.COLOMBIA, "
    "decisions.fitted_departments(), 1)()",
    4,
)


def figures(quick: bool) -> Iterator[Figure]:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        for job in JOBS if quick or not SHARED_DATA.is_dir() else (*JOBS, COLOMBIA):
            turns = [(_seconds(job, Path(folder)), _seconds(job, ROOT)) for _ in range(job.repeats)]
            before, now = map(min, zip(*turns, strict=True))
            note = f"{now:.3g} s against {before:.3g} s"
            yield Figure(job.what, before / now, "times as fast", at_least=job.faster, note=note)


def _seconds(job: Job, tree: Path) -> float:
    town = str(tree / "tests" / "cases" / "town.yaml")
    program = _PROGRAM.format(town=town, setup=job.setup, work=job.work)
    printed = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tree, env=os.environ | {"PYTHONPATH": str(tree)}
    )
    return float(printed.split()[-1])
