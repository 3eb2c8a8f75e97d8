"""Writing every report, table and figure of the optimal plan for `town.yaml`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import controlplan
from benchmarks.measuring import Figure, timed
from benchmarks.planners import load_town


def figures(quick: bool) -> Iterator[Figure]:
    result = controlplan.optimize(load_town())
    run = timed(_saving, result, repeats=1 if quick else 3)
    note = f"{len(run.value)} files; with the imports that writing them needs"
    yield Figure("writing all reports", run.seconds, "s", at_most=3, note=note)
    yield Figure("peak memory", run.megabytes, "MB")
    yield Figure("`report.html`", run.value["report.html"] / 1e6, "MB", at_most=2)
    yield Figure("all files", sum(run.value.values()) / 1e6, "MB")


def _saving(result: controlplan.Result) -> Callable[[], dict[str, int]]:
    def sizes() -> dict[str, int]:
        with TemporaryDirectory() as name:
            files = filter(Path.is_file, result.save(name).rglob("*"))
            return {str(file.relative_to(name)): file.stat().st_size for file in files}

    return sizes
