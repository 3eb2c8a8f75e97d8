"""Reliability on random scenarios, and the two solvers side by side."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks.corpus import KINDS
from benchmarks.judging import contest, verdict
from benchmarks.measuring import Figure
from controlplan.parallel import run_tasks


def figures(quick: bool) -> Iterator[Figure]:
    for kind, count in KINDS.items():
        yield from _reliability(kind, count // 25 if quick else count, 3 if quick else 20)
    yield from _solvers({kind: count // (50 if quick else 5) for kind, count in KINDS.items()})


def _run(work: Callable[..., Any], tasks: list[dict[str, Any]]) -> list[Any]:
    return [outcome.value for outcome in run_tasks(work, tasks, workers=os.cpu_count() or 1)]


def _reliability(kind: str, count: int, starts: int) -> Iterator[Figure]:
    tasks = [{"kind": kind, "seed": seed, "starts": starts} for seed in range(count)]
    verdicts = [found or {"status": "failed"} for found in _run(verdict, tasks)]

    def share(what: str, seeds: list[int], at_most: float) -> Figure:
        note = f"seeds {', '.join(map(str, seeds))}" if seeds else ""
        return Figure(f"{kind}: {what}", 100 * len(seeds) / count, "%", at_most=at_most, note=note)

    def above(key: str, limit: float) -> list[int]:
        return [seed for seed, found in enumerate(verdicts) if found.get(key, 0) > limit]

    statuses = [found["status"] for found in verdicts]
    note = f"{statuses.count('optimal')} optimal, {statuses.count('infeasible')} infeasible"
    yield Figure(f"scenarios with {kind}", count, note=note)
    unanswered = [seed for seed, s in enumerate(statuses) if s not in ("optimal", "infeasible")]
    yield share("neither planned nor shown infeasible", unanswered, 1)
    yield share("called infeasible, but a random start keeps the limits", above("refuted", 0), 0)
    yield share("off by more than 1e-3 on a finer mesh", above("mesh_error", 1e-3), 0)
    yield share("worse than a constant plan", above("constant_gain", 1e-6), 0)
    beaten = above("start_gain", 1e-3)
    yield share(f"beaten by over 0.1% by IPOPT from {starts} random starts", beaten, 1)
    worst = max(found.get("mesh_error", 0) for found in verdicts)
    yield Figure(f"{kind}: largest error on a finer mesh", worst)
    seconds = [found["seconds"] for found in verdicts if "seconds" in found]
    note = f"90th percentile {np.percentile(seconds, 90):.3g} s, longest {max(seconds):.3g} s"
    yield Figure(f"{kind}: median time to plan", float(np.median(seconds)), "s", note=note)


def _solvers(counts: dict[str, int]) -> Iterator[Figure]:
    """The SQP is the default only while it is twice as fast, and never worse."""
    tasks = [{"kind": kind, "seed": seed} for kind, n in counts.items() for seed in range(n)]
    rows = np.array([[*found["sqp"], *found["ipopt"]] for found in _run(contest, tasks)])
    own_seconds, own, other_seconds, other = rows.T
    speed = float(np.median(other_seconds / own_seconds))
    yield Figure("the SQP against IPOPT, median", speed, "×", at_least=2, note=f"{len(rows)} cases")
    differ = ~np.isclose(own, other, rtol=1e-4, atol=0)
    for name, worse, most in (("the SQP", own > other, 0), ("IPOPT", other > own, None)):
        named = [
            f"{tasks[at]['kind']} {tasks[at]['seed']}" for at in np.flatnonzero(differ & worse)
        ]
        yield Figure(
            f"{name} is worse by over 1e-4", len(named), at_most=most, note=", ".join(named)
        )
