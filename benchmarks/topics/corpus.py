"""Reliability on random scenarios."""

from __future__ import annotations

import os
from collections.abc import Iterator

import numpy as np

from benchmarks.judging import verdict
from benchmarks.measuring import Figure
from controlplan.parallel import run_tasks


def figures(quick: bool) -> Iterator[Figure]:
    tasks = [{"seed": seed, "starts": 20} for seed in range(20 if quick else 300)]
    outcomes = run_tasks(verdict, tasks, workers=os.cpu_count() or 1)
    verdicts = [outcome.value or {"status": "failed"} for outcome in outcomes]

    def share(what: str, seeds: list[int], at_most: float) -> Figure:
        note = f"seeds {', '.join(map(str, seeds))}" if seeds else ""
        return Figure(what, 100 * len(seeds) / len(tasks), "%", at_most=at_most, note=note)

    def above(key: str, limit: float) -> list[int]:
        return [seed for seed, found in enumerate(verdicts) if found.get(key, 0) > limit]

    statuses = [found["status"] for found in verdicts]
    note = f"{statuses.count('optimal')} optimal, {statuses.count('infeasible')} infeasible"
    yield Figure("scenarios", len(tasks), note=note)
    unanswered = [seed for seed, s in enumerate(statuses) if s not in ("optimal", "infeasible")]
    yield share("neither planned nor shown infeasible", unanswered, 1)
    yield share("called infeasible, but a random start keeps the limits", above("refuted", 0), 0)
    yield share("off by more than 1e-3 on a finer mesh", above("mesh_error", 1e-3), 0)
    yield share("worse than a constant plan", above("constant_gain", 1e-6), 0)
    yield share("beaten by over 0.1% by 20 random starts", above("start_gain", 1e-3), 1)
    yield Figure("largest error on a finer mesh", max(v.get("mesh_error", 0) for v in verdicts))
    seconds = [found["seconds"] for found in verdicts if "seconds" in found]
    for name, percent in (("median", 50), ("90th percentile", 90), ("longest", 100)):
        yield Figure(f"time to plan, {name}", float(np.percentile(seconds, percent)), "s")
