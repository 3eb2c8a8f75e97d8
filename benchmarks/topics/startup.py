"""Whole processes, against one that only imports CasADi."""

from __future__ import annotations

import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterator

from benchmarks.measuring import CASES, Figure


def figures(quick: bool) -> Iterator[Figure]:
    script = shutil.which("controlplan", path=sysconfig.get_path("scripts"))
    controlplan = [script] if script else [sys.executable, "-m", "controlplan"]
    commands = (
        [sys.executable, "-c", "import casadi"],
        [*controlplan, "--help"],
        [*controlplan, "optimize", str(CASES / "town.yaml"), "--json"],
    )
    # In turns, so that a busy spell slows all three alike.
    rounds = [[_seconds(command) for command in commands] for _ in range(3 if quick else 10)]
    casadi, helping, optimizing = map(min, zip(*rounds, strict=True))

    yield Figure('`python -c "import casadi"`', casadi, "s")
    for what, seconds, at_most in (("--help", helping, 2), ("optimize --json", optimizing, 10)):
        note = f"{seconds:.3g} s"
        yield Figure(f"`controlplan {what}`", seconds / casadi, "× that", at_most, note=note)


def _seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start
