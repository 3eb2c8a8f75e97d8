"""The speed of `analyze`, `reproduce` and the papers' schemes."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measuring import CASES, SHARED_DATA, Figure, timed


def figures(quick: bool) -> Iterator[Figure]:
    repeats = 1 if quick else 3
    run = timed(_analyze, "R0", 10_000, repeats=repeats)
    yield Figure("analyze the town, 10,000 samples of R0", run.seconds, "s", at_most=1.5)
    run = timed(_analyze, "cases", 200)
    yield Figure("analyze the town, 200 samples of its cases", run.seconds, "s")
    run = timed(_reproduce, None, False)
    yield Figure("reproduce", run.seconds, "s", at_most=60, note=f"{run.value} claims")
    if not quick:
        data = SHARED_DATA / "colombia-weekly.csv" if SHARED_DATA.is_dir() else None
        what = f"reproduce with every figure{' and the Colombian fits' if data else ''}"
        yield Figure(what, timed(_reproduce, data, True).seconds, "s", at_most=60)
    for scheme in ("euler", "abm"):
        run = timed(_scheme, scheme, repeats=repeats)
        note = f"off by {run.value:.1e} of the curves' peaks"
        yield Figure(f"the town by {scheme}, 3,640 steps", run.seconds, "s", note=note)


def _analyze(outcome: str, samples: int) -> Callable[[], float]:
    import scipy.optimize  # noqa: F401 (imports are not timed)

    import controlplan

    scenario, analyze = controlplan.load(CASES / "town.yaml"), controlplan.analyze
    return lambda: analyze(scenario, outcome=outcome, samples=samples).R0


def _reproduce(data: Path | None, save: bool) -> Callable[[], int]:
    from controlplan import reproduce

    def work() -> int:
        result = reproduce(data=data)
        if save:
            with tempfile.TemporaryDirectory() as folder:
                result.save(folder)
        return len(result.data["claims"])

    return work


def _scheme(name: str) -> Callable[[], float]:
    from controlplan import load, simulate

    scenario = load(CASES / "town.yaml")
    return lambda: simulate(scenario, scheme=name, step=0.1).data["check"]["trajectory_error"]
